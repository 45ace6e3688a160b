// Package ir is the intermediate form between Go source and its targets: a
// list of 32-bit operations with structured control flow and no calls.
//
// A value is uniform, the same in all vector lanes, or varying. Only uniform
// values steer control flow. A value may be read after the If that defines it;
// where that If was skipped it holds rubbish, which the reader must discard.
package ir

import "math"

// A Type is the kind of a value. Every value is 32 bits wide in each lane.
type Type uint8

// The types. An Int is signed or not as its operation says.
const (
	Void Type = iota
	Float
	Int
	Bool
)

// A Space is a kind of memory. Addresses count 32-bit words.
type Space uint8

// The spaces. Data and State share one array, the image.
const (
	Data  Space = iota // never written
	State              // written by the search
	Local              // a thread's or work item's own
	Point              // the argument of a bare objective; never written
)

// An Op is an operation. A, B and C below are its arguments.
type Op uint8

// The operations.
const (
	Nop   Op = iota
	Const    // the bits in Imm; not listed in the code
	Var      // a variable; not listed in the code
	Set      // A = B, for a Var A
	Param    // the kernel's argument number Imm
	Copy
	Splat // A in every lane
	Iota  // the number of the lane

	Add
	Sub
	Mul
	Div // for an Int, B is neither 0 nor -1
	Rem
	UDiv
	URem
	Min // A < B ? A : B
	Max // A > B ? A : B
	And
	Or
	Xor
	Shl // B is from 0 to 31
	Shr
	Sar
	Sqrt
	Floor
	Round     // to the nearest, ties to even
	MulAdd    // A*B + C
	MulSub    // A*B - C
	NegMulAdd // C - A*B
	ToFloat
	ToInt
	Bits // A's bits as the other type
	Call // stands for Exp or the like, in code that is only measured

	Eq
	Ne
	Lt
	Le
	Below // Lt, unsigned
	Not
	Any    // whether A holds in some lane
	Select // A ? B : C

	// The address of these is A + Imm.
	Load       // one word
	LoadLanes  // a word a lane
	Lookup     // word B of a table of Span words; any B is safe
	Gather     // A is varying; only in the lanes B
	Store      // B
	StoreLanes // B, in the lanes C
	Scatter    // B, in the lanes C; A is varying
	Foreign    // the user's OpenCL C at Span numbers that lie B words apart

	If // A
	Else
	End
	Loop
	Break  // leaves the innermost Loop if A
	Repeat // ends a Loop
	Trap   // if A, stores Imm in the image's first word and goes to the next Rescue
	Rescue
	Barrier
)

// A Value is an operation and its result.
type Value struct {
	key
	// Most, if not negative, says that an Int lies from 0 to Most.
	Most int64
	// Clean says that a Float is not NaN.
	Clean bool
	// Region, if not 0, says that a memory operation is apart from those of other regions.
	Region int
	// ID numbers the values of a finished program, constants aside, from 0.
	ID int

	hidden bool // not to be reused
}

// key is what makes two values the same.
type key struct {
	Op      Op
	Type    Type
	Varying bool
	Space   Space
	Imm     int32
	Span    int32
	epoch   int32
	// Args of a varying operation are varying or constant, but for addresses.
	Args [3]*Value
}

// A Program is finished code.
type Program struct {
	Code []*Value
	// Values is the number of IDs in use.
	Values int
	// Width is the number of lanes, and Local the words of that space.
	Width, Local int
}

// IsConst reports whether v is a constant.
func (v *Value) IsConst() bool { return v.Op == Const }

// Is reports whether v is the Int or Bool constant n.
func (v *Value) Is(n int32) bool { return v.Op == Const && v.Imm == n }

// Float returns the value of a Float constant.
func (v *Value) Float() float32 { return math.Float32frombits(uint32(v.Imm)) }

// derive returns a new value of one argument.
func derive(op Op, t Type, varying bool, arg *Value) *Value {
	return &Value{key: key{Op: op, Type: t, Varying: varying, Args: [3]*Value{arg}}, Most: -1}
}

// Narrow returns the float32 nearest to x. What is finite stays so.
func Narrow(x float64) float32 {
	switch {
	case x > math.MaxFloat32 && x <= math.MaxFloat64:
		return math.MaxFloat32
	case x < -math.MaxFloat32 && x >= -math.MaxFloat64:
		return -math.MaxFloat32
	}
	return float32(x)
}
