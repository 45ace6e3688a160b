// Package river is the one model of reservoirs and hydropower plants: the
// plant equations, a study's record in the form that they read, and the
// objectives that swarms search. Scheduling and operating rules both stand on it.
package river

import (
	"slices"
	"time"
)

// Unlimited stands for an absent upper limit. It is finite so that single
// precision can compute with it.
const Unlimited = 1e9

// HM3PerDay is the volume of one m³/s over a day.
const HM3PerDay = 0.0864

// Season holds what a plant's operators ask of it in one calendar month.
type Season struct {
	Upper                  float64 // greatest storage at the month's end
	MinOutflow, MaxOutflow float64
	Withdrawal             float64 // m³/s
	Demand                 float64 // m³/s wanted downstream; only operating rules read it
	Price                  float64

	// Evaporation over the month, in hm³, is Evaporation plus EvaporationRate
	// times the mean storage.
	Evaporation, EvaporationRate float64
}

// Site is what a record holds about a plant besides its equations.
type Site struct {
	Name       string
	Listed     int        // position in the study's list
	Start, End float64    // storage at the start and at the end of each year
	Seasons    [12]Season // January first
	Inflow     []float64  // local inflow of each month of the record
}

// Record is a checked study: whole years of monthly inflows to a tree of
// plants. Each plant comes after all those upstream of it, in an order that
// does not depend on how the study lists them.
type Record struct {
	Plants    []Plant
	Sites     []Site // parallel to Plants
	FirmMW    float64
	FirstYear int
	YearStart time.Month
	Notes     []string // what users should know of the inputs, a sentence each
	Doubts    []string // the first of the Notes: what looks like a slip
	Synthetic bool     // some inflows are drawn from a model
}

// A Study is a *reservoir.Study.
type Study interface{ Validate() error }

// RecordOf checks a study and returns its record. Package reservoir sets it, and so need not export the record.
var RecordOf func(Study) (*Record, error)

// Years returns the length of the record.
func (r *Record) Years() int { return len(r.Sites[0].Inflow) / 12 }

// Date returns the first day of a month of the record, counted from 0.
func (r *Record) Date(month int) time.Time {
	return time.Date(r.FirstYear, r.YearStart+time.Month(month), 1, 0, 0, 0, 0, time.UTC)
}

// Year returns the horizon of a year of the record, by its name.
func (r *Record) Year(year int) *Horizon { return r.Horizon(12*(year-r.FirstYear), 12) }

// Horizon returns so many months of the record, from a month counted from 0.
// It starts and ends at the storages that each year does.
func (r *Record) Horizon(from, months int) *Horizon {
	n := len(r.Plants)
	h := &Horizon{
		Plants: r.Plants, Months: months, FirmMW: r.FirmMW,
		Steps: make([]Step, months*n), Start: make([]float64, n), End: make([]float64, n),
	}
	for i := range r.Sites {
		h.Start[i], h.End[i] = r.Sites[i].Start, r.Sites[i].End
	}
	for t := range months {
		date := r.Date(from + t)
		days := r.Date(from+t+1).Sub(date).Hours() / 24
		volume := days * HM3PerDay
		for i := range r.Sites {
			season, inflow := &r.Sites[i].Seasons[date.Month()-1], r.Sites[i].Inflow[from+t]
			half := season.EvaporationRate / 2
			h.Steps[t*n+i] = Step{
				Inflow: inflow, Net: inflow - season.Withdrawal - season.Evaporation/volume,
				Keep: (1 - half) / (1 + half), Gain: volume / (1 + half),
				FromStart: (1 - half) / volume, FromEnd: (1 + half) / volume, Evaporates: half != 0,
				Lower: r.Plants[i].Dead, Upper: season.Upper,
				MinOutflow: season.MinOutflow, MaxOutflow: season.MaxOutflow,
				GWh: days * 0.024, Worth: days * 0.024 * season.Price,
			}
		}
	}
	return h
}

// Horizon is a scheduling problem: consecutive months with known inflows,
// between given storages. It shares Plants with its record and owns the rest.
type Horizon struct {
	Plants     []Plant
	Months     int
	Steps      []Step    // month t of plant i is at t*len(Plants)+i
	Start, End []float64 // each plant's storage; End replaces the last month's bounds
	FirmMW     float64
}

// Step returns month t of plant i.
func (h *Horizon) Step(t, i int) *Step { return &h.Steps[t*len(h.Plants)+i] }

// Bounds returns the range of plant i's storage at the end of month t.
func (h *Horizon) Bounds(t, i int) (lower, upper float64) {
	if t == h.Months-1 {
		return h.End[i], h.End[i]
	}
	s := h.Step(t, i)
	return s.Lower, s.Upper
}

// Clone returns a horizon that can be changed without changing h.
func (h *Horizon) Clone() *Horizon {
	c := *h
	c.Steps, c.Start, c.End = slices.Clone(h.Steps), slices.Clone(h.Start), slices.Clone(h.End)
	return &c
}

// Loss returns the month's withdrawals and evaporation in m³/s.
func (s *Step) Loss(start, end float64) float64 {
	return s.Inflow - s.Net + (s.FromEnd-s.FromStart)*(start+end)/2
}
