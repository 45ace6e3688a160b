package translate

import (
	"go/types"
	"slices"

	"github.com/forebay-hydro/forebay/internal/gosource"
	"github.com/forebay-hydro/forebay/internal/image"
	"github.com/forebay-hydro/forebay/internal/ir"
)

// A memory is a place with an address: base, plus spread if set, plus the
// lane's number if lanes is set.
type memory struct {
	layout       *image.Layout
	space        ir.Space
	base, spread *ir.Value // uniform and varying
	reach        int       // bounds spread, or is negative
	step         int       // the distance between the words of one value
	lanes        bool
	region       int         // see ir.Value
	own          *allocation // for Local; of several, the latest

	// If traced, site says which of the program's data this may be.
	site   image.Site
	traced bool
	clean  bool
	owner  owner
}

// An owner says what memory is to a search. The fields of a search's root
// struct are constant, and what they refer to is its state.
type owner uint8

const (
	ofData owner = iota
	ofReceiver
	ofRoot
	ofSummary
	ofDetail
)

// nowhere returns what a nil pointer or slice refers to. A trap comes before any use.
func (l *lowering) nowhere(layout *image.Layout) memory {
	return memory{layout: layout, base: l.Int(0), step: 1}
}

// found returns the first value of the blocks that an answer describes.
func (l *lowering) found(a image.Answer, layout *image.Layout, o owner) memory {
	m := memory{layout: layout, base: l.Int(a.Address), step: 1, site: image.Site{Set: a.Set}, traced: true, clean: a.Clean, owner: o, region: max(a.Address, 0)}
	if o >= ofSummary {
		m.space = ir.State
	}
	return m
}

// at returns m at another address.
func (m memory) at(l *lowering, address *ir.Value) memory {
	if m.base, m.spread, m.reach = address, nil, 0; address.Varying {
		m.base, m.spread, m.reach = l.Int(0), address, -1
	}
	return m
}

func (m memory) address(l *lowering) *ir.Value {
	if m.spread == nil {
		return m.base
	}
	return l.Binary(ir.Add, m.spread, m.base)
}

// advance moves m by index times some words. The index is less than count, unless that is negative.
func (m memory) advance(l *lowering, index *ir.Value, words, count int) memory {
	offset := l.Binary(ir.Mul, index, l.Int(words))
	switch {
	case !offset.Varying:
		m.base = l.Binary(ir.Add, m.base, offset)
	case offset == l.item && m.space == ir.State && !m.lanes:
		m.base, m.lanes = l.Binary(ir.Add, m.base, l.first), true
	default:
		if index.Most >= 0 && (count < 0 || index.Most < int64(count)) {
			count = int(index.Most) + 1
		}
		if m.reach += max(count-1, 0) * words; count < 0 || m.spread != nil && m.reach < max(count-1, 0)*words {
			m.reach = -1
		}
		if m.spread != nil {
			offset = l.Binary(ir.Add, m.spread, offset)
		}
		m.spread = offset
	}
	return m
}

// element returns an element of a slice. The index is in range.
func (l *lowering) element(s slice, index *ir.Value) place {
	if s.columns == 0 {
		return l.skip(s, index)
	}
	row := s.first.advance(l, index, 1, s.longest)
	row.layout, row.step, row.traced = row.layout.Elem(), s.stride, false
	return fixed{slice{first: row, len: l.Int(s.columns), longest: s.columns, null: l.Bool(false)}}
}

// skip returns the memory of s from an index on.
func (l *lowering) skip(s slice, index *ir.Value) memory {
	m := s.first.advance(l, index, s.first.layout.Words*s.first.step, s.longest)
	switch {
	case m.site.Offset != 0 || m.site.Arrays[0] != nil:
		m.traced = false
	case index.IsConst() && m.site.Element != image.Every:
		m.site.Element += int(index.Imm)
	default:
		m.site.Element = image.Every
	}
	return m
}

