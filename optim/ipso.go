package optim

import (
	"math"

	"github.com/forebay-hydro/forebay/internal/engine"
)

// IPSO is the improved particle swarm of Zhang et al. (2011), whose equation
// numbers the code follows: PSO with an adaptive exponential inertia, crossover
// and Gaussian mutation. Each of the three can be switched off.
type IPSO struct {
	// The first seven settings are those of [PSO].
	Particles, Generations    int
	Cognitive, Social         float64
	FirstInertia, LastInertia float64
	SpeedLimit                float64

	// LinearInertia keeps PSO's inertia in place of the adaptive one.
	LinearInertia bool
	// Curvature is a, the rate at which the inertia falls; default 0.01.
	Curvature float64
	// Adaptation is b, the share by which a particle's progress changes its inertia; default 0.2.
	Adaptation float64
	// NoCrossover switches crossover off.
	NoCrossover bool
	// CrossoverRate is p₁: the chance that a pair crosses, and the weight that
	// each gives to its own position; default 0.4.
	CrossoverRate float64
	// Mutation is the reading of eq. 11; default as printed.
	Mutation Mutation
	// MutationRate is p₂, the chance that a particle mutates; default 0.2.
	MutationRate float64
}

// Mutation is a form of IPSO's Gaussian mutation. G is normal, with a standard
// deviation of a tenth of the range of one dimension, chosen at random.
type Mutation int

// The forms of mutation. Those that scale favour an optimum at the origin.
const (
	ScaleAll   Mutation = iota // multiply the whole position by 1 + G, as printed
	ScaleOne                   // multiply that one coordinate by 1 + G
	ShiftOne                   // add G to that one coordinate
	NoMutation                 // leave the position alone
)

// String returns "IPSO".
func (IPSO) String() string { return "IPSO" }

// ipso is the state of an IPSO search.
type ipso struct {
	pso
	flown, flownVelocity [][]float64 // after the move, before crossover
	lastCost, response   []float64   // response is k of eq. 6

	linear, crossing                                   bool
	mutation                                           Mutation
	curvature, adaptation, crossoverRate, mutationRate float64
}

func (p IPSO) plan(pool engine.Pool, budget int) (*engine.Plan, error) {
	check := &settings{algorithm: p}
	s := &ipso{
		linear:        p.LinearInertia,
		crossing:      !p.NoCrossover,
		mutation:      Mutation(setting(check, "Mutation", int(p.Mutation), int(ScaleAll), int(ScaleOne), int(NoMutation))),
		curvature:     setting(check, "Curvature", p.Curvature, 0.01, 0, 10),
		adaptation:    setting(check, "Adaptation", p.Adaptation, 0.2, 0, 1),
		crossoverRate: setting(check, "CrossoverRate", p.CrossoverRate, 0.4, 0, 1),
		mutationRate:  setting(check, "MutationRate", p.MutationRate, 0.2, 0, 1),
	}
	base := PSO{p.Particles, p.Generations, p.Cognitive, p.Social, p.FirstInertia, p.LastInertia, p.SpeedLimit}
	plan, err := base.init(&s.pso, check, pool, budget)
	if err != nil {
		return nil, err
	}
	n := len(s.X)
	s.flown, s.flownVelocity, s.lastCost, s.response = plan.Rows(n), plan.Rows(n), plan.Floats(n), plan.Floats(n)
	plan.Phases = []engine.Phase{engine.Each(n, s.fly), engine.Each(n, s.breedAndJudge), engine.Once(s.tally)}
	plan.Overhead *= 3 // for crossover and mutation
	return plan, nil
}

//forebay:unchecked
func (s *ipso) fly(i, _ int) {
	w := s.linearInertia(s.firstInertia, s.lastInertia)
	if !s.linear {
		// Eq. 5, with the floor and the falling exponent that the paper's Figure 1 shows.
		fall := math.Exp(-s.curvature * float64(s.Track.Generation))
		w = (1 + s.response[i]*s.adaptation) * (s.lastInertia + (s.firstInertia-s.lastInertia)*fall)
	}
	s.move(i, w, s.flown[i], s.flownVelocity[i])
}

//forebay:unchecked
func (s *ipso) breedAndJudge(i, _ int) {
	started := s.Track.Generation > 0
	if started {
		copy(s.X[i], s.flown[i])
		copy(s.velocity[i], s.flownVelocity[i])
		if s.crossing {
			s.cross(i)
		}
		if s.mutation != NoMutation {
			s.mutate(i)
		}
	}
	if s.Affords(i) {
		cost, _ := s.Score(i)
		if started {
			s.response[i] = response((s.lastCost[i] - cost) / math.Abs(s.lastCost[i])) // eq. 4
		}
		s.lastCost[i] = cost
	}
}

// response is k of eq. 6, for a relative improvement.
func response(improvement float64) float64 {
	switch {
	case improvement >= 0.1:
		return 1
	case improvement > 0.03:
		return 0
	}
	return -1
}

// cross may cross particle i with its partner. Each generation pairs the
// particles anew, by mirroring their numbers about a random one.
//
//forebay:unchecked
func (s *ipso) cross(i int) {
	mirror := s.Random(0, 1)
	j := mirror.Below(len(s.X)) - i
	if j < 0 {
		j += len(s.X)
	}
	pair := s.Random(min(i, j), 2)
	if pair.Uniform(1) < s.crossoverRate {
		position, velocity := s.X[i], s.velocity[i]
		own, joint := 0.0, 0.0
		for d, v := range velocity {
			sum := v + s.flownVelocity[j][d]
			own, joint, velocity[d] = own+v*v, joint+sum*sum, sum
			position[d] = s.Clamp(d, s.crossoverRate*position[d]+(1-s.crossoverRate)*s.flown[j][d]) // eq. 9 and 10
		}
		scale := math.Sqrt(own / joint)
		if !(scale < math.MaxFloat32) { // the two velocities cancel
			scale = 0
		}
		for d := range velocity {
			velocity[d] *= scale // eq. 7 and 8
		}
	}
}

// mutate may apply eq. 11 to particle i.
//
//forebay:unchecked
func (s *ipso) mutate(i int) {
	random := s.Random(i, 3)
	if random.Uniform(1) < s.mutationRate {
		position := s.X[i]
		chosen := random.Below(len(position))
		g := 0.1 * (s.Upper[chosen] - s.Lower[chosen]) * random.Normal()
		for d, x := range position {
			if s.mutation == ShiftOne {
				x += g
			} else {
				x *= 1 + g
			}
			if s.mutation == ScaleAll || d == chosen {
				position[d] = s.Clamp(d, x)
			}
		}
	}
}
