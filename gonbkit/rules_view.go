package gonbkit

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/forebay-hydro/forebay/hydro/rules"
)

func init() {
	view(showRuleComparison)
	view(showRule)
	view(showRuleRun)
	view(showRuleTable)
	view(showFrontier)
}

func ruleTitle(title string, synthetic bool) string {
	if synthetic && !strings.Contains(strings.ToLower(title), "synthetic") {
		return title + " (synthetic inflows)"
	}
	return title
}

func ruleYears(first, last int) string {
	if first == last {
		return fmt.Sprint(first)
	}
	return fmt.Sprintf("%d to %d", first, last)
}

func showRuleComparison(p *page, c rules.Comparison) {
	showDoubts(p, c.Doubts)
	c.Notes = []string{routine(c.Notes, c.Doubts)}
	best, scores := c.Best(), RuleScores(&c)
	if scores.err != nil {
		p.fail(scores.err)
		return
	}
	p.table(scores)
	p.csv("rules", scores)
	var names []string
	var tests []rules.Score
	for _, e := range c.Entries {
		names, tests = append(names, e.Rule.Name), append(tests, e.Test)
	}
	showServices(p, names, tests)
	if len(c.Entries) > 1 {
		p.text(fmt.Sprintf("Nearest to foresight: %s, with %.2f%%.", best.Rule.Name, 100*best.Test.Share()))
	}
	p.figure(RuleChart(best.Rule))
	p.figure(StorageFan(slices.Concat(best.Runs, c.Foresight)...))
	duration := PowerDuration(slices.Concat(telling(c), c.Foresight)...)
	if len(c.Foresight) > 0 {
		duration.Style(c.Foresight[0].Rule, Style{Color: Grey})
	}
	p.figure(duration)
	if p.report {
		for _, e := range c.Entries {
			if e.Rule != best.Rule && len(e.Rule.Table().Pages) == 1 {
				p.figure(RuleChart(e.Rule))
			}
			p.csv("run "+e.Rule.Name, runTable(e.Runs...))
			p.csv("events "+e.Rule.Name, eventTable(e.Runs...))
			p.csv("table "+e.Rule.Name, frameTable(e.Rule.Table().Frame()))
		}
	}
}

// telling returns the runs of the best three rules and the worst: more would hide each other.
func telling(c rules.Comparison) (runs []*rules.Run) {
	ranked := slices.SortedStableFunc(slices.Values(c.Entries), func(a, b rules.Entry) int { return cmp.Compare(b.Test.Share(), a.Test.Share()) })
	for k, e := range ranked {
		if k < 3 || k == len(ranked)-1 {
			runs = append(runs, e.Runs...)
		}
	}
	return runs
}

// RuleScores returns the table of a comparison's scores, with its notes and without
// the pictures: what to look at while a rule is changed and tried again.
func RuleScores(c *rules.Comparison) *Table {
	if c == nil || len(c.Entries) == 0 || len(c.Tests) == 0 {
		return NewTable("Rules").fail(errors.New("the comparison is empty; get one from CompareRules"))
	}
	title := fmt.Sprintf("%s: rules tested on %s", cmp.Or(c.Study, "Study"), ruleYears(c.Tests[0].First, c.Tests[len(c.Tests)-1].Last))
	if len(c.Tests) > 1 {
		title += fmt.Sprintf(" by cross-validation in %d blocks", len(c.Tests))
	}
	const inTraining, firm, demand = "In training (%)", "Firm output met (%)", "Demand met (%)"
	t := NewTable(ruleTitle(title, c.Synthetic), "Rule", "Sees inflow", "Energy (GWh a year)", "Of foresight (%)", inTraining,
		"Spill (%)", "Corrections", "Months below least outflow", firm, demand).Format("", "", "%.1f", "%.2f", "%.2f", "%.1f", "", "", "%.1f", "%.1f").
		Note("Foresight knows all inflows, seeks energy alone, and starts and ends at the same storage as the rule. " +
			"Spill is a share of the outflow. Corrections are releases that a limit changed.")
	for _, e := range c.Entries {
		s := e.Test
		t.Row(e.Rule.Name, e.Rule.SeesInflow(), s.YearlyGWh(), 100*s.Share(), 100*e.Train.Share(),
			100*s.SpillHM3/s.OutflowHM3, s.Corrections, s.LeastOutflow.Failures, 100*s.Firm.Reliability(), 100*s.Demand.Reliability())
	}
	for column, empty := range map[string]bool{
		inTraining: !slices.ContainsFunc(c.Entries, func(e rules.Entry) bool { return e.Train.Months > 0 }),
		firm:       c.Entries[0].Test.Firm.Months == 0,
		demand:     c.Entries[0].Test.Demand.Months == 0,
	} {
		if empty {
			t.without(column)
		}
	}
	if c.Cancelled {
		t.Note("Interrupted: these are the rules that were finished.")
	}
	return t.Note(strings.Join(c.Notes, " "))
}

