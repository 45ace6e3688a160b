package x86

import (
	"maps"
	"slices"

	"github.com/forebay-hydro/forebay/internal/ir"
)

// A class is a kind of register. A uniform Float fills a whole vector; without
// AVX-512 a varying Bool is a vector too.
type class uint8

const (
	general class = iota
	vector
	mask
)

// A slot is where a value lives for all its life: in a register, or at home.
type slot struct {
	class class
	reg   int // or none
	home  operand
	// resident says that home holds the value without our storing it.
	resident bool
	literal  *ir.Value // for a constant in a general register's place
	inFlags  bool      // its one reader follows at once

	start, end, uses int
	weight           float64
	stores           int // before its start, for a value read from memory that changes
}

// An instruction is an operation on slots.
type instruction struct {
	*ir.Value
	result *slot
	args   [3]*slot
	// under, if set, is a write mask. A comparison is false outside it, and arithmetic gives A.
	under *slot
	// table holds the vectors of a Lookup's table, if they may stay in registers,
	// and edges the last index before each vector that takes a comparison.
	table, edges []*slot
}

// span is a loop's first and last instruction.
type span struct{ start, end int }

// A planner gives every value of a program a slot.
type planner struct {
	*compiler
	list    []instruction
	slots   []*slot
	byID    []*slot
	scopes  []map[fixture]*slot // of the fixtures in vector and mask registers
	loops   []*span
	outlast map[*slot]*span // the outermost loop that reads a value from outside it
	stores  int
}

func (c *compiler) plan() []instruction {
	p := &planner{compiler: c, byID: make([]*slot, c.program.Values), scopes: []map[fixture]*slot{{}}, outlast: map[*slot]*span{}}
	room := len(c.program.Code) * 9 / 8
	p.list, p.slots = make([]instruction, 0, room), make([]*slot, 0, room)
	uses := c.program.Uses()
	absorbed := map[*ir.Value]bool{}
	for _, v := range c.program.Code {
		if inner, _ := p.masked(v, uses); inner != nil {
			absorbed[inner] = true
		}
	}
	for i, v := range c.program.Code {
		if v.Op == ir.Splat && v.Type == ir.Float || v.Op == ir.Bits && v.Varying {
			p.byID[v.ID] = p.byID[v.Args[0].ID]
			continue
		}
		if absorbed[v] {
			continue
		}
		if inner, under := p.masked(v, uses); inner != nil {
			p.add(inner, under, v.ID)
			continue
		}
		p.add(v, nil, v.ID)
		if v.Type == ir.Bool && !v.Varying && uses[v.ID] == 1 && v.Op >= ir.Eq && v.Op <= ir.Any {
			next := c.program.Code[i+1]
			reads := next.Op == ir.If || next.Op == ir.Break || next.Op == ir.Trap || next.Op == ir.Not || next.Op == ir.Select
			p.byID[v.ID].inFlags = reads && next.Args[0] == v
		}
	}
	for s, loop := range p.outlast {
		s.end = max(s.end, loop.end)
	}
	p.allocate()
	return p.list
}

func (p *planner) classOf(t ir.Type, varying bool) class {
	switch {
	case t == ir.Bool && varying && p.wide:
		return mask
	case t == ir.Float || varying:
		return vector
	}
	return general
}

func (p *planner) newSlot(class class) *slot {
	s := &slot{class: class, reg: none, start: len(p.list), end: len(p.list)}
	p.slots = append(p.slots, s)
	return s
}

// masked finds an operation that AVX-512 can do as part of v, under a write mask.
func (p *planner) masked(v *ir.Value, uses []int) (inner, under *ir.Value) {
	near := func(arg *ir.Value) bool {
		return !arg.IsConst() && uses[arg.ID] == 1 && arg.ID < v.ID &&
			!slices.ContainsFunc(p.program.Code[arg.ID:v.ID], func(w *ir.Value) bool { return w.Op >= ir.If || w.Op == ir.Set })
	}
	switch a, b := v.Args[0], v.Args[1]; {
	case !p.wide || !v.Varying:
	case v.Op == ir.And && v.Type == ir.Bool && b.Op >= ir.Eq && b.Op <= ir.Below && near(b) && (a.Op != ir.And || uses[a.ID] > 1): // a chain of them is slow
		return b, a
	case v.Op == ir.Select && (b.Op == ir.Add || b.Op == ir.Sub || b.Op == ir.Mul) && b.Args[0] == v.Args[2] && near(b):
		return b, a
	}
	return nil, nil
}

