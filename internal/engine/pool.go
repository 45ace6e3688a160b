package engine

import "math"

// A Pool is where an algorithm meets the objective: each item has a point to
// try and remembers the best that it has tried. It is the first field of every
// algorithm's state.
//
// In such a state the fields themselves are constant; only what their slices
// and pointers refer to may change. A [][]float64 has a row for each item.
type Pool struct {
	Track *Track
	// Best is each item's best point, Value the objective there, and Cost its
	// rank: lower is better, whatever the direction.
	Best        [][]float64
	Value, Cost []float64
	Calls, NaNs []int
	// X is each item's point to try.
	X            [][]float64
	Lower, Upper []float64
	Guess        []float64
	Goal         Goal
}

// A Goal says how good a point is.
type Goal struct {
	Objective   func(x []float64) float64
	Maximize    bool
	Constraints []func(x []float64) float64
}

// Why a search ended; Track.Stop holds one of these.
const (
	Running = iota
	OutOfGenerations
	OutOfBudget
	ValueSettled
	PointSettled
)

// A Track is the changing state that a search's items share.
type Track struct {
	// Generation is the one under way. Generation 0 samples the first points.
	Generation, LastGeneration int
	Stop                       int
	// Left is what remained of Budget at the last review; Due is the generation of the next.
	Budget, Left, Due int
	// Leader is the item with the best point, as of the last Elect.
	Leader       int
	Key, Subkey  uint32
	Every, Count int // Marks[:Count] holds one generation in Every
	Marks        []Mark
}

// A Mark is one entry of a search's history.
type Mark struct {
	Generation, Calls int
	Cost              float64
}

// Infeasible is the least cost of a point that breaks a constraint.
const Infeasible = 1e25

// Violation returns the sum of the constraints' excesses over zero.
func (g *Goal) Violation(x []float64) float64 {
	sum := 0.0
	for _, constraint := range g.Constraints {
		sum += max(constraint(x), 0)
	}
	return sum
}

// cost ranks a point: feasible points by value, then the others by violation, then NaN.
func (g *Goal) cost(x []float64, value float64) float64 {
	cost := value
	if g.Maximize {
		cost = -value
	}
	if len(g.Constraints) > 0 {
		cost = min(cost, Infeasible/2)
		if v := g.Violation(x); v != 0 && !math.IsNaN(cost) {
			cost = Infeasible * (1 + 1e4*math.Sqrt(v))
		}
	}
	if cost = min(cost, math.MaxFloat64); math.IsNaN(cost) {
		return math.Inf(1)
	}
	return cost
}

// Score calls the objective at item i's point. It returns the point's cost,
// and whether the point is now the item's best.
//
//forebay:unchecked
func (p *Pool) Score(i int) (cost float64, improved bool) {
	x := p.X[i]
	value := p.Goal.Objective(x)
	cost = p.Goal.cost(x, value)
	if math.IsNaN(value) {
		p.NaNs[i]++
	}
	improved = cost < p.Cost[i] || p.Calls[i] == 0
	p.Calls[i]++
	if improved {
		p.Value[i], p.Cost[i] = value, cost
		copy(p.Best[i], x)
	}
	return cost, improved
}

// Affords reports whether the budget lets item i make one call in this generation.
func (p *Pool) Affords(i int) bool { return i < p.Track.Left }

// Clamp returns the value nearest to x within the bounds of dimension d.
//
//forebay:unchecked
func (p *Pool) Clamp(d int, x float64) float64 { return min(max(x, p.Lower[d]), p.Upper[d]) }

// Sample returns the value a share u of the way through the bounds of dimension d.
//
//forebay:unchecked
func (p *Pool) Sample(d int, u float64) float64 {
	return p.Clamp(d, p.Lower[d]+u*(p.Upper[d]-p.Lower[d]))
}

// Elect finds the leader.
//
//forebay:unchecked
func (p *Pool) Elect() {
	leader, least := 0, p.Cost[0]
	for i, cost := range p.Cost {
		if cost < least {
			leader, least = i, cost
		}
	}
	p.Track.Leader = leader
}

// Tally ends a generation in which no item made more than one call. It counts
// the calls only when the history or a limit needs it.
func (p *Pool) Tally(_, _ int) {
	t := p.Track
	if t.Generation >= t.Due {
		p.Review()
		next := min(t.Every-t.Generation%t.Every, t.LastGeneration-t.Generation)
		t.Due = t.Generation + min(next, t.Left/len(p.X))
	}
	t.Generation++
}

// Review elects the leader, counts the calls, keeps the history and applies
// the limits on calls and generations.
//
//forebay:unchecked
func (p *Pool) Review() {
	t := p.Track
	p.Elect()
	calls := 0
	for _, n := range p.Calls {
		calls += n
	}
	t.Left = t.Budget - calls
	if t.Generation%t.Every == 0 {
		t.mark(calls, p.Cost[t.Leader])
	}
	switch {
	case t.Left <= 0:
		t.Stop = OutOfBudget
	case t.Generation >= t.LastGeneration:
		t.Stop = OutOfGenerations
	}
}

// mark adds to the history; a full one first drops every other entry.
//
//forebay:unchecked
func (t *Track) mark(calls int, cost float64) {
	if t.Count == len(t.Marks) {
		t.Count /= 2
		t.Every *= 2
		for k := range t.Count {
			t.Marks[k] = t.Marks[2*k]
		}
	}
	t.Marks[t.Count] = Mark{t.Generation, calls, cost}
	t.Count++
}

// Before reports whether the search has yet to finish the generations below until.
func (p *Pool) Before(until int) bool {
	return p.Track.Stop == Running && p.Track.Generation < until
}

// Foreign stands for an objective that is given as OpenCL C. The translator
// replaces calls to it; it has no value on the host.
func Foreign([]float64) float64 { return math.NaN() }
