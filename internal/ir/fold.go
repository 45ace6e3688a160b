package ir

import (
	"math"
	"math/bits"
)

// Binary returns x op y, for an arithmetic, logical or comparing op.
func (b *Builder) Binary(op Op, x, y *Value) *Value {
	if x.IsConst() && y.IsConst() {
		if x.Type == Float {
			return b.foldFloats(op, x.Float(), y.Float())
		}
		return b.foldInts(op, x.Type, x.Imm, y.Imm)
	}
	if x.IsConst() && Commutes(op, x.Type) {
		x, y = y, x
	}
	var simpler *Value
	switch x.Type {
	case Float:
		simpler = b.simplifyFloat(op, x, y)
	case Int:
		simpler = b.simplifyInt(op, x, y)
	default:
		simpler = b.simplifyBool(op, x, y)
	}
	switch {
	case simpler != nil:
		return simpler
	case op >= Eq:
		return b.lanewise(op, Bool, x, y)
	}
	return b.lanewise(op, x.Type, x, y)
}

// Commutes reports whether op's arguments of type t may change places.
func Commutes(op Op, t Type) bool {
	switch op {
	case Add, Mul, And, Or, Xor, Eq, Ne:
		return true
	}
	return t == Int && (op == Min || op == Max)
}

func (b *Builder) foldFloats(op Op, x, y float32) *Value {
	switch op {
	case Add:
		return b.float(x + y)
	case Sub:
		return b.float(x - y)
	case Mul:
		return b.float(x * y)
	case Div:
		return b.float(x / y)
	case And, Or, Xor:
		return b.foldInts(op, Float, int32(math.Float32bits(x)), int32(math.Float32bits(y)))
	}
	return order(b, op, x, y, b.float)
}

func (b *Builder) foldInts(op Op, t Type, x, y int32) *Value {
	var z int32
	switch op {
	case Add:
		z = x + y
	case Sub:
		z = x - y
	case Mul:
		z = x * y
	case Div:
		z = x / y
	case Rem:
		z = x % y
	case UDiv:
		z = int32(uint32(x) / uint32(y))
	case URem:
		z = int32(uint32(x) % uint32(y))
	case And:
		z = x & y
	case Or:
		z = x | y
	case Xor:
		z = x ^ y
	case Shl:
		z = x << y
	case Shr:
		z = int32(uint32(x) >> y)
	case Sar:
		z = x >> y
	case Below:
		return b.Bool(uint32(x) < uint32(y))
	default:
		return order(b, op, x, y, func(z int32) *Value { return b.constant(t, z) })
	}
	return b.constant(t, z)
}

// order folds the operations that compare.
func order[T int32 | float32](b *Builder, op Op, x, y T, constant func(T) *Value) *Value {
	switch {
	case op == Min && x < y, op == Max && x > y:
		return constant(x)
	case op == Min, op == Max:
		return constant(y)
	}
	return b.Bool(op == Eq && x == y || op == Ne && x != y || op == Lt && x < y || op == Le && x <= y)
}

// simplifyFloat keeps every result but the sign of a zero.
func (b *Builder) simplifyFloat(op Op, x, y *Value) *Value {
	if !y.IsConst() {
		return nil
	}
	c := float64(y.Float())
	fraction, exponent := math.Frexp(c)
	switch {
	case c == 0 && (op == Add || op == Sub), c == 1 && (op == Mul || op == Div):
		return x
	case op == Div && math.Abs(fraction) == 0.5 && exponent > -100 && exponent < 100:
		return b.Binary(Mul, x, b.Float(1/c))
	}
	return nil
}

// split returns an Int as a value plus a constant.
func (b *Builder) split(v *Value) (*Value, int32) {
	switch {
	case v.IsConst():
		return b.Int(0), v.Imm
	case v.Op == Add && v.Args[1].IsConst():
		return v.Args[0], v.Args[1].Imm
	}
	return v, 0
}