// add appends an operation whose result has the given ID.
func (p *planner) add(v, under *ir.Value, id int) {
	in := instruction{Value: v}
	if under != nil {
		in.under = p.byID[under.ID]
	}
	for i, arg := range v.Args {
		if arg != nil {
			in.args[i] = p.argument(v, i)
		}
	}
	if v.Op == ir.Lookup {
		in.table, in.edges = p.table(v), p.edges(v)
	}
	for _, read := range [][]*slot{in.args[:], in.table, in.edges, {in.under}} {
		for _, s := range read {
			if s != nil {
				p.use(s)
			}
		}
	}
	if v.Type != ir.Void {
		in.result = p.newSlot(p.classOf(v.Type, v.Varying))
		p.byID[id] = in.result
	}
	if v.Op == ir.Load && v.Type == ir.Float && v.Args[0].IsConst() {
		in.result.home, in.result.resident = p.fixedAddress(v), true
		if in.result.home.broadcast = true; v.Space == ir.State || v.Space == ir.Local {
			in.result.stores = p.stores + 1
		}
	}
	p.list = append(p.list, in)
	p.follow(v)
}

// follow keeps track of scopes, loops and stores.
func (p *planner) follow(v *ir.Value) {
	switch v.Op {
	case ir.Loop:
		p.forget(0)
		p.loops, p.stores = append(p.loops, &span{start: len(p.list)}), p.stores+1
		fallthrough
	case ir.If:
		p.scopes = append(p.scopes, map[fixture]*slot{})
	case ir.Else:
		clear(p.scopes[len(p.scopes)-1])
	case ir.Repeat:
		p.loops[len(p.loops)-1].end, p.loops = len(p.list), p.loops[:len(p.loops)-1]
		fallthrough
	case ir.End:
		p.scopes = p.scopes[:len(p.scopes)-1]
	case ir.Store, ir.StoreLanes, ir.Scatter:
		p.forget(v.Region)
		p.stores++
	}
}

func (p *planner) argument(v *ir.Value, i int) *slot {
	arg := v.Args[i]
	if !arg.IsConst() {
		if p.byID[arg.ID] == nil { // a Var, at its first Set
			p.byID[arg.ID] = p.newSlot(p.classOf(arg.Type, arg.Varying))
		}
		return p.byID[arg.ID]
	}
	class := p.classOf(arg.Type, v.Varying)
	if class == general || i == 0 && v.Op >= ir.Load || i == 1 && v.Op >= ir.Shl && v.Op <= ir.Sar {
		return &slot{reg: none, literal: arg, resident: true}
	}
	bits := arg.Imm
	if arg.Type == ir.Bool {
		bits = -bits
	}
	return p.fixed(fixture{class: class, home: p.constant(bits)})
}

// table returns the slots of a small table at a constant address.
func (p *planner) table(v *ir.Value) (parts []*slot) {
	const most = 3
	if !v.Args[0].IsConst() || int(v.Span) > most*p.width || v.Space != ir.Data && v.Region == 0 {
		return nil
	}
	for word := 0; word < int(v.Span); word += p.width {
		home := p.fixedAddress(v)
		home.disp += 4 * word
		parts = append(parts, p.fixed(fixture{vector, home, v.Region, v.Space != ir.Data}))
	}
	return parts
}

// edges returns a Lookup's edges. AVX-512 reads its first two vectors at once.
func (p *planner) edges(v *ir.Value) (edges []*slot) {
	first := p.width
	if p.wide {
		first *= 2
	}
	for word := first; word < int(v.Span); word += p.width {
		edges = append(edges, p.fixed(fixture{class: vector, home: p.constant(int32(word - 1))}))
	}
	return edges
}

// forget ends the use of the fixtures that a store to a region may change; 0 stands for any.
func (p *planner) forget(region int) {
	for _, scope := range p.scopes {
		maps.DeleteFunc(scope, func(f fixture, _ *slot) bool { return f.changes && (region == 0 || region == f.region) })
	}
}

// A fixture is a constant or part of a table, as a value of one class.
type fixture struct {
	class   class
	home    operand
	region  int
	changes bool
}

// fetchFixture stands for the instruction that loads a fixture.
var fetchFixture = ir.NewBuilder().Int(0)

// fixed returns a fixture's slot.
func (p *planner) fixed(key fixture) *slot {
	for _, scope := range p.scopes {
		if s := scope[key]; s != nil {
			return s
		}
	}
	s := p.newSlot(key.class)
	s.home, s.resident = key.home, true
	p.scopes[len(p.scopes)-1][key], p.list = s, append(p.list, instruction{Value: fetchFixture, result: s})
	return s
}

func (p *planner) use(s *slot) {
	weight := 1.0
	for _, loop := range slices.Backward(p.loops) {
		if weight *= 8; loop.start > s.start {
			p.outlast[s] = loop
		}
	}
	s.end, s.uses, s.weight = len(p.list), s.uses+1, s.weight+weight
	if s.stores != 0 && s.stores != p.stores+1 {
		s.resident = false
	}
}
