package x86

import "encoding/binary"

// General registers with a fixed job. The first three are temporaries.
const (
	rax     = 0
	rcx     = 1
	rdx     = 2
	scratch = 6 // rsi
	data    = 7 // rdi
)

// An operand is a register or a place in memory.
type operand struct {
	memory bool
	reg    int // for memory the base, or pool
	index  int // scaled by 4, or none
	disp   int
	// broadcast marks one word that stands for a whole vector.
	broadcast bool
}

const (
	pool = -1 // a base: the start of the code, before which the constants lie
	none = -1
)

func register(r int) operand    { return operand{reg: r} }
func at(base, disp int) operand { return operand{memory: true, reg: base, index: none, disp: disp} }

// An opcode is a vector instruction, in the terms of Intel's manual: an implied
// prefix (none, 66, F3), a map (0F, 0F38, 0F3A) and a byte.
type opcode struct{ prefix, table, code byte }

var (
	vmovupsLoad  = opcode{0, 1, 0x10}
	vmovupsStore = opcode{0, 1, 0x11}
	vmovssStore  = opcode{2, 1, 0x11}
	vmovdIn      = opcode{1, 1, 0x6e}
	vmovdOut     = opcode{1, 1, 0x7e}
	vbroadcastss = opcode{1, 2, 0x18}
	vpbroadcastd = opcode{1, 2, 0x7c} // from a general register
	vsqrtps      = opcode{0, 1, 0x51}
	vroundps     = opcode{1, 3, 0x08}
	vcvtdq2ps    = opcode{0, 1, 0x5b}
	vcvttps2dq   = opcode{2, 1, 0x5b}
	vcvttss2si   = opcode{2, 1, 0x2c}
	vucomiss     = opcode{0, 1, 0x2e}
	vxorps       = opcode{0, 1, 0x57}
	vshiftByte   = opcode{1, 1, 0x72}
	vcmpps       = opcode{0, 1, 0xc2}
	vpcmpd       = opcode{1, 3, 0x1f}
	vpcmpud      = opcode{1, 3, 0x1e}
	vpcmpeqd     = opcode{1, 1, 0x76}
	vpcmpgtd     = opcode{1, 1, 0x66}
	vpmaxud      = opcode{1, 2, 0x3f}
	vblendmps    = opcode{1, 2, 0x65}
	vblendvps    = opcode{1, 3, 0x4a}
	vpermps      = opcode{1, 2, 0x16}
	vpermt2ps    = opcode{1, 2, 0x7f}
	vgatherdps   = opcode{1, 2, 0x92}
	vmovmskps    = opcode{0, 1, 0x50}
	vtestps      = opcode{1, 2, 0x0e}
	knot         = opcode{0, 1, 0x44}
	kortest      = opcode{0, 1, 0x98}
	kmovLoad     = opcode{0, 1, 0x90}
	kmovStore    = opcode{0, 1, 0x91}
	kmovIn       = opcode{0, 1, 0x92}
	kmovOut      = opcode{0, 1, 0x93}
)

// A condition is the low four bits of a conditional jump. Its opposite differs in the last.
type condition byte

const (
	below        condition = 0x2
	aboveOrEqual condition = 0x3
	equal        condition = 0x4
	notEqual     condition = 0x5
	above        condition = 0x7
	less         condition = 0xc
	lessOrEqual  condition = 0xe
	greater      condition = 0xf
	always       condition = 0x10
)

// An assembler encodes instructions.
type assembler struct {
	code []byte
	wide bool // AVX-512
}

func (a *assembler) bytes(b ...byte) { a.code = append(a.code, b...) }
func (a *assembler) word(n int)      { a.code = binary.LittleEndian.AppendUint32(a.code, uint32(n)) }

func bit(n, position int) byte { return byte(max(n, 0) >> position & 1) }

// extensions returns the X and B bits of an operand.
func (o operand) extensions() (x, b byte) {
	if o.memory {
		return bit(o.index, 3), bit(o.reg, 3)
	}
	return bit(o.reg, 4), bit(o.reg, 3)
}

