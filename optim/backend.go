package optim

import (
	"fmt"
	"slices"

	"github.com/forebay-hydro/forebay/internal/engine"
	"github.com/forebay-hydro/forebay/internal/x86"
)

// A Backend is where a search runs: [Serial], [CPU], or OpenCL from package
// clbackend. Its String method gives its name; the other is not for users.
//
// The nil Backend is "auto", the fastest that fits. That is CPU, as plain Go if
// the search, with the rest of its batch, would end before it was translated. In
// a program that imports clbackend it is OpenCL for an objective in OpenCL C, and
// for a long search if the processor lacks our vector instructions or the swarm
// would fill a GPU. The result says which.
type Backend interface{ engine.Backend }

// Serial runs plain Go in float64 on one thread. It is the reference.
type Serial struct{}

// String returns "serial".
func (Serial) String() string { return "serial" }

// Open implements [Backend].
func (b Serial) Open(plans []*engine.Plan, _ int) (engine.Machine, error) {
	return engine.OpenPlain(b.String(), plans, 1)
}

// CPU runs on all cores. An objective in the Go subset is translated to vector
// instructions and searched in float32; any other runs as plain Go in float64,
// and [Result.Note] says why.
type CPU struct {
	// Instructions selects the instruction set; default the best that the processor has.
	Instructions Instructions
}

// Instructions names an instruction set.
type Instructions string

// The instruction sets.
const (
	PlainGo Instructions = "plain" // no translation: float64 on all cores
	AVX2    Instructions = "avx2"
	AVX512  Instructions = "avx512"
)

// String returns "cpu".
func (CPU) String() string { return "cpu" }

// Open implements [Backend].
func (b CPU) Open(plans []*engine.Plan, threads int) (engine.Machine, error) {
	sets, want := x86.Sets(), x86.Set(b.Instructions)
	switch {
	case b.Instructions == PlainGo || want == "" && len(sets) == 0:
		return engine.OpenPlain(b.String(), plans, threads)
	case want == "":
		want = sets[0]
	case !slices.Contains(sets, want):
		choices := string(PlainGo)
		for _, set := range sets {
			choices += ", " + string(set)
		}
		return nil, fmt.Errorf("the instruction set must be one that this processor has (%s); got %q", choices, b.Instructions)
	}
	return engine.OpenVector(b.String(), want, plans, threads)
}
