package translate

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"

	"github.com/forebay-hydro/forebay/internal/image"
)

// A frame is a call that is being inlined.
type frame struct {
	function
	caller  *frame
	site    token.Pos // of the call
	vars    map[*types.Var]place
	results []place
	// live holds where no break, continue or return is under way.
	live    *cell
	targets []*target
}

// mostCode bounds a program, which inlining could make as large as it likes.
const mostCode = 200_000

func (l *lowering) call(e *ast.CallExpr) value {
	switch fun := l.info().Types[e.Fun]; {
	case fun.IsType():
		return l.conversion(e)
	case fun.IsBuiltin():
		return l.builtin(e)
	}
	if s, ok := e.Fun.(*ast.SelectorExpr); ok && l.info().Uses[s.Sel] == nil && l.fromStandard(s.X) {
		l.unsupported(types.ExprString(s))
	}
	f := as[function](l, l.expr(e.Fun))
	if f.Func == nil {
		l.fail("the function %s is nil", types.ExprString(e.Fun))
	}
	parameters := f.Signature.Params()
	last := parameters.Len() - 1
	args := l.values(e.Args, func(i int) types.Type { return parameters.At(min(i, last)).Type() })
	if f.Signature.Variadic() && !e.Ellipsis.IsValid() {
		args = append(args[:last:last], l.sliceOf(l.layouts.Of(parameters.At(last).Type()).Elem(), args[last:], e.Rparen))
	}
	l.pos = e.Pos()
	return l.inline(f, args...)
}

// fromStandard reports whether e is a variable that is declared with a type, or by a function, of the standard library.
func (l *lowering) fromStandard(e ast.Expr) bool {
	name, _ := e.(*ast.Ident)
	v, ok := l.info().Uses[name].(*types.Var)
	return ok && l.frame.Package.DeclaredFromStandard(v)
}

func (l *lowering) conversion(e *ast.CallExpr) value {
	to := l.layoutOf(e.Fun)
	if to.Kind == image.Opaque {
		l.unsupported("the type " + to.Type.String())
	}
	from := l.layouts.Of(l.info().TypeOf(e.Args[0]))
	if to.Kind <= image.Bool {
		return scalar{l.convert(l.number(e.Args[0]), from.Kind, to.Kind)}
	}
	v := l.values(e.Args, func(int) types.Type { return to.Type })[0]
	if from.Kind != to.Kind && from.Kind != image.Opaque {
		l.unsupported("this conversion")
	}
	return v
}

// inline runs a function's body and returns its result, or a tuple of them.
func (l *lowering) inline(f function, args ...value) value {
	l.note(f.Node, f.Meaning)
	if result, ok := l.intrinsic(f, args); ok {
		return result
	}
	l.admit(f)
	outer := l.context
	l.frame = &frame{function: f, caller: l.frame, site: l.pos, vars: map[*types.Var]place{}, live: l.newCell(scalar{l.Bool(true)})}
	l.external, l.pos = l.external || f.external, f.Node.Pos()
	if receiver := f.Signature.Recv(); receiver != nil {
		l.declare(receiver, f.receiver)
	}
	for i, arg := range args {
		l.declare(f.Signature.Params().At(i), arg)
	}
	for v := range f.Signature.Results().Variables() {
		var start value
		layout := l.layouts.Of(v.Type())
		if v.Name() != "" {
			start = l.zero(layout)
		}
		l.frame.vars[v] = l.variable(layout, start)
		l.frame.results = append(l.frame.results, l.frame.vars[v])
	}
	l.block(f.Body.List)
	results := new(tuple)
	for i, p := range l.frame.results {
		results.items = append(results.items, p.load(l))
		if results.items[i] == nil { // every path panics
			results.items[i] = l.zero(l.layouts.Of(f.Signature.Results().At(i).Type()))
		}
	}
	l.frame, l.pos, l.external = outer.frame, outer.pos, outer.external
	if len(results.items) == 1 {
		return results.items[0]
	}
	return results
}

