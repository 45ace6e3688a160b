package rules

import (
	"context"
	"fmt"
	"slices"

	"github.com/forebay-hydro/forebay/hydro/reservoir"
	"github.com/forebay-hydro/forebay/internal/checkpoint"
	"github.com/forebay-hydro/forebay/optim"
)

// A Comparison holds rules with their scores on years that they have not seen.
type Comparison struct {
	// Study is the study's name.
	Study string
	// Tests are the blocks of test years: one, or those of a cross-validation.
	Tests []Block
	// Entries are in the order of the forms.
	Entries []Entry
	// Foresight has, for each block, the schedule against which [Comparison.Best] was scored.
	Foresight []*Run
	// Searches lists all the searches that tuned rules.
	Searches []optim.Result
	// Cancelled reports that some rules are missing, because the context was cancelled.
	Cancelled bool
	// Synthetic reports that the study's inflows were not observed.
	Synthetic bool
	// Notes are what a reader should know of the inputs and the scores, a sentence each.
	Notes []string
	// Doubts are the first of the Notes; see [reservoir.Study.Doubts].
	Doubts []string
}

// An Entry is one rule of a comparison.
type Entry struct {
	// Rule is trained on the training years. In a cross-validation it is trained on
	// all years, and Test and Runs are those of its fellows that had not seen a block.
	Rule *Rule
	// Train is the score on the training years, without the synthetic ones; it is
	// zero for a rule that came trained. Test is the score on the test years.
	Train, Test Score
	// Runs has a run for each block of test years.
	Runs []*Run
}

// Best returns the entry with the greatest share of foresight in the test years.
// Picking the best of many flatters it a little; and if the study has other goals
// than energy, look at their scores too.
func (c *Comparison) Best() Entry {
	var best Entry
	for _, e := range c.Entries {
		if best.Rule == nil || e.Test.Share() > best.Test.Share() {
			best = e
		}
	}
	return best
}

// Rules returns the trained rules, ready to be compared again on other inflows or beside other forms.
func (c *Comparison) Rules() []Form {
	var trained []Form
	for _, e := range c.Entries {
		trained = append(trained, e.Rule)
	}
	return trained
}

// Compare trains forms on some of the study's years and tests them on the
// others. Without forms it takes [Forms]. Trained rules are tested as they are;
// if there are only such and the options split nothing off, on all the years.
//
// If ctx is cancelled, it returns the rules that were finished, or ctx's error if none was.
func Compare(ctx context.Context, study *reservoir.Study, options Options, forms ...Form) (*Comparison, error) {
	record, err := model(study)
	if err != nil {
		return nil, err
	}
	if err := checkForms(forms...); err != nil {
		return nil, err
	}
	if len(forms) == 0 {
		forms = Forms()
	}
	trial, err := newTrial(record, options, forms)
	if err != nil {
		return nil, err
	}
	c := &Comparison{Study: study.Name, Tests: trial.tests, Synthetic: record.Synthetic, Notes: slices.Clone(record.Notes), Doubts: record.Doubts}
	ctx = checkpoint.Sequence(ctx)
	for _, form := range forms {
		entry, foresight, err := trial.try(ctx, form)
		if c.Cancelled = err != nil && ctx.Err() != nil; c.Cancelled && len(c.Entries) > 0 {
			break
		}
		if err != nil {
			return nil, err
		}
		if c.add(entry); c.Best().Rule == c.Entries[len(c.Entries)-1].Rule {
			c.Foresight = foresight
		}
	}
	trial.meter.finish()
	c.Searches = trial.meter.searches
	c.addNotes(record)
	return c, nil
}

// add appends an entry under a name that no other has.
func (c *Comparison) add(e Entry) {
	rule := *e.Rule
	for n := 2; slices.ContainsFunc(c.Entries, func(other Entry) bool { return other.Rule.Name == rule.Name }); n++ {
		rule.Name = fmt.Sprint(e.Rule.Name, " ", n)
	}
	e.Rule = &rule
	for _, run := range e.Runs {
		run.Rule = rule.Name
	}
	c.Entries = append(c.Entries, e)
}
