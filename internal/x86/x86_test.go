package x86

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/forebay-hydro/forebay/internal/image"
	"github.com/forebay-hydro/forebay/internal/ir"
)

// A term is a value of a random program, and what its lanes must hold. Those
// are small whole numbers, so that no rounding depends on how code is fused.
type term struct {
	value *ir.Value
	lanes [image.Lanes]float32
}

// A draft is a random program under way.
type draft struct {
	*ir.Builder
	random *rand.Rand
	words  []uint32
	terms  []term
	width  int
}

const inputWords = 64 * image.Lanes

func newDraft(seed uint64, width int) *draft {
	d := &draft{Builder: ir.NewBuilder(), random: rand.New(rand.NewPCG(seed, 0)), words: image.Aligned(4 * inputWords), width: width}
	for i := image.Lanes; i < inputWords; i++ {
		d.words[i] = math.Float32bits(float32(d.random.IntN(60) - 10))
	}
	return d
}

func (d *draft) word(address int) float32 { return math.Float32frombits(d.words[address]) }

func derived(v *ir.Value, lane func(i int) float32) term {
	t := term{value: v}
	for i := range t.lanes {
		t.lanes[i] = lane(i)
	}
	return t
}

func (d *draft) constant(x float32) term {
	return derived(d.Float(float64(x)), func(int) float32 { return x })
}

// operand returns a new input or an earlier term, which may be old enough to have lost its register.
func (d *draft) operand() term {
	address := image.Lanes * (1 + d.random.IntN(40))
	switch kind := d.random.IntN(10); {
	case kind == 0:
		return d.constant(float32(d.random.IntN(9) - 3))
	case kind == 1:
		return derived(d.Read(ir.Load, ir.Float, ir.Data, d.Int(address), nil, 0), func(int) float32 { return d.word(address) })
	case kind <= 3 || len(d.terms) == 0:
		return derived(d.Read(ir.LoadLanes, ir.Float, ir.Data, d.Int(address), nil, 0), func(i int) float32 { return d.word(address + i) })
	case kind <= 7:
		return d.terms[len(d.terms)-1-d.random.IntN(min(len(d.terms), 3))]
	}
	return d.terms[d.random.IntN(len(d.terms))]
}

func (d *draft) binary(op ir.Op, x, y term) term {
	return derived(d.Binary(op, x.value, y.value), func(i int) float32 {
		a, b := x.lanes[i], y.lanes[i]
		return map[ir.Op]float32{ir.Add: a + b, ir.Sub: a - b, ir.Mul: a * b, ir.Min: min(a, b), ir.Max: max(a, b)}[op]
	})
}

func (d *draft) clamp(x term, lower, upper float32) term {
	return d.binary(ir.Min, d.binary(ir.Max, x, d.constant(lower)), d.constant(upper))
}

// condition returns a Bool whose lanes are 0 or 1.
func (d *draft) condition() term {
	x, y := d.operand(), d.operand()
	if d.random.IntN(3) == 0 {
		p, q := d.condition(), derived(d.Binary(ir.Ne, x.value, y.value), func(i int) float32 { return min(max(x.lanes[i]-y.lanes[i], y.lanes[i]-x.lanes[i]), 1) })
		return derived(d.Binary(ir.And, p.value, q.value), func(i int) float32 { return p.lanes[i] * q.lanes[i] })
	}
	return derived(d.Binary(ir.Lt, x.value, y.value), func(i int) float32 { return min(max(y.lanes[i]-x.lanes[i], 0), 1) })
}

func (d *draft) step() term {
	x := d.operand()
	switch kind := d.random.IntN(8); {
	case kind == 0:
		cond, y := d.condition(), d.operand()
		if d.random.IntN(2) == 0 {
			y = d.binary(ir.Add, x, y)
		}
		return derived(d.Select(cond.value, y.value, x.value), func(i int) float32 { return x.lanes[i] + cond.lanes[i]*(y.lanes[i]-x.lanes[i]) })
	case kind == 1 && x.value.Varying:
		table, span := image.Lanes*(1+d.random.IntN(2)), 2+d.random.IntN(4*d.width)
		x = d.clamp(x, 0, float32(span-1))
		return derived(d.Read(ir.Lookup, ir.Float, ir.Data, d.Int(table), d.Unary(ir.ToInt, x.value), span), func(i int) float32 { return d.word(table + int(x.lanes[i])) })
	}
	return d.binary([]ir.Op{ir.Add, ir.Sub, ir.Mul, ir.Min, ir.Max}[d.random.IntN(5)], x, d.operand())
}

// Random code meets the pairings of registers that no model happens to.
func TestRandomCodeComputesWhatItSays(t *testing.T) {
	for _, set := range Sets() {
		for seed := range uint64(400) {
			d := newDraft(seed, set.Width())
			var stored []term
			for range 1 + d.random.IntN(150) {
				next := d.step()
				if slices.Min(next.lanes[:]) < -999 || slices.Max(next.lanes[:]) > 999 {
					next = d.clamp(next, -999, 999)
				}
				if d.terms = append(d.terms, next); d.random.IntN(3) == 0 {
					d.Write(ir.StoreLanes, ir.State, d.Int(inputWords+image.Lanes*len(stored)), next.value, d.Bool(true))
					stored = append(stored, next)
				}
			}
			f, err := Compile(d.Finish(d.width, 0), set, 0)
			if err != nil {
				t.Fatal(err)
			}
			f.Call(d.words, nil, nil)
			for k, want := range stored {
				for lane, x := range want.lanes[:d.width] {
					if got := d.word(inputWords + image.Lanes*k + lane); got != x {
						t.Fatalf("%v, seed %d: lane %d of result %d is %v; want %v", set, seed, lane, k, got, x)
					}
				}
			}
		}
	}
}
