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

// limit clamps a velocity.
//
//forebay:unchecked
func (a *axis) limit(v float64) float64 { return min(max(v, a.backmost), a.fastest) }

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
