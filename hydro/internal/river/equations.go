package river

// This file is translated to vector code and OpenCL C, so it keeps to the Go subset.
// Storages are in hm³, flows in m³/s, levels in m and power in MW.

// Plant is what stays the same about a plant from month to month.
type Plant struct {
	// Level (of storage) and Tail (of outflow) are heights above Datum,
	// so that a head keeps its digits in single precision.
	Level, Tail Curve
	Datum       float64

	Coefficient float64 // MW for each m³/s and m of head
	MaxTurbine  float64
	Capacity    float64
	MinPower    float64

	Dead, Normal float64 // storages; equal at a run-of-river plant

	Stores    bool // it is not a run-of-river plant
	Down      int  // index of the plant that receives the outflow, or -1
	Backwater bool // the tailwater is at least the level of plant Down
}

// Head returns the head over a month that starts and ends at these storages.
//
//forebay:unchecked
func (p *Plant) Head(start, end, outflow float64) float64 {
	return p.Level.Midway(start, end) - p.Tail.At(outflow)
}

// BackedHead returns what is left of a Head at a plant with Backwater, when the
// pool below is at this elevation.
//
//forebay:unchecked
func (p *Plant) BackedHead(head, start, end, pool float64) float64 {
	return min(head, p.Level.Midway(start, end)+(p.Datum-pool))
}

// Elevation returns the forebay level at a storage.
//
//forebay:unchecked
func (p *Plant) Elevation(storage float64) float64 {
	return p.Datum + p.Level.At(storage)
}

// Power returns the output: equations 7 to 9 of Yu et al. (2020).
//
//forebay:unchecked
func (p *Plant) Power(head, outflow float64) float64 {
	return min(p.Coefficient*min(outflow, p.MaxTurbine)*max(head, 0), p.Capacity)
}

// Step is one plant in one month.
//
// The surface area is linear in storage, so evaporation leaves the water
// balance linear, and the four factors below state it in both directions.
type Step struct {
	Inflow float64 // local inflow
	Net    float64 // the same, less withdrawals and the evaporation that is independent of storage

	Keep, Gain         float64 // see End
	FromStart, FromEnd float64 // see Outflow
	Evaporates         bool    // if not, Keep is 1

	Lower, Upper           float64 // bounds on the storage at the month's end
	MinOutflow, MaxOutflow float64

	GWh   float64 // energy of one MW over the month
	Worth float64 // GWh times the month's price
}

// End is the water balance: the storage at the month's end. The inflow is Net
// plus the outflows of the plants upstream.
//
//forebay:unchecked
func (s *Step) End(start, inflow, outflow float64) float64 {
	if s.Evaporates {
		start *= s.Keep
	}
	return start + s.Gain*(inflow-outflow)
}

// Outflow is the water balance solved for the outflow.
//
//forebay:unchecked
func (s *Step) Outflow(start, end, inflow float64) float64 {
	return inflow + s.FromStart*start - s.FromEnd*end
}

// Start is the water balance solved for the storage at the month's start.
//
//forebay:unchecked
func (s *Step) Start(end, inflow, outflow float64) float64 {
	return (s.FromEnd*end + outflow - inflow) / s.FromStart
}

// Excess returns how far x lies outside the range from lower to upper.
//
//forebay:unchecked
func Excess(x, lower, upper float64) float64 {
	return max(lower-x, x-upper, 0)
}
