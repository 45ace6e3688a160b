package optim

import (
	"math"

	"github.com/forebay-hydro/forebay/internal/engine"
)

// CLPSO is comprehensive learning particle swarm optimisation, as in Yu et al.
// (2020), whose equation numbers the code follows. In each dimension a particle
// learns from one personal best, its own or another's. A particle outside the
// bounds is not evaluated, so a generation makes at most Particles calls.
type CLPSO struct {
	// Particles is the size of the swarm; default 40.
	Particles int
	// Generations is the length of the search; default 5000, or what the budget pays for.
	Generations int
	// RefreshingGap is the number of failures to improve after which a particle
	// chooses a new exemplar; default 7.
	RefreshingGap int
	// Acceleration weighs the pull of the exemplar; default 1.5.
	Acceleration float64
	// FirstInertia and LastInertia are the ends of the inertia's linear course; default 0.9 and 0.4.
	FirstInertia, LastInertia float64
	// SpeedLimit is the longest step, as a share of each range; default 0.2.
	SpeedLimit float64
	// Strict selects the original choice of exemplars, among particles that differ
	// from each other and from the learner. The paper's models relax that.
	Strict bool
}

// String returns "CLPSO".
func (CLPSO) String() string { return "CLPSO" }

// clpso is the state of a CLPSO search.
type clpso struct {
	swarm
	teachers [][]int  // whose personal best each particle follows in each dimension: its exemplar
	learning []uint32 // each particle's learning probability, times 2³²
	failures []int    // since the exemplar was chosen
	inside   []bool

	// The draws for each particle's next exemplar: the pair of each dimension's
	// tournament, and the dimension and the teacher that may be forced on it.
	first, second   [][]int
	forced, partner []int

	gap                                     int
	strict                                  bool
	acceleration, firstInertia, lastInertia float64
}

func (c CLPSO) plan(pool engine.Pool, budget int) (*engine.Plan, error) {
	check := &settings{algorithm: c}
	n := setting(check, "Particles", c.Particles, 40, 3, mostItems)
	generations := check.generations(c.Generations, 5000, n, budget)
	speed := setting(check, "SpeedLimit", c.SpeedLimit, 0.2, 0, 1)
	s := &clpso{
		gap:          setting(check, "RefreshingGap", c.RefreshingGap, 7, 1, mostGenerations),
		acceleration: setting(check, "Acceleration", c.Acceleration, 1.5, 0, 10),
		firstInertia: setting(check, "FirstInertia", c.FirstInertia, 0.9, 0, 2),
		lastInertia:  setting(check, "LastInertia", c.LastInertia, 0.4, 0, 2),
		strict:       c.Strict,
	}
	if check.fits(6*n, len(pool.Lower)); check.err != nil {
		return nil, check.err
	}
	plan := s.init(pool, n, generations, speed)
	s.teachers, s.failures, s.inside = plan.IntRows(n), plan.Ints(n), make([]bool, n)
	s.first, s.second, s.forced, s.partner = plan.IntRows(n), plan.IntRows(n), plan.Ints(n), plan.Ints(n)
	learning := make([]float64, n)
	s.learning = make([]uint32, n)
	for i := range n {
		learning[i] = 0.05 + 0.45*math.Expm1(10*float64(i)/float64(n-1))/math.Expm1(10) // eq. 5
		s.learning[i] = uint32(learning[i] * 0x1p32)
	}
	var fastest []float64
	for _, axis := range s.axes {
		fastest = append(fastest, axis.fastest)
	}
	plan.Swarm = &engine.Swarm{
		Gap: s.gap, Strict: s.strict, Acceleration: s.acceleration, FirstInertia: s.firstInertia, LastInertia: s.lastInertia,
		Fastest: fastest, Learning: learning, Velocity: s.velocity, Teachers: s.teachers, Failures: s.failures, Seeds: plan.Words(n),
	}
	plan.Phases = []engine.Phase{engine.Each(n, s.fly), engine.Each(n, s.judge), engine.Once(s.Tally)}
	return plan, nil
}

