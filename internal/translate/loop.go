package translate

import (
	"errors"
	"math"
	"slices"

	"github.com/forebay-hydro/forebay/internal/ir"
)

// A loop is a for statement of any form.
type loop struct {
	label            string
	init, body, post func()
	cond             func() *ir.Value

	exit *target
	last int // the last cell made before the loop's own
}

// Limits on unrolling. A loop that cannot be rolled, over functions for instance, has the last alone.
const (
	MostTrips          = 32
	mostUnrolled       = 1600
	mostUnrolledScalar = 160
	mostForcedTrips    = 1024
)

// count runs body for the numbers from 0 to n-1.
func (l *lowering) count(n *ir.Value, body func(i *ir.Value)) { l.countLabelled("", n, body) }

func (l *lowering) countLabelled(label string, n *ir.Value, body func(i *ir.Value)) {
	var counter *cell
	l.run(&loop{
		label: label,
		init:  func() { counter = l.newCell(scalar{l.Int(0)}) },
		cond:  func() *ir.Value { return l.Binary(ir.Lt, counter.number(), n) },
		post:  func() { counter.store(l, scalar{l.Binary(ir.Add, counter.number(), l.Int(1))}) },
		body: func() {
			i := counter.number()
			if i.Op == ir.Var {
				if i.Most = n.Most - 1; i.Most < 0 {
					i.Most = math.MaxInt32 - 1
				}
			}
			body(i)
		},
	})
}

func (l *lowering) run(p *loop) {
	l.within(p.label, false, func(exit *target) {
		p.exit, p.last = exit, l.cells
		p.init()
		trips := l.predict(p, MostTrips)
		if trips <= MostTrips && (!l.sketch || trips <= 1) && l.unroll(p, trips, true) {
			return
		}
		err := l.attempt(func() { l.roll(p) })
		if err == nil {
			return
		}
		if trips = l.predict(p, mostForcedTrips); errors.Is(err, errRestart) || trips > mostForcedTrips || !l.unroll(p, trips, false) {
			panic(failure{err})
		}
	})
}

// predict counts a loop's trips from its condition and post statement alone. It
// returns more than limit if it cannot.
func (l *lowering) predict(p *loop, limit int) int {
	defer l.restore(l.save())
	for trips := 0; trips <= limit; trips++ {
		if cond := p.cond(); cond.Is(0) {
			return trips
		} else if !cond.IsConst() {
			break
		}
		p.post()
	}
	return limit + 1
}

// unroll writes a loop out, or does nothing and reports so.
func (l *lowering) unroll(p *loop, trips int, thrifty bool) bool {
	before, room := l.save(), mostUnrolled
	if l.lanes == 1 && !l.external {
		room = mostUnrolledScalar
	}
	for trip := 0; trip <= trips; trip++ {
		cond := l.Bool(false)
		l.ifLive(p.last, func() { cond = p.cond() })
		if cond.Is(0) {
			return true
		}
		if !cond.IsConst() {
			break
		}
		l.iterate(p)
		code := l.Since(before.code)
		if thrifty && trips > 1 && (len(code)*trips > room*(trip+1) || trip == 0 && slices.ContainsFunc(code, func(v *ir.Value) bool { return v.Op == ir.Loop })) {
			break
		}
	}
	l.restore(before)
	return false
}

func (l *lowering) iterate(p *loop) {
	l.ifLive(p.last, func() { l.within(p.label, true, func(*target) { p.body() }) })
	l.ifLive(p.last, p.post)
}

// roll writes a real loop. Which cells it carries, and whether they vary, shows
// only in its body, so it writes that again until it learns nothing new.
func (l *lowering) roll(p *loop) {
	var carried []change // each cell with a value as general as any that it has had
	for {
		before, outer := l.save(), l.cells
		entries := l.enter(carried)
		start, logged := l.Len(), len(l.log)
		l.Control(ir.Loop, nil)
		l.test(p)
		exit := len(l.log)
		if live := l.frame.live; !live.number().Varying && !live.number().Is(0) {
			live.store(l, scalar{l.Bool(true)})
			p.exit.taken.store(l, scalar{l.Bool(false)})
		}
		l.iterate(p)
		stable := true
		for _, c := range l.log[logged:] {
			first := !slices.ContainsFunc(carried, func(known change) bool { return known.cell == c.cell })
			if c.cell.id <= outer && first && c.cell.value != c.value {
				carried, stable = append(carried, change{c.cell, c.cell.value}), false
			}
		}
		if l.leave(carried, entries, before.local) && stable {
			l.Hide(start)
			l.Control(ir.Repeat, nil)
			l.undo(exit)
			l.tested = before.tested
			return
		}
		l.restore(before)
	}
}

// test leaves the loop when its condition has failed in every lane.
func (l *lowering) test(p *loop) {
	live := l.frame.live
	l.ifLive(p.last, func() {
		cond := p.cond()
		live.store(l, scalar{cond})
		p.exit.taken.store(l, scalar{l.Not(cond)})
	})
	going := live.number()
	if going.Varying {
		going = l.Binary(ir.And, l.mask, going)
		l.tested = going
	}
	l.Control(ir.Break, l.Not(l.Any(going)))
}

// enter gives the carried cells variables, and returns their values at the top of the loop.
func (l *lowering) enter(carried []change) (entries []value) {
	var vars, initial []*ir.Value
	for _, c := range carried {
		start := c.cell.value
		if s, ok := c.value.(scalar); ok && start == nil {
			start = scalar{l.Zero(s.Type)}
		} else if start == nil {
			l.fail("a loop that returns a slice, a pointer or a function is outside the subset; return an index")
		}
		entry := l.combine(start, c.value, func(x, y *ir.Value) *ir.Value {
			if x == y && x.IsConst() {
				return x
			}
			vars, initial = append(vars, l.Var(x.Type, x.Varying || y.Varying)), append(initial, x)
			return vars[len(vars)-1]
		})
		c.cell.store(l, entry)
		entries = append(entries, entry)
	}
	l.Assign(l.Len(), vars, initial)
	return entries
}

// leave hands the carried cells to the next trip, and reports whether their entries were general enough.
func (l *lowering) leave(carried []change, entries []value, local int) bool {
	var vars, next []*ir.Value
	general := true
	for i, entry := range entries {
		carried[i].value = l.combine(entry, carried[i].cell.value, func(x, y *ir.Value) *ir.Value {
			if x != y && (x.IsConst() || y.Varying && !x.Varying) {
				general = false
				return l.Var(y.Type, y.Varying)
			}
			if x != y {
				vars, next = append(vars, x), append(next, y)
			}
			return x
		})
		if s, ok := carried[i].value.(slice); ok {
			if s.first.space == ir.Local && s.first.own.start >= local {
				l.fail("a slice that is made in a loop outlives its trip; make it before the loop")
			}
			general = general && s.first.traced == as[slice](l, entry).first.traced
		}
	}
	l.Assign(l.Len(), vars, next)
	return general
}
