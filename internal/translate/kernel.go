package translate

import (
	"fmt"
	"go/types"
	"math"
	"unsafe"

	"github.com/forebay-hydro/forebay/internal/image"
	"github.com/forebay-hydro/forebay/internal/ir"
)

// The arguments of a kernel. While the search is before generation Until, it
// runs the rounds from Round to End of the items from First to Last, taking a
// block of lanes every Stride items. It does so for one phase, once; or, if
// Phase is AllPhases, for every phase of generation after generation.
const (
	ArgPhase = iota
	ArgFirst
	ArgLast
	ArgStride
	ArgRound
	ArgEnd
	ArgUntil
	Args

	AllPhases = -1
)

// A Search is what a kernel does.
type Search struct {
	Phases []Phase
	// Before says whether the search is before a generation.
	Before func(until int) bool
	// Summary is the size of the first part of the phases' receiver, whose state is [image.Summary].
	Summary int
}

// Kernel translates a search for vectors of the given width.
func Kernel(s Search, width int) (Unit, error) {
	roots, key := []unsafe.Pointer{pointerOf(s.Before)}, fmt.Append(nil, width)
	for _, phase := range s.Phases {
		key = fmt.Append(key, " ", phase.Items, phase.Rounds, phase.Lockstep)
		for _, part := range phase.Parts {
			roots, key = append(roots, pointerOf(part.Do)), fmt.Append(key, " ", part.Scalar)
		}
	}
	return translate(string(key), roots, func(l *lowering) {
		l.width, l.summary = width, s.Summary
		l.generations(s.Phases)
	})
}

// root returns one of the func values at which translation starts. Only those of the data can be literals, and they give a number for a point.
func (l *lowering) root(n int, o owner) function {
	one := types.NewTuple(types.NewParam(0, nil, "", types.Typ[types.Float64]))
	return l.function(l.ask(image.Query{Topic: image.Root, Site: image.Site{Element: n}}), types.NewSignatureType(nil, nil, nil, one, one, false), o)
}

func (l *lowering) generations(phases []Phase) {
	for arg := range Args {
		if v := l.Param(arg); arg != ArgPhase {
			v.Most = math.MaxInt32
		}
	}
	all := l.Binary(ir.Eq, l.Param(ArgPhase), l.Int(AllPhases))
	l.Control(ir.Loop, nil)
	going := as[scalar](l, l.inline(l.root(0, ofReceiver), scalar{l.Param(ArgUntil)})).Value
	sound := l.Binary(ir.Eq, l.Read(ir.Load, ir.Int, ir.State, l.Int(image.TrapWord), nil, 0), l.Int(0))
	l.Control(ir.Break, l.Not(l.Binary(ir.And, going, l.Binary(ir.Or, sound, l.Not(all)))))
	l.Control(ir.Barrier, nil)
	root := 1
	for n, phase := range phases {
		var parts []function
		for range phase.Parts {
			parts, root = append(parts, l.root(root, ofReceiver)), root+1
		}
		// No barrier may be inside a branch, so a phase that is not chosen has no items.
		chosen := l.Binary(ir.Or, all, l.Binary(ir.Eq, l.Param(ArgPhase), l.Int(n)))
		l.phase(phase, parts, chosen)
	}
	l.Control(ir.Break, l.Not(all))
	l.Control(ir.Repeat, nil)
}

func (l *lowering) phase(phase Phase, parts []function, chosen *ir.Value) {
	last := l.Select(chosen, l.Binary(ir.Min, l.Param(ArgLast), l.Int(phase.Items)), l.Int(0))
	rounds := func(body func(round *ir.Value)) {
		if phase.Rounds == 1 {
			body(l.Int(0))
			return
		}
		end := l.Select(chosen, l.Binary(ir.Min, l.Param(ArgEnd), l.Int(phase.Rounds)), l.Int(0))
		l.steps(l.Param(ArgRound), end, l.Int(1), body)
	}
	blocks := func(body func(first *ir.Value)) {
		l.steps(l.Param(ArgFirst), last, l.Param(ArgStride), body)
		l.Control(ir.Rescue, nil)
		l.Control(ir.Barrier, nil)
	}
	if phase.Lockstep {
		rounds(func(round *ir.Value) { blocks(func(first *ir.Value) { l.parts(phase, parts, first, round) }) })
	} else {
		blocks(func(first *ir.Value) { rounds(func(round *ir.Value) { l.parts(phase, parts, first, round) }) })
	}
}

// parts runs a phase's parts for one block of items.
func (l *lowering) parts(phase Phase, parts []function, first, round *ir.Value) {
	for i, f := range parts {
		l.local, l.lanes, l.mask, l.item = 0, 1, l.Bool(true), nil
		switch {
		case l.width == 1:
			l.inline(f, scalar{first}, scalar{round})
		case phase.Parts[i].Scalar:
			block := l.Binary(ir.Min, l.Int(l.width), l.Param(ArgStride)) // less if only half the lanes run
			end := l.Binary(ir.Min, l.Binary(ir.Add, first, block), l.Int(phase.Items))
			l.steps(first, end, l.Int(1), func(item *ir.Value) { l.inline(f, scalar{item}, scalar{round}) })
		default:
			l.lanes, l.first, l.item = l.width, first, l.Binary(ir.Add, l.Iota(), first)
			if phase.Items%l.width != 0 {
				l.mask = l.Binary(ir.Lt, l.item, l.Int(phase.Items))
			}
			l.filled = l.mask
			l.inline(f, scalar{l.item}, scalar{round})
		}
	}
}

// steps writes a uniform loop that carries nothing but its counter.
func (l *lowering) steps(from, to, by *ir.Value, body func(*ir.Value)) {
	counter := []*ir.Value{l.Var(ir.Int, false)}
	counter[0].Most = math.MaxInt32
	l.Assign(l.Len(), counter, []*ir.Value{from})
	start := l.Len()
	l.Control(ir.Loop, nil)
	l.Control(ir.Break, l.Not(l.Binary(ir.Lt, counter[0], to)))
	body(counter[0])
	next := l.Binary(ir.Add, counter[0], by)
	l.Assign(l.Len(), counter, []*ir.Value{next})
	l.Hide(start)
	l.Control(ir.Repeat, nil)
}

// Bare translates functions of a point of dim numbers, outside any search. The
// program reads the point from [ir.Point], and stores the results in the image
// from [image.ValueWord] on.
func Bare(dim int, functions ...func([]float64) float64) (Unit, error) {
	return bare(dim, false, functions)
}

// Work estimates the operations in one call of each function. It is quicker than [Bare].
func Work(dim int, functions ...func([]float64) float64) (ir.Work, error) {
	unit, err := bare(dim, true, functions)
	if err != nil {
		return ir.Work{}, err
	}
	return unit.Work(), nil
}

func bare(dim int, sketch bool, functions []func([]float64) float64) (Unit, error) {
	var roots []unsafe.Pointer
	for _, f := range functions {
		roots = append(roots, pointerOf(f))
	}
	return translate(fmt.Sprint("bare ", dim, len(roots), sketch), roots, func(l *lowering) {
		l.sketch = sketch
		first := memory{layout: l.layouts.Of(types.Typ[types.Float64]), space: ir.Point, base: l.Int(0), step: 1}
		x := slice{first: first, len: l.Int(dim), longest: dim, null: l.Bool(false)}
		for n := range roots {
			result := as[scalar](l, l.inline(l.root(n, ofData), x))
			l.Write(ir.Store, ir.State, l.Int(image.ValueWord+n), result.Value, nil)
		}
		l.Control(ir.Rescue, nil)
	})
}
