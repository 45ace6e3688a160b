package optim

import "github.com/forebay-hydro/forebay/internal/engine"

// PSO is the conventional particle swarm with a linearly falling inertia, as in
// Zhang et al. (2011), whose equation numbers the code follows. Every particle
// is drawn to its own best point and to the swarm's. The paper is silent on
// limits; here speed is limited as in CLPSO, and a particle stops at a bound.
type PSO struct {
	// Particles is the size of the swarm; default 80.
	Particles int
	// Generations is the length of the search; default 3000, or what the budget pays for.
	Generations int
	// Cognitive and Social weigh the pulls of the particle's and the swarm's best; default 2 each.
	Cognitive, Social float64
	// FirstInertia and LastInertia are the ends of the inertia's course; default 0.9 and 0.4.
	FirstInertia, LastInertia float64
	// SpeedLimit is the longest step, as a share of each range; default 0.2.
	SpeedLimit float64
}

// String returns "PSO".
func (PSO) String() string { return "PSO" }

// pso is the state of a PSO search, and the base of an IPSO search.
type pso struct {
	swarm
	cognitive, social, firstInertia, lastInertia float64
}

func (p PSO) plan(pool engine.Pool, budget int) (*engine.Plan, error) {
	s := new(pso)
	plan, err := p.init(s, &settings{algorithm: p}, pool, budget)
	if err != nil {
		return nil, err
	}
	n := len(s.X)
	plan.Phases = []engine.Phase{engine.Each(n, s.fly), engine.Each(n, s.judge), engine.Once(s.tally)}
	return plan, nil
}

func (p PSO) init(s *pso, check *settings, pool engine.Pool, budget int) (*engine.Plan, error) {
	n := setting(check, "Particles", p.Particles, 80, 2, mostItems)
	generations := check.generations(p.Generations, 3000, n, budget)
	speed := setting(check, "SpeedLimit", p.SpeedLimit, 0.2, 0, 1)
	s.cognitive = setting(check, "Cognitive", p.Cognitive, 2, 0, 10)
	s.social = setting(check, "Social", p.Social, 2, 0, 10)
	s.firstInertia = setting(check, "FirstInertia", p.FirstInertia, 0.9, 0, 2)
	s.lastInertia = setting(check, "LastInertia", p.LastInertia, 0.4, 0, 2)
	if check.fits(5*n, len(pool.Lower)); check.err != nil {
		return nil, check.err
	}
	return s.init(pool, n, generations, speed), nil
}

func (s *pso) fly(i, _ int) {
	s.move(i, s.linearInertia(s.firstInertia, s.lastInertia), s.X[i], s.velocity[i]) // eq. 3
}

// move works out particle i's next position and velocity under inertia w.
//
//forebay:unchecked
func (s *pso) move(i int, w float64, position, velocity []float64) {
	random := s.Random(i, 0)
	if s.Track.Generation == 0 {
		s.scatter(i, &random)
		return
	}
	own, leader := s.Best[i], s.Best[s.Track.Leader]
	for d, x := range s.X[i] {
		v := w*s.velocity[i][d] + random.Uniform(s.cognitive)*(own[d]-x) + random.Uniform(s.social)*(leader[d]-x) // eq. 1
		v = s.limit(d, v)
		x += v // eq. 2
		if inside := s.Clamp(d, x); inside != x {
			x, v = inside, 0
		}
		position[d], velocity[d] = x, v
	}
}

func (s *pso) judge(i, _ int) {
	if s.Affords(i) {
		s.Score(i)
	}
}

func (s *pso) tally(_, _ int) {
	s.Elect()
	s.Tally(0, 0)
}
