package reservoir

import (
	"math"
	"slices"
	"testing"

	"github.com/forebay-hydro/forebay/clbackend"
	"github.com/forebay-hydro/forebay/internal/searchtest"
	"github.com/forebay-hydro/forebay/internal/testenv"
	"github.com/forebay-hydro/forebay/internal/x86"
	"github.com/forebay-hydro/forebay/optim"
)

// everyObjective returns studies that reach the three objectives: repaired, penalised and of a cascade.
func everyObjective() []*Study {
	firm := Xiaowan()
	firm.FirmMW = 900
	return []*Study{Xiaowan(), firm, busyRiver()}
}

// agreesWithPlainGo compares what a backend saw at each particle's best point with the plain function.
func agreesWithPlainGo(t *testing.T, backend optim.Backend, swarm optim.CLPSO, studies ...*Study) {
	t.Helper()
	for _, study := range studies {
		problem, err := study.Problem(2010)
		if err != nil {
			t.Fatal(err)
		}
		points, values := searchtest.Bests(t, problem, swarm, backend, swarm.Generations)
		tolerance, fullGWh := 1e-5, 0.0
		for _, p := range study.Plants {
			fullGWh += 8.76 * p.CapacityMW
		}
		if len(study.Plants) > 1 {
			tolerance = 3e-4 // penalties magnify the rounding of a flow that repair has put on its limit
		}
		for i, x := range points {
			if want := problem.Objective(x); !(math.Abs(values[i]-want) <= tolerance*max(math.Abs(want), fullGWh)) {
				t.Errorf("%s on %+v, particle %d: got %.9g, want %.9g", study.Name, backend, i, values[i], want)
			}
		}
	}
}

func TestEveryInstructionSetAndMappingAgreesWithPlainGo(t *testing.T) {
	swarm := optim.CLPSO{Generations: 50}
	for _, set := range x86.Sets() {
		agreesWithPlainGo(t, optim.CPU{Instructions: optim.Instructions(set)}, swarm, append(everyObjective(), minjiangs(10))...)
	}
	if _, err := clbackend.Devices(); err != nil {
		testenv.Missing(t, "an OpenCL device")
	}
	for _, mapping := range []clbackend.Mapping{clbackend.Lanes, clbackend.WorkItems} {
		agreesWithPlainGo(t, clbackend.OpenCL{Mapping: mapping}, swarm, everyObjective()...)
	}
}

func TestTheGPUMappingIsCleanUnderOclgrind(t *testing.T) {
	testenv.UnderOclgrind(t, func() {
		backend := clbackend.OpenCL{Device: "Oclgrind", Mapping: clbackend.WorkItems}
		agreesWithPlainGo(t, backend, optim.CLPSO{Particles: 5, Generations: 9}, everyObjective()...)
	})
}

func TestTheGPUMappingIsRightWithoutDouble(t *testing.T) {
	testenv.OnMesa(t, func() {
		backend := clbackend.OpenCL{Mapping: clbackend.WorkItems}
		agreesWithPlainGo(t, backend, optim.CLPSO{Generations: 20}, Xiaowan())
		const year = 1976
		plan := schedule(t, Xiaowan(), Settings{Method: optim.CLPSO{Generations: 10000}, Years: []int{year}}, optim.Options{Backend: backend})
		if got, want := plan.EnergyGWh(), scheduleYear(t, Xiaowan(), DP{}, year).EnergyGWh; math.Abs(got/want-1) > 1e-5 {
			t.Errorf("on %s: got %.3f GWh, want %.3f", plan.Device, got, want)
		}
	})
}

func TestAutoGivesAYearTheSameBitsAloneAsAmongAll(t *testing.T) {
	for _, generations := range []int{5, 200} { // too short to translate, and long enough only for all years
		method := optim.CLPSO{Generations: generations}
		among := schedule(t, Xiaowan(), Settings{Method: method}, optim.Options{}).Years[7]
		alone := schedule(t, Xiaowan(), Settings{Method: method, Years: []int{among.Year}}, optim.Options{}).Years[0]
		if !slices.Equal(alone.Search.X, among.Search.X) || among.Search.Float32 != (generations > 5 && len(x86.Sets()) > 0) {
			t.Errorf("%d generations: %v on %s alone, and %v on %s among all", generations, alone.Search.X, alone.Search.Device, among.Search.X, among.Search.Device)
		}
	}
}