// simplifyInt moves constant terms outwards, where addresses absorb them.
func (b *Builder) simplifyInt(op Op, x, y *Value) *Value {
	p, c := b.split(x)
	q, d := b.split(y)
	switch {
	case y.Is(0) && (op == Add || op == Sub || op == Or || op == Xor || op == Shl || op == Shr || op == Sar):
		return x
	case y.Is(0) && (op == Mul || op == And):
		return y
	case y.Is(1) && (op == Mul || op == Div || op == UDiv):
		return x
	case y.Is(1) && (op == Rem || op == URem), x == y && op == Sub:
		return b.Int(0)
	case x == y && op >= Eq:
		return b.Bool(op == Eq || op == Le)
	case op == Sub && x.Op == Add && x.Args[0] == y:
		return x.Args[1]
	case op == Add && (c != 0 || d != 0 && !y.IsConst()), op == Sub && !x.IsConst() && (c != 0 || d != 0):
		return b.Binary(Add, b.Binary(op, p, q), b.foldInts(op, Int, c, d))
	case !y.IsConst():
		return nil
	case op == Mul && c != 0:
		return b.Binary(Add, b.Binary(Mul, p, y), b.Int(int(c*d)))
	case op == Mul && x.Op == Mul && x.Args[1].IsConst():
		return b.Binary(Mul, x.Args[0], b.Int(int(x.Args[1].Imm*d)))
	case d <= 0 || d&(d-1) != 0:
		return nil
	case op == UDiv, op == Div && x.Most >= 0:
		return b.Binary(Shr, x, b.Int(bits.TrailingZeros32(uint32(d))))
	case op == URem, op == Rem && x.Most >= 0:
		return b.Binary(And, x, b.Int(int(d-1)))
	}
	return nil
}

func (b *Builder) simplifyBool(op Op, x, y *Value) *Value {
	opposite := x.Op == Not && x.Args[0] == y || y.Op == Not && y.Args[0] == x
	switch {
	case op == Eq:
		return b.Not(b.Binary(Xor, x, y))
	case op == Ne:
		return b.Binary(Xor, x, y)
	case op == And && y.Is(1), op != And && y.Is(0), op != Xor && x == y:
		return x
	case op == Xor && y.Is(1):
		return b.Not(x)
	case y.IsConst():
		return y
	case opposite:
		return b.Bool(op != And)
	case op == Or && y.Op == And && y.Args[0].Op == Not && y.Args[0].Args[0] == x:
		return b.Binary(Or, x, y.Args[1])
	case op == Or && x.Op == And && x.Args[0].Op == Not && x.Args[0].Args[0] == y:
		return b.Binary(Or, y, x.Args[1])
	}
	return nil
}

// Not returns the opposite of x.
func (b *Builder) Not(x *Value) *Value {
	switch {
	case x.IsConst():
		return b.Bool(x.Is(0))
	case x.Op == Not:
		return x.Args[0]
	}
	return b.lanewise(Not, Bool, x)
}

// Any returns whether x holds in some lane.
func (b *Builder) Any(x *Value) *Value {
	if !x.Varying {
		return x
	}
	return b.pure(key{Op: Any, Type: Bool, Args: [3]*Value{x}})
}

// Select returns x where cond holds and y elsewhere.
func (b *Builder) Select(cond, x, y *Value) *Value {
	switch {
	case cond.Is(1) || x == y:
		return x
	case cond.Is(0):
		return y
	case x.Type == Bool && (y.Is(0) || y == cond):
		return b.Binary(And, cond, x)
	case x.Type == Bool && (x.Is(1) || x == cond):
		return b.Binary(Or, cond, y)
	case x.Type == Bool && x.Is(0):
		return b.Binary(And, b.Not(cond), y)
	case x.Type == Bool:
		return b.Binary(Or, b.Binary(And, cond, x), b.Binary(And, b.Not(cond), y))
	case cond.Op == Ne && cond.Args[0] == y && cond.Args[1] == y && x == b.Float(math.Inf(1)): // Min does so with a NaN
		return b.Binary(Min, y, x)
	case cond.Op == Not:
		return b.Select(cond.Args[0], y, x)
	case x.Op == Select && x.Args[0] == cond:
		return b.Select(cond, x.Args[1], y)
	case y.Op == Select && y.Args[0] == cond:
		return b.Select(cond, x, y.Args[2])
	}
	return b.lanewise(Select, x.Type, cond, x, y)
}

// Unary returns a Sqrt, Floor, Round, ToFloat, ToInt or Bits of x.
func (b *Builder) Unary(op Op, x *Value) *Value {
	t := Float
	if op == ToInt || op == Bits && x.Type == Float {
		t = Int
	}
	if !x.IsConst() {
		return b.lanewise(op, t, x)
	}
	switch f := float64(x.Float()); op {
	case Sqrt:
		return b.Float(math.Sqrt(f))
	case Floor:
		return b.Float(math.Floor(f))
	case Round:
		return b.Float(math.RoundToEven(f))
	case ToFloat:
		return b.Float(float64(x.Imm))
	case ToInt:
		return b.Int(int(int32(f)))
	}
	return b.constant(t, x.Imm)
}
