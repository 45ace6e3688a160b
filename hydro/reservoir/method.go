package reservoir

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/forebay-hydro/forebay/hydro/internal/refine"
	"github.com/forebay-hydro/forebay/hydro/internal/river"
	"github.com/forebay-hydro/forebay/optim"
)

// A Method finds schedules. It is [Refined], [DP], [DPSA] or any
// [optim.Algorithm], which then runs alone, as in the papers.
type Method interface {
	// String returns the method's name.
	String() string
}

// Refined is the default method: a swarm, whose winner is then improved in
// float64. At one reservoir that is done by dynamic programming with continuous
// outflows, and on a cascade by successive linear programming from several starts.
type Refined struct {
	// Swarm is the first stage; default 10 generations of CLPSO for one plant,
	// and 300 of IPSO for several.
	Swarm optim.Algorithm
}

// String returns a name such as "CLPSO, refined".
func (r Refined) String() string {
	if r.Swarm == nil {
		return "a swarm, refined"
	}
	return r.Swarm.String() + ", refined"
}

// withDefaults fills in the method where it is left open, and the backend where that is plain.
func withDefaults(method Method, backend optim.Backend, record *river.Record) (Method, optim.Backend) {
	if refined, ok := method.(Refined); method != nil && (!ok || refined.Swarm != nil) {
		return method, backend
	}
	if len(record.Plants) > 1 {
		// CLPSO scores no particle that is out of bounds, which in a short search of many storages is nearly all.
		return Refined{optim.IPSO{Generations: 300}}, backend
	}
	// Here refinement looks at all storages, so a longer swarm adds nothing,
	// and this one ends before it could be translated.
	if backend == nil {
		backend = optim.CPU{Instructions: optim.PlainGo}
	}
	return Refined{optim.CLPSO{Generations: 10}}, backend
}

// DP is textbook dynamic programming, for a study of one reservoir: on a grid
// of storages, then on ever finer grids around the best path. It shares only the
// plant's equations with the other methods, and so checks them.
type DP struct {
	// States is the size of the first grid; default 300.
	States int
}

// String returns "DP".
func (DP) String() string { return "DP" }

// DPSA is dynamic programming with successive approximation: one reservoir at a
// time, while the others keep their levels. It can stall where a firm output
// couples the plants.
type DPSA struct {
	// StepHM3 is the spacing of the storages tried; default a fiftieth of each live storage.
	StepHM3 float64
}

// String returns "DPSA".
func (DPSA) String() string { return "DPSA" }

// mostStates bounds a grid; the work grows with its square.
const mostStates = 20000

// stages are a method taken apart.
type stages struct {
	// Either of these may be nil.
	swarm  optim.Algorithm
	finish func(ctx context.Context, h *river.Horizon, guess river.Path) river.Path

	thorough bool // no other method is likelier to find a feasible schedule
}

func stagesOf(method Method, record *river.Record) (stages, error) {
	switch m := method.(type) {
	case optim.Algorithm:
		return stages{swarm: m}, nil
	case Refined:
		return stages{swarm: m.Swarm, finish: refine.Best, thorough: true}, nil
	case DP:
		return m.stages(record)
	case DPSA:
		return m.stages(record)
	}
	return stages{}, fmt.Errorf("the method must be a Refined, DP or DPSA value or an algorithm of package optim; got %T", method)
}

func (d DP) stages(record *river.Record) (stages, error) {
	states := cmp.Or(d.States, 300)
	switch {
	case states < 2 || states > mostStates:
		return stages{}, fmt.Errorf("DP: States must be from 2 to %d, or 0 for 300; got %d", mostStates, states)
	case len(record.Plants) > 1 || !record.Plants[0].Stores:
		return stages{}, errors.New("DP needs one reservoir with storage and no other plant; use DPSA or the default method")
	}
	return stages{finish: func(ctx context.Context, h *river.Horizon, _ river.Path) river.Path { return refine.DP(ctx, h, states) }}, nil
}

func (d DPSA) stages(record *river.Record) (stages, error) {
	steps := make([]float64, len(record.Plants))
	for i, p := range record.Plants {
		live := p.Normal - p.Dead
		if steps[i] = cmp.Or(d.StepHM3, live/50); !finite(steps[i]) || steps[i] < live/mostStates {
			return stages{}, fmt.Errorf("DPSA: the step must be at least %.3g hm³ for %s, or 0 for a fiftieth of each live storage; got %g", live/mostStates, record.Sites[i].Name, d.StepHM3)
		}
	}
	return stages{finish: func(ctx context.Context, h *river.Horizon, guess river.Path) river.Path {
		return refine.DPSA(ctx, h, guess, steps)
	}}, nil
}