// admit checks that a function can be inlined.
func (l *lowering) admit(f function) {
	depth := 0
	for caller := l.frame; caller != nil; caller = caller.caller {
		if caller.Node == f.Node { // a wrapper may well wrap its like
			depth++
		}
	}
	switch {
	case depth > 8:
		l.unsupported("recursion")
	case f.Body == nil:
		l.unsupported(f.Name + ", which has no Go body,")
	case f.Generic():
		l.unsupported("the generic function " + f.Name)
	case l.Len() > mostCode:
		l.fail("the function is too long once its calls are inlined")
	}
	l.program.Users = l.program.Users || !f.Package.Embedded
}

func (l *lowering) declared(object *types.Func) function {
	src, err := l.Declared(object)
	l.check(err)
	return function{Func: src}
}

// selectFunction evaluates a method value or another package's function.
func (l *lowering) selectFunction(e *ast.SelectorExpr, object *types.Func) function {
	s := l.info().Selections[e]
	if s == nil {
		return l.declared(object)
	}
	receiver := l.layouts.Of(object.Signature().Recv().Type())
	if s.Kind() == types.MethodExpr || types.IsInterface(receiver.Type) {
		l.unsupported(types.ExprString(e) + ", which goes through an interface or is a method expression,")
	}
	f := l.declared(object)
	switch p, layout := l.fields(e.X, s.Index()[:len(s.Index())-1]); {
	case (receiver.Kind == image.Pointer) == (layout.Kind == image.Pointer):
		f.receiver = p.load(l)
	case receiver.Kind == image.Pointer:
		f.receiver = pointer{p, l.Bool(false)}
	default:
		f.receiver = l.dereference(p.load(l)).load(l)
	}
	return f
}

func (l *lowering) literal(e *ast.FuncLit) function {
	l.layoutOf(e)
	outer := *l.frame
	outer.vars = maps.Clone(outer.vars)
	return function{Func: l.frame.Package.Literal(e), outer: &outer}
}

// function returns the func value that an answer describes; its receiver has the given owner.
func (l *lowering) function(a image.Answer, signature *types.Signature, o owner) function {
	if a.Code == 0 {
		return function{}
	}
	src, err := l.At(a.Code, signature)
	l.check(err)
	f := function{Func: src, set: a.Set, external: o == ofData}
	if receiver := src.Signature.Recv(); receiver != nil {
		layout := l.layouts.Of(receiver.Type())
		f.receiver = l.captured(a.Set, image.RoundUp(image.PointerSize, layout.Align), layout, o).load(l)
	}
	return f
}

func (l *lowering) captured(set, offset int, layout *image.Layout, o owner) memory {
	return l.found(l.ask(image.Query{Topic: image.Captured, Site: image.Site{Set: set, Offset: offset}, Layout: layout}), layout, o)
}

// lookup finds a variable: in a frame, in the func value of the outermost one, or in its package.
func (l *lowering) lookup(v *types.Var) place {
	if v.Kind() == types.PackageVar {
		return l.global(l.frame.Package, v)
	}
	f := l.frame
	for ; f.vars[v] == nil && f.outer != nil; f = f.outer {
	}
	if p := f.vars[v]; p != nil {
		return p
	}
	captures, offset := f.Captures(), image.PointerSize
	if !slices.Contains(captures, v) {
		l.unsupported("a function literal that calls itself, or a variable declared after it,")
	}
	for i := 0; ; i++ {
		layout := l.layouts.Of(captures[i].Type())
		indirect, err := f.Package.ByReference(captures[i], layout.Size)
		if err != nil {
			l.fail("%s cannot be used: %w", captures[i].Name(), err)
		}
		if indirect {
			layout = l.layouts.PointerTo(layout)
		}
		if offset = image.RoundUp(offset, layout.Align); captures[i] == v {
			var p place = l.captured(f.set, offset, layout, ofData)
			if indirect {
				p = as[pointer](l, p.load(l)).to
			}
			return p
		}
		offset += layout.Size
	}
}