// modrm writes the operand bytes; trailing more bytes will end the instruction.
// A displacement of one byte counts the instruction's units.
func (a *assembler) modrm(reg int, o operand, unit, trailing int) {
	r := byte(reg&7) << 3
	switch {
	case !o.memory:
		a.bytes(0xc0 | r | byte(o.reg&7))
	case o.reg == pool:
		a.bytes(r | 5)
		a.word(o.disp - (len(a.code) + 4 + trailing))
	case int(int8(o.disp/unit))*unit == o.disp:
		a.place(0x40|r, o)
		a.bytes(byte(o.disp / unit))
	default:
		a.place(0x80|r, o)
		a.word(o.disp)
	}
}

// place writes a memory operand's registers.
func (a *assembler) place(modrm byte, o operand) {
	if o.index == none {
		a.bytes(modrm | byte(o.reg&7))
	} else {
		a.bytes(modrm|4, 0x80|byte(o.index&7)<<3|byte(o.reg&7))
	}
}

// general writes a 32-bit instruction on general registers; the caller adds trailing bytes.
func (a *assembler) general(reg int, o operand, trailing int, code ...byte) {
	x, b := o.extensions()
	a.bytes(0x40 | bit(reg, 3)<<2 | x<<1 | b)
	a.bytes(code...)
	a.modrm(reg, o, 1, trailing)
}

// general64 is general for 64 bits.
func (a *assembler) general64(reg int, o operand, code ...byte) {
	start := len(a.code)
	a.general(reg, o, 0, code...)
	a.code[start] |= 8
}

// immediate writes a general instruction that ends in a 32-bit constant.
func (a *assembler) immediate(code byte, reg int, o operand, n int) {
	a.general(reg, o, 4, code)
	a.word(n)
}

// vex writes an instruction of 128 bits, or 256 if long is 1.
func (a *assembler) vex(op opcode, long byte, reg, second int, o operand, imm ...byte) {
	x, b := o.extensions()
	a.bytes(0xc4, (bit(reg, 3)<<7|x<<6|b<<5)^0xe0|op.table, byte(^second&15)<<3|long<<2|op.prefix, op.code)
	a.modrm(reg, o, 1, len(imm))
	a.bytes(imm...)
}

// evex writes an instruction of 128 bits, or 512 if long is 2, that merges under mask register k.
func (a *assembler) evex(op opcode, long byte, k, reg, second int, o operand, imm ...byte) {
	x, b := o.extensions()
	last := long<<5 | (bit(second, 4)^1)<<3 | byte(k)
	if o.broadcast {
		last |= 0x10
	}
	a.bytes(0x62, (bit(reg, 3)<<7|x<<6|b<<5|bit(reg, 4)<<4)^0xf0|op.table, byte(^second&15)<<3|4|op.prefix, last, op.code)
	unit := line
	if o.broadcast || long != 2 || op == vbroadcastss || op == vgatherdps {
		unit = 4
	}
	a.modrm(reg, o, unit, len(imm))
	a.bytes(imm...)
}

// vector writes an instruction on whole vectors.
func (a *assembler) vector(op opcode, reg, second int, o operand, imm ...byte) {
	if a.wide {
		a.evex(op, 2, 0, reg, second, o, imm...)
	} else {
		a.vex(op, 1, reg, second, o, imm...)
	}
}

// lowest writes an instruction on the lowest lane.
func (a *assembler) lowest(op opcode, reg int, o operand) {
	if o.broadcast = false; a.wide {
		a.evex(op, 0, 0, reg, 0, o)
	} else {
		a.vex(op, 0, reg, 0, o)
	}
}

// jump writes a jump and returns the place to give to land.
func (a *assembler) jump(when condition) int {
	if when == always {
		a.bytes(0xe9)
	} else {
		a.bytes(0x0f, 0x80|byte(when))
	}
	a.word(0)
	return len(a.code)
}

// land points a jump at a place in the code.
func (a *assembler) land(jump, target int) {
	binary.LittleEndian.PutUint32(a.code[jump-4:], uint32(target-jump))
}
