package reservoir

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/forebay-hydro/forebay/clbackend"
	"github.com/forebay-hydro/forebay/internal/testenv"
	"github.com/forebay-hydro/forebay/optim"
)

// knownCase returns a study with the best energy of its feasible years, as an independent program found it.
func knownCase(t *testing.T, name string) (*Study, map[int]float64) {
	t.Helper()
	path := testenv.Shared(t, "cases", name, "study.toml")
	study, err := Load(path)
	if err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(filepath.Join(filepath.Dir(path), "expected.csv"))
	if err != nil {
		t.Fatal(err)
	}
	best := map[int]float64{}
	for line := range strings.Lines(string(text)) {
		var year int
		var energy float64
		if _, err := fmt.Sscanf(line, "%d,%f", &year, &energy); err == nil && finite(energy) {
			best[year] = energy
		}
	}
	return study, best
}

func checkCase(t *testing.T, name string, settings Settings, options optim.Options, infeasible int) {
	t.Helper()
	study, best := knownCase(t, name)
	for _, y := range schedule(t, study, settings, options).Years {
		if y.Feasible == (y.Year == infeasible) || y.Feasible == (len(y.Broken) > 0) || y.Feasible == (y.Reason != "") {
			t.Errorf("%s %d: feasible %v, %s %v", name, y.Year, y.Feasible, y.Reason, y.Broken)
		}
		if y.Feasible {
			replay(t, study, y)
		}
		if want, known := best[y.Year]; known && math.Abs(y.EnergyGWh/want-1) > 1e-5 {
			t.Errorf("%s %d: %.4f GWh, want %.4f", name, y.Year, y.EnergyGWh, want)
		}
	}
}

func checkCases(t *testing.T, options optim.Options) {
	t.Helper()
	checkCase(t, "xiaowan", Settings{}, options, 0)
	checkCase(t, "folsom", Settings{}, options, 1976)
	checkCase(t, "rio-grande", Settings{Years: []int{1953, 1960, 1976, 1983, 1995, 2001, 2010}}, options, 2001)
}

func TestDefaultMatchesKnownOptima(t *testing.T) {
	checkCases(t, optim.Options{})
	checkCase(t, "folsom", Settings{}, optim.Options{Backend: optim.CPU{}}, 1976)
}

func TestDefaultMatchesKnownOptimaOnOpenCL(t *testing.T) {
	if _, err := clbackend.Devices(); err != nil {
		testenv.Missing(t, "an OpenCL device")
	}
	checkCases(t, optim.Options{Backend: clbackend.OpenCL{}})
}

func TestDPMatchesKnownOptima(t *testing.T) {
	checkCase(t, "folsom", Settings{Method: DP{}, Years: []int{1919, 1923, 1965, 1976, 1987}}, optim.Options{}, 1976)
}

func TestCLPSOAloneReachesXiaowansOptimum(t *testing.T) {
	checkCase(t, "xiaowan", Settings{Method: optim.CLPSO{Generations: 10000}, Years: []int{1954, 2011}}, optim.Options{}, 0)
	study, best := knownCase(t, "xiaowan")
	total := 0.0
	for _, energy := range best {
		total += energy
	}
	// With about one seed in a hundred, some year's swarm stalls further from its optimum.
	if got := schedule(t, study, Settings{Method: optim.CLPSO{Generations: 10000}}, optim.Options{}).EnergyGWh(); math.Abs(got/total-1) > 1e-5 {
		t.Errorf("all years: %.2f GWh, want %.2f", got, total)
	}
}