// showServices adds a table of the goals that the study has, and of the least outflow if a rule failed it.
func showServices(p *page, names []string, scores []rules.Score) {
	t := NewTable("", "Asked", "Rule", "Reliability (%)", "Resilience (%)", "Vulnerability (%)", "Shortfall (%)").Format("", "", "%.1f", "%.0f", "%.1f", "%.2f").
		Note("Reliability: months met. Resilience: failures that the next month mends. Vulnerability: the worst shortfall of a mean spell.")
	for _, asked := range []struct {
		name string
		of   func(rules.Score) rules.Service
		goal bool
	}{
		{string(rules.Firm), func(s rules.Score) rules.Service { return s.Firm }, true},
		{string(rules.Demand), func(s rules.Score) rules.Service { return s.Demand }, true},
		{"least outflow", func(s rules.Score) rules.Service { return s.LeastOutflow }, false},
	} {
		for i, score := range scores {
			if s := asked.of(score); s.Months > 0 && (asked.goal || s.Failures > 0) {
				t.Row(asked.name, names[i], 100*s.Reliability(), 100*s.Resilience(), 100*s.Vulnerability(), 100*s.Shortfall())
			}
		}
	}
	if len(t.table.Rows) > 0 {
		p.table(t)
		p.csv("reliability", t)
	}
}

func showRule(p *page, rule rules.Rule) {
	if len(rule.Years) == 0 {
		p.fail(errors.New("the rule is not trained; get one from TrainRule"))
		return
	}
	summary := fmt.Sprintf("Rule %q, trained on %s from %s.", rule.Name, plural(len(rule.Years), "year"), ruleYears(rule.Years[0], rule.Years[len(rule.Years)-1]))
	if r := rule.Search; r != nil {
		warnOfResults(p, *r)
		summary += fmt.Sprintf(" Tuned by %s in %s on %s.", r.Algorithm, plural(r.Evaluations, "call"), ranOn(*r))
	}
	p.text(summary)
	if parameters := rule.Parameters(); len(parameters) > 0 {
		t := NewTable("", "Reservoir", "Parameter", "Value").Format("", "", "%.4g")
		for _, parameter := range parameters {
			t.Row(parameter.Reservoir, parameter.Name, parameter.Value)
		}
		p.elided(t, 60, 15)
		p.csv("parameters", t)
	}
	p.figure(RuleChart(&rule))
	p.csv("table "+rule.Name, frameTable(rule.Table().Frame()))
}

// showRuleTable shows the pages for normal inflow in a cell, and all of them in a report.
func showRuleTable(p *page, table rules.Table) {
	for _, sheet := range table.Pages {
		for c, class := range table.Classes {
			if !p.report && c != len(table.Classes)/2 {
				continue
			}
			title := ruleTitle(fmt.Sprintf("%s, %s: release (m³/s) in a %s month", sheet.Reservoir, table.Rule, class), table.Synthetic)
			t := NewTable(title, slices.Concat([]string{"Level (m)"}, ruleMonths)...)
			flows, label := sheet.InflowM3s, "inflow"
			if !table.SeesInflow {
				flows, label = sheet.LastM3s, "last month's inflow"
			}
			format := "%.0f"
			if slices.Max(Each(flows[:], func(classes []float64) float64 { return classes[c] })) < 100 {
				format = "%.2f"
			}
			t.Format(slices.Concat([]string{""}, slices.Repeat([]string{format}, 12))...)
			t.Row(label, Each(flows[:], func(classes []float64) float64 { return classes[c] }))
			for row, level := range slices.Backward(sheet.LevelM) {
				t.Row(fmt.Sprintf("%.1f", level), Each(sheet.ReleaseM3s[:], func(classes [][]float64) float64 { return classes[c][row] }))
			}
			p.table(t)
		}
	}
	if !p.report {
		p.aside("The table's Frame has the dry and wet months too, and the level that each release leaves.")
	}
	p.csv("table "+table.Rule, frameTable(table.Frame()))
}

