package river

// This file is translated to vector code and OpenCL C, so what searches call keeps to the Go subset.

// Curve is a piecewise linear function that continues along its end segments.
// Its tables have one entry a segment, and a power of two of them.
type Curve struct {
	Knot      []float64 // where each segment starts; the first is not read
	Intercept []float64
	Slope     []float64

	// Most curves are also stated in a form that needs no search for the segment.
	// One of few segments is a line with bends: base + Slope[0]·x + Σ bend[k]·max(x, Knot[k+1]).
	bent bool
	base float64
	bend []float64
	// One whose knots do not crowd together has cells.
	cells cells
}

// cells cut a curve's axis evenly, so that each is a line with one bend at most.
// Those are functions of the place scale·x + offset, whose whole part is the cell.
type cells struct {
	scale, offset           float64
	halfScale               float64
	base, slope, bend, knot []float64
}

// NewCurve returns the curve through points whose x rise. One point gives a constant.
func NewCurve(x, y []float64) Curve {
	if len(x) == 1 {
		return Curve{Knot: []float64{x[0]}, Intercept: []float64{y[0]}, Slope: []float64{0}}
	}
	var c Curve
	for i := 0; i < len(x)-1 || i&(i-1) != 0; i++ {
		j := min(i, len(x)-2) // the last segment is repeated up to a power of two
		slope := (y[j+1] - y[j]) / (x[j+1] - x[j])
		c.Knot = append(c.Knot, x[j])
		c.Intercept = append(c.Intercept, y[j]-slope*x[j])
		c.Slope = append(c.Slope, slope)
	}
	const mostBends, mostCells = 2, 128
	bends := len(x) - 2
	c.bent, c.base = bends <= mostBends, c.Intercept[0]
	for k := 1; c.bent && k <= bends; k++ {
		bend := c.Slope[k] - c.Slope[k-1]
		c.bend, c.base = append(c.bend, bend), c.base-bend*c.Knot[k]
	}
	for n := bends; !c.bent && c.cells.knot == nil && n <= min(max(3*bends, 16), mostCells); n++ {
		c.cells = c.cut(n, bends)
	}
	return c
}

// cut returns n cells with the first and last bend in the outer two, or none if two bends would share one.
func (c *Curve) cut(n, bends int) cells {
	g := cells{scale: float64(n-1) / (c.Knot[bends] - c.Knot[1])}
	g.offset, g.halfScale = 0.5-g.scale*c.Knot[1], g.scale/2
	k := 0 // the segment in which a cell starts
	for i := range n {
		slope, bend, knot := c.Slope[k]/g.scale, 0.0, 0.0
		base := c.Intercept[k] - slope*g.offset
		if k < bends && int(g.scale*c.Knot[k+1]+g.offset) == i {
			k++
			bend, knot = c.Slope[k]/g.scale-slope, g.scale*c.Knot[k]+g.offset
		}
		g.base, g.slope, g.bend, g.knot = append(g.base, base-bend*knot), append(g.slope, slope), append(g.bend, bend), append(g.knot, knot)
	}
	if k < bends {
		return cells{}
	}
	return g
}

// Segment returns the index of the segment that holds x.
//
//forebay:unchecked
func (c *Curve) Segment(x float64) int {
	i := 0
	for step := len(c.Knot) / 2; step > 0; step /= 2 {
		if x >= c.Knot[i+step] {
			i += step
		}
	}
	return i
}

// At returns the curve's value at x.
//
//forebay:unchecked
func (c *Curve) At(x float64) float64 { return c.at(x, c.cells.scale*x+c.cells.offset) }

// Midway returns the curve's value midway between a and b.
//
//forebay:unchecked
func (c *Curve) Midway(a, b float64) float64 {
	return c.at((a+b)*0.5, c.cells.halfScale*(a+b)+c.cells.offset)
}

// at returns the value at x, which is at a place among the cells.
//
//forebay:unchecked
func (c *Curve) at(x, place float64) float64 {
	switch g := &c.cells; {
	case c.bent:
		y := c.base
		for k, bend := range c.bend {
			y += bend * max(x, c.Knot[k+1])
		}
		return y + c.Slope[0]*x
	case len(g.knot) > 0:
		i := min(max(int(place), 0), len(g.knot)-1)
		return g.base[i] + g.slope[i]*place + g.bend[i]*max(place, g.knot[i])
	}
	i := c.Segment(x)
	return c.Intercept[i] + c.Slope[i]*x
}
