package optim

import (
	"errors"
	"slices"

	"github.com/forebay-hydro/forebay/internal/engine"
	"github.com/forebay-hydro/forebay/internal/translate"
	"github.com/forebay-hydro/forebay/internal/x86"
)

// auto is the nil Backend. It judges a problem by its size and by the number of
// problems, never by a clock or by the threads, so that the same call gives the same bits.
type auto struct{ problems int }

// Work is counted in operations of plain Go, which take about 0.3 ns.
const (
	buildWork = 10e9  // about what building an OpenCL kernel costs
	imageWork = 0.6e6 // and copying one problem's data for translated code
	// fillsGPU is the least swarm that should run faster on a GPU than in vector lanes.
	fillsGPU = 2048
)

func (auto) String() string { return "auto" }

func (a auto) Open(plans []*engine.Plan, threads int) (engine.Machine, error) {
	scalar := len(x86.Sets()) == 0
	foreign := slices.ContainsFunc(plans, func(p *engine.Plan) bool { return p.Source != "" })
	large := !slices.ContainsFunc(plans, func(p *engine.Plan) bool {
		return !scalar && len(p.Pool.X) < fillsGPU || !a.repays(p, buildWork)
	})
	if engine.Accelerator != nil && len(plans) > 0 && (foreign || large) {
		if backend := engine.Accelerator(scalar || foreign); backend != nil {
			machine, err := backend.Open(plans, threads)
			if _, panicked := errors.AsType[*PanicError](err); err == nil || foreign || panicked {
				return machine, err
			}
			for _, plan := range plans {
				plan.Single = false
			}
		}
	}
	for _, plan := range plans {
		plan.Brief = !scalar && !a.repays(plan, translationWork(plan))
	}
	return CPU{}.Open(plans, threads)
}

// translationWork is about what translating for the processor costs. Loops over few dimensions are written out.
func translationWork(plan *engine.Plan) float64 {
	if dim := len(plan.Pool.Lower); dim <= translate.MostTrips {
		return 45e6 + 2.3e6*float64(dim)
	}
	return 55e6
}

// repays reports whether translation is likely to speed up more work than it costs.
// So it says of an objective that cannot be translated, to have the reason noted.
func (a auto) repays(plan *engine.Plan, cost float64) bool {
	const cores = 2 // that share a batch in plain Go, at the least
	share := cost/max(float64(a.problems)/cores, 1) + imageWork
	saved := max(1-1/float64(len(plan.Pool.X)), 0.2) // few items leave most lanes idle
	each := share/saved/min(plan.LikelyCalls, float64(plan.Budget)) - plan.Overhead
	if each <= 0 {
		return true
	}
	work, err := plan.Pool.Work()
	return err != nil || work.Operations > each
}
