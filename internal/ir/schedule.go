package ir

import "slices"

// An unrolled loop is a row of long dependency chains, more of them than a
// processor's scheduler can hold. This file interleaves them, as far as
// registers allow. The order has no effect on results.

const (
	issueWidth = 2   // instructions that start in a cycle; loads come on top
	lookAhead  = 200 // operations from the oldest that waits
)

// latency returns about how many cycles an operation takes.
func latency(v *Value) int {
	switch v.Op {
	case Div, Sqrt, Gather:
		return 14
	case Lookup:
		return 5 + int(v.Span-1)/16*3
	case Eq, Ne, Lt, Le, Below:
		return 5
	case Mul, MulAdd, MulSub, NegMulAdd, ToFloat, ToInt:
		return 4
	case Bits:
		return 0
	}
	return 2
}

// instructions returns about how many an operation takes.
func instructions(v *Value) int {
	if v.Op == Lookup {
		return 1 + int(v.Span-1)/16*2
	}
	return 1
}

// A task is an operation to place.
type task struct {
	*Value
	after   []*task
	readers int // that are not yet placed
	ready   int // the cycle of its result
	placed  bool
	// lazy marks a load or the like, which is placed just before its first reader.
	lazy bool
	// held says that the result needs a register until its last reader.
	held bool
}

// schedule reorders each stretch of the program that has no control flow.
func (p *Program) schedule() {
	const shortest = 24
	uses := p.Uses()
	for start := 0; start < len(p.Code); start++ {
		end := start
		for end < len(p.Code) && p.Code[end].Op < If && p.Code[end].Op != Set {
			end++
		}
		// The last stays in place, since a branch may want its flags.
		if stretch := p.Code[start:max(end-1, start)]; len(stretch) >= shortest && slices.ContainsFunc(stretch, func(v *Value) bool { return v.Varying }) {
			s := scheduler{room: [2]int{12, 4}, code: stretch[:0]}
			if p.Width < 16 {
				s.room = [2]int{5, 2}
			}
			s.run(tasksOf(stretch, uses))
		}
		start = end
	}
	p.Number()
}

func tasksOf(stretch []*Value, uses []int) []*task {
	var accesses []*task
	tasks := make([]*task, 0, len(stretch))
	for _, v := range stretch {
		t := &task{Value: v, readers: uses[v.ID]}
		for _, arg := range v.Args {
			if arg != nil && !arg.IsConst() && arg.ID >= stretch[0].ID && arg.ID < v.ID {
				t.after = append(t.after, tasks[arg.ID-stretch[0].ID])
			}
		}
		if v.Op >= Load && v.Space != Data {
			for _, earlier := range accesses {
				if conflict(earlier.Value, v) {
					t.after = append(t.after, earlier)
				}
			}
			accesses = append(accesses, t)
		}
		cheap := v.Type != Void && (!v.Varying || v.Op == LoadLanes || v.Op == Splat || v.Op == Iota)
		t.lazy = cheap && !slices.ContainsFunc(t.after, func(d *task) bool { return !d.lazy })
		t.held = v.Type != Void && (!t.lazy || v.Op == LoadLanes && t.readers > 1)
		tasks = append(tasks, t)
	}
	return tasks
}

// conflict reports whether two memory operations must keep their order.
func conflict(a, b *Value) bool {
	whole := func(v *Value) bool { return v.Op == LoadLanes || v.Op == StoreLanes }
	switch {
	case a.Type != Void && b.Type != Void, a.Space != b.Space, a.Region != b.Region && a.Region != 0 && b.Region != 0:
		return false
	case whole(a) && whole(b) && a.Args[0] == b.Args[0]:
		return a.Imm == b.Imm // vectors are aligned
	}
	return true
}

// A scheduler counts, for vectors and for masks, the registers that are free.
type scheduler struct {
	room  [2]int
	cycle int
	code  []*Value
}

func (s *scheduler) run(tasks []*task) {
	waiting := slices.DeleteFunc(slices.Clone(tasks), func(t *task) bool { return t.lazy })
	for ; len(waiting) > 0; s.cycle++ {
		for i, issued := 0, 0; i < min(len(waiting), lookAhead) && issued < issueWidth; i++ {
			if t := waiting[i]; s.ready(t) && (i == 0 || s.fits(t)) {
				s.place(t)
				copy(waiting[1:i+1], waiting[:i])
				waiting, i, issued = waiting[1:], i-1, issued+instructions(t.Value)
			}
		}
	}
	for _, t := range tasks {
		s.place(t)
	}
}

func (s *scheduler) ready(t *task) bool {
	for _, d := range t.after {
		if !d.lazy && (!d.placed || d.ready > s.cycle) {
			return false
		}
	}
	return true
}

func (t *task) bank() int {
	if t.Type == Bool {
		return 1
	}
	return 0
}

// fits reports whether there is a register for t's result.
func (s *scheduler) fits(t *task) bool {
	return t.Type == Void || s.room[t.bank()] > 0 || slices.ContainsFunc(t.after, func(d *task) bool {
		return !d.lazy && d.readers == 1 && d.bank() == t.bank() && slices.Contains(t.Args[:], d.Value)
	})
}

func (s *scheduler) place(t *task) {
	if t.placed {
		return
	}
	for _, d := range t.after {
		s.place(d)
		if slices.Contains(t.Args[:], d.Value) {
			if d.readers--; d.readers == 0 && d.held {
				s.room[d.bank()]++
			}
		}
	}
	if t.held {
		s.room[t.bank()]--
	}
	t.placed, t.ready, s.code = true, s.cycle+latency(t.Value), append(s.code, t.Value)
}
