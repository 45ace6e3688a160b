package optim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/forebay-hydro/forebay/internal/engine"
)

// A Search is a batch of problems that is advanced by hand, to watch an
// algorithm at work. It gives the same results as [RunBatch]. It is not safe
// for concurrent use.
type Search struct {
	problems  []Problem
	algorithm Algorithm
	options   Options
	whole     int // the number of problems, those of other waves included

	plans         []*engine.Plan
	machine       engine.Machine
	finished      int   // generations that every plan has behind it, the first sample included
	cancelled     bool  // in the last Step
	err           error // that ended the search
	search, setup time.Duration
	between       func() error // if set, is called after each stretch
}

// Start prepares a search; it calls no objective yet. Close it after use.
func Start(problems []Problem, algorithm Algorithm, options Options) (*Search, error) {
	options, err := checkBatch(problems, algorithm, options)
	if err != nil {
		return nil, err
	}
	if options.Checkpoint != "" {
		return nil, errors.New("a search that is stepped by hand keeps no checkpoint; use Run or RunBatch")
	}
	s, err := prepare(problems, len(problems), algorithm, options)
	if err != nil {
		return nil, err
	}
	if err := s.open(); err != nil {
		return nil, err
	}
	return s, nil
}

// prepare returns a search whose plans are made but not yet open.
func prepare(problems []Problem, whole int, algorithm Algorithm, options Options) (*Search, error) {
	s := &Search{problems: problems, algorithm: algorithm, options: options, whole: whole}
	start := time.Now()
	s.plans = make([]*engine.Plan, len(problems))
	err := engine.Share(len(problems), options.Threads, func(i int) (err error) {
		s.plans[i], err = s.newPlan(problems[i])
		return err
	})
	s.search = time.Since(start)
	return s, err
}

func checkBatch(problems []Problem, algorithm Algorithm, options Options) (Options, error) {
	if algorithm == nil {
		return options, errors.New("no algorithm was given; try optim.CLPSO{} or optim.SCEUA{}")
	}
	for _, p := range problems {
		if err := p.check(); err != nil {
			return options, p.blame(err)
		}
	}
	return options.complete()
}

func (s *Search) newPlan(p Problem) (*engine.Plan, error) {
	plan, err := s.algorithm.plan(p.pool(), s.options.Budget)
	if err != nil {
		return nil, err
	}
	plan.Budget, plan.Source = cmp.Or(s.options.Budget, mostCalls), p.OpenCL
	plan.Seed(s.options.Seed, p.Stream)
	if track := plan.Pool.Track; s.options.FullHistory {
		if track.LastGeneration > mostNumbers/16 {
			return nil, fmt.Errorf("a full history holds at most %d generations; got %d", mostNumbers/16, track.LastGeneration)
		}
		track.Marks = make([]engine.Mark, track.LastGeneration+1)
	}
	return plan, nil
}

// open hands the plans to the backend.
func (s *Search) open() (err error) {
	defer func(start time.Time) { s.setup += time.Since(start) }(time.Now())
	backend := s.options.Backend
	if backend == nil {
		backend = auto{s.whole}
	}
	s.machine, err = backend.Open(s.plans, s.options.Threads)
	return err
}

// Step runs n more generations. The first call also samples the first points,
// so Step(ctx, 0) does that alone. If ctx is cancelled Step returns nil early,
// and a later call carries on.
func (s *Search) Step(ctx context.Context, n int) error {
	if s.err != nil {
		return s.err
	}
	if n < 0 {
		return fmt.Errorf("the number of generations to step must not be negative; got %d", n)
	}
	until := min(max(s.finished, 1)+min(n, mostGenerations), mostGenerations+1)
	pace := pacer{stride: 1, patience: reportEvery, reported: time.Now()}
	for s.finished < until && !s.Done() && ctx.Err() == nil {
		if s.err = s.advance(ctx, min(s.finished+pace.stride, until), &pace); s.err != nil {
			return s.err
		}
		if s.between != nil {
			if s.err = s.between(); s.err != nil {
				return s.err
			}
		}
		if s.options.Progress != nil && time.Since(pace.reported) >= reportEvery && !s.Done() {
			s.options.Progress(s.progress())
			pace.reported = time.Now()
		}
	}
	s.cancelled = s.finished < until && ctx.Err() != nil
	if s.options.Progress != nil {
		s.options.Progress(s.progress())
	}
	return nil
}

const reportEvery = 100 * time.Millisecond

