package rules

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/forebay-hydro/forebay/hydro/reservoir"
	"github.com/forebay-hydro/forebay/internal/checkpoint"
)

// A Goal is something that a rule is trained for.
type Goal string

// The goals. The study states the firm output and the demand.
const (
	Energy Goal = "energy"
	Firm   Goal = "firm output"
	Demand Goal = "water demand"
)

// Of returns how well a score meets the goal; more is better. For energy that is
// the mean of a year in GWh, for the others the share of what was asked that was supplied.
func (g Goal) Of(s Score) float64 {
	switch g {
	case Firm:
		return 1 - s.Firm.Shortfall()
	case Demand:
		return 1 - s.Demand.Shortfall()
	}
	return s.YearlyGWh()
}

// in returns the goal's weight, or nil if there is no such goal.
func (g Goal) in(w *Weights) *float64 {
	return map[Goal]*float64{Energy: &w.Energy, Firm: &w.Firm, Demand: &w.Demand}[g]
}

// A Frontier is the trade-off between two goals that one form of rule offers.
type Frontier struct {
	// Study is the study's name.
	Study string
	Goals [2]Goal
	// Test is the block of test years.
	Test Block
	// Points go from the rule that cares for the first goal to the one that cares for the second.
	Points []Point
	// Cancelled reports that some points are missing, because the context was cancelled.
	Cancelled bool
	// Synthetic reports that the study's inflows were not observed.
	Synthetic bool
	// Notes are what a reader should know of the inputs, a sentence each.
	Notes []string
	// Doubts are the first of the Notes; see [reservoir.Study.Doubts].
	Doubts []string
}

// A Point is a rule trained for one balance of two goals. Its scores have no foresight.
type Point struct {
	Weights     Weights
	Rule        *Rule
	Train, Test Score
	// Dominated reports that in the test years another point is better in one goal and no worse in the other.
	Dominated bool
}

// balances are the weights of the second goal over the first.
var balances = []float64{0.001, 0.03, 0.1, 0.3, 1, 3, 10, 30, 1000}

// TradeOff trains a tuned form or [SDP] for nine balances of two goals, and
// scores each rule on the training and the test years. The third goal has no weight.
//
// If ctx is cancelled, it returns the points that were finished, or ctx's error if none was.
func TradeOff(ctx context.Context, study *reservoir.Study, form Form, first, second Goal, options Options) (*Frontier, error) {
	t, err := tradeOffTrial(study, form, [2]Goal{first, second}, options)
	if err != nil {
		return nil, err
	}
	f := &Frontier{Study: study.Name, Goals: [2]Goal{first, second}, Test: t.tests[0], Synthetic: t.record.Synthetic, Notes: slices.Clone(t.record.Notes), Doubts: t.record.Doubts}
	ctx, t.meter.steps = checkpoint.Sequence(ctx), len(balances)
	for _, balance := range balances {
		var w Weights
		*first.in(&w), *second.in(&w) = 1/max(balance, 1), min(balance, 1)
		point, err := t.point(ctx, form, w)
		if f.Cancelled = err != nil && ctx.Err() != nil; f.Cancelled && len(f.Points) > 0 {
			break
		}
		if err != nil {
			return nil, err
		}
		f.Points = append(f.Points, point)
	}
	t.meter.finish()
	for k, p := range f.Points {
		f.Points[k].Dominated = slices.ContainsFunc(f.Points, func(other Point) bool {
			a, b := first.Of(other.Test)-first.Of(p.Test), second.Of(other.Test)-second.Of(p.Test)
			return a >= 0 && b >= 0 && a+b > 0
		})
	}
	return f, nil
}

func tradeOffTrial(study *reservoir.Study, form Form, goals [2]Goal, options Options) (*trial, error) {
	record, err := model(study)
	if err != nil {
		return nil, err
	}
	if err := checkForms(form); err != nil {
		return nil, err
	}
	switch form.(type) {
	case tunable, SDP, *SDP:
	default:
		return nil, blame(form, errors.New("it cannot be trained for a balance of goals; give SOP, Hedging, Zones, RBF, Custom or SDP"))
	}
	switch {
	case options.Folds != 0 || options.Weights != Weights{}:
		return nil, errors.New("a trade-off sets its own weights and does not cross-validate; leave out the weights and the folds")
	case goals[0] == goals[1] || goals[0].in(new(Weights)) == nil || goals[1].in(new(Weights)) == nil:
		return nil, fmt.Errorf("a trade-off is between two of %q, %q and %q; got %q and %q", Energy, Firm, Demand, goals[0], goals[1])
	}
	switch m := newSystem(record, Block{record.FirstYear, record.FirstYear}, nil, true); {
	case slices.Contains(goals[:], Firm) && !m.asksFirm:
		return nil, errors.New("the study has no firm output to trade; set firm_mw (FirmMW in Go)")
	case slices.Contains(goals[:], Demand) && !m.asksWater:
		return nil, errors.New("the study has no water demand to trade; set a reservoir's demand (DemandM3s in Go)")
	}
	return newTrial(record, options, []Form{form})
}

func (t *trial) point(ctx context.Context, form Form, w Weights) (Point, error) {
	on := *t.final
	on.options.Weights = w
	rule, err := t.teach(ctx, form, &on)
	if err != nil {
		return Point{}, err
	}
	train, err := rule.run(on.record, whole(on.record))
	if err != nil {
		return Point{}, blame(form, err)
	}
	test, err := rule.run(t.record, t.tests[0])
	if err != nil {
		return Point{}, blame(form, err)
	}
	return Point{Weights: w, Rule: rule, Train: train.Score, Test: test.Score}, nil
}
