package optim

import "github.com/forebay-hydro/forebay/internal/engine"

// swarm is what the particle swarms share. Particle i is at X[i] and its
// personal best is Best[i].
type swarm struct {
	engine.Pool
	velocity [][]float64
	axes     []axis
	// cube says that every axis equals common. Translated code then keeps that in registers.
	cube   bool
	common axis
}

// An axis has the limits of one dimension, on position and on velocity.
type axis struct{ lower, upper, backmost, fastest float64 }

// init makes room for n particles that move at most a share of each range in a generation.
func (s *swarm) init(pool engine.Pool, n, generations int, share float64) *engine.Plan {
	plan := new(engine.Plan)
	s.Pool = pool
	plan.Init(&s.Pool, n, generations)
	s.velocity = plan.Rows(n)
	s.axes, s.cube = make([]axis, len(s.Lower)), true
	for d, lower := range s.Lower {
		fastest := share * (s.Upper[d] - lower)
		s.axes[d] = axis{lower, s.Upper[d], -fastest, fastest}
		s.cube = s.cube && s.axes[d] == s.axes[0]
	}
	s.common = s.axes[0]
	return plan
}

//forebay:unchecked
func (s *swarm) axis(d int) *axis {
	if s.cube {
		return &s.common
	}
	return &s.axes[d]
}

// limit clamps a velocity in dimension d.
//
//forebay:unchecked
func (s *swarm) limit(d int, v float64) float64 {
	return min(max(v, s.axis(d).backmost), s.axis(d).fastest)
}

// A reach gathers, a coordinate at a time, whether a point is within the bounds.
// In a cube the extremes tell that, and they cost vector lanes less than comparisons do.
type reach struct {
	least, most float64
	within      bool
}

func (s *swarm) noReach() reach { return reach{s.common.lower, s.common.upper, true} }

//forebay:unchecked
func (s *swarm) extend(r reach, d int, x float64) reach {
	if s.cube {
		return reach{min(r.least, x), max(r.most, x), true}
	}
	within := s.axes[d].lower <= x && x <= s.axes[d].upper
	return reach{r.least, r.most, r.within && within}
}

func (s *swarm) holds(r reach) bool {
	return r.within && s.common.lower <= r.least && r.most <= s.common.upper
}

// scatter gives particle i a random position and velocity.
//
//forebay:unchecked
func (s *swarm) scatter(i int, random *engine.Random) {
	place(&s.Pool, i, random)
	for d := range s.axes {
		s.velocity[i][d] = (random.Uniform(2) - 1) * s.axis(d).fastest
	}
}

// place puts item i at a random point, or the first item at the guess.
//
//forebay:unchecked
func place(p *engine.Pool, i int, random *engine.Random) {
	for d := range p.Lower {
		x := p.Sample(d, random.Uniform(1))
		if len(p.Guess) > 0 && i == 0 {
			x = p.Clamp(d, p.Guess[d])
		}
		p.X[i][d] = x
	}
}

// linearInertia falls from first to last over the search.
func (s *swarm) linearInertia(first, last float64) float64 {
	return first - (first-last)*float64(s.Track.Generation)/float64(s.Track.LastGeneration)
}
