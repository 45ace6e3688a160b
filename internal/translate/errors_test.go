package translate_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/forebay-hydro/forebay/clbackend"
	"github.com/forebay-hydro/forebay/optim"
)

func factorial(n float64) float64 {
	if n < 1 {
		return 1
	}
	return n * factorial(n-1)
}

func TestOutsideTheSubset(t *testing.T) {
	weights, calls, source := map[int]float64{0: 1}, 0, rand.New(rand.NewPCG(1, 2))
	days := []uint8{31, 28}
	for want, f := range map[string]func([]float64) float64{
		"recursion":                   func(x []float64) float64 { return factorial(x[0]) },
		"weights, of type map":        func(x []float64) float64 { return weights[0] * x[0] },
		"append":                      func(x []float64) float64 { return append([]float64{1}, x[0])[1] },
		"fmt.Sprint is outside":       func(x []float64) float64 { _ = fmt.Sprint(); return x[0] },
		"math.J0 is outside":          func(x []float64) float64 { return math.J0(x[0]) },
		"days[1], of type uint8":      func(x []float64) float64 { return float64(days[1]) * x[0] },
		"calls floats.go":             func(x []float64) float64 { return floats.Sum(x) },
		"Float64 is outside":          func(x []float64) float64 { return source.Float64() + x[0] },
		"that its calls share":        func(x []float64) float64 { calls++; return x[0] },
		"must follow from the data":   func(x []float64) float64 { return float64(len(make([]float64, int(x[0])))) },
		"needs more than 32 bits":     func(x []float64) float64 { return float64(int(x[0]) + 1<<40) },
		"defer is outside the subset": func(x []float64) float64 { defer func() {}(); return x[0] },
		"x is read-only":              func(x []float64) float64 { x[0] = 1; return 0 },
	} {
		problem := optim.Minimize(f, optim.Box(2, 1, 3))
		_, err := clbackend.OpenCL{}.Source(problem, optim.PSO{})
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "errors_test.go:") {
			t.Errorf("%s: got the error %v", want, err)
		}
		everySet(t, func(t *testing.T, backend optim.Backend) {
			r, err := optim.Run(t.Context(), problem, optim.PSO{Generations: 2}, optim.Options{Backend: backend, Threads: 1})
			if err != nil || r.Float32 || !strings.Contains(r.Note, want) {
				t.Errorf("%s: got the note %q and the error %v", want, r.Note, err)
			}
		})
	}
}

func times[T ~float64](factor T) func([]float64) float64 {
	return func(x []float64) float64 { return float64(factor) * x[0] }
}

type scale[T ~float64] struct{ factor T }

func (s scale[T]) objective() func([]float64) float64 {
	return func(x []float64) float64 { return float64(s.factor) * x[0] }
}

func TestLiteralsOfGenericFunctionsRunAsPlainGo(t *testing.T) {
	everySet(t, func(t *testing.T, backend optim.Backend) {
		for _, f := range []func([]float64) float64{times(2.0), scale[float64]{2}.objective()} {
			r, err := optim.Run(t.Context(), optim.Minimize(f, optim.Box(1, 1, 3)), optim.PSO{Generations: 50}, optim.Options{Backend: backend})
			if err != nil || r.Value != 2 || r.Float32 || !strings.Contains(r.Note, "is generic") {
				t.Errorf("got %v, the note %q and the error %v", r.Value, r.Note, err)
			}
		}
	})
}

func TestWhatFloat32CannotDoRunsAsPlainGo(t *testing.T) {
	everySet(t, func(t *testing.T, backend optim.Backend) {
		for want, problem := range map[string]optim.Problem{
			"needs float64":   optim.Minimize(func(x []float64) float64 { return 1e9 + x[0] }, optim.Box(1, 0, 1)),
			"64-bit integers": optim.Minimize(func(x []float64) float64 { return float64(int(x[0]*1e5) * 1000000 % 97) }, optim.Box(1, 1, 2)),
			"cannot resolve":  optim.Minimize(structs, optim.Box(4, 1, 1+1e-7)),
			"when translated": optim.Minimize(func(x []float64) float64 { return math.Exp(-100 - 99*x[0]) }, optim.Box(1, 0, 1)),
			"give it a count": optim.Minimize(func(x []float64) float64 {
				sum := 0.0
				for term := x[0]; term > 1e-12; term /= 2 {
					sum += term
				}
				return sum
			}, optim.Box(1, 1, 2)),
			"did not end": optim.Minimize(func(x []float64) float64 {
				v := x[0]
				for v < 2+1e-6 {
					v += 1e-8 + max(2-v, 0)
				}
				return v
			}, optim.Box(1, 1, 2)),
		} {
			r, err := optim.Run(t.Context(), problem, optim.PSO{Generations: 2}, optim.Options{Backend: backend})
			if err != nil || r.Float32 || !strings.Contains(r.Note, want) {
				t.Errorf("%s: got the note %q and the error %v", want, r.Note, err)
			}
		}
	})
}

func TestAnObjectiveThatWritesSharedDataGetsOneThread(t *testing.T) {
	everySet(t, func(t *testing.T, backend optim.Backend) {
		calls := 0
		count := optim.Minimize(func(x []float64) float64 { calls++; return x[0] }, optim.Box(1, 0, 1))
		results, err := optim.RunBatch(t.Context(), []optim.Problem{count, count}, optim.PSO{}, optim.Options{Backend: backend, Threads: 2})
		if err != nil || calls != results[0].Evaluations+results[1].Evaluations || !strings.Contains(results[0].Note, "on one thread") {
			t.Errorf("counted %d calls; got %+v and %v", calls, results, err)
		}
	})
}

// Each fault lies in a corner that only the search finds.
func TestFaultsAreErrorsWithThePoint(t *testing.T) {
	table := ramp(300)
	everyTarget(t, func(t *testing.T, backend optim.Backend) {
		for want, f := range map[string]func([]float64) float64{
			"index out of range": func(x []float64) float64 { return table[int(max(x[0]-0.99, 0)*1e9)] - x[0] },
			"divide by zero":     func(x []float64) float64 { return float64(1/int(100-99.5*x[0])) - x[0] },
			"too high": func(x []float64) float64 {
				if x[0] > 0.999 {
					panic("too high")
				}
				return -x[0]
			},
		} {
			_, err := optim.Run(t.Context(), optim.Minimize(f, optim.Box(1, 0, 1)), optim.PSO{Particles: 20}, optim.Options{Backend: backend})
			fault, ok := errors.AsType[*optim.PanicError](err)
			if !ok || !strings.Contains(fault.Cause, want) || fault.X[0] < 0.99 || !strings.Contains(err.Error(), "errors_test.go:") {
				t.Errorf("%s: got %v", want, err)
			}
		}
	})
}
