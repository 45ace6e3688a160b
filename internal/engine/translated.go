package engine

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"unsafe"

	"github.com/forebay-hydro/forebay/internal/image"
	"github.com/forebay-hydro/forebay/internal/ir"
	"github.com/forebay-hydro/forebay/internal/translate"
)

// A Translation is a plan as a kernel and an image of its data.
type Translation struct {
	translate.Unit
	Plan *Plan

	generation, stop int // addresses in the image
}

// Translate returns the plan's kernel for vectors of the given width. The
// backend must finish its image, and call Adopt if it takes the translation.
// An error other than a *PanicError says why the plan cannot run in float32.
func (p *Plan) Translate(width int) (*Translation, error) {
	if err := p.fitsSingle(); err != nil {
		return nil, err
	}
	unit, err := translate.Kernel(translate.Search{Phases: p.Phases, Before: p.Pool.Before, Summary: int(unsafe.Sizeof(*p.Pool))}, width)
	if err == nil && unit.Users && p.Source == "" {
		err = p.verify()
	}
	if err != nil {
		return nil, err
	}
	track := p.Pool.Track
	return &Translation{unit, p, unit.Image.Locate(&track.Generation), unit.Image.Locate(&track.Stop)}, nil
}

func (p *Plan) fitsSingle() error {
	if p.Budget < 2 && p.Source == "" {
		return errors.New("a budget of 1 leaves no call to score the winner in float64")
	}
	for d, lower := range p.Pool.Lower {
		upper := p.Pool.Upper[d]
		size := max(math.Abs(lower), math.Abs(upper))
		if size > 1e30 || lower < upper && upper-lower < max(1e-4*size, 1e-25) {
			return fmt.Errorf("float32 cannot resolve the range from %g to %g; shift or scale that parameter", lower, upper)
		}
	}
	return nil
}

// Adopt records that the plan runs translated, and sets aside the call that scores its winner.
func (t *Translation) Adopt(backend, device string) { t.Plan.Adopt(backend, device) }

// Adopt is [Translation.Adopt] for a backend that brings its own kernel.
func (p *Plan) Adopt(backend, device string) {
	if p.Backend, p.Device, p.Single = backend, device, true; p.Source == "" {
		p.Outside++
	}
	p.Allot()
}

// Progress returns the image's generation, and whether its search goes on.
func (t *Translation) Progress() (generation int, running bool) {
	return int(t.Image.Words[t.generation]), t.Image.Words[t.stop] == Running
}

// Err returns nil unless the kernel has trapped. It then looks for a point at
// which the plain function panics.
func (t *Translation) Err() error {
	trap := int(t.Image.Words[image.TrapWord])
	if trap == 0 {
		return nil
	}
	t.Image.Unpack(image.Summary)
	return t.Plan.Trapped(t.Traps[trap-1])
}

// Trapped returns the error of a kernel that trapped at one of the pool's present points.
func (p *Plan) Trapped(trap string) error {
	pool := p.Pool
	for _, x := range pool.X {
		inside := pool.Within(x)
		if !slices.EqualFunc(x, inside, func(a, b float64) bool { return ir.Narrow(a) == ir.Narrow(b) }) {
			continue
		}
		if err := Guard(inside, func() { pool.Goal.Objective(inside); pool.Goal.Violation(inside) }); err != nil {
			return err
		}
	}
	return fmt.Errorf("%s, in float32 though not in float64; allow for the rounding, or search as plain Go on the serial backend", trap)
}

// Within returns a copy of x that rounding has not taken out of the bounds.
func (p *Pool) Within(x []float64) []float64 {
	x = slices.Clone(x)
	for d := range x {
		x[d] = p.Clamp(d, x[d])
	}
	return x
}

// Bare translates the objective and the constraints apart from any search.
func (p *Pool) Bare() (translate.Unit, error) {
	constraints := &Goal{Constraints: p.Goal.Constraints}
	return translate.Bare(len(p.Lower), p.Goal.Objective, constraints.Violation)
}

// Work estimates the operations in one call of the objective and the constraints.
func (p *Pool) Work() (ir.Work, error) {
	return translate.Work(len(p.Lower), slices.Insert(slices.Clone(p.Goal.Constraints), 0, p.Goal.Objective)...)
}
