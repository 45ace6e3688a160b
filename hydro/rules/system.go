package rules

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/forebay-hydro/forebay/hydro/internal/river"
	"github.com/forebay-hydro/forebay/hydro/reservoir"
)

// model checks a study and returns its record.
func model(study *reservoir.Study) (*river.Record, error) {
	if study == nil {
		return nil, errors.New("the study is nil; read one with reservoir.Load")
	}
	record, err := river.RecordOf(study)
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(record.Plants, decides) {
		return nil, errors.New("no plant of the study stores water, so a rule has nothing to decide; give one a level_storage curve and a dead_level below its normal_level")
	}
	return record, nil
}

// decides reports whether a plant has a release to choose.
func decides(p river.Plant) bool { return p.Stores && p.Normal > p.Dead }

// A Block is the years of a record from First to Last.
type Block struct{ First, Last int }

func (s Block) years() int { return s.Last - s.First + 1 }

func whole(record *river.Record) Block {
	return Block{record.FirstYear, record.FirstYear + record.Years() - 1}
}

// within returns the years from first to last, where zero stands for the record's end.
func within(record *river.Record, first, last int) (Block, error) {
	all := whole(record)
	s := all
	if first != 0 {
		s.First = first
	}
	if last != 0 {
		s.Last = last
	}
	if s.First < all.First || s.Last > all.Last || s.First > s.Last {
		return s, fmt.Errorf("the years must lie from %d to %d, the earlier first, or be 0 for the record's ends; got %d and %d", all.First, all.Last, first, last)
	}
	return s, nil
}

// horizon returns the months of a block.
func (s Block) horizon(record *river.Record) *river.Horizon {
	return record.Horizon(12*(s.First-record.FirstYear), 12*s.years())
}

// newSystem lays out some years of a record for a rule that has learnt this
// climate; one that reads no means can do with nil. The caller adds the rule's
// function and width.
func newSystem(record *river.Record, years Block, c climate, sees bool) *system {
	m := &system{years: years.years(), firstMonth: int(record.YearStart) - 1, firmMW: record.FirmMW, sees: sees}
	if c == nil {
		c = make(climate, len(record.Plants))
	}
	h := years.horizon(record)
	known := h
	if !sees {
		known = years.horizon(c.forecast(record))
	}
	for i, plant := range record.Plants {
		site := &record.Sites[i]
		st := station{
			facts: newFacts(plant, record.FirmMW), steps: stepsOf(h, i), known: stepsOf(known, i),
			start: site.Start, listed: site.Listed, slot: len(m.reservoirs()), decides: decides(plant),
		}
		for k, season := range site.Seasons {
			st.demand[k], st.withdrawal[k] = season.Demand, season.Withdrawal
		}
		st.facts.usual, st.natural = c[i].MeanM3s, make([]float64, 12+h.Months)
		for t := range st.natural {
			st.natural[t] = c[i].MeanM3s[(m.firstMonth+t)%12]
			if month := 12*(years.First-1-record.FirstYear) + t; month >= 0 {
				st.natural[t] = site.Inflow[month]
			}
		}
		m.drains = m.drains || slices.ContainsFunc(st.steps, func(s river.Step) bool { return s.Outflow(s.Lower, s.Lower, s.Net) < 0 })
		m.stations = append(m.stations, st)
	}
	m.gatherCatchments()
	m.shareOutput()
	m.sumTargets()
	return m
}

func stepsOf(h *river.Horizon, plant int) []river.Step {
	steps := make([]river.Step, h.Months)
	for t := range steps {
		steps[t] = *h.Step(t, plant)
	}
	return steps
}

func newFacts(p river.Plant, firmMW float64) facts {
	f := facts{plant: p, topHead: p.Head(p.Normal, p.Normal, p.MaxTurbine), firm: firmMW > 0 || p.MinPower > 0}
	f.capped = p.Coefficient*p.MaxTurbine*f.topHead > p.Capacity
	if decides(p) {
		f.perHM3 = 1 / (p.Normal - p.Dead)
	}
	return f
}

