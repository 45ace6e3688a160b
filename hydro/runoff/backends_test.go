package runoff_test

import (
	"math"
	"runtime"
	"testing"
	"time"

	"golang.org/x/sys/cpu"

	"github.com/forebay-hydro/forebay/clbackend"
	"github.com/forebay-hydro/forebay/hydro/runoff"
	"github.com/forebay-hydro/forebay/internal/searchtest"
	"github.com/forebay-hydro/forebay/internal/testenv"
	"github.com/forebay-hydro/forebay/optim"
)

// snowy returns GR4J behind a degree-day snow pack, as a user might write it.
func snowy() runoff.Model {
	m := runoff.GR4J()
	gr4j, pack := m.Step, m.States
	m.Name, m.States, m.Bounds = "GR4J with snow", pack+1, append(m.Bounds, optim.Range{Name: "melt", Lower: 1, Upper: 8})
	m.Step = func(x, state []float64, day runoff.Weather) float64 {
		if day.TemperatureC < 0 {
			state[pack] += day.RainMM
			day.RainMM = 0
		} else {
			melt := min(x[4]*day.TemperatureC, state[pack])
			state[pack] -= melt
			day.RainMM += melt
		}
		return gr4j(x, state, day)
	}
	return m
}

// checkFloat32 holds the values that a backend finds at random points against the plain function's.
func checkFloat32(t *testing.T, backend optim.Backend, model runoff.Model, metric runoff.Metric) {
	t.Helper()
	study := runoff.Synthetic()
	study.Model, study.Metric, study.Calibration, study.Validation = model, metric, runoff.Years(2010, 2020), runoff.Period{}
	problem, err := study.Problem()
	if err != nil {
		t.Fatal(err)
	}
	points, values := searchtest.Bests(t, problem, optim.PSO{Particles: 32}, backend, 0)
	for i, x := range points {
		if got, want := values[i], problem.Objective(x); !(math.Abs(got-want) < 1e-4*max(math.Abs(want), 1)) {
			t.Errorf("%s by %v at %v: %v in float32, %v in float64", model.Name, metric, x, got, want)
		}
	}
}

func TestModelsRunInVectorLanes(t *testing.T) {
	if runtime.GOARCH != "amd64" || !cpu.X86.HasAVX2 {
		t.Skip("needs AVX2")
	}
	for _, model := range []runoff.Model{runoff.GR4J(), runoff.HYMOD(), runoff.Xinanjiang(), snowy()} {
		checkFloat32(t, optim.CPU{Instructions: optim.AVX2}, model, runoff.NSE)
		for _, metric := range runoff.Metrics() {
			checkFloat32(t, optim.CPU{}, model, metric)
		}
	}
}

func TestModelsRunOnOpenCL(t *testing.T) {
	if devices, _ := clbackend.Devices(); len(devices) == 0 {
		testenv.Missing(t, "an OpenCL device")
	}
	checkFloat32(t, clbackend.OpenCL{}, snowy(), runoff.KGE)
	checkFloat32(t, clbackend.OpenCL{Mapping: clbackend.WorkItems}, runoff.HYMOD(), runoff.LogNSE)
	checkFloat32(t, clbackend.OpenCL{}, runoff.Xinanjiang(), runoff.NSE)
}

func TestCalibrationIsCleanUnderOclgrind(t *testing.T) {
	testenv.UnderOclgrind(t, func() {
		// The simulator is slow, so the record is six weeks and the search two short shuffles.
		study := runoff.Synthetic()
		day := func(n int) time.Time { return study.WarmUp.First.AddDate(0, 0, n) }
		study.WarmUp, study.Calibration = runoff.Period{First: day(0), Last: day(6)}, runoff.Period{First: day(7), Last: day(41)}
		study.Validation = runoff.Period{}
		for _, c := range []struct {
			model     runoff.Model
			algorithm optim.SCEUA
			mapping   clbackend.Mapping
		}{
			{runoff.GR4J(), optim.SCEUA{}, clbackend.WorkItems},
			{runoff.GR4J(), optim.SCEUA{MutateAnywhere: true}, clbackend.Lanes},
			{runoff.HYMOD(), optim.SCEUA{Offspring: 2, MersenneTwister: true}, clbackend.WorkItems},
			{runoff.Xinanjiang(), optim.SCEUA{Points: 16}, clbackend.WorkItems},
		} {
			study.Model = c.model
			c.algorithm.Complexes, c.algorithm.Steps, c.algorithm.Generations = 3, 3, 2
			var values []float64
			for _, backend := range []optim.Backend{optim.Serial{}, clbackend.OpenCL{Device: "Oclgrind", Mapping: c.mapping}} {
				fit, err := runoff.Calibrate(t.Context(), study, c.algorithm, optim.Options{Backend: backend})
				if err != nil {
					t.Fatal(err)
				}
				values = append(values, fit.Value)
			}
			if !(math.Abs(values[1]-values[0]) < 1e-3*max(math.Abs(values[0]), 1)) {
				t.Errorf("%s in %s: NSE %v, but %v on serial", c.model.Name, c.mapping, values[1], values[0])
			}
		}
	})
}
