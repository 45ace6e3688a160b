package optim_test

import (
	"math"
	"slices"
	"testing"

	"github.com/forebay-hydro/forebay/internal/searchtest"
	"github.com/forebay-hydro/forebay/internal/x86"
	"github.com/forebay-hydro/forebay/optim"
)

// With AVX2 an objective with a long loop runs in pairs of vectors on few threads, and in single ones on many.
func TestPairsOfVectorsKeepTheBits(t *testing.T) {
	if !slices.Contains(x86.Sets(), x86.AVX2) {
		t.Skip("this processor does not have AVX2")
	}
	rain, runoff := make([]float64, 4000), make([]float64, 100)
	for day := range rain {
		rain[day], runoff[day%100] = math.Abs(math.Sin(float64(day))), float64(day%100)/100
	}
	bucket := func(x []float64) (miss float64) {
		var stores [4]float64
		for day, wet := range rain {
			k := int(x[2]+wet) & 3
			if stores[k] += x[0] * wet; stores[k] > 1 {
				stores[k] *= math.Exp(-x[1])
			}
			miss += math.Abs(stores[day&3] - 0.5)
		}
		return miss + runoff[int(99*x[0])]
	}
	problem, backend := optim.Minimize(bucket, optim.Box(3, 0.1, 1)), optim.CPU{Instructions: optim.AVX2}
	for _, n := range []int{32, 40, 43} { // whole pairs, half of one, and part of a vector
		for _, algorithm := range []optim.Algorithm{
			optim.CLPSO{Particles: n, Generations: 20}, optim.IPSO{Particles: n, Generations: 10},
			optim.GA{Population: n, Generations: 10}, optim.SCEUA{Complexes: n, Generations: 2},
		} {
			var results []optim.Result
			for _, threads := range []int{1, 8} {
				r, err := optim.Run(t.Context(), problem, algorithm, optim.Options{Backend: backend, Threads: threads})
				if err != nil || !r.Float32 {
					t.Fatalf("%v: the error %v and the note %q", algorithm, err, r.Note)
				}
				results = append(results, r)
			}
			sameBits(t, algorithm.String(), results[1], results[0])
		}
		points, values := searchtest.Bests(t, problem, optim.GA{Population: n}, backend, 0)
		for i, x := range points {
			if want := bucket(x); math.Abs(values[i]/want-1) > 1e-2 { // a rounding can tip a store over
				t.Errorf("particle %d of %d has %v, want %v", i, n, values[i], want)
			}
		}
	}
}
