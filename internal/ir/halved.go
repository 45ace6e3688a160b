package ir

// Halved returns the program for vectors of half its width. It works on the
// first half of the lanes or, if paired, on both, by doing each varying
// operation twice. Either way a lane's result has the same bits as before.
func (p *Program) Halved(paired bool) *Program {
	h := halver{Program: &Program{Width: p.Width / 2, Local: p.Local}, paired: paired, made: make([][2]*Value, p.Values)}
	for _, v := range p.Code {
		h.split(v)
	}
	h.Number()
	h.schedule()
	return h.Program
}

// A halver writes a program of half the width.
type halver struct {
	*Program
	paired bool
	made   [][2]*Value // by ID, the values for the low and the high lanes; the same where they do not differ
}

func (h *halver) split(v *Value) {
	low := h.half(v, 0)
	high := low
	switch {
	case !h.paired:
	case v.Op == Any:
		either := derive(Or, Bool, true, low.Args[0])
		either.Args[1] = h.argument(v.Args[0], 1)
		h.Code, low.Args[0] = append(h.Code, either), either
	case v.Op == Iota:
		high = derive(Add, Int, true, low)
		high.Args[1] = NewBuilder().Int(h.Width)
	case v.Op == LoadLanes || v.Op == StoreLanes:
		high = h.half(v, 1)
		high.Imm += int32(h.Width)
	case v.Varying && v.Op != Splat || v.Op == Set && v.Args[0].Varying:
		high = h.half(v, 1)
	}
	if h.Code, h.made[v.ID] = append(h.Code, low), [2]*Value{low, high}; high != low {
		h.Code = append(h.Code, high)
	}
}

// half returns a copy of v for the low (0) or the high (1) lanes.
func (h *halver) half(v *Value, side int) *Value {
	w := new(*v)
	for i, arg := range v.Args {
		w.Args[i] = h.argument(arg, side)
	}
	return w
}

func (h *halver) argument(v *Value, side int) *Value {
	if v == nil || v.IsConst() {
		return v
	}
	made := &h.made[v.ID]
	if made[0] == nil { // a Var, at its first Set
		if made[0], made[1] = new(*v), new(*v); !v.Varying {
			made[1] = made[0]
		}
	}
	return made[side]
}
