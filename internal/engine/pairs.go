package engine

import (
	"github.com/forebay-hydro/forebay/internal/image"
	"github.com/forebay-hydro/forebay/internal/x86"
)

// In an objective's long loop, each step waits for the last. With AVX2, a pair
// of vectors then takes about pairCost times as long as one. Code that is
// written out has enough to do already, and too few registers for a pair.
const (
	pairCost = 1.5
	longLoop = 300 // repeats of an operation; a small cascade has fewer, and is slower in pairs
)

// widthFor returns the lanes for which to translate a plan. They can change
// roundings, and so depend on nothing but the plan and the instruction set.
func widthFor(set x86.Set, plan *Plan) int {
	if set.Width() < image.Lanes && pairsPay(set, plan, 1, 1) {
		if work, err := plan.Pool.Work(); err == nil && work.Repeats >= longLoop && work.Operations > 2*plan.Overhead {
			return image.Lanes
		}
	}
	return set.Width()
}

// pairsPay reports whether threads would finish so many plans like this one sooner with pairs of vectors.
func pairsPay(set x86.Set, plan *Plan, plans, threads int) bool {
	turns := func(lanes int) float64 {
		blocks := image.RoundUp(len(plan.Pool.X), lanes) / lanes
		return float64(image.RoundUp(blocks*plans, threads) / threads)
	}
	return pairCost*turns(2*set.Width()) < turns(set.Width())
}