// fly moves particle i: steps 1 to 3 of the paper's Figure 1.
//
//forebay:unchecked
func (s *clpso) fly(i, _ int) {
	random := s.Random(i, 0)
	if s.Track.Generation == 0 {
		s.scatter(i, &random)
		copy(s.Best[i], s.X[i])
		s.failures[i], s.inside[i] = s.gap, true
		return
	}
	w := s.linearInertia(s.firstInertia, s.lastInertia) // eq. 4
	if (s.Track.Generation-1)%s.gap == 0 {
		s.drawPairs(i)
	}
	if s.failures[i] >= s.gap {
		s.chooseExemplar(i)
		s.failures[i] = 0
	}
	position, velocity, teachers := s.X[i], s.velocity[i], s.teachers[i]
	reach := s.noReach()
	for d, x := range position {
		exemplar := s.Best[teachers[d]][d]
		v := w*velocity[d] + random.Weight(s.acceleration)*(exemplar-x) // eq. 1
		v = s.limit(d, v)                                               // eq. 3
		x += v                                                          // eq. 2
		position[d], velocity[d], reach = x, v, s.extend(reach, d, x)
	}
	s.inside[i] = s.holds(reach)
}

// drawPairs draws who will compete to teach particle i in each dimension: two
// random particles if it is to learn there, and otherwise itself. A particle
// chooses at most one exemplar in gap generations, so all draw at the start of
// those, which fills the vector lanes, and no draw is used twice.
//
//forebay:unchecked
func (s *clpso) drawPairs(i int) {
	random, first, second := s.Random(i, 1), s.first[i], s.second[i]
	learner := false
	for d := range first {
		a, b := s.pair(i, &random)
		learns := random.Word() < s.learning[i]
		if !learns {
			a, b = i, i
		}
		first[d], second[d], learner = a, b, learner || learns
	}
	forced, partner := random.Below(len(first)), s.other(i, &random)
	s.forced[i], s.partner[i] = forced, partner
	if learner {
		forced = -1
	}
	for d := range first {
		if d == forced { // as chooseExemplar would, at a greater cost
			first[d], second[d] = partner, partner
		}
	}
}

// chooseExemplar holds the tournaments: in each dimension, particle i follows
// the winner's personal best. If that is always its own, it is forced to follow another once.
//
//forebay:unchecked
func (s *clpso) chooseExemplar(i int) {
	teachers, first, second := s.teachers[i], s.first[i], s.second[i]
	strangers := 0 // stays so while every teacher is i
	for d := range teachers {
		teacher := s.better(first[d], second[d])
		teachers[d], strangers = teacher, strangers|(teacher^i)
	}
	if strangers == 0 {
		teachers[s.forced[i]] = s.partner[i]
	}
}

// pair returns two random particles for a tournament.
func (s *clpso) pair(i int, random *engine.Random) (int, int) {
	a := s.other(i, random)
	if s.strict {
		return a, skip(skip(random.Below(len(s.X)-2), min(a, i)), max(a, i))
	}
	return a, s.other(i, random)
}

// better returns the particle with the better personal best.
//
//forebay:unchecked
func (s *clpso) better(a, b int) int {
	if s.Cost[b] < s.Cost[a] {
		a = b
	}
	return a
}

// other returns a random particle; under the strict rule, not i.
func (s *clpso) other(i int, random *engine.Random) int {
	if s.strict {
		return skip(random.Below(len(s.X)-1), i)
	}
	return random.Below(len(s.X))
}

// skip numbers j as if the number taken were not there.
func skip(j, taken int) int {
	if j >= taken {
		j++
	}
	return j
}

// judge evaluates particle i if it is within the bounds: step 4. An
// improvement does not reset the count of failures.
//
//forebay:unchecked
func (s *clpso) judge(i, _ int) {
	if s.inside[i] && s.Affords(i) {
		if _, improved := s.Score(i); !improved {
			s.failures[i]++
		}
	}
}
