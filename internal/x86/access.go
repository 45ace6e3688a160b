package x86

import (
	"slices"

	"github.com/forebay-hydro/forebay/internal/ir"
)

// fixedAddress returns the address of a memory operation, less its argument A.
func (c *compiler) fixedAddress(v *ir.Value) operand {
	switch disp := 4 * int(v.Imm); v.Space {
	case ir.Local:
		return at(scratch, c.local+disp)
	case ir.Point:
		return at(scratch, point+disp)
	default:
		return at(data, disp)
	}
}

// address returns the address of a memory operation whose A is uniform. It may use rcx.
func (c *compiler) address(in instruction) operand {
	o := c.fixedAddress(in.Value)
	switch a := in.args[0]; {
	case a.literal != nil:
	case in.Args[0].Most >= 0:
		o.index = c.inRegister(a, rcx)
	default:
		c.general64(rcx, a.operand(), 0x63) // movsxd
		o.index = rcx
	}
	return o
}

func (c *compiler) access(in instruction) {
	if in.result == nil {
		c.store(in)
		return
	}
	r := c.target(in.result)
	switch in.Op {
	case ir.Lookup:
		r = c.lookup(in, r)
	case ir.Gather:
		r = c.gather(in)
	default:
		o := c.address(in)
		o.broadcast = in.Op == ir.Load
		c.fetch(in.result.class, r, o)
	}
	c.result(in.result, r)
}

// lookup permutes the table a vector at a time, each replacing the lanes whose index has reached it.
func (c *compiler) lookup(in instruction, r int) int {
	table, index, done := c.address(in), c.inRegister(in.args[1], c.temp[1]), c.width
	from := func(word int) operand {
		if in.table != nil {
			return in.table[word/c.width].operand()
		}
		o := table
		o.disp += 4 * word
		return o
	}
	later := slices.Concat(in.table[min(len(in.table), 1):], in.edges)
	if int(in.Span) > c.width && (r == index || slices.ContainsFunc(later, func(s *slot) bool { return s.reg == r })) {
		r = c.temp[0] // the first step would overwrite what a later one reads
	}
	if c.wide && int(in.Span) > c.width {
		c.fetch(vector, r, from(0))
		c.vector(vpermt2ps, r, index, from(c.width))
		done += c.width
	} else {
		c.vector(vpermps, r, index, from(0))
	}
	for _, edge := range in.edges {
		if c.wide {
			c.vector(vpcmpd, maskTemp, index, edge.operand(), 6) // greater
			c.evex(vpermps, 2, maskTemp, r, index, from(done))
		} else {
			c.vector(vpcmpgtd, c.temp[3], index, c.source(edge, c.temp[3]))
			c.vector(vpermps, c.temp[2], index, from(done))
			c.vector(vblendvps, r, r, register(c.temp[2]), byte(c.temp[3]<<4))
		}
		done += c.width
	}
	return r
}

func (c *compiler) gather(in instruction) int {
	o, r := c.fixedAddress(in.Value), c.temp[0]
	o.index = c.inRegister(in.args[0], c.temp[1])
	c.vector(vxorps, r, r, register(r))
	if c.wide {
		c.into(maskTemp, in.args[1])
		c.evex(vgatherdps, 2, maskTemp, r, o.index&16, o) // the index's top bit goes with the second operand
	} else {
		c.into(c.temp[2], in.args[1])
		c.vector(vgatherdps, r, c.temp[2], o)
	}
	return r
}

func (c *compiler) store(in instruction) {
	if in.Op == ir.Scatter {
		c.scatter(in)
		return
	}
	o, v := c.address(in), in.args[1]
	switch {
	case v.class == general:
		c.general(c.inRegister(v, rax), o, 0, 0x89)
	case in.Op == ir.Store:
		c.lowest(vmovssStore, c.inRegister(v, c.temp[1]), o)
	case in.Args[2].Is(1):
		c.vector(vmovupsStore, c.inRegister(v, c.temp[1]), 0, o)
	case c.wide:
		c.evex(vmovupsStore, 2, c.inRegister(in.args[2], maskTemp), c.inRegister(v, c.temp[1]), 0, o)
	default: // the other lanes are this thread's too, and a masked store is slow
		c.fetch(vector, c.temp[0], o)
		c.blend(c.temp[0], in.args[2], c.temp[0], c.source(v, c.temp[1]))
		c.vector(vmovupsStore, c.temp[0], 0, o)
	}
}

func (c *compiler) scatter(in instruction) {
	address, value, o := c.stage(0, in.args[0]), c.stage(1, in.args[1]), c.fixedAddress(in.Value)
	if active := register(c.inRegister(in.args[2], c.predicateTemp())); c.wide {
		c.vex(kmovOut, 0, rdx, 0, active)
	} else {
		c.vector(vmovmskps, rdx, 0, active)
	}
	o.index = rcx
	for lane := range c.width {
		c.immediate(0xf7, 0, register(rdx), 1<<lane) // test
		over := c.jump(equal)
		c.general64(rcx, address(lane), 0x63)
		c.fetch(general, rax, value(lane))
		c.general(rax, o, 0, 0x89)
		c.land(over, len(c.code))
	}
}

// leaveInMemory skips the first of these instructions, which stands at a place
// in the code, if it loads a vector for the next one alone. That can read memory itself.
func (c *compiler) leaveInMemory(list []instruction, place int) bool {
	in := list[0]
	if in.Op != ir.LoadLanes || in.result.uses != 1 || in.result.end != place+1 {
		return false
	}
	direct := in.args[0].literal != nil || in.args[0].reg != none && in.Args[0].Most >= 0
	if op := list[1].Op; !direct || op < ir.Add || op > ir.Below {
		return false
	}
	in.result.reg, in.result.home = none, c.address(in)
	return true
}
