package reservoir

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/forebay-hydro/forebay/hydro/internal/river"
	"github.com/forebay-hydro/forebay/internal/checkpoint"
	"github.com/forebay-hydro/forebay/internal/engine"
	"github.com/forebay-hydro/forebay/optim"
)

// Settings say what to schedule and how. The zero value is every year by the default method.
type Settings struct {
	// Years are the years to schedule; default all that the inflows cover.
	Years []int
	// Method is how; default [Refined].
	Method Method
}

// Schedule finds, for each year on its own, the monthly outflows that give the
// most energy. A year's result does not depend on which others are scheduled.
//
// A year without a feasible schedule is not an error: see [Year.Feasible]. Nor
// is cancelling ctx, which returns the best so far and sets [Plan.Cancelled].
// The options' backend and budget apply to the swarm; dynamic and linear
// programming run on the processor, in float64.
func Schedule(ctx context.Context, study *Study, settings Settings, options optim.Options) (Plan, error) {
	record, err := study.model()
	if err != nil {
		return Plan{}, err
	}
	method := settings.Method
	method, options.Backend = withDefaults(method, options.Backend, record)
	r := &run{record: record, options: options}
	if r.years, err = chooseYears(record, settings.Years); err != nil {
		return Plan{}, err
	}
	if r.stages, err = stagesOf(method, record); err != nil {
		return Plan{}, err
	}
	r.plan = newPlan(study, record, method, len(r.years))
	ctx = checkpoint.Given(checkpoint.Sequence(ctx), r.figures())
	if err := r.search(ctx); err != nil {
		return Plan{}, err
	}
	if err := r.openLedger(ctx, method); err != nil {
		return Plan{}, err
	}
	r.finishAll(ctx)
	r.summarise()
	if err := r.closeLedger(); err != nil {
		return Plan{}, err
	}
	return r.plan, nil
}

// Problem states one year for any algorithm of package optim, with repair and
// penalties built in. Its value is in GWh. The parameters are the twelve outflows
// (m³/s) of a lone reservoir; in any other study, each reservoir's storage at the
// end of the first eleven months, as a share of its range.
func (s *Study) Problem(year int) (optim.Problem, error) {
	record, err := s.model()
	if err == nil {
		_, err = chooseYears(record, []int{year})
	}
	if err != nil {
		return optim.Problem{}, err
	}
	return record.Search(year).Problem, nil
}

// Years returns the years that the inflows of all the plants cover in full.
func (s *Study) Years() ([]int, error) {
	record, err := s.model()
	if err != nil {
		return nil, err
	}
	return chooseYears(record, nil)
}

// chooseYears returns the wanted years in order, each once.
func chooseYears(record *river.Record, wanted []int) ([]int, error) {
	first, last := record.FirstYear, record.FirstYear+record.Years()-1
	years := slices.Compact(slices.Sorted(slices.Values(wanted)))
	for _, year := range years {
		if year < first || year > last {
			return nil, fmt.Errorf("the inflows do not cover the year %d; choose years from %d to %d", year, first, last)
		}
	}
	for year := first; len(wanted) == 0 && year <= last; year++ {
		years = append(years, year)
	}
	return years, nil
}

// run is one call of Schedule.
type run struct {
	stages
	record  *river.Record
	options optim.Options
	years   []int
	guesses []river.Path                   // the swarm's winners; nil where it has none
	ledger  *checkpoint.Ledger[river.Path] // of finished years; nil without a checkpoint
	plan    Plan
}

// swarmShare is the part of the progress bar that stands for the swarm.
func (r *run) swarmShare() float64 {
	switch {
	case r.swarm == nil:
		return 0
	case r.finish == nil:
		return 1
	}
	return 0.3
}

