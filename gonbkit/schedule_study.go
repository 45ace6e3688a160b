package gonbkit

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/forebay-hydro/forebay/hydro/reservoir"
)

func init() { view(showRiver) }

func showRiver(p *page, study reservoir.Study) {
	doubts, err := study.Doubts()
	if err != nil {
		p.fail(err)
		return
	}
	years, _ := study.Years() // the study is sound
	showDoubts(p, doubts)
	t := NewTable(study.Name, "Plant", "Flows to", "Capacity (MW)", "Normal level (m)", "Dead level (m)", "Tailwater (m)", "Turbines (m³/s)", "Coefficient", "Local inflow")
	capacity, assumed := 0.0, false
	others := map[string][]string{} // plants by their assumptions that have no column
	for _, plant := range study.Plants {
		cells, rest := plantCells(plant)
		if t.Row(cells...); len(rest) > 0 {
			keys := strings.Join(rest, ", ")
			others[keys] = append(others[keys], plant.Name)
		}
		capacity, assumed = capacity+plant.CapacityMW, assumed || len(plant.Assumed) > len(rest)
	}
	summary := fmt.Sprintf("%s, %g MW; inflows for %d", plural(len(study.Plants), "plant"), capacity, years[0])
	if len(years) > 1 {
		summary += fmt.Sprint(" to ", years[len(years)-1])
	}
	if study.FirmMW > 0 {
		summary += fmt.Sprintf("; firm output %g MW", study.FirmMW)
	}
	t.Note(summary + ".")
	if assumed {
		t.Note("* Assumed.")
	}
	for _, keys := range slices.Sorted(maps.Keys(others)) {
		t.Note(fmt.Sprintf("Assumed at %s: %s.", strings.Join(others[keys], ", "), keys))
	}
	p.table(t.Note(strings.Join(study.Notes, " ")))
	if len(study.Plants) > 1 {
		p.figure(NetworkPlot(&study))
	}
}

// plantCells returns a plant's row, with a star on what is assumed, and the
// assumptions that have no column.
func plantCells(p reservoir.Plant) ([]any, []string) {
	left := slices.Clone(p.Assumed)
	cell := func(key, text string) string {
		left = slices.DeleteFunc(left, func(k string) bool { return k == key })
		if slices.Contains(p.Assumed, key) {
			return text + "*"
		}
		return text
	}
	number := func(key string, value float64) string { return cell(key, fmt.Sprintf("%.6g", value)) }
	dead, inflow := "run-of-river", "none"
	if hasReservoir(p) {
		dead = number("dead_level", p.DeadLevelM)
	}
	if p.Inflow.Len() > 0 {
		inflow = fmt.Sprintf("%.4g %s", p.Inflow.Mean(), p.Inflow.Unit)
	}
	if p.Inflow.Synthetic {
		inflow += ", synthetic"
	}
	cells := []any{
		cell("name", p.Name), cell("downstream", p.Downstream), number("capacity_mw", p.CapacityMW), number("normal_level", p.NormalLevelM), dead,
		number("tailwater", p.Tailwater[0][1]), number("max_turbine_flow", p.MaxTurbineFlowM3s), number("output_coefficient", p.OutputCoefficient), cell("inflow", inflow),
	}
	return cells, left
}

// NetworkPlot returns a diagram of a study's plants, with the water flowing down the page.
func NetworkPlot(study *reservoir.Study) *Figure {
	if err := study.Validate(); err != nil {
		return NewFigure("River network", "", "").fail("%w", err)
	}
	return networkFigure(study.Name, study.Plants)
}

// A riverMap places each plant: a column for each headwater, and a row for each step from the mouth.
type riverMap struct {
	plants        []reservoir.Plant
	x, y          []float64
	columns, rows int
}

// above returns the plants that flow into the named one.
func (m *riverMap) above(name string) (indices []int) {
	for i, p := range m.plants {
		if p.Downstream == name {
			indices = append(indices, i)
		}
	}
	return indices
}

// place lays out a plant and all above it. The river runs straight through its last tributary.
func (m *riverMap) place(i, row int) {
	above := m.above(m.plants[i].Name)
	for _, j := range above {
		m.place(j, row+1)
	}
	if len(above) == 0 {
		m.columns++
	}
	m.x[i], m.y[i], m.rows = float64(m.columns-1), float64(row), max(m.rows, row+1)
}

func networkFigure(name string, plants []reservoir.Plant) *Figure {
	m := riverMap{plants: plants, x: make([]float64, len(plants)), y: make([]float64, len(plants))}
	for _, i := range m.above("") {
		m.place(i, 0)
	}
	f := NewFigure(cmp.Or(name, "The river")+": plants and their capacities", "", "")
	f.HideAxes()
	for i, p := range plants {
		x, y := m.x[i], m.y[i]
		if down := slices.IndexFunc(plants, func(q reservoir.Plant) bool { return q.Name == p.Downstream }); down >= 0 {
			f.Line("", []float64{x, x, m.x[down], m.x[down]}, []float64{y, y - 0.4, y - 0.4, y - 1}).Style("", Style{Color: Color(5), Width: 2})
		} else {
			f.Arrow(x, y, x, y-0.9).Style("", Style{Color: Color(5), Width: 2})
		}
	}
	for i, p := range plants {
		kind, style := "Run-of-river", Style{Color: Color(3), Width: 8}
		if hasReservoir(p) {
			kind, style = "Reservoir", Style{Color: Color(0), Width: 14}
		}
		label := fmt.Sprintf("  %s, %g MW", p.Name, p.CapacityMW)
		if slices.Contains(p.Assumed, "capacity_mw") {
			kind += ", capacity assumed"
			style.Color = Grey
		}
		f.Points(kind, m.x[i:i+1], m.y[i:i+1]).Style("", style).Label(label, m.x[i], m.y[i])
	}
	return f.XRange(-0.2, float64(m.columns)).YRange(-1, float64(m.rows)-0.3).
		Size(min(max(usualWidth, 180*m.columns), 5000), min(120+36*m.rows, 5000))
}
