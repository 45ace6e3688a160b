package gosource

import (
	"fmt"
	"go/ast"
	"go/types"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

// A Func is the source of a function, method or function literal.
type Func struct {
	Package *Package
	// Name is "f" or "T.m", and empty for a literal.
	Name      string
	Node      ast.Node
	Body      *ast.BlockStmt
	Signature *types.Signature
	// Unchecked reports the directive //forebay:unchecked in embedded source.
	Unchecked bool
}

// Meaning returns the function's text and, unless it is the library's own, the types
// of its expressions, which declarations elsewhere can change under the same text.
func (f *Func) Meaning() string {
	text := f.Package.Text(f.Node)
	if f.Package.Embedded {
		return text
	}
	parts := []string{text}
	for node := range ast.Preorder(f.Node) {
		if e, ok := node.(ast.Expr); ok && f.Package.Info.TypeOf(e) != nil {
			t := f.Package.Info.TypeOf(e).Underlying()
			if pointer, ok := t.(*types.Pointer); ok {
				t = pointer.Elem().Underlying()
			}
			parts = append(parts, t.String())
		}
	}
	return strings.Join(parts, "\n")
}

// index lists the package's functions and methods.
func (p *Package) index() {
	p.funcs = map[string]*Func{}
	for _, file := range p.files {
		for _, decl := range file.Decls {
			d, ok := decl.(*ast.FuncDecl)
			if !ok {
				continue
			}
			object, ok := p.Info.Defs[d.Name].(*types.Func)
			if !ok || p.funcs[nameOf(object)] != nil {
				continue
			}
			p.funcs[nameOf(object)] = &Func{Package: p, Name: nameOf(object), Node: d, Body: d.Body, Signature: object.Signature()}
		}
	}
}

func nameOf(f *types.Func) string {
	if f.Signature().Recv() == nil {
		return f.Name()
	}
	t := types.Unalias(f.Signature().Recv().Type())
	if pointer, ok := t.(*types.Pointer); ok {
		t = types.Unalias(pointer.Elem())
	}
	if named, ok := t.(*types.Named); ok {
		return named.Obj().Name() + "." + f.Name()
	}
	return "?." + f.Name()
}

// Func returns the function "f" or the method "T.m", or nil. The package may be nil.
func (p *Package) Func(name string) *Func {
	if p == nil {
		return nil
	}
	f := p.funcs[name]
	if f != nil && p.Embedded {
		f.fillIn()
	}
	return f
}

// Generic reports whether the function or its receiver has type parameters.
func (f *Func) Generic() bool {
	return f.Signature.TypeParams().Len()+f.Signature.RecvTypeParams().Len() > 0
}

// Literal returns a function literal of the package.
func (p *Package) Literal(lit *ast.FuncLit) *Func {
	signature, _ := p.Info.TypeOf(lit).(*types.Signature)
	return &Func{Package: p, Node: lit, Body: lit.Body, Signature: signature}
}

// Declared returns the source of a function that other source names.
func (l *Loader) Declared(object *types.Func) (*Func, error) {
	name := nameOf(object)
	if object.Pkg() == nil {
		return nil, outside(name)
	}
	path := object.Pkg().Path()
	p := l.owners[object.Pkg()]
	if p == nil && l.Embedded(path).Func(name) != nil {
		p = l.Embedded(path)
	}
	if p == nil && !Standard(path) {
		p, _ = l.onDisk(path, l.listed[path].Dir, "") // without source it is outside the subset
	}
	if f := p.Func(name); f != nil {
		return f, nil
	}
	return nil, outside(object.Pkg().Name() + "." + name)
}

func outside(name string) error {
	return fmt.Errorf("%s is outside the subset: only math and functions with Go source can be called", name)
}

func generic(name string) error {
	return fmt.Errorf("%s is generic, which is outside the subset", name)
}

// literalName matches f.func1, the literal f.func1.2 inside it, and f.func1.g.2, which came there with an inlined g.
var literalName = regexp.MustCompile(`\.(func)?\d+$`)

// At returns the source of the function whose machine code starts at entry. It
// has a signature like the given one. For a method value the result is the method.
func (l *Loader) At(entry uintptr, want *types.Signature) (*Func, error) {
	symbol, file, line := describe(entry)
	path, name := splitSymbol(symbol)
	literal := literalName.MatchString(name)
	if !literal && strings.Contains(name, "[") { // a literal's name also holds those of inlined callers
		return nil, generic(name)
	}
	if method, bound := strings.CutSuffix(name, "-fm"); bound {
		name, file = strings.NewReplacer("(*", "", ")", "").Replace(method), ""
	}
	if f := l.Embedded(path).Func(name); f != nil {
		return f, nil
	}
	if Standard(path) {
		return nil, outside(symbol)
	}
	if file == "" {
		file = fileOf(path, name, entry)
	}
	p, err := l.onDisk(path, folderOf(file), filepath.Base(file))
	switch {
	case err != nil:
		return nil, err
	case literal:
		return p.literalAt(name, filepath.Base(file), line, want)
	case p.Func(name) == nil:
		return nil, fmt.Errorf("the source of %s was not found; it may be an interface's method, or have changed since the build", symbol)
	}
	return p.Func(name), nil
}

// describe returns the symbol of the function at entry and a line of its own source.
func describe(entry uintptr) (symbol, file string, line int) {
	for pc := entry; ; pc++ {
		// For code inlined from elsewhere, FuncForPC makes a new value each time.
		if f, again := runtime.FuncForPC(pc), runtime.FuncForPC(pc); f == again {
			if f == nil {
				return "", "", 0
			}
			file, line = f.FileLine(pc)
			return f.Name(), file, line
		}
	}
}

func splitSymbol(symbol string) (path, name string) {
	generic, _, _ := strings.Cut(symbol, "[")
	start := strings.LastIndex(generic, "/") + 1
	last, name, _ := strings.Cut(symbol[start:], ".")
	if plain, err := url.PathUnescape(last); err == nil {
		last = plain
	}
	return symbol[:start] + last, name
}

// fileOf finds the file of a method from the wrapper of its method value, which
// has none. The method is inlined in the wrapper, or lies before it.
func fileOf(path, method string, wrapper uintptr) (file string) {
	is := func(pc uintptr) bool {
		f := runtime.FuncForPC(pc)
		p, name := splitSymbol(f.Name())
		if p != path || strings.NewReplacer("(*", "", ")", "").Replace(name) != method {
			return false
		}
		file, _ = f.FileLine(pc)
		return file != "<autogenerated>" && file != "?"
	}
	for pc := wrapper; runtime.FuncForPC(pc) != nil && runtime.FuncForPC(pc).Entry() == wrapper; pc++ {
		if is(pc) {
			return file
		}
	}
	for f := runtime.FuncForPC(wrapper - 1); f != nil; f = runtime.FuncForPC(f.Entry() - 1) {
		if is(f.Entry()) {
			return file
		}
	}
	return ""
}

// folderOf returns the folder of a source file. A notebook's cells are compiled
// in one folder, under names that //line directives give them.
func folderOf(file string) string {
	if _, err := os.Stat(file); (err != nil || !filepath.IsAbs(file)) && cellFolder() != "" {
		return cellFolder()
	}
	return filepath.Dir(file)
}

// literalAt returns the innermost function literal that spans a line.
func (p *Package) literalAt(name, file string, line int, want *types.Signature) (*Func, error) {
	var found []*ast.FuncLit
	for _, f := range p.files {
		ast.Inspect(f, func(n ast.Node) bool {
			lit, ok := n.(*ast.FuncLit)
			if !ok || lit.Type.Params.NumFields() != want.Params().Len() || lit.Type.Results.NumFields() != want.Results().Len() {
				return true
			}
			from, to := p.loader.fset.Position(lit.Pos()), p.loader.fset.Position(lit.End())
			if filepath.Base(from.Filename) == file && from.Line <= line && line <= to.Line {
				found = slices.DeleteFunc(found, func(outer *ast.FuncLit) bool {
					return outer.End() >= lit.End() && p.loader.fset.Position(outer.Pos()).Line < from.Line
				})
				found = append(found, lit)
			}
			return true
		})
	}
	if numbered := p.numbered(name); len(found) > 1 && slices.Contains(found, numbered) {
		found = []*ast.FuncLit{numbered}
	}
	switch {
	case len(found) > 1:
		return nil, fmt.Errorf("%s:%d: several function literals share this line; give each its own", file, line)
	case len(found) == 0 || p.Literal(found[0]).Signature == nil:
		return nil, fmt.Errorf("%s:%d: the function literal was not found in the source: %w", file, line, ErrUnresolved)
	}
	for _, f := range p.funcs {
		if f.Generic() && f.Node.Pos() <= found[0].Pos() && found[0].End() <= f.Node.End() {
			return nil, generic(f.Name)
		}
	}
	return p.Literal(found[0]), nil
}

// numbered returns the literal that the compiler names "f.func2", or nil.
func (p *Package) numbered(name string) (found *ast.FuncLit) {
	outer, number, _ := strings.Cut(name, ".func")
	n, err := strconv.Atoi(number)
	if f := p.Func(outer); err == nil && f != nil {
		ast.Inspect(f.Node, func(node ast.Node) bool {
			lit, ok := node.(*ast.FuncLit)
			if ok {
				if n--; n == 0 {
					found = lit
				}
			}
			return !ok
		})
	}
	return found
}
