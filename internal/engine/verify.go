package engine

import (
	"fmt"
	"math"

	"github.com/forebay-hydro/forebay/internal/image"
	"github.com/forebay-hydro/forebay/internal/x86"
)

const (
	// probes is the number of points at which a user's function is compared with its translation.
	probes = 5
	// leastProbed is the least budget that spares the calls for that.
	leastProbed = 20 * probes
)

// verify compares the plain function with its translation at a few points. They
// differ if the source has changed since the build, if an int overflows 32 bits,
// or if float32 drowns the function's variation. A minority may differ, since
// rounding can tip a point over a step.
func (p *Plan) verify() error {
	sets := x86.Sets()
	if len(sets) == 0 || p.Budget < leastProbed {
		return nil
	}
	unit, err := p.Pool.Bare()
	if err != nil {
		return err
	}
	code, err := compiled(unit.Program, sets[0], unit.Width, len(p.Pool.Lower))
	if err != nil {
		return nil // where code cannot be made, the winner's float64 score is the only check
	}
	unit.Image.Finish(image.Aligned(unit.Image.Len()))
	var plain, single [2][probes]float64
	random, words := Random{1}, unit.Image.Words
	for k := range probes {
		x, bits := p.Pool.probe(&random)
		p.Outside++
		if err := Guard(x, func() { plain[0][k], plain[1][k] = p.Pool.Goal.Objective(x), p.Pool.Goal.Violation(x) }); err != nil {
			return err
		}
		if code.Call(words, nil, bits); words[image.TrapWord] != 0 {
			return fmt.Errorf("%s, in float32 though not in float64", unit.Traps[words[image.TrapWord]-1])
		}
		for i := range single {
			single[i][k] = float64(math.Float32frombits(words[image.ValueWord+i]))
		}
	}
	for i, name := range []string{"objective", "sum of the constraints' excesses"} {
		if k := disagreement(plain[i], single[i]); k >= 0 {
			return fmt.Errorf("the %s is %.9g at a trial point, but %.9g when translated: it needs float64 or 64-bit integers, or its source has changed since the build", name, plain[i][k], single[i][k])
		}
	}
	return nil
}

// probe returns a random point that float32 can hold, if the bounds allow, and its bits.
func (p *Pool) probe(random *Random) (x []float64, bits []uint32) {
	for d := range p.Lower {
		v := float32(p.Sample(d, random.Uniform(1)))
		x, bits = append(x, p.Clamp(d, float64(v))), append(bits, math.Float32bits(v))
	}
	return x, bits
}

// disagreement returns a point at which two samples differ if most do, or else -1.
func disagreement(plain, single [probes]float64) int {
	low, high := math.Inf(1), math.Inf(-1)
	for _, v := range plain {
		if !math.IsNaN(v) && !math.IsInf(v, 0) {
			low, high = min(low, v), max(high, v)
		}
	}
	tolerance := 1e-3 * (high - low)
	if low == high {
		tolerance = 1e-4 * math.Abs(low)
	}
	const smallest = 0x1p-126
	underflows := max(-low, high) < smallest
	count, last := 0, -1
	for k, v := range plain {
		if w := single[k]; v != w && (underflows || !(math.Abs(v-w) <= tolerance)) && !(math.IsNaN(v) && math.IsNaN(w)) {
			count, last = count+1, k
		}
	}
	if count <= probes/2 {
		return -1
	}
	return last
}
