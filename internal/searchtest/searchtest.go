// Package searchtest lets tests see what translated code computes.
package searchtest

import (
	"testing"

	"github.com/forebay-hydro/forebay/optim"
)

// Bests runs some generations of a search, which must be translated, and returns
// each particle's best point with the value that the backend gave it.
func Bests(t *testing.T, p optim.Problem, algorithm optim.Algorithm, backend optim.Backend, generations int) (points [][]float64, values []float64) {
	t.Helper()
	search, err := optim.Start([]optim.Problem{p}, algorithm, optim.Options{Backend: backend})
	if err != nil {
		t.Fatal(err)
	}
	defer search.Close()
	if err := search.Step(t.Context(), generations); err != nil {
		t.Fatal(err)
	}
	if results, err := search.Results(); err != nil || !results[0].Float32 {
		t.Fatalf("not translated: %+v, %v", results, err)
	}
	population, err := search.Population(0)
	if err != nil {
		t.Fatal(err)
	}
	return population.Best, population.BestValues
}
