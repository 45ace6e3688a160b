package translate_test

import (
	"math"
	"testing"

	"github.com/forebay-hydro/forebay/internal/translate"
)

func TestWorkFollowsTheTripsOfLoops(t *testing.T) {
	const n = 6400
	data := make([]float64, n)
	for name, c := range map[string]struct {
		f     func(x []float64) float64
		trips float64
	}{
		"a range": {func(x []float64) (sum float64) {
			for _, v := range data {
				sum += v * x[0]
			}
			return sum
		}, n},
		"blocks": {func(x []float64) (sum float64) {
			for first := 0; first < len(data); first += 32 {
				for k := first; k < min(first+32, len(data)); k++ {
					sum += data[k] * x[0]
				}
			}
			return sum
		}, n},
		"a lag": {func(x []float64) (sum float64) {
			for k := range int(x[0]) {
				sum += float64(k) * x[1]
			}
			return sum
		}, 10},
		"a function of math": {func(x []float64) float64 { return math.Exp(x[0]) }, 4},
	} {
		if work, err := translate.Work(2, c.f); err != nil || work.Operations < 5*c.trips || work.Operations > 20*c.trips {
			t.Errorf("%s: got %v, %v; want 5 to 20 operations for each of %v trips", name, work, err, c.trips)
		}
	}
}