// A pacer sizes the stretches in which a search runs, so that all problems of a
// batch advance together and progress is reported in time. It has no effect on results.
type pacer struct {
	stride   int           // generations in a stretch
	patience time.Duration // after twice which a stretch is cut short
	reported time.Time
}

// advance runs one stretch.
func (s *Search) advance(ctx context.Context, until int, pace *pacer) error {
	stretch, cancel := context.WithTimeout(ctx, 2*pace.patience)
	defer cancel()
	start := time.Now()
	err := s.machine.Advance(stretch, until)
	took := time.Since(start)
	s.search += took
	if err != nil {
		return err
	}
	// Threads idle while the last calls of a cut stretch return; keep that share small.
	pace.patience = max(reportEvery, 20*(took-2*pace.patience))
	fitting := float64(pace.stride) * float64(reportEvery) / float64(took+1)
	pace.stride = max(int(min(fitting, 64*float64(pace.stride), mostGenerations)), 1)
	s.finished = mostGenerations + 1
	for _, plan := range s.plans {
		if t := plan.Pool.Track; t.Stop == engine.Running {
			s.finished = min(s.finished, t.Generation)
		}
	}
	return nil
}

func (s *Search) progress() Progress {
	p := Progress{Best: math.NaN(), Elapsed: s.search}
	for i, plan := range s.plans {
		t := plan.Pool.Track
		calls, _ := plan.Calls()
		p.Evaluations += calls
		if t.Stop == engine.Running {
			p.Fraction += max(float64(t.Generation)/float64(t.LastGeneration+1), float64(calls)/float64(plan.Budget))
		} else {
			p.Fraction++
		}
		if leader := plan.Leader(); leader >= 0 {
			p.Best = addBest(p.Best, s.problems[i].value(plan.Pool.Cost[leader]))
		}
	}
	p.Fraction /= float64(max(len(s.plans), 1))
	return p
}

// Done reports whether every problem's search has ended.
func (s *Search) Done() bool {
	for _, plan := range s.plans {
		if plan.Pool.Track.Stop == engine.Running {
			return false
		}
	}
	return true
}

// Results returns each problem's result so far. After a float32 search it calls
// the plain objective at each winner; that counts as one call, however often
// Results is used.
func (s *Search) Results() ([]Result, error) {
	if s.err != nil {
		return nil, s.err
	}
	results := make([]Result, len(s.plans))
	for i := range results {
		var err error
		if results[i], err = s.result(i); err != nil {
			return nil, err
		}
	}
	return results, nil
}

func (s *Search) result(i int) (Result, error) {
	r, err := report(s.problems[i], s.algorithm, s.plans[i])
	if r.Stop == Unfinished && s.cancelled {
		r.Stop = Cancelled
	}
	r.SearchTime, r.SetupTime = s.search, s.setup
	return r, err
}

// A Population is a copy of the points that a search holds.
type Population struct {
	// Points are the particles or individuals; for SCE-UA, the complexes one
	// after another, each from best to worst.
	Points [][]float64
	// Best is the best point that each particle, or complex, has tried, and
	// BestValues the objective there.
	Best       [][]float64
	BestValues []float64
	// Exemplars are the points that CLPSO's particles are drawn to. Teachers says,
	// for each coordinate, whose personal best it is. Both are nil for other algorithms.
	Exemplars [][]float64
	Teachers  [][]int
}

// Population returns the present points of the problem at an index of the batch.
func (s *Search) Population(problem int) (Population, error) {
	if s.err != nil {
		return Population{}, s.err
	}
	if problem < 0 || problem >= len(s.plans) {
		return Population{}, fmt.Errorf("the problem's index must be from 0 to %d; got %d", len(s.plans)-1, problem)
	}
	if err := s.machine.Fetch(); err != nil {
		return Population{}, err
	}
	plan := s.plans[problem]
	p := Population{Points: clone(plan.Population()), Best: clone(plan.Pool.Best), BestValues: slices.Clone(plan.Pool.Value)}
	if plan.Swarm != nil {
		p.Teachers, p.Exemplars = clone(plan.Swarm.Teachers), clone(p.Best)
	}
	for i, teachers := range p.Teachers {
		for d, teacher := range teachers {
			p.Exemplars[i][d] = p.Best[teacher][d]
		}
	}
	return p, nil
}

func clone[T int | float64](rows [][]T) (copies [][]T) {
	for _, row := range rows {
		copies = append(copies, slices.Clone(row))
	}
	return copies
}

// Close frees what the search holds on its device.
func (s *Search) Close() {
	if s.machine != nil {
		s.machine.Close()
	}
	s.machine, s.err = nil, cmp.Or(s.err, errors.New("the search is closed"))
}
