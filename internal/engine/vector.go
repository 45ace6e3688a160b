package engine

import (
	"errors"
	"fmt"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/forebay-hydro/forebay/internal/image"
	"github.com/forebay-hydro/forebay/internal/translate"
	"github.com/forebay-hydro/forebay/internal/x86"
)

// vector runs a plan as machine code: float32, a block of items at a time.
type vector struct {
	*Translation
	code  *x86.Function
	lanes int
}

// OpenVector returns a machine that runs the plans on an instruction set. One
// that cannot be translated runs as plain Go, with the reason in its Note.
func OpenVector(backend string, set x86.Set, plans []*Plan, threads int) (Machine, error) {
	h := &host{threads: threads}
	for _, plan := range plans {
		if !plan.Brief && plan.Source == "" {
			err := h.addVector(backend, set, plan, pairsPay(set, plan, len(plans), threads))
			if _, panicked := errors.AsType[*PanicError](err); panicked {
				return nil, err
			} else if err == nil {
				continue
			}
			plan.Note = fmt.Sprintf("ran as plain Go, without vector instructions: %v", err)
			if errors.Is(err, translate.ErrShared) {
				h.threads, plan.Note = 1, fmt.Sprintf("ran as plain Go, on one thread: %v", err)
			}
		}
		if err := h.addPlain(backend, plan); err != nil {
			return nil, err
		}
	}
	return h, nil
}

func (h *host) addVector(backend string, set x86.Set, plan *Plan, paired bool) error {
	t, err := plan.Translate(widthFor(set, plan))
	if err != nil {
		return err
	}
	if t.Waits != "" {
		return fmt.Errorf("%s: the loop waits for a tolerance that float32 may never reach; give it a count, as in for range 50", t.Waits)
	}
	lanes := set.Width()
	if paired {
		lanes = t.Width
	}
	code, err := compiled(t.Program, set, lanes, 0)
	if err != nil {
		return err
	}
	t.Adopt(backend, set.String())
	t.Image.Finish(image.Aligned(t.Image.Len()))
	h.add(plan, &vector{t, code, lanes})
	return nil
}

// functions holds the machine code of recent programs.
var functions struct {
	sync.Mutex
	byKey map[functionKey]*x86.Function
}

type functionKey struct {
	program *translate.Program
	set     x86.Set
	lanes   int
}

// compiled returns a program's code for blocks of so many lanes: its width, or half of that.
func compiled(program *translate.Program, set x86.Set, lanes, dim int) (f *x86.Function, err error) {
	functions.Lock()
	defer functions.Unlock()
	const most = 64
	key := functionKey{program, set, lanes}
	if f = functions.byKey[key]; f != nil {
		return f, nil
	}
	if functions.byKey == nil || len(functions.byKey) >= most {
		functions.byKey = map[functionKey]*x86.Function{}
	}
	code := program.Program
	if code.Width > set.Width() {
		code = code.Halved(lanes == code.Width)
	}
	f, err = x86.Compile(code, set, dim)
	functions.byKey[key] = f
	return f, err
}

func (v *vector) width() int            { return v.lanes }
func (v *vector) progress() (int, bool) { return v.Progress() }
func (v *vector) err() error            { return v.Err() }

func (v *vector) sync(whole bool) {
	if whole {
		v.Image.Unpack(image.Detail)
	} else {
		v.Image.Unpack(image.Summary)
	}
}

func (v *vector) call(phase, first, last, round, end, until int) error {
	args := [translate.Args]int{phase, first, last, v.lanes, round, end, until}
	if phase == translate.AllPhases && !v.Users { // a user's loop might never end
		v.code.CallBriefly(v.Image.Words, args[:])
	} else {
		v.code.Call(v.Image.Words, args[:], nil)
	}
	if v.Image.Words[image.TrapWord] != 0 {
		return errTrapped
	}
	return nil
}

func (v *vector) generations(n int) (bool, error) {
	generation, _ := v.Progress()
	return true, v.call(translate.AllPhases, 0, math.MaxInt32, 0, math.MaxInt32, generation+n)
}

// run takes ever more rounds in a call, while calls are short.
func (v *vector) run(phase, first int, next *int, end int, halt *atomic.Bool) error {
	for rounds := 1; ; {
		start, stop := time.Now(), min(*next+rounds, end)
		if err := v.call(phase, first, first+v.lanes, *next, stop, math.MaxInt32); err != nil {
			return err
		}
		if *next = stop; stop == end || halt.Load() {
			return nil
		}
		if time.Since(start) < longestCall {
			rounds *= 4
		}
	}
}
