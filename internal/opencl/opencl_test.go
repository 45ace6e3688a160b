package opencl

import (
	"errors"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/forebay-hydro/forebay/internal/testenv"
)

func open(t *testing.T) *Context {
	t.Helper()
	list, err := Devices()
	if err != nil {
		testenv.Missing(t, "an OpenCL device")
	}
	c := must(list[0].Open())(t)
	t.Cleanup(c.Close)
	return c
}

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		check(t, err)
		return value
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

const reverse = `__kernel void reverse(__global float *x, int plus, int bits) {
	__local float swap[3];
	int i = get_local_id(0), n = get_local_size(0), at = get_global_id(0);
	swap[i] = x[at];
	barrier(CLK_LOCAL_MEM_FENCE);
	x[at] = 0.5f * swap[n-1-i] + plus + ((uint)bits >> SHIFT);
}`

func TestKernelSeesEveryKindOfArgument(t *testing.T) {
	c := open(t)
	if d := c.Device; d.Name == "" || d.Platform == "" || d.ComputeUnits < 1 || d.MaxWorkGroup < 1 || d.MaxBuffer < 1<<20 || d.GlobalMemory < d.MaxBuffer {
		t.Errorf("implausible device %+v", d)
	}
	kernel := must(must(c.Build(reverse, "-D SHIFT=31"))(t).Kernel("reverse"))(t)
	x := must(Upload(c, []float32{1, 2, 3, 0, 0, 0}))(t)
	check(t, Write(x, 3, []float32{4, 5, 6}))
	check(t, kernel.SetArgs(0, x, Int(-2)))
	check(t, kernel.SetArgs(2, Int(-1<<31)))
	check(t, kernel.Launch(2, 3))
	if took := must(c.Finish())(t); took <= 0 || kernel.MaxWorkGroup() < 3 {
		t.Errorf("device time %v, largest group %d", took, kernel.MaxWorkGroup())
	}
	got := make([]float32, 4)
	check(t, Read(x, 2, got))
	if want := []float32{-0.5, 2, 1.5, 1}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if took := must(c.Finish())(t); took != 0 {
		t.Errorf("an idle device ran for %v", took)
	}
	x.Release()
	c.Close() // and again at cleanup
}

func TestFailuresAreNamed(t *testing.T) {
	c := open(t)
	_, err := c.Build("__kernel void k() { undeclared_name = 1; }", "")
	if build, ok := errors.AsType[*BuildError](err); !ok || !strings.Contains(build.Log, "undeclared_name") || !strings.Contains(build.Log, "source:1:") {
		t.Errorf("a bad program gave %v", err)
	}
	program := must(c.Build(reverse, "-D SHIFT=31"))(t)
	if _, err := program.Kernel("absent"); !errors.Is(err, InvalidKernelName) || !strings.Contains(err.Error(), "CL_INVALID_KERNEL_NAME") {
		t.Errorf("a missing kernel gave %v", err)
	}
	if err := must(program.Kernel("reverse"))(t).Launch(1, 1); !errors.Is(err, InvalidKernelArgs) {
		t.Errorf("a launch without arguments gave %v", err)
	}
	if _, err := c.NewBuffer(int(c.Device.MaxBuffer/WordBytes) + 1); !errors.Is(err, InvalidBufferSize) {
		t.Errorf("too large a buffer gave %v", err)
	}
	if err := Read(must(c.NewBuffer(4))(t), 3, make([]uint32, 2)); !errors.Is(err, InvalidValue) {
		t.Errorf("reading past the end gave %v", err)
	}
}

func TestNoDriverSaysWhatToInstall(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux's loader can be pointed away from its drivers")
	}
	testenv.WithoutDriver(t, func() {
		if _, err := Devices(); !errors.Is(err, ErrNoDevice) || !strings.Contains(err.Error(), "pocl-opencl-icd") {
			t.Errorf("got %v", err)
		}
	})
}
