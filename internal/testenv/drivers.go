package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const childMark = "FOREBAY_TEST_DRIVER"

// UnderOclgrind runs body in a new process whose OpenCL device is Oclgrind's
// simulator, and fails if that reports a race, a divergent barrier or a bad access.
func UnderOclgrind(t *testing.T, body func()) {
	t.Helper()
	if _, err := exec.LookPath("oclgrind"); err != nil {
		Missing(t, "oclgrind")
	}
	log := filepath.Join(t.TempDir(), "oclgrind.log")
	// With optimisation, Oclgrind 21.10 takes a true lane of a vector comparison for 255.
	again(t, body, []string{"OCLGRIND_BUILD_OPTIONS=-cl-opt-disable"}, "oclgrind", "--data-races", "--uniform-writes", "--max-errors", "3", "--log", log)
	if faults, _ := os.ReadFile(log); len(faults) > 0 {
		t.Errorf("Oclgrind reports:\n%s", faults)
	}
}

// OnMesa runs body in a new process whose OpenCL device is Mesa's llvmpipe, which has no double precision.
func OnMesa(t *testing.T, body func()) {
	t.Helper()
	const driver = "/etc/OpenCL/vendors/rusticl.icd"
	if _, err := os.Stat(driver); err != nil {
		Missing(t, "Mesa's OpenCL driver")
	}
	again(t, body, []string{"OCL_ICD_VENDORS=" + driver, "RUSTICL_ENABLE=llvmpipe,swrast", "LP_CL=1"})
}

// WithoutDriver runs body in a new process that finds no OpenCL driver.
func WithoutDriver(t *testing.T, body func()) {
	t.Helper()
	again(t, body, []string{"OCL_ICD_VENDORS=" + t.TempDir(), "OCL_ICD_FILENAMES="})
}

// Quietly runs body in a new process in which PoCL builds every kernel anew,
// and fails if the driver writes to the standard error, where users would see it.
func Quietly(t *testing.T, body func()) {
	t.Helper()
	if noise := again(t, body, []string{"POCL_KERNEL_CACHE=0"}); noise != "" {
		t.Errorf("the driver wrote %q", noise)
	}
}

// again runs the test in a child process, where it calls body. It returns the child's standard error.
func again(t *testing.T, body func(), env []string, wrapper ...string) string {
	t.Helper()
	if os.Getenv(childMark) != "" {
		body()
		return ""
	}
	args := append(wrapper, os.Args[0], "-test.v", "-test.run=^"+strings.ReplaceAll(t.Name(), "/", "$/^")+"$")
	cmd := exec.CommandContext(t.Context(), args[0], args[1:]...)
	cmd.Env = append(append(os.Environ(), childMark+"=1"), env...)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	if out, err := cmd.Output(); err != nil || !strings.Contains(string(out), "--- PASS: "+t.Name()) {
		t.Errorf("%v\n%s%s", err, out, stderr.String())
	}
	return stderr.String()
}
