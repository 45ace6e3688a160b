package optim_test

import (
	"slices"
	"testing"

	"github.com/forebay-hydro/forebay/internal/x86"
	"github.com/forebay-hydro/forebay/optim"
)

func TestAutoTranslatesOnlyWhatRepaysIt(t *testing.T) {
	if len(x86.Sets()) == 0 {
		t.Skip("this processor has no vector instructions that Forebay uses")
	}
	series := func(terms int) optim.Problem {
		return optim.Minimize(func(x []float64) float64 {
			sum := 0.0
			for k := range terms {
				sum += x[0] / (float64(k) + x[1])
			}
			return sum
		}, optim.Box(2, 1, 2))
	}
	for name, c := range map[string]struct {
		terms, generations int
		translated         bool
	}{
		"few cheap calls":      {50, 20, false},
		"few expensive calls":  {50_000, 20, true},
		"many calls, if cheap": {50, 20_000, true},
	} {
		r, err := optim.Run(t.Context(), series(c.terms), optim.CLPSO{Generations: c.generations}, optim.Options{})
		if err != nil || r.Float32 != c.translated || r.Note != "" {
			t.Errorf("%s: ran on %s with the note %q and the error %v", name, r.Device, r.Note, err)
		}
	}
}

func TestAutoTranslatesForManyShortSearches(t *testing.T) {
	if len(x86.Sets()) == 0 {
		t.Skip("this processor has no vector instructions that Forebay uses")
	}
	problem := optim.Minimize(func(x []float64) float64 { return x[0]*x[0] + x[1]*x[1] }, optim.Box(2, -1, 1))
	for n, translated := range map[int]bool{3: false, 513: true} { // the last of 513 is alone in its wave
		results, err := optim.RunBatch(t.Context(), slices.Repeat([]optim.Problem{problem}, n), optim.CLPSO{Generations: 200}, optim.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if first, last := results[0], results[n-1]; first.Float32 != translated || last.Float32 != translated {
			t.Errorf("%d problems ran on %s and %s", n, first.Device, last.Device)
		}
	}
}
