package ir

import (
	"cmp"
	"math"
	"slices"
)

const (
	countedTrips = 200 // are assumed of a loop that counts to an unknown number,
	otherTrips   = 10  // and these of one that halves or converges
	callWork     = 30
)

// Call returns a stand-in for a function of some Floats.
func (b *Builder) Call(args ...*Value) *Value { return b.lanewise(Call, Float, args...) }

// Work is the size of one run of a program.
type Work struct {
	Operations float64 // both sides of each branch included
	Repeats    float64 // how often an operation is done, on average
}

// Work estimates the program's size.
func (p *Program) Work() Work {
	type loop struct {
		work, trips float64
		test        *Value // that holds while it goes on
	}
	open := []loop{{}}
	for _, v := range p.Code {
		top := &open[len(open)-1]
		switch top.work++; v.Op {
		case Call:
			top.work += callWork
		case Loop:
			open = append(open, loop{trips: otherTrips})
		case Break:
			if top.test = v.Args[0]; top.test.Op == Not {
				top.test = top.test.Args[0]
			}
		case Set:
			if next := v.Args[1]; top.test != nil && (next.Op == Add || next.Op == Sub) && next.Args[0] == v.Args[0] {
				top.trips = cmp.Or(trips(top.test, v.Args[0], next.Args[1]), top.trips)
			}
		case Repeat:
			open = open[:len(open)-1]
			open[len(open)-1].work += top.work * top.trips
		}
	}
	return Work{open[0].work, open[0].work / float64(len(p.Code))}
}

// trips estimates how often a counter takes a step before a test fails. It is 0 if the test is of something else.
func trips(test, counter, step *Value) float64 {
	switch {
	case test.Op >= Eq && test.Op <= Below && !slices.Contains(test.Args[:], counter):
		return 0
	case test.Op != Lt && test.Op != Le || counter.Type != Int || test.Args[0] != counter || !step.IsConst() || step.Imm <= 0:
		return countedTrips
	}
	return max(math.Ceil(span(test.Args[1])/float64(step.Imm)), 1)
}

// span estimates how far a loop counts to an end.
func span(end *Value) float64 {
	if end.IsConst() || end.Most >= 0 && end.Most < countedTrips {
		return float64(end.Most)
	}
	if first := end.Args[0]; end.Op == Min && first.Op == Add && first.Args[1].IsConst() { // a block of something longer
		return float64(first.Args[1].Imm)
	}
	for v := end; v != nil; v = v.Args[0] {
		if v.Op == Load && v.Space == Point { // a parameter that counts, such as a lag
			return otherTrips
		}
	}
	return countedTrips
}
