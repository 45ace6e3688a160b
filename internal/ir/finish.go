package ir

// Finish drops the code that has no effect, fuses multiplications with
// additions, and returns the program. The builder is then spent.
func (b *Builder) Finish(width, local int) *Program {
	code := prune(b.code)
	fuse(code)
	p := &Program{Code: prune(code), Width: width, Local: local}
	p.Number()
	p.schedule()
	return p
}

// Number gives every value but the constants an ID.
func (p *Program) Number() {
	for i, v := range p.Code {
		if v.ID = i; v.Op == Set {
			v.Args[0].ID = -1
		}
	}
	p.Values = len(p.Code)
	for _, v := range p.Code {
		if v.Op == Set && v.Args[0].ID < 0 {
			v.Args[0].ID = p.Values
			p.Values++
		}
	}
}

// Uses counts the readers of each value, by ID.
func (p *Program) Uses() []int {
	uses := make([]int, p.Values)
	for _, v := range p.Code {
		for i, arg := range v.Args {
			if arg != nil && !arg.IsConst() && (v.Op != Set || i > 0) {
				uses[arg.ID]++
			}
		}
	}
	return uses
}

// prune keeps, in place, the operations on which a store or a trap depends.
func prune(code []*Value) []*Value {
	p := Program{Code: code}
	p.Number()
	var (
		parent  = make([]*Value, p.Values) // the If or Loop around a value
		members = map[int][]*Value{}       // a Var's Sets; the other parts of an If or Loop
		open    = []*Value{nil}
		work    []*Value
	)
	for _, v := range code {
		top := open[len(open)-1]
		parent[v.ID] = top
		switch v.Op {
		case If, Loop:
			open = append(open, v)
		case End, Repeat:
			open = open[:len(open)-1]
			fallthrough
		case Else, Break:
			members[top.ID] = append(members[top.ID], v)
		case Set:
			members[v.Args[0].ID] = append(members[v.Args[0].ID], v)
		case Store, StoreLanes, Scatter, Trap, Rescue, Barrier:
			work = append(work, v)
		}
	}
	live := make([]bool, p.Values)
	for len(work) > 0 {
		v := work[len(work)-1]
		if work = work[:len(work)-1]; v != nil && !v.IsConst() && !live[v.ID] {
			live[v.ID] = true
			work = append(append(append(work, v.Args[:]...), parent[v.ID]), members[v.ID]...)
		}
	}
	kept := code[:0]
	for _, v := range code {
		if !live[v.ID] {
			continue
		}
		if v.Op == End && kept[len(kept)-1].Op == Else {
			kept = kept[:len(kept)-1]
		}
		kept = append(kept, v)
	}
	return kept
}

// fuse joins a product that has one reader to the sum or difference that reads
// it. Of two it takes the one that is ready later, to shorten the longer chain.
func fuse(code []*Value) {
	p := Program{Code: code}
	p.Number()
	uses, block := p.Uses(), 0
	product := func(v *Value) bool { return v.Op == Mul && uses[v.ID] == 1 && v.ID >= block }
	depth := make([]int, p.Values)
	for _, v := range code {
		for _, arg := range v.Args {
			if arg != nil && !arg.IsConst() && v.Varying { // what is uniform is ready early
				depth[v.ID] = max(depth[v.ID], depth[arg.ID]+1)
			}
		}
		if v.Op >= If && v.Op != Trap || v.Op == Set {
			block = v.ID
		}
		if v.Type != Float || v.Op != Add && v.Op != Sub {
			continue
		}
		left, right := MulAdd, MulAdd
		if v.Op == Sub {
			left, right = MulSub, NegMulAdd
		}
		switch x, y := v.Args[0], v.Args[1]; {
		case product(y) && (!product(x) || depth[y.ID] >= depth[x.ID]):
			v.Op, v.Args = right, [3]*Value{y.Args[0], y.Args[1], x}
		case product(x):
			v.Op, v.Args = left, [3]*Value{x.Args[0], x.Args[1], y}
		}
	}
}
