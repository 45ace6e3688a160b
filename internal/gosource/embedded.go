package gosource

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/parser"
	"go/types"
	"io/fs"
)

// embedded holds the source that packages carry with them, by import path.
var embedded = map[string]fs.FS{}

// Register makes the Go files at the top of files stand for the package with
// the given import path, so that its functions translate where no source is on
// disk. Call it from the package's init. The files need not be the whole
// package, but must declare every type and function that translated functions
// name. They must be as gofmt leaves them, and have no variables outside functions.
func Register(importPath string, files fs.FS) { embedded[importPath] = files }

// Embedded returns a package that has registered its source, or nil. A search
// uses few of its functions, so a body is read only when [Package.Func] is asked for it.
func (l *Loader) Embedded(path string) *Package {
	if p := l.packages[path]; p != nil || embedded[path] == nil {
		return p
	}
	p := &Package{Path: path, Embedded: true, loader: l}
	names, _ := fs.Glob(embedded[path], "*.go") // the pattern is sound
	for _, name := range names {
		if text, err := fs.ReadFile(embedded[path], name); err == nil {
			p.parse(text, name)
		}
	}
	l.packages[path] = p
	p.check()
	return p
}

// outline returns a file with spaces for its comment lines and the bodies of its longer functions.
func outline(text []byte) []byte {
	text = bytes.Clone(text)
	inBody := false
	for line := range bytes.Lines(text) {
		line = bytes.TrimRight(line, "\r\n")
		if inBody = inBody && string(line) != "}"; inBody || bytes.HasPrefix(line, []byte("//")) {
			for i := range line {
				line[i] = ' '
			}
		}
		inBody = inBody || bytes.HasPrefix(line, []byte("func ")) && bytes.HasSuffix(line, []byte("{"))
	}
	return text
}

// fillIn reads and checks the body of an embedded function, unless that is done.
// The type checker takes only expressions once it has seen a package, so the
// function becomes a literal, inside another whose parameter is the receiver.
func (f *Func) fillIn() {
	d, outlined := f.Node.(*ast.FuncDecl)
	if !outlined || f.Body == nil || f.Generic() {
		return
	}
	p, receiver := f.Package, "()"
	if d.Recv != nil {
		receiver = p.Text(d.Recv)
	}
	fset := p.loader.fset
	at, source := fset.Position(d.Pos()), p.text[fset.File(d.Pos())]
	text := fmt.Appendf(nil, "//line %s:%d\nfunc%s { _ = func%s }", at.Filename, at.Line, receiver, source[fset.Position(d.Name.End()).Offset:fset.Position(d.End()).Offset])
	expr, err := parser.ParseExprFrom(fset, at.Filename, text, parser.SkipObjectResolution)
	if err != nil || types.CheckExpr(fset, p.types, d.Pos()-1, expr, p.Info) != nil {
		f.Body = nil // it names what is not embedded, and so is outside the subset
		return
	}
	p.text[fset.File(expr.Pos())] = text
	ast.Inspect(expr, p.noteChanges)
	outer := p.Literal(expr.(*ast.FuncLit))
	inner := p.Literal(outer.Body.List[0].(*ast.AssignStmt).Rhs[0].(*ast.FuncLit))
	var self *types.Var
	if d.Recv != nil {
		self = outer.Signature.Params().At(0)
	}
	f.Node, f.Body = expr, inner.Body
	f.Signature = types.NewSignatureType(self, nil, nil, inner.Signature.Params(), inner.Signature.Results(), inner.Signature.Variadic())
	f.Unchecked = bytes.HasSuffix(bytes.TrimSpace(source[:at.Offset]), []byte("//forebay:unchecked"))
}
