package optim

import (
	"context"
	"math"
	"strings"
	"time"

	"github.com/forebay-hydro/forebay/internal/engine"
)

// Run searches one problem. If ctx is cancelled it returns the best so far,
// with Stop set to [Cancelled] and a nil error; or ctx's error, if no point had
// been tried.
func Run(ctx context.Context, problem Problem, algorithm Algorithm, options Options) (Result, error) {
	results, err := RunBatch(ctx, []Problem{problem}, algorithm, options)
	if err != nil {
		return Result{}, err
	}
	if results[0].X == nil {
		return results[0], context.Cause(ctx)
	}
	return results[0], nil
}

// RunBatch searches independent problems side by side, and returns a result
// for each. A problem's result does not depend on the others, but that the nil
// [Backend] may translate for many short searches and not for few. If ctx is
// cancelled, unfinished results hold the best so far and say so; a problem that
// had not begun has a nil X. An error in one search ends them all; package
// batch runs tasks that fail one by one, here or on a cluster.
func RunBatch(ctx context.Context, problems []Problem, algorithm Algorithm, options Options) ([]Result, error) {
	options, err := checkBatch(problems, algorithm, options)
	if err != nil {
		return nil, err
	}
	r := &run{problems: problems, algorithm: algorithm, options: options, results: make([]Result, len(problems)), best: math.NaN()}
	r.whole = engine.Whole(ctx, len(problems))
	r.warning = func() string { return "" }
	for i := range problems {
		r.wanted = append(r.wanted, i)
	}
	// A call after a cancelled one may build on its unfinished results: no inputs to hold later runs to.
	if options.Checkpoint != "" && len(problems) > 0 && ctx.Err() == nil {
		err = r.withCheckpoint(ctx)
	} else {
		err = r.waves(ctx, r.wave)
	}
	if err != nil {
		return nil, err
	}
	for i := range r.results {
		result := &r.results[i]
		if result.Stop == "" {
			*result = blankResult(problems[i], algorithm, Cancelled)
		}
		result.SearchTime, result.SetupTime, result.Note = r.search, r.setup, joinNotes(result.Note, r.warning())
	}
	return r.results, nil
}

// A run is one call to RunBatch. It holds a wave of problems in memory at a time.
type run struct {
	problems  []Problem
	algorithm Algorithm
	options   Options
	whole     int      // see engine.Whole
	wanted    []int    // the problems that this process is to have results for
	results   []Result // with an empty Stop while there is none

	// Of the problems before the present wave:
	ended, calls  int
	best          float64
	search, setup time.Duration

	warning func() string // of the checkpoint
}

// missing lists the wanted problems that have no result.
func (r *run) missing() (indices []int) {
	for _, i := range r.wanted {
		if r.results[i].Stop == "" {
			indices = append(indices, i)
		}
	}
	return indices
}

// waves passes the problems that have no result to search, some at a time.
func (r *run) waves(ctx context.Context, search func(context.Context, []int) error) error {
	for rest := r.missing(); len(rest) > 0 && ctx.Err() == nil; {
		n := r.waveSize(rest)
		if err := search(ctx, rest[:n]); err != nil {
			return err
		}
		for _, i := range rest[:n] {
			r.count(i)
		}
		rest = rest[n:]
	}
	return nil
}

// waveSize says how many of the problems to hold in memory at once.
func (r *run) waveSize(indices []int) int {
	const mostProblems, mostParameters = 512, 16384
	parameters := 0
	for n, i := range indices {
		if parameters += len(r.problems[i].Bounds); n >= r.options.Threads && (n >= mostProblems || parameters > mostParameters) {
			return n
		}
	}
	return len(indices)
}

// prepare returns the search of a wave, not yet open.
func (r *run) prepare(indices []int) (*Search, error) {
	problems, options := make([]Problem, len(indices)), r.options
	for k, i := range indices {
		problems[k] = r.problems[i]
	}
	if options.Progress != nil {
		options.Progress = func(p Progress) { r.report(p, len(indices)) }
	}
	return prepare(problems, r.whole, r.algorithm, options)
}

// wave searches some problems to their end.
func (r *run) wave(ctx context.Context, indices []int) error {
	s, err := r.prepare(indices)
	if err != nil {
		return err
	}
	if err := s.open(); err != nil {
		return err
	}
	defer s.Close()
	if err := s.Step(ctx, mostGenerations); err != nil {
		return err
	}
	results, err := s.Results()
	for k, result := range results {
		r.results[indices[k]] = result
	}
	r.search, r.setup = r.search+s.search, r.setup+s.setup
	return err
}

// count adds a result to the totals that progress starts from.
func (r *run) count(i int) {
	r.ended, r.calls, r.best = r.ended+1, r.calls+r.results[i].Evaluations, addBest(r.best, r.results[i].Value)
}

// report turns the progress of a wave of n problems into that of the whole run.
func (r *run) report(p Progress, n int) {
	fraction := (float64(r.ended) + p.Fraction*float64(n)) / float64(len(r.wanted))
	r.options.Progress(Progress{fraction, r.calls + p.Evaluations, addBest(r.best, p.Best), r.search + p.Elapsed, r.warning()})
}

// addBest adds two values, of which NaN stands for none.
func addBest(a, b float64) float64 {
	switch {
	case math.IsNaN(a):
		return b
	case math.IsNaN(b):
		return a
	}
	return a + b
}

// joinNotes adds a note to others, unless it is among them.
func joinNotes(notes, note string) string {
	switch {
	case strings.Contains(notes, note):
		return notes
	case notes == "":
		return note
	}
	return notes + "; " + note
}
