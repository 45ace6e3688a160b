package x86

import (
	"encoding/binary"
	"maps"
	"slices"

	"github.com/forebay-hydro/forebay/internal/image"
	"github.com/forebay-hydro/forebay/internal/ir"
)

// Scratch memory, in bytes: the arguments, three vectors for work lane by lane,
// and then Point, Local and the values without a register.
const (
	line    = 64
	staging = line
	point   = 4 * line
)

// A compiler turns one program into machine code.
type compiler struct {
	assembler
	program     *ir.Program
	width       int
	temp        [4]int // vector registers; the first takes results
	local, size int    // places in scratch memory
	constants   []int32
	flags       condition // that the last comparison left
	open        []*construct
	traps       map[int32][]int
}

// Mask registers for passing use; only the first can be a write mask.
const maskTemp, otherMaskTemp = 7, 0

// A construct is an If or a Loop, and the jumps to its end.
type construct struct {
	start int
	jumps []int
}

// compile returns the constants and the code, the place where the code starts, and the bytes of scratch memory.
func compile(p *ir.Program, set Set, dim int) (text []byte, entry, size int) {
	c := &compiler{assembler: assembler{wide: set == AVX512}, program: p, width: set.Width(), traps: map[int32][]int{}}
	for i := range c.temp {
		c.temp[i] = 2*c.width - len(c.temp) + i
	}
	for lane := range int32(image.Lanes) {
		c.constants = append(c.constants, image.Lanes-1-lane) // they lie backwards: this is Iota
	}
	c.local = point + image.RoundUp(4*dim, line)
	c.size = c.local + image.RoundUp(4*p.Local, line)
	list := c.plan()
	c.code = make([]byte, 0, 8*len(list))
	for i, in := range list {
		if !c.leaveInMemory(list[i:], i) {
			c.instruction(in)
		}
	}
	c.bytes(ret)
	for _, n := range slices.Sorted(maps.Keys(c.traps)) {
		c.landAll(c.traps[n])
		c.immediate(0xc7, 0, at(data, 4*image.TrapWord), int(n))
		c.bytes(ret)
	}
	text = make([]byte, image.RoundUp(4*len(c.constants), line))
	for i, n := range c.constants {
		binary.LittleEndian.PutUint32(text[len(text)-4*(i+1):], uint32(n))
	}
	return append(text, c.code...), len(text), c.size
}

const ret = 0xc3

// constant returns a word that stands for a vector of it.
func (c *compiler) constant(bits int32) operand {
	i := slices.Index(c.constants, bits)
	if i < 0 {
		i, c.constants = len(c.constants), append(c.constants, bits)
	}
	o := at(pool, -4*(i+1))
	o.broadcast = true
	return o
}

func (c *compiler) landAll(jumps []int) {
	for _, jump := range jumps {
		c.land(jump, len(c.code))
	}
}

func (c *compiler) instruction(in instruction) {
	switch {
	case in.Op >= ir.If:
		c.control(in)
	case in.Op == ir.Const || in.Op == ir.Load && in.result.resident:
		if r := in.result.reg; r != none {
			c.fetch(in.result.class, r, in.result.home)
		}
	case in.Op == ir.Set:
		c.move(in.args[0], in.args[1])
	case in.Op == ir.Copy:
		c.move(in.result, in.args[0])
	case in.Op >= ir.Load:
		c.access(in)
	case in.result.class == general:
		c.scalar(in)
	case in.Type == ir.Bool:
		c.predicate(in)
	default:
		c.arithmetic(in)
	}
}

func (c *compiler) control(in instruction) {
	var top *construct
	if len(c.open) > 0 {
		top = c.open[len(c.open)-1]
	}
	switch in.Op {
	case ir.If:
		c.open = append(c.open, &construct{jumps: []int{c.jump(c.test(in.args[0]) ^ 1)}})
	case ir.Else:
		over := c.jump(always)
		c.landAll(top.jumps)
		top.jumps = []int{over}
	case ir.Loop:
		c.open = append(c.open, &construct{start: len(c.code)})
	case ir.Break:
		top.jumps = append(top.jumps, c.jump(c.test(in.args[0])))
	case ir.Repeat:
		c.land(c.jump(always), top.start)
		fallthrough
	case ir.End:
		c.landAll(top.jumps)
		c.open = c.open[:len(c.open)-1]
	case ir.Trap:
		c.traps[in.Imm] = append(c.traps[in.Imm], c.jump(c.test(in.args[0])))
	}
}

// fetch copies a register or memory to a register.
func (c *compiler) fetch(class class, r int, from operand) {
	switch {
	case from == register(r):
	case class == general:
		c.general(r, from, 0, 0x8b)
	case class == mask:
		c.vex(kmovLoad, 0, r, 0, from)
	case from.broadcast:
		from.broadcast = false
		c.vector(vbroadcastss, r, 0, from)
	default:
		c.vector(vmovupsLoad, r, 0, from)
	}
}

// into puts a value in a given register. It leaves the flags alone.
func (c *compiler) into(r int, s *slot) {
	if s.literal != nil {
		c.immediate(0xc7, 0, register(r), int(s.literal.Imm))
	} else {
		c.fetch(s.class, r, s.operand())
	}
}

func (s *slot) operand() operand {
	if s.reg != none {
		return register(s.reg)
	}
	return s.home
}

// or returns the register of a value, or else temp.
func (s *slot) or(temp int) int {
	if s.reg != none {
		return s.reg
	}
	return temp
}

// inRegister returns a register that holds a value: its own, or temp.
func (c *compiler) inRegister(s *slot, temp int) int {
	c.into(s.or(temp), s)
	return s.or(temp)
}

// source returns a value as the operand that may be memory, by way of temp if it must.
func (c *compiler) source(s *slot, temp int) operand {
	if s.literal != nil || s.class == mask || s.home.broadcast && !c.wide {
		return register(c.inRegister(s, temp))
	}
	return s.operand()
}

// result puts what is in register r where a value lives.
func (c *compiler) result(s *slot, r int) {
	switch {
	case s.reg != none:
		c.fetch(s.class, s.reg, register(r))
	case s.class == general:
		c.general(r, s.home, 0, 0x89)
	case s.class == mask:
		c.vex(kmovStore, 0, r, 0, s.home)
	default:
		c.vector(vmovupsStore, r, 0, s.home)
	}
}

// target returns the register in which to make a value.
func (c *compiler) target(s *slot) int {
	return s.or([...]int{general: rax, vector: c.temp[0], mask: maskTemp}[s.class])
}

func (c *compiler) move(to, from *slot) { c.result(to, c.inRegister(from, c.target(to))) }