func showRuleRun(p *page, run rules.Run) {
	if len(run.Dates) == 0 {
		p.fail(errors.New("the run is empty; get one from rules.Simulate"))
		return
	}
	s := run.Score
	p.table(NewTable(ruleTitle("Run of "+run.Rule, run.Synthetic), "From", "Years", "Energy (GWh a year)", "Spill (%)", "Corrections", "Shortages").Format("", "", "%.1f", "%.1f").
		Row(run.Dates[0].Format("January 2006"), s.Months/12, s.YearlyGWh(), 100*s.SpillHM3/s.OutflowHM3, len(run.Corrections), len(run.Shortages)))
	showServices(p, []string{run.Rule}, []rules.Score{s})
	var kinds []string
	counts := map[string]int{}
	for _, event := range slices.Concat(run.Corrections, run.Shortages) {
		if counts[string(event.Kind)]++; counts[string(event.Kind)] == 1 {
			kinds = append(kinds, string(event.Kind))
		}
	}
	for k, kind := range kinds {
		kinds[k] = fmt.Sprintf("%s: %d", kind, counts[kind])
	}
	p.aside(strings.Join(kinds, "; "))
	p.figure(SimulationPlot(&run))
	if p.report {
		p.csv("run "+run.Rule, runTable(&run))
		p.csv("events "+run.Rule, eventTable(&run))
	}
}

func runTable(runs ...*rules.Run) *Table {
	t := NewTable("", "date", "plant", "inflow_m3s", "upstream_m3s", "loss_m3s", "wanted_m3s", "outflow_m3s", "spill_m3s", "storage_hm3", "level_m", "output_mw")
	for _, run := range runs {
		for m, date := range run.Dates {
			for _, v := range run.Plants {
				t.Row(date, v.Name, v.InflowM3s[m], v.UpstreamM3s[m], v.LossM3s[m], v.WantedM3s[m], v.OutflowM3s[m], v.SpillM3s[m], v.StorageHM3[m], v.LevelM[m], v.OutputMW[m])
			}
		}
	}
	return t
}

func eventTable(runs ...*rules.Run) *Table {
	t := NewTable("", "date", "plant", "event", "wanted", "got")
	for _, run := range runs {
		events := slices.Concat(run.Corrections, run.Shortages)
		slices.SortStableFunc(events, func(a, b rules.Event) int { return a.Date.Compare(b.Date) })
		for _, e := range events {
			t.Row(e.Date, e.Plant, string(e.Kind), e.Wanted, e.Got)
		}
	}
	return t
}

func showFrontier(p *page, f rules.Frontier) {
	if len(f.Points) == 0 {
		p.fail(errors.New("the trade-off is empty; get one from TradeOff"))
		return
	}
	showDoubts(p, f.Doubts)
	if f.Cancelled {
		p.notice("Interrupted: these are the points that were finished.")
	}
	title := fmt.Sprintf("%s: %s, tested on %s", cmp.Or(f.Study, "Study"), f.Points[0].Rule.Name, ruleYears(f.Test.First, f.Test.Last))
	t := NewTable(ruleTitle(title, f.Synthetic), "Point", "Weights (energy, firm, demand)", goalLabel(f.Goals[0]), goalLabel(f.Goals[1]), "Dominated").Format("", "", "%.2f", "%.2f")
	for k, point := range f.Points {
		w := point.Weights
		t.Row(k, fmt.Sprintf("%.2g, %.2g, %.2g", w.Energy, w.Firm, w.Demand), goalValue(f.Goals[0], point.Test), goalValue(f.Goals[1], point.Test), point.Dominated)
	}
	p.table(t)
	p.csv("trade-off", t)
	p.aside(routine(f.Notes, f.Doubts))
	p.figure(TradeOffPlot(&f))
}

func goalLabel(g rules.Goal) string {
	return map[rules.Goal]string{rules.Energy: "Energy (GWh a year)", rules.Firm: "Firm output supplied (%)", rules.Demand: "Demand supplied (%)"}[g]
}

func goalValue(g rules.Goal, s rules.Score) float64 {
	if g == rules.Energy {
		return g.Of(s)
	}
	return 100 * g.Of(s)
}
