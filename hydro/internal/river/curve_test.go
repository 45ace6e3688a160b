package river

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestEveryFormOfACurveGoesThroughItsPoints(t *testing.T) {
	random, forms := rand.New(rand.NewPCG(1, 1)), map[string]int{}
	for range 500 {
		x, y := []float64{1000 * random.NormFloat64()}, []float64{100}
		crowding := 3 * random.Float64()
		for range 1 + random.IntN(30) {
			x = append(x, x[len(x)-1]+100*math.Exp(crowding*random.Float64()))
			y = append(y, y[len(y)-1]+10*random.NormFloat64())
		}
		c, form := NewCurve(x, y), "searched"
		if c.bent {
			form = "bent"
		} else if len(c.cells.knot) > 0 {
			form = "cells"
		}
		forms[form]++
		for k := range len(x) - 1 {
			shares := []float64{0, 1e-9, random.Float64(), 1}
			if k == 0 {
				shares = append(shares, -50)
			}
			if k == len(x)-2 {
				shares = append(shares, 50)
			}
			for _, share := range shares {
				at, want := x[k]+share*(x[k+1]-x[k]), y[k]+share*(y[k+1]-y[k])
				if got, midway := c.At(at), c.Midway(at-70, at+70); !(math.Abs(got-want) < 1e-9 && math.Abs(midway-want) < 1e-9) {
					t.Fatalf("%s curve through %v and %v, at %v: got %v and midway %v; want %v", form, x, y, at, got, midway, want)
				}
			}
		}
		if got := c.At(math.NaN()); !math.IsNaN(got) {
			t.Fatalf("%s curve at NaN: got %v", form, got)
		}
	}
	if len(forms) != 3 {
		t.Errorf("the curves had the forms %v; want all three", forms)
	}
}