func (m memory) part(l *lowering, index *ir.Value) place {
	if m.layout.Kind == image.Struct {
		f := m.layout.Fields[index.Imm]
		if f.Offset < 0 {
			return fixed{opaque{unresolved: true}}
		}
		m.layout, m.site.Offset, m.site.Word = f.Layout, m.site.Offset+f.Offset, m.site.Word+f.Word
		return m.advance(l, l.Int(f.Word), m.step, 1)
	}
	if m.layout.Kind != image.Array || m.layout.Size < 0 {
		return fixed{m.load(l)}.part(l, index)
	}
	array, elem := m.layout, m.layout.Elem()
	if free := slices.Index(m.site.Arrays[:], nil); index.IsConst() {
		m.site.Offset, m.site.Word = m.site.Offset+int(index.Imm)*elem.Size, m.site.Word+int(index.Imm)*elem.Words
	} else if m.traced = m.traced && free >= 0; m.traced {
		m.site.Arrays[free] = array
	}
	m.layout = elem
	return m.advance(l, index, elem.Words*m.step, array.Len)
}

func (m memory) parts(l *lowering) []value {
	n, _ := partsOf(m.layout)
	items := make([]value, n)
	for i := range items {
		items[i] = m.part(l, l.Int(i)).load(l)
	}
	return items
}

func (m memory) load(l *lowering) value {
	switch kind := m.layout.Kind; {
	case kind <= image.Bool:
		return scalar{m.number(l)}
	case kind >= image.Opaque || m.layout.Size < 0 && kind == image.Array:
		return opaque{kind != image.Opaque}
	case kind >= image.Array && m.space == ir.Data:
		return frozen{m}
	case kind == image.Array && m.layout.Words > mostCells:
		kept := l.allocate(m.layout, 1)
		kept.store(l, frozen{m})
		return frozen{kept}
	case kind >= image.Array:
		return &tuple{m.parts(l)}
	case !m.traced:
		l.fail("which slice, pointer or function this is depends on a branch or a loop")
	case kind == image.Func:
		return l.function(l.ask(image.Query{Topic: image.Function, Site: m.site}), m.layout.Type.Underlying().(*types.Signature), ofData)
	}
	return m.follow(l)
}

// number reads a number or boolean. An integer or boolean that the data fix is a constant.
func (m memory) number(l *lowering) *ir.Value {
	if c := m.standIn(l); c != nil {
		return c.number()
	}
	t := irType(m.layout.Kind)
	if t == ir.Float {
		v := m.word(l, t)
		v.Clean = m.clean
		return v
	}
	var v *ir.Value
	if m.traced && m.space == ir.Data && m.layout.Kind != image.Uint32 {
		if a := l.ask(image.Query{Topic: image.Common, Site: m.site, Layout: m.layout}); a.Value != image.Varies {
			v = l.Int(a.Value)
		}
	}
	if v == nil {
		v = m.word(l, ir.Int)
	}
	if t == ir.Bool {
		return l.Binary(ir.Ne, v, l.Int(0))
	}
	return v
}

func (m memory) word(l *lowering, t ir.Type) (v *ir.Value) {
	defer func() { v.Region = m.region }()
	switch {
	case m.spread == nil && m.lanes:
		return l.Read(ir.LoadLanes, t, m.space, m.base, nil, 0)
	case m.spread == nil:
		return l.Read(ir.Load, t, m.space, m.base, nil, 0)
	case !m.lanes && m.reach >= 0 && m.reach < image.LongestTable*l.lanes/image.Lanes:
		return l.Read(ir.Lookup, t, m.space, m.base, m.spread, m.reach+1)
	}
	return l.Read(ir.Gather, t, m.space, m.laneAddresses(l), l.mask, 0)
}

func (m memory) laneAddresses(l *lowering) *ir.Value {
	if m.lanes {
		return l.Binary(ir.Add, m.address(l), l.Iota())
	}
	return m.address(l)
}

