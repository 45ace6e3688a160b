package runoff

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/forebay-hydro/forebay/optim"
)

// A Model turns weather into flow, a day at a time. It keeps what it must
// remember in a slice of numbers, its state. Its functions must not change the
// parameters x or anything but that state: many runs go on at once.
type Model struct {
	Name string
	// Bounds names the parameters and gives the range in which to calibrate
	// each. Equal bounds fix a parameter.
	Bounds optim.Bounds
	// States is the length of the state.
	States int
	// Initial is the first values of the state before a run; the rest are zero.
	// The built-in models read them as the shares to which their stores are filled.
	Initial []float64
	// Start, if not nil, prepares the state before the first day.
	Start func(x, state []float64)
	// Step advances the state by one day and returns that day's flow in mm.
	Step func(x, state []float64, day Weather) float64

	// A built-in model's equations hold for parameters within limits. They use the
	// first ownStates of the state, and read the first fills of those as shares.
	limits           optim.Bounds
	ownStates, fills int
}

// Run returns the model's flow in mm for each day of weather, with parameters
// x. They need not lie within Bounds.
func (m Model) Run(x []float64, weather []Weather) (flowMM []float64, err error) {
	if err := cmp.Or(m.check(), m.admits(x)); err != nil {
		return nil, err
	}
	defer func() {
		if cause := recover(); cause != nil {
			flowMM, err = nil, fmt.Errorf("%s panicked at x = %v: %v", m.name(), x, cause)
		}
	}()
	state := make([]float64, m.States)
	begin(x, state, m.Initial, m.start())
	flowMM = make([]float64, len(weather))
	for t, day := range weather {
		flowMM[t] = m.Step(x, state, day)
	}
	return flowMM, nil
}

func (m Model) name() string { return cmp.Or(m.Name, "the model") }

func (m Model) start() func(x, state []float64) {
	if m.Start == nil {
		return startAsGiven
	}
	return m.Start
}

// mostStates keeps a run's state small enough for any device.
const mostStates = 1 << 16

func (m Model) check() error {
	switch least := max(len(m.Initial), m.ownStates); {
	case m.Step == nil:
		return errors.New("the model has no Step function; take GR4J(), HYMOD() or Xinanjiang(), or write one")
	case len(m.Bounds) < max(len(m.limits), 1):
		return fmt.Errorf("%s has bounds for %d parameters; give a Range for each", m.name(), len(m.Bounds))
	case m.States < least || m.States > mostStates:
		return fmt.Errorf("%s: States must be from %d, to hold its stores, to %d; got %d", m.name(), least, mostStates, m.States)
	}
	for _, share := range m.Initial[:min(m.fills, len(m.Initial))] {
		if !(0 <= share && share <= 1) {
			return fmt.Errorf("%s: an initial store is a share of its capacity, from 0 to 1; got %g", m.name(), share)
		}
	}
	for d, r := range m.Bounds {
		if !(r.Lower <= r.Upper) {
			return fmt.Errorf("%s: the bounds of %s must be numbers, the lower first; got %g and %g", m.name(), m.Bounds.Names()[d], r.Lower, r.Upper)
		}
		if err := cmp.Or(m.admitsOne(d, r.Lower), m.admitsOne(d, r.Upper)); err != nil {
			return fmt.Errorf("%w as a bound", err)
		}
	}
	return nil
}

// admits checks that the equations hold for x.
func (m Model) admits(x []float64) error {
	if len(x) != len(m.Bounds) {
		return fmt.Errorf("%s has the %d parameters %v; got %d values", m.name(), len(m.Bounds), m.Bounds.Names(), len(x))
	}
	for d, value := range x {
		if err := m.admitsOne(d, value); err != nil {
			return err
		}
	}
	return nil
}

func (m Model) admitsOne(d int, value float64) error {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return fmt.Errorf("%s: %s must be finite; got %g", m.name(), m.Bounds.Names()[d], value)
	}
	if d < len(m.limits) && (value < m.limits[d].Lower || value > m.limits[d].Upper) {
		return fmt.Errorf("%s: %s must be from %g to %g; got %g", m.name(), m.Bounds.Names()[d], m.limits[d].Lower, m.limits[d].Upper, value)
	}
	return nil
}

// A parameter is a row in the table of a built-in model: the range in which it
// is calibrated by default, and that in which the equations hold.
type parameter struct {
	name                      string
	lower, upper, least, most float64
}

// The limits of a store's capacity, in mm.
const (
	leastCapacity = 0.001
	mostCapacity  = 100_000
)

// builtIn completes a built-in model.
func builtIn(m Model, parameters []parameter) Model {
	for _, p := range parameters {
		m.Bounds = append(m.Bounds, optim.Range{Name: p.name, Lower: p.lower, Upper: p.upper})
		m.limits = append(m.limits, optim.Range{Lower: p.least, Upper: p.most})
	}
	m.ownStates, m.fills = m.States, len(m.Initial)
	return m
}
