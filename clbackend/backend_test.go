package clbackend_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/forebay-hydro/forebay/clbackend"
	"github.com/forebay-hydro/forebay/internal/testenv"
	"github.com/forebay-hydro/forebay/optim"
)

func requireDevice(t *testing.T) {
	t.Helper()
	if _, err := clbackend.Devices(); err != nil {
		testenv.Missing(t, "an OpenCL device")
	}
}

// valleys returns problems that share a kernel; the least value of number i is i, at (i/2, 1).
func valleys(n int) (problems []optim.Problem) {
	for i := range n {
		floor := []float64{float64(i), float64(i) / 2}
		problems = append(problems, optim.Minimize(func(x []float64) float64 {
			return floor[0] + (x[0]-floor[1])*(x[0]-floor[1]) + 1 - math.Cos(x[1]-1)
		}, optim.Box(2, -2, 3)))
	}
	return problems
}

// findValleys checks that every algorithm comes within tolerance in so many generations.
func findValleys(t *testing.T, backend clbackend.OpenCL, generations int, tolerance float64) {
	for _, algorithm := range []optim.Algorithm{
		optim.CLPSO{Particles: 19, Generations: generations},
		optim.PSO{Particles: 19, Generations: generations},
		optim.IPSO{Particles: 19, Generations: generations},
		optim.GA{Population: 19, Generations: generations},
		optim.SCEUA{Complexes: 3, Generations: generations / 2, MersenneTwister: true},
	} {
		results, err := optim.RunBatch(t.Context(), valleys(2), algorithm, optim.Options{Backend: backend})
		if err != nil {
			t.Fatalf("%v: %v", algorithm, err)
		}
		for i, r := range results {
			if r.Backend != "opencl" || r.Note != "" || !(r.Value-float64(i) < tolerance) {
				t.Errorf("%v on %s: got %v at %v; want %d. %s", algorithm, r.Device, r.Value, r.X, i, r.Note)
			}
		}
	}
}

func TestCleanUnderOclgrind(t *testing.T) {
	testenv.UnderOclgrind(t, func() {
		findValleys(t, clbackend.OpenCL{Device: "Oclgrind", Mapping: clbackend.WorkItems}, 12, 0.5)
		findValleys(t, clbackend.OpenCL{Device: "Oclgrind", Mapping: clbackend.Lanes}, 12, 0.5)
	})
}

func TestRightWithoutDouble(t *testing.T) {
	testenv.OnMesa(t, func() {
		if devices, err := clbackend.Devices(); err != nil || devices[0].Double {
			t.Fatalf("want a device without double; got %v, %v", devices, err)
		}
		findValleys(t, clbackend.OpenCL{}, 300, 1e-4)

		looping := func(trips int) optim.Problem {
			return optim.Minimize(func(x []float64) float64 {
				sum := 0.0
				for i := range trips {
					sum += math.Abs(x[0] - float64(i&1))
				}
				return sum
			}, optim.Box(1, 1, 9))
		}
		// Four generations of this are too many for one launch.
		r, err := optim.Run(t.Context(), looping(20000), optim.PSO{Particles: 4, Generations: 40}, optim.Options{Backend: clbackend.OpenCL{}})
		if err != nil || r.Note != "" || r.Generations != 40 || r.Value != 10000 {
			t.Errorf("launches that the device cut short gave %+v, %v", r, err)
		}
		r, err = optim.Run(t.Context(), looping(70000), optim.PSO{Particles: 4, Generations: 2}, optim.Options{Backend: clbackend.OpenCL{}})
		if err == nil && r.Note != "" || err != nil && !strings.Contains(err.Error(), "cuts loops short") {
			t.Errorf("a loop that the driver cuts short must be an error; got %v and the note %q", err, r.Note)
		}
	})
}

func TestBuildingAKernelPrintsNothing(t *testing.T) {
	requireDevice(t)
	testenv.Quietly(t, func() {
		if _, err := optim.Run(t.Context(), valleys(1)[0], optim.CLPSO{Generations: 5}, optim.Options{Backend: clbackend.OpenCL{}}); err != nil {
			t.Error(err)
		}
	})
}

func TestWithoutADriver(t *testing.T) {
	testenv.WithoutDriver(t, func() {
		_, err := optim.Run(t.Context(), valleys(1)[0], optim.PSO{}, optim.Options{Backend: clbackend.OpenCL{}})
		if !errors.Is(err, clbackend.ErrNoDevice) || !strings.Contains(err.Error(), "install") {
			t.Errorf("got %v; want what to install", err)
		}
		if r, err := optim.Run(t.Context(), valleys(1)[0], optim.PSO{}, optim.Options{}); err != nil || r.Backend != "cpu" {
			t.Errorf("auto gave %v on %q", err, r.Backend)
		}
	})
}

func TestObjectiveInOpenCLC(t *testing.T) {
	requireDevice(t)
	problem := optim.Problem{
		OpenCL:      "float objective(const float *x, int n) { return n + fabs(x[0] - 1) + fabs(x[1]); }",
		Bounds:      optim.Box(2, -3, 3),
		Constraints: []optim.Constraint{{Excess: func(x []float64) float64 { return 0.5 - x[1] }}},
	}
	r, err := optim.Run(t.Context(), problem, optim.SCEUA{Complexes: 4}, optim.Options{})
	if err != nil || r.Backend != "opencl" || math.Abs(r.Value-2.5) > 1e-4 {
		t.Errorf("got %v on %q, %v; want 2.5", r.Value, r.Backend, err)
	}
	if _, err := optim.Run(t.Context(), problem, optim.PSO{}, optim.Options{Backend: optim.CPU{}}); err == nil {
		t.Error("the cpu backend took OpenCL C")
	}
	problem.OpenCL = "float objective(const float *x, int n) {\n  return nonesuch;\n}"
	if _, err := optim.Run(t.Context(), problem, optim.PSO{}, optim.Options{}); err == nil || !strings.Contains(err.Error(), "nonesuch") {
		t.Errorf("got %v; want the driver's log", err)
	}
}

func TestSourceHasNoDouble(t *testing.T) {
	for _, mapping := range []clbackend.Mapping{clbackend.WorkItems, clbackend.Lanes} {
		source, err := clbackend.OpenCL{Mapping: mapping}.Source(valleys(1)[0], optim.IPSO{})
		if err != nil || !strings.Contains(source, "__kernel") || strings.Contains(source, "double") {
			t.Errorf("%s: %v\n%s", mapping, err, source)
		}
	}
	if _, err := (clbackend.OpenCL{Mapping: "rows"}).Source(valleys(1)[0], optim.PSO{}); err == nil {
		t.Error("an unknown mapping was taken")
	}
}
