package engine

import (
	"context"
	"fmt"
	"math"

	"github.com/forebay-hydro/forebay/internal/translate"
)

// A Phase is one step of a generation, done for every item.
type Phase = translate.Phase

// A Part is one method of a phase.
type Part = translate.Part

// Each returns the phase that calls do once for each of n items.
func Each(n int, do func(item, round int)) Phase {
	return Phase{Items: n, Rounds: 1, Parts: []Part{{Do: do}}}
}

// Once returns the phase that calls do once.
func Once(do func(item, round int)) Phase {
	return Phase{Items: 1, Rounds: 1, Parts: []Part{{Do: do, Scalar: true}}}
}

// A Plan is one algorithm at work on one problem.
type Plan struct {
	Pool   *Pool
	Phases []Phase
	// Budget caps the calls to the objective, those in Outside included.
	Budget int
	// Outside counts the calls that are not the search's own: checks of a
	// translation, and the float64 score of its winner.
	Outside int
	// Source is the objective in OpenCL C, if it was given so.
	Source string
	// Population returns the points that the algorithm now holds.
	Population func() [][]float64
	// Swarm is set if the algorithm is CLPSO.
	Swarm *Swarm
	// BatchSeed and Stream are what Seed was given.
	BatchSeed uint64
	Stream    int

	// LikelyCalls estimates the calls that the search will make. Overhead is the
	// algorithm's own operations for each, as far as vector lanes speed them up.
	LikelyCalls, Overhead float64
	// Brief marks a search that would end before it was translated.
	Brief bool

	// Note says why the plan runs otherwise than one might expect.
	Note string
	// Backend and Device are set by the backend that takes the plan.
	Backend, Device string
	// Single reports that the search runs in float32.
	Single bool
	// Midway reports that the machine stopped inside a generation.
	Midway bool

	arrays Arrays
}

// A Backend makes machines.
type Backend interface {
	fmt.Stringer
	// Open prepares to run the plans from their present state.
	Open(plans []*Plan, threads int) (Machine, error)
}

// A Machine runs plans.
type Machine interface {
	// Advance runs each plan until it stops or has finished the generations
	// below until, and brings its Pool up to date. It returns early, without an
	// error, when ctx is done; a later call carries on from there.
	Advance(ctx context.Context, until int) error
	// Fetch brings the plans' whole state up to date.
	Fetch() error
	// Close frees what the machine holds.
	Close()
}

// Accelerator is set by the OpenCL backend. It returns a backend for a GPU, or
// else if asked for any device, or else nil.
var Accelerator func(anyDevice bool) Backend

// marks is the length of a bounded history. It is even.
const marks = 128

// Init gives pool, which has its bounds and goal, a track and room for items.
func (p *Plan) Init(pool *Pool, items, generations int) {
	p.Pool = pool
	p.LikelyCalls, p.Overhead = float64(items)*float64(generations), float64(210+14*len(pool.Lower))
	pool.Track = &Track{LastGeneration: generations, Every: 1, Marks: make([]Mark, marks)}
	pool.Best, pool.X = p.Rows(items), p.Rows(items)
	pool.Value, pool.Cost = p.Floats(items), p.Floats(items)
	pool.Calls, pool.NaNs = p.Ints(items), p.Ints(items)
	for i := range pool.Cost {
		pool.Cost[i] = math.Inf(1)
	}
	p.Population = func() [][]float64 { return pool.X }
}

// Seed selects the random numbers.
func (p *Plan) Seed(seed uint64, stream int) {
	p.BatchSeed, p.Stream = seed, stream
	key := SplitMix(SplitMix(seed) + uint64(stream))
	p.Pool.Track.Key, p.Pool.Track.Subkey = uint32(key), uint32(key>>32)
}

// SplitMix is the output function of Steele, Lea and Flood's SplitMix64.
func SplitMix(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Allot hands the search what Outside leaves of the budget. A backend calls it
// before the plan first runs.
func (p *Plan) Allot() {
	if t := p.Pool.Track; t.Generation == 0 {
		t.Budget = p.Budget - p.Outside
		t.Left = t.Budget
	}
}

// Calls returns the calls that the search has made, and how many gave NaN.
func (p *Plan) Calls() (calls, nans int) {
	for i, n := range p.Pool.Calls {
		calls += n
		nans += p.Pool.NaNs[i]
	}
	return calls, nans
}

// Leader returns the item with the best point, or -1 if none has been tried.
func (p *Plan) Leader() int {
	leader := -1
	for i, cost := range p.Pool.Cost {
		if p.Pool.Calls[i] > 0 && (leader < 0 || cost < p.Pool.Cost[leader]) {
			leader = i
		}
	}
	return leader
}
