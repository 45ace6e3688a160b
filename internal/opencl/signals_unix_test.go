//go:build linux || darwin

package opencl

import (
	"os"
	"os/signal"
	"syscall"
	"testing"
	"time"

	"github.com/forebay-hydro/forebay/internal/testenv"
)

func TestGoKeepsItsSignals(t *testing.T) {
	c := open(t)
	testenv.Quietly(t, func() { checkSignals(t, c) }) // builds anew, so that LLVM runs
}

func checkSignals(t *testing.T, c *Context) {
	caught := make(chan os.Signal, 1)
	signal.Notify(caught, os.Interrupt, syscall.SIGTERM, syscall.SIGUSR1)
	kernel := must(must(c.Build("__kernel void k(__global int *x) { x[0] = 7 / x[1]; }", ""))(t).Kernel("k"))(t)
	check(t, kernel.SetArgs(0, must(Upload(c, []int32{0, 0}))(t)))
	check(t, kernel.Launch(1, 1))
	must(c.Finish())(t)

	var handlers [2]action
	signals.sigaction(int32(syscall.SIGINT), nil, &handlers[0])
	signals.sigaction(int32(syscall.SIGURG), nil, &handlers[1])
	if handlers[0][0] != handlers[1][0] {
		t.Error("the handler of SIGINT is not Go's")
	}
	for _, sent := range []syscall.Signal{syscall.SIGUSR1, syscall.SIGINT, syscall.SIGTERM} {
		check(t, syscall.Kill(os.Getpid(), sent))
		select {
		case <-caught:
		case <-time.After(10 * time.Second):
			t.Errorf("%v did not arrive", sent)
		}
	}
	defer func() {
		if recover() == nil {
			t.Error("a nil dereference did not panic")
		}
	}()
	var nowhere *action
	t.Log(nowhere[len(caught)])
}