// follow reads a pointer or a slice.
func (m memory) follow(l *lowering) value {
	elem, o := m.layout.Elem(), m.owner
	if elem.Kind == image.Unknown || elem.Size < 0 && m.layout.Kind == image.Slice {
		return opaque{unresolved: true}
	}
	switch {
	case o == ofRoot && m.site.Offset >= l.summary:
		o = ofDetail
	case o == ofReceiver || o == ofRoot:
		o++
	}
	role := map[owner]image.Role{ofSummary: image.Summary, ofDetail: image.Detail}[o]
	a := l.ask(image.Query{Topic: image.Follow, Site: m.site, Layout: m.layout, Role: role})
	to := l.found(a, elem, o)
	if a.Address == image.Varies {
		to = to.at(l, m.word(l, ir.Int))
	}
	null := l.Binary(ir.Eq, to.address(l), l.Int(0))
	if m.layout.Kind == image.Pointer {
		return pointer{to, null}
	}
	s := slice{first: to, len: l.Int(a.Len), longest: max(a.Longest, -1), columns: a.Columns, stride: a.Stride, null: null}
	if a.Len == image.Varies {
		s.len = m.advance(l, l.Int(1), 1, 1).word(l, ir.Int)
		s.len.Most = int64(s.longest)
	}
	return s
}

func (m memory) store(l *lowering, v value) {
	switch {
	case m.space == ir.Data:
		l.fail("%w; the data are read-only, so use a variable of its own", ErrShared)
	case m.space != ir.Local && l.external:
		l.fail("x is read-only, so copy what you change")
	}
	switch v := v.(type) {
	case nil:
	case scalar:
		m.put(l, v.Value)
	case frozen:
		if m.layout.Kind == image.Struct {
			m.store(l, &tuple{v.parts(l)})
			return
		}
		l.count(l.Int(m.layout.Len), func(i *ir.Value) { m.part(l, i).store(l, v.part(l, i).load(l)) })
	default:
		items := as[*tuple](l, v).items
		if m.layout.Kind == image.Array && len(items) > 0 && !slices.ContainsFunc(items, func(item value) bool { return item != items[0] }) {
			l.count(l.Int(len(items)), func(i *ir.Value) { m.part(l, i).store(l, items[0]) })
			return
		}
		for i, item := range items {
			m.part(l, l.Int(i)).store(l, item)
		}
	}
}

func (m memory) put(l *lowering, v *ir.Value) {
	if c := m.standIn(l); c != nil {
		c.store(l, scalar{v})
		return
	}
	mask := l.mask
	if m.own != nil && m.own.mask == mask || mask == l.filled { // the other lanes are padding
		mask = l.Bool(true)
	}
	if v.Type == ir.Bool {
		v = l.Select(v, l.Int(1), l.Int(0))
	}
	switch {
	case m.spread != nil:
		l.Write(ir.Scatter, m.space, m.laneAddresses(l), v, l.mask).Region = m.region
	case m.lanes:
		l.Write(ir.StoreLanes, m.space, m.base, v, mask).Region = m.region
	case l.lanes > 1:
		l.unsupported("a store that all items share")
	default:
		l.Write(ir.Store, m.space, m.base, v, nil).Region = m.region
	}
}

// combineMemory joins the addresses of two places and keeps what is known of both.
func (l *lowering) combineMemory(a, b memory, join func(x, y *ir.Value) *ir.Value) memory {
	if a.space != b.space || a.step != b.step || a.lanes != b.lanes {
		l.fail("a variable refers now to x, now to the data or to a local array; give each its own variable")
	}
	m := a.at(l, join(a.address(l), b.address(l)))
	m.site.Element, b.site.Element = image.Every, image.Every
	m.region = 0
	m.traced, m.clean = a.traced && b.traced && m.site == b.site && !a.layout.Plain, false
	if a.own.giveUp(l, 0); a.own != b.own {
		b.own.giveUp(l, 0)
		m.own = &allocation{start: max(a.own.start, b.own.start)}
	}
	return m
}

// global returns the place of a package-level variable.
func (l *lowering) global(p *gosource.Package, v *types.Var) place {
	host, err := p.Global(v)
	l.check(err)
	layout := l.layouts.Of(v.Type())
	return l.found(l.ask(image.Query{Topic: image.Global, Host: host, Layout: layout}), layout, ofData)
}
