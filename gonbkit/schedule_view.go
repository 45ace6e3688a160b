package gonbkit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/forebay-hydro/forebay/hydro/reservoir"
	"github.com/forebay-hydro/forebay/optim"
)

func init() {
	view(showPlan)
	view(showPlanYear)
}

func showPlan(p *page, plan reservoir.Plan) {
	showDoubts(p, plan.Doubts)
	if plan.Cancelled {
		p.notice("Interrupted: these are the best schedules so far, not finished ones.")
	}
	feasible := feasibleYears(plan)
	total, mean := "Energy (GWh)", "A year (GWh)"
	if len(feasible) < len(plan.Years) {
		total, mean = "Their energy (GWh)", "Mean of feasible years only (GWh)"
	}
	title := planTitle(plan, cmp.Or(plan.Study, "Schedule"))
	p.table(NewTable(title, "Feasible years", total, mean, "Method", "Time", "Backend").Format("", "%.2f", "%.2f").Row(
		fmt.Sprintf("%d of %d", len(feasible), len(plan.Years)), plan.EnergyGWh(), plan.EnergyGWh()/float64(len(feasible)),
		plan.Method, plan.SearchTime, ranOn(optim.Result{Backend: plan.Backend, Device: plan.Device})))
	switch len(plan.Years) {
	case 0:
	case 1:
		showYearInFull(p, plan, plan.Years[0])
	default:
		p.notice(plan.Infeasible)
		showFeasibleYears(p, plan, feasible)
		showYearsTable(p, plan)
	}
	p.aside(routine(plan.Notes, plan.Doubts))
	if p.report {
		planFiles(p, plan)
	}
}

func showDoubts(p *page, doubts []string) {
	for _, doubt := range doubts {
		p.notice("Check the study. " + doubt)
	}
}

// routine joins the notes that are not doubts.
func routine(notes, doubts []string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(notes), func(note string) bool { return slices.Contains(doubts, note) }), " ")
}

func feasibleYears(plan reservoir.Plan) []reservoir.Year {
	return slices.DeleteFunc(slices.Clone(plan.Years), func(y reservoir.Year) bool { return !y.Feasible })
}

// showFeasibleYears draws all the years, and in a report the leanest.
func showFeasibleYears(p *page, plan reservoir.Plan, feasible []reservoir.Year) {
	if len(feasible) == 0 {
		return
	}
	p.figure(EnergyPlot(plan).Size(usualWidth, 300))
	if slices.ContainsFunc(plan.Plants, hasReservoir) {
		p.figure(LevelPlot(plan))
	}
	if p.report {
		leanest := slices.MinFunc(feasible, func(a, b reservoir.Year) int { return cmp.Compare(a.EnergyGWh, b.EnergyGWh) })
		p.heading(fmt.Sprintf("The leanest feasible year, %d", leanest.Year))
		showYearInFull(p, plan, leanest)
	}
}

// showYearsTable has a row for each year. A cell shortens it, unless that could hide an infeasible one.
func showYearsTable(p *page, plan reservoir.Plan) {
	t := NewTable("", "Year", "Energy (GWh)", "Least output (MW)", "Spill (hm³)", "Limits that bind").Format("%d", "%.2f", "%.1f", "%.1f")
	for _, y := range plan.Years {
		if y.Feasible {
			t.Row(y.Year, y.EnergyGWh, slices.Min(y.PowerMW()), spillHM3(y, y.Plants...), limitKeys(y.Binding))
		} else {
			t.Row(y.Year, nil, nil, nil, "infeasible: "+worstBreaches(y))
		}
	}
	if p.report {
		p.heading("Year by year")
	}
	if p.report || p.textOnly || plan.Infeasible != "" {
		p.table(t)
	} else {
		p.elided(t, 12, 4)
	}
}

// worstBreaches describes the furthest miss of each kind of limit that a year breaks.
func worstBreaches(y reservoir.Year) string {
	miss := func(l reservoir.Limit) float64 { return math.Abs(l.Value - l.Bound) }
	limits := slices.Clone(y.Broken)
	slices.SortStableFunc(limits, func(a, b reservoir.Limit) int {
		return cmp.Or(cmp.Compare(a.Key, b.Key), cmp.Compare(miss(b), miss(a)))
	})
	var texts []string
	for _, l := range slices.CompactFunc(limits, func(a, b reservoir.Limit) bool { return a.Key == b.Key }) {
		if len(y.Plants) == 1 {
			l.Plant = ""
		}
		texts = append(texts, l.String())
	}
	return strings.Join(texts, "; ")
}

// showYearInFull puts a year's figures between any warning and its tables.
func showYearInFull(p *page, plan reservoir.Plan, y reservoir.Year) {
	warnOfYear(p, y)
	showPlanFigures(p, plan, y.Year)
	showYearTables(p, y)
}

func showPlanFigures(p *page, plan reservoir.Plan, year int) {
	if len(plan.Plants) > 1 {
		if p.report {
			p.figure(networkFigure(plan.Study, plan.Plants))
		}
		p.figure(SystemPlot(plan, year))
	}
	if slices.ContainsFunc(plan.Plants, hasReservoir) {
		p.figure(OperationPlot(plan, year))
	}
}

func showPlanYear(p *page, y reservoir.Year) {
	warnOfYear(p, y)
	showYearTables(p, y)
}

