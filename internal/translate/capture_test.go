package translate_test

import (
	"slices"
	"testing"
	"time"

	"github.com/forebay-hydro/forebay/datasets"
	"github.com/forebay-hydro/forebay/optim"
)

var loaded []float64

func scaled(k float64, f func([]float64) float64) func([]float64) float64 {
	return func(x []float64) float64 { return k * f(x) }
}

func (p point) distance(x []float64) float64 { return p.x*x[0] + p.y*x[1] }

// captures has a literal for each way in which the compiler stores a captured variable.
func captures() (list []func([]float64) float64) {
	add := func(f func([]float64) float64) { list = append(list, f) }
	early, flag, late := 1.0, true, 2.0
	early *= 3
	add(func(x []float64) float64 {
		if flag {
			return early*x[0] + late
		}
		return 0
	})
	late = 5
	var big [40]float64
	var grown []float64
	for i := range big {
		big[i], grown = float64(i), append(grown, float64(2*i))
	}
	add(func(x []float64) float64 { return big[7]*x[0] + grown[9] })
	outer := 0.0
	outer = 4
	for i, w := range grown[1:3] {
		add(func(x []float64) float64 { return w*x[i] + outer })
	}
	for i := 1; i < 3; i++ {
		add(func(x []float64) float64 { return x[i] })
	}
	p := point{x: 1, y: 2}
	p.stretch(2)
	add(func(x []float64) float64 { return p.norm() * x[0] })
	add(p.distance)
	add(scaled(2, scaled(3, structs)))
	return list
}

func TestCapturedVariables(t *testing.T) {
	everySet(t, func(t *testing.T, backend optim.Backend) {
		for _, f := range captures() {
			agree(t, backend, f)
		}
	})
}

// tilted is short enough for the compiler to inline, which renames its literal after the caller.
func tilted(slope, height float64) func([]float64) float64 {
	return func(x []float64) float64 { return height + slope*x[0] }
}

func TestLiteralsOfInlinedFunctions(t *testing.T) {
	inFunction := tilted(2, 5)
	everySet(t, func(t *testing.T, backend optim.Backend) {
		agree(t, backend, inFunction)
		agree(t, backend, tilted(3, 7)) // in a literal
		for slope := range slices.Values([]float64{4, 6}) {
			agree(t, backend, tilted(slope, 1)) // in the body of a range over a function
		}
	})
}

func TestTypesOfOtherPackages(t *testing.T) {
	record := struct {
		start  time.Time
		series datasets.Series
		month  time.Month
	}{time.Now(), datasets.Series{Values: []float64{4, 5, 6}}, time.March}
	everySet(t, func(t *testing.T, backend optim.Backend) {
		agree(t, backend, func(x []float64) float64 { return record.series.Values[int(record.month)-1] * x[0] })
	})
}

func TestVariablesOfThePackage(t *testing.T) {
	everySet(t, func(t *testing.T, backend optim.Backend) {
		for n := 3; n < 5; n++ { // the second search must see the new data
			loaded = ramp(n)
			agree(t, backend, func(x []float64) float64 { return sum(loaded...) * x[0] })
		}
	})
}
