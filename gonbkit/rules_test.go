package gonbkit

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/forebay-hydro/forebay/hydro/reservoir"
	"github.com/forebay-hydro/forebay/hydro/rules"
	"github.com/forebay-hydro/forebay/internal/memo"
	"github.com/forebay-hydro/forebay/optim"
)

func steadyRule(s rules.State, x []float64) float64   { return x[0] * s.MeanM3s }
func seasonalRule(s rules.State, x []float64) float64 { return x[0] * s.UsualM3s }

func TestCompareRulesShowsScoresAndPictures(t *testing.T) {
	study := reservoir.Xiaowan()
	study.FirmMW = 1800
	mine := rules.Custom{Name: "<b>mine</b>", Release: steadyRule, Bounds: optim.Box(1, 0, 2)}
	short := []Option{SyntheticYears(0), Budget(64), Quiet}
	c := Must(CompareRules(study, []rules.Form{mine, rules.SOP{}}, append(short, Folds(2))...))
	frontier := Must(TradeOff(study, mine, rules.Energy, rules.Firm, short...))
	rule, run := c.Entries[0].Rule, c.Entries[0].Runs[0]
	var text strings.Builder
	if err := Fprint(&text, c, rule, rule.Table(), run, frontier); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"cross-validation in 2 blocks", "synthetic", "Resilience", "last month's inflow", "Firm output supplied", "x0", "Run of <b>mine</b>"} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("no %q in\n%s", want, &text)
		}
	}
	for k, f := range []*Figure{RuleChart(rule), StorageFan(c.Foresight...), PowerDuration(run), SimulationPlot(run), TradeOffPlot(frontier)} {
		if image, err := f.png(0.5); err != nil || len(image) < 1000 {
			t.Errorf("figure %d: %d bytes, %v", k, len(image), err)
		}
	}
	for k, f := range []*Figure{RuleChart(nil), StorageFan(), PowerDuration(nil), SimulationPlot(&rules.Run{}), TradeOffPlot(nil)} {
		if f.err == nil {
			t.Errorf("bad figure %d has no error", k)
		}
	}
}

func TestTrainedRulesCanBeComparedAgain(t *testing.T) {
	dir, study := t.TempDir(), reservoir.Xiaowan()
	short := []Option{TrainUntil(1994), SyntheticYears(0), Budget(64), Quiet}
	first := Must(CompareRules(study, []rules.Form{rules.SOP{}}, short...))
	t.Setenv(memo.EnvDir, dir)
	mine := rules.Custom{Release: steadyRule, Bounds: optim.Box(1, 0, 2)}
	Must(CompareRules(study, append(first.Rules(), mine), short...))
	if files, _ := filepath.Glob(filepath.Join(dir, "*.gob")); len(files) != 1 {
		t.Errorf("the cache holds %d results", len(files))
	}
	recalled := Must(CompareRules(study, append(first.Rules(), mine), short...))
	again := Must(CompareRules(study, recalled.Rules(), TrainUntil(1994), Quiet))
	if again.Entries[0].Test != first.Entries[0].Test || again.Entries[1].Test != recalled.Entries[1].Test {
		t.Errorf("the scores changed from\n%v\nto\n%v", RuleScores(recalled), RuleScores(again))
	}
	if text := RuleScores(again).String(); strings.Contains(text, "In training") || strings.Contains(text, "Firm") || RuleScores(nil).err == nil {
		t.Errorf("the table has empty columns:\n%s", text)
	}
	if run := Must(Foresight(study, 2000, 2004, Quiet)); run.Score.Months != 60 || run.Dates[0].Year() != 2000 {
		t.Errorf("foresight has %d months from %v", run.Score.Months, run.Dates[0])
	}
}

func TestWeightsSetWhatARuleIsTrainedFor(t *testing.T) {
	study := reservoir.Xiaowan()
	study.FirmMW = 2200
	trained := func(w rules.Weights) rules.Score {
		rule := Must(TrainRule(study, rules.Zones{}, Weights(w), TrainUntil(2014), SyntheticYears(0), Budget(1000), Quiet))
		return Must(rules.Simulate(study, rule, 0, 0)).Score
	}
	if energy, firm := trained(rules.Weights{Energy: 1}), trained(rules.Weights{Firm: 1}); energy.EnergyGWh <= firm.EnergyGWh || energy.Firm.Shortfall() <= firm.Firm.Shortfall() {
		t.Errorf("for energy: %+v\nfor firm output: %+v", energy, firm)
	}
}

func TestTheCacheKnowsARuleByItsCode(t *testing.T) {
	dir, study := t.TempDir(), reservoir.Xiaowan()
	t.Setenv(memo.EnvDir, dir)
	var energies []float64
	for _, release := range []func(rules.State, []float64) float64{steadyRule, seasonalRule, steadyRule} {
		rule := Must(TrainRule(study, rules.Custom{Release: release, Bounds: optim.Box(1, 0.8, 2)}, SyntheticYears(0), Budget(64), Quiet))
		energies = append(energies, Must(rules.Simulate(study, rule, 0, 0)).Score.EnergyGWh)
	}
	if energies[0] != energies[2] || energies[0] == energies[1] {
		t.Errorf("the energies are %v", energies)
	}
	if files, _ := filepath.Glob(filepath.Join(dir, "*.gob")); len(files) != 2 {
		t.Errorf("the cache holds %d results of two rules", len(files))
	}
}

func TestRulesLeadWithDoubts(t *testing.T) {
	study := reservoir.Xiaowan()
	study.FirmMW, study.Plants[0].CapacityMW = 1800, 4200e3
	short := []Option{TrainUntil(1994), SyntheticYears(0), Budget(64), Quiet}
	mine := rules.Custom{Release: steadyRule, Bounds: optim.Box(1, 0, 2)}
	var comparison, frontier strings.Builder
	if err := errors.Join(
		Fprint(&comparison, Must(CompareRules(study, []rules.Form{mine}, short...))),
		Fprint(&frontier, Must(TradeOff(study, mine, rules.Energy, rules.Firm, short...))),
	); err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{comparison.String(), frontier.String()} {
		if !strings.HasPrefix(text, "Note: Check the study.") || strings.Count(text, "not kW") != 1 {
			t.Errorf("want the doubt once, and first; got\n%s", text)
		}
	}
}
