package translate_test

import (
	"fmt"
	"math"
	"os"
	"testing"

	"github.com/forebay-hydro/forebay/clbackend"
	"github.com/forebay-hydro/forebay/internal/searchtest"
	"github.com/forebay-hydro/forebay/internal/testenv"
	"github.com/forebay-hydro/forebay/internal/translate"
	"github.com/forebay-hydro/forebay/internal/x86"
	"github.com/forebay-hydro/forebay/optim"
)

func TestMain(m *testing.M) {
	translate.CheckAll = true // the algorithms' own indices are under test too
	os.Exit(m.Run())
}

// everyTarget runs a subtest for each instruction set and each OpenCL mapping.
func everyTarget(t *testing.T, test func(t *testing.T, backend optim.Backend)) {
	everySet(t, test)
	for _, mapping := range []clbackend.Mapping{clbackend.Lanes, clbackend.WorkItems} {
		t.Run(string(mapping), func(t *testing.T) {
			if _, err := clbackend.Devices(); err != nil {
				testenv.Missing(t, "an OpenCL device")
			}
			test(t, clbackend.OpenCL{Mapping: mapping})
		})
	}
}

func everySet(t *testing.T, test func(t *testing.T, backend optim.Backend)) {
	for _, set := range x86.Sets() {
		t.Run(string(set), func(t *testing.T) { test(t, optim.CPU{Instructions: optim.Instructions(set)}) })
	}
}

// sample returns n random points and what the translation of f gives at them.
func sample(t *testing.T, backend optim.Backend, f func([]float64) float64, bounds optim.Bounds, n int) (points [][]float64, values []float64) {
	t.Helper()
	return searchtest.Bests(t, optim.Minimize(f, bounds), optim.GA{Population: n}, backend, 0)
}

// agree compares f with its translation at random points of [-2, 2]⁴.
func agree(t *testing.T, backend optim.Backend, f func([]float64) float64) {
	t.Helper()
	points, values := sample(t, backend, f, optim.Box(4, -2, 2), 43)
	for i, x := range points {
		want := f(x)
		if got := values[i]; fmt.Sprint(got) != fmt.Sprint(want) && !(math.Abs(got-want) <= 2e-5*max(1, math.Abs(want))) {
			t.Fatalf("at %v: got %v, want %v", x, got, want)
		}
	}
}
