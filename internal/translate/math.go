package translate

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing/fstest"

	"github.com/forebay-hydro/forebay/internal/gosource"
	"github.com/forebay-hydro/forebay/internal/ir"
	"github.com/forebay-hydro/forebay/internal/translate/vmath"
)

const (
	vmathPath  = "github.com/forebay-hydro/forebay/internal/translate/vmath"
	enginePath = "github.com/forebay-hydro/forebay/internal/engine"
)

var transcendentals = strings.Fields("Cbrt Exp Exp2 Expm1 Log Log2 Log10 Log1p Sin Cos Tan Asin Acos Atan Sinh Cosh Tanh Erf Erfc Gamma")

func init() {
	gosource.Register(vmathPath, vmath.Source)
	gosource.Register("math", fstest.MapFS{"math.go": {Data: []byte(mathDeclarations())}})
}

// mathDeclarations returns the part of package math that the subset has, without bodies.
func mathDeclarations() string {
	var b strings.Builder
	b.WriteString(`package math
		const MaxInt, MinInt, MaxInt64, MinInt64 = 1<<63 - 1, -1 << 63, 1<<63 - 1, -1 << 63
		const MaxInt32, MinInt32, MaxUint32 = 1<<31 - 1, -1 << 31, 1<<32 - 1
		func FMA(x, y, z float64) float64
		func Inf(sign int) float64
		func NaN() float64
		func IsInf(x float64, sign int) bool
		func IsNaN(x float64) bool
		func Signbit(x float64) bool
		func Lgamma(x float64) (float64, int)
		func Sincos(x float64) (float64, float64)
		func Modf(x float64) (float64, float64)
		func Float32bits(x float32) uint32
		func Float32frombits(b uint32) float32
	`)
	for name, x := range map[string]float64{
		"E": math.E, "Pi": math.Pi, "Phi": math.Phi, "Sqrt2": math.Sqrt2, "SqrtE": math.SqrtE, "SqrtPi": math.SqrtPi, "SqrtPhi": math.SqrtPhi,
		"Ln2": math.Ln2, "Log2E": math.Log2E, "Ln10": math.Ln10, "Log10E": math.Log10E, "MaxFloat32": math.MaxFloat32, "MaxFloat64": math.MaxFloat64,
		"SmallestNonzeroFloat32": math.SmallestNonzeroFloat32, "SmallestNonzeroFloat64": math.SmallestNonzeroFloat64,
	} {
		fmt.Fprintf(&b, "const %s = %x\n", name, x)
	}
	for _, name := range append(strings.Fields("Abs Sqrt Floor Ceil Trunc Round RoundToEven"), transcendentals...) {
		fmt.Fprintf(&b, "func %s(x float64) float64\n", name)
	}
	for name := range strings.FieldsSeq("Pow Atan2 Hypot Mod Min Max Dim Copysign") {
		fmt.Fprintf(&b, "func %s(x, y float64) float64\n", name)
	}
	return b.String()
}

var mathOps = map[string]ir.Op{"Sqrt": ir.Sqrt, "Floor": ir.Floor, "RoundToEven": ir.Round, "Float32bits": ir.Bits, "Float32frombits": ir.Bits}

// intrinsic gives the result of a function whose own source is not what runs.
func (l *lowering) intrinsic(f function, args []value) (value, bool) {
	switch path := f.Package.Path; {
	case path == enginePath && f.Name == "Foreign":
		x := as[slice](l, args[0])
		return scalar{l.Read(ir.Foreign, ir.Float, x.first.space, x.first.base, l.Int(x.first.step), int(x.len.Imm))}, true
	case path == vmathPath && f.Name == "known":
		return scalar{l.Bool(as[scalar](l, args[0]).IsConst())}, true
	case path != "math":
		return nil, false
	case f.Name == "Abs":
		return scalar{l.Binary(ir.And, as[scalar](l, args[0]).Value, l.Unary(ir.Bits, l.Int(math.MaxInt32)))}, true
	case l.sketch && (f.Name == "Pow" || slices.Contains(transcendentals, f.Name)):
		return scalar{l.Call(as[scalar](l, args[0]).Value, as[scalar](l, args[len(args)-1]).Value)}, true
	case mathOps[f.Name] != ir.Nop:
		return scalar{l.Unary(mathOps[f.Name], as[scalar](l, args[0]).Value)}, true
	}
	return l.inline(function{Func: l.Embedded(vmathPath).Func(f.Name)}, args...), true
}