// gatherCatchments turns the stations' local inflows into natural ones.
func (m *system) gatherCatchments() {
	for i := range m.stations {
		st := &m.stations[i]
		st.facts.mean = max(floats.Sum(st.facts.usual[:])/12, 1e-6)
		if down := st.facts.plant.Down; down >= 0 {
			floats.Add(m.stations[down].natural, st.natural)
			floats.Add(m.stations[down].facts.usual[:], st.facts.usual[:])
		}
	}
}

// hoursPerMonth and hm3PerMonth are those of a mean month, the second for one m³/s.
const (
	hoursPerMonth = 730.5
	hm3PerMonth   = hoursPerMonth * 0.0036
)

// usualStorage stands for the mean storage where that is not known: two-thirds full.
func usualStorage(p *river.Plant) float64 { return (p.Dead + 2*p.Normal) / 3 }

// yield returns about the MW of one m³/s.
func (f *facts) yield() float64 {
	storage := usualStorage(&f.plant)
	return f.plant.Coefficient * max(f.plant.Head(storage, storage, f.mean), 0.01)
}

// usualMW returns about the plant's mean output.
func (f *facts) usualMW() float64 {
	return min(f.yield()*min(f.mean, f.plant.MaxTurbine), f.plant.Capacity)
}

// outputShare returns about the share of station i in the mean output.
func (m *system) outputShare(i int) float64 {
	all := 0.0
	for j := range m.stations {
		all += m.stations[j].facts.usualMW()
	}
	return m.stations[i].facts.usualMW() / all
}

// price returns the mean price of the station's energy.
func (st *station) price() float64 {
	sum := 0.0
	for _, step := range st.steps[:12] {
		sum += step.Worth / step.GWh
	}
	return sum / 12
}

// shareOutput works out, from the river's mouth up, each station's share of
// the firm output and the worth of its water.
func (m *system) shareOutput() {
	rest, active := 0.0, 0.0
	for i := range slices.Backward(m.stations) {
		st := &m.stations[i]
		f := &st.facts
		rest, active = rest+f.usualMW(), active+f.plant.Normal-f.plant.Dead
		st.firmShare = f.usualMW() / rest
		st.waterWorth = st.price() * f.yield() * hoursPerMonth / 1000 / hm3PerMonth
		if f.plant.Down >= 0 {
			st.waterWorth += m.stations[f.plant.Down].waterWorth
		}
	}
	m.perHM3 = 1 / active
}

func (m *system) sumTargets() {
	inverse := func(sum float64) float64 {
		if sum > 0 {
			return 1 / sum
		}
		return 0
	}
	firm := m.firmMW
	var least, demand [12]float64
	for i := range m.stations {
		st := &m.stations[i]
		firm += st.facts.plant.MinPower
		floats.Add(demand[:], st.demand[:])
		for t := range 12 {
			least[(m.firstMonth+t)%12] += st.steps[t].MinOutflow
		}
	}
	for k := range 12 {
		m.perLeast[k], m.perDemand[k] = inverse(least[k]), inverse(demand[k])
	}
	m.perFirm, m.asksFirm, m.asksWater = inverse(firm), firm > 0, floats.Sum(demand[:]) > 0
}

// breachWeight is the weight of the limits on outflow, in the terms of [Weights].
const breachWeight = 20

// weigh sets the prices of the merit.
func (m *system) weigh(w Weights) {
	usual, flow := 0.0, 0.0
	for i := range m.stations {
		st := &m.stations[i]
		usual, flow = usual+st.price()*st.facts.usualMW()*hoursPerMonth/1000, max(flow, st.facts.mean)
	}
	breach := breachWeight * max(w.Energy, w.Firm/10, w.Demand/10) * usual
	m.prices = prices{energy: w.Energy, firm: w.Firm * usual, demand: w.Demand * usual, breach: breach, flood: breach / flow, usual: w.Energy * usual}
}

// reservoirs returns the indices of the stations that decide.
func (m *system) reservoirs() (indices []int) {
	for i := range m.stations {
		if m.stations[i].decides {
			indices = append(indices, i)
		}
	}
	return indices
}