// search runs the swarm, if the method has one.
func (r *run) search(ctx context.Context) error {
	r.guesses = make([]river.Path, len(r.years))
	if r.swarm == nil {
		return r.chooseProcessor()
	}
	searches, problems := make([]river.Search, len(r.years)), make([]optim.Problem, len(r.years))
	for k, year := range r.years {
		searches[k] = r.record.Search(year)
		problems[k] = searches[k].Problem
	}
	options := r.options
	if options.Progress != nil {
		options.Progress = func(p optim.Progress) {
			p.Fraction *= r.swarmShare()
			r.options.Progress(p)
		}
	}
	if r.finish != nil {
		ctx = checkpoint.Paired(ctx)
	}
	results, err := optim.RunBatch(engine.Among(ctx, r.record.Years()), problems, r.swarm, options)
	if err != nil {
		return err
	}
	p, first := &r.plan, results[0]
	p.Backend, p.Device, p.SearchTime, p.SetupTime = first.Backend, first.Device, first.SearchTime, first.SetupTime
	for k, result := range results {
		if result.X != nil {
			r.guesses[k] = searches[k].Path(result.X)
		}
		p.Years[k].Search = result
		p.Evaluations += result.Evaluations
		p.Cancelled = p.Cancelled || result.Stop == optim.Cancelled
		if result.Note != "" && !slices.Contains(p.Notes, result.Note) {
			p.Notes = append(p.Notes, result.Note)
		}
	}
	return nil
}

// chooseProcessor checks the options of a method that has no swarm.
func (r *run) chooseProcessor() error {
	if r.options.Backend == nil {
		r.options.Backend = optim.CPU{}
	}
	r.plan.Backend, r.plan.Device = r.options.Backend.String(), string(optim.PlainGo)
	switch {
	case r.plan.Backend != optim.CPU{}.String() && r.plan.Backend != optim.Serial{}.String():
		return fmt.Errorf("%s does not run on the %s backend; choose cpu or serial", r.plan.Method, r.plan.Backend)
	case r.options.Threads < 0:
		return fmt.Errorf("the number of threads must be positive, or 0 for all cores; got %d", r.options.Threads)
	case r.options.Budget != 0:
		return fmt.Errorf("%s calls no objective, so a budget cannot limit it; leave the budget out", r.plan.Method)
	}
	return nil
}

// finishAll completes the years on several threads, and reports progress from this one.
func (r *run) finishAll(ctx context.Context) {
	threads := cmp.Or(r.options.Threads, runtime.GOMAXPROCS(0))
	if r.plan.Backend == (optim.Serial{}).String() {
		threads = 1
	}
	start, done := time.Now(), make(chan int, len(r.years))
	var workers sync.WaitGroup
	workers.Go(func() {
		_ = engine.Share(len(r.years), threads, func(k int) error { // no year fails
			r.finishYear(ctx, k)
			done <- k
			return nil
		})
	})
	if r.finish != nil && r.options.Progress != nil {
		r.watch(done, start)
	}
	workers.Wait()
	if r.finish != nil {
		r.plan.SearchTime += time.Since(start)
		r.plan.Cancelled = r.plan.Cancelled || ctx.Err() != nil
	}
}

// watch reports progress until every year is done.
func (r *run) watch(done <-chan int, start time.Time) {
	ticker := time.NewTicker(100 * time.Millisecond)
	defer ticker.Stop()
	values := make([]float64, len(r.years))
	for k := range values {
		values[k] = max(r.plan.Years[k].Search.Value, 0)
	}
	for left := len(r.years); left > 0; {
		select {
		case k := <-done:
			values[k] = r.plan.Years[k].Value
			if left--; left > 0 {
				continue
			}
		case <-ticker.C:
		}
		r.options.Progress(optim.Progress{
			Fraction:    1 - (1-r.swarmShare())*float64(left)/float64(len(r.years)),
			Evaluations: r.plan.Evaluations, Best: floats.Sum(values), Elapsed: r.plan.SearchTime + time.Since(start),
			Warning: r.ledger.Warning(),
		})
	}
}

func (r *run) finishYear(ctx context.Context, k int) {
	h, path := r.record.Year(r.years[k]), r.guesses[k]
	if path == nil {
		path = h.Line()
	}
	if r.finish != nil && ctx.Err() == nil {
		path = r.ledger.Do(ctx, k, path, func() river.Path { return r.finish(ctx, h, path) })
	}
	y := &r.plan.Years[k]
	y.describe(r.record, r.plan.Plants, r.years[k], h, path)
	if !y.Feasible {
		y.Reason += " " + r.advice(ctx.Err() != nil, provenInfeasible(h), y.Broken)
	}
}