func warnOfYear(p *page, y reservoir.Year) {
	if !y.Feasible {
		p.notice(fmt.Sprintf("%d is infeasible, and this schedule is not one to follow. %s", y.Year, y.Reason))
	}
}

// showYearTables lays out one plant by month, or several by plant, and then the limits.
func showYearTables(p *page, y reservoir.Year) {
	if len(y.Plants) == 1 {
		o := y.Plants[0]
		t := NewTable(fmt.Sprintf("%s, %d", o.Name, y.Year), "Month", "Inflow (m³/s)", "Outflow (m³/s)", "Turbines (m³/s)", "Spill (m³/s)", "End level (m)", "Output (MW)").
			Format("", "%.1f", "%.1f", "%.1f", "%.1f", "%.2f", "%.1f")
		for k := range o.PowerMW {
			t.Row(y.Month(k).Format("Jan 2006"), o.InflowM3s[k], o.OutflowM3s[k], o.TurbineM3s[k], o.SpillM3s[k], o.LevelM[k], o.PowerMW[k])
		}
		p.table(t)
	} else {
		t := NewTable(fmt.Sprint("The plants in ", y.Year), "Plant", "Energy (GWh)", "Least (MW)", "Most (MW)", "Spill (hm³)", "Lowest level (m)", "Highest level (m)").
			Format("", "%.1f", "%.1f", "%.1f", "%.1f", "%.2f", "%.2f")
		for _, o := range y.Plants {
			t.Row(o.Name, o.EnergyGWh, floats.Min(o.PowerMW), floats.Max(o.PowerMW), spillHM3(y, o), floats.Min(o.LevelM), floats.Max(o.LevelM))
		}
		p.table(t.Row("All", y.EnergyGWh, floats.Min(y.PowerMW()), floats.Max(y.PowerMW()), spillHM3(y, y.Plants...), nil, nil))
	}
	if len(y.Broken) > 0 {
		t := NewTable("Limits that are broken", "Plant", "Limit", "Month", "Value", "Bound", "Unit").Format("", "", "", "%.3f", "%.3f")
		for _, l := range y.Broken {
			t.Row(cmp.Or(l.Plant, "All"), l.Key, l.Month.Format("Jan 2006"), l.Value, l.Bound, l.Unit)
		}
		p.table(t)
	}
	if len(y.Binding) > 0 {
		p.table(bindingTable(y))
	}
}

// bindingTable has a row for each plant, with the months in which each of its limits binds.
func bindingTable(y reservoir.Year) *Table {
	t := NewTable("Limits that bind", "Plant", "Limits and their months")
	for _, o := range append([]reservoir.Operation{{}}, y.Plants...) {
		var keys []string
		months := map[string][]string{}
		for _, l := range y.Binding {
			if l.Plant != o.Name {
				continue
			}
			if months[l.Key] == nil {
				keys = append(keys, l.Key)
			}
			months[l.Key] = append(months[l.Key], l.Month.Format("Jan"))
		}
		for k, key := range keys {
			keys[k] += ": " + strings.Join(months[key], " ")
		}
		if len(keys) > 0 {
			t.Row(cmp.Or(o.Name, "All"), strings.Join(keys, "; "))
		}
	}
	return t
}

func limitKeys(limits []reservoir.Limit) string {
	keys := make([]string, len(limits))
	for k, l := range limits {
		keys[k] = l.Key
	}
	slices.Sort(keys)
	return strings.Join(slices.Compact(keys), ", ")
}

func spillHM3(y reservoir.Year, plants ...reservoir.Operation) float64 {
	sum := 0.0
	for _, o := range plants {
		for k, spill := range o.SpillM3s {
			sum += spill * y.Month(k+1).Sub(y.Month(k)).Seconds() / 1e6
		}
	}
	return sum
}

// planFiles gives a report every month of every plant, the years and the limits.
func planFiles(p *page, plan reservoir.Plan) {
	months := NewTable("", "year", "feasible", "date", "plant", "inflow_m3s", "outflow_m3s", "turbine_m3s", "spill_m3s", "loss_m3s", "storage_hm3", "level_m", "head_m", "power_mw")
	years := NewTable("", "year", "feasible", "energy_gwh", "reason")
	limits := NewTable("", "year", "state", "plant", "limit", "date", "value", "bound", "unit")
	for _, y := range plan.Years {
		years.Row(y.Year, y.Feasible, y.EnergyGWh, y.Reason)
		for _, o := range y.Plants {
			for k := range o.PowerMW {
				months.Row(y.Year, y.Feasible, y.Month(k), o.Name, o.InflowM3s[k], o.OutflowM3s[k], o.TurbineM3s[k], o.SpillM3s[k],
					o.LossM3s[k], o.StorageHM3[k], o.LevelM[k], o.HeadM[k], o.PowerMW[k])
			}
		}
		for k, l := range slices.Concat(y.Broken, y.Binding) {
			state := "binding"
			if k < len(y.Broken) {
				state = "broken"
			}
			limits.Row(y.Year, state, l.Plant, l.Key, l.Month, l.Value, l.Bound, l.Unit)
		}
	}
	p.csv("schedule", months)
	p.csv("years", years)
	p.csv("limits", limits)
}
