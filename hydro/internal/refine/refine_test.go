package refine_test

import (
	"math"
	"testing"

	"github.com/forebay-hydro/forebay/hydro/internal/refine"
	"github.com/forebay-hydro/forebay/hydro/internal/river"
	"github.com/forebay-hydro/forebay/hydro/reservoir"
)

// A firm output too small to bind sends a lone reservoir to linear programming,
// so three methods meet on a horizon of five years.
func TestMethodsAgreeOnALongHorizon(t *testing.T) {
	record, err := river.RecordOf(reservoir.Xiaowan())
	if err != nil {
		t.Fatal(err)
	}
	h := record.Horizon(0, 60)
	want := h.Score(refine.DP(t.Context(), h, 100)).Worth
	for _, firm := range []float64{0, 1} {
		h.FirmMW = firm
		if got := h.Score(refine.Foresight(t.Context(), h, h.Line())); !got.Feasible() || math.Abs(got.Worth/want-1) > 1e-4 {
			t.Errorf("firm %g MW: %+v, and DP gives %g", firm, got, want)
		}
	}
}

func TestLinearProgrammingGoesOnWhereDPSAStalls(t *testing.T) {
	study := reservoir.Minjiang()
	study.FirmMW = 850
	record, err := river.RecordOf(study)
	if err != nil {
		t.Fatal(err)
	}
	h, steps := record.Year(2010), make([]float64, len(record.Plants))
	for i := range steps {
		steps[i] = 40
	}
	stalled := refine.DPSA(t.Context(), h, h.Line(), steps)
	before, after := h.Score(stalled), h.Score(refine.Foresight(t.Context(), h, stalled))
	if !after.Feasible() || before.Feasible() && after.Worth < 1.001*before.Worth {
		t.Errorf("from %+v to %+v", before, after)
	}
}
