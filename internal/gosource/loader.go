package gosource

import (
	"errors"
	"fmt"
	"go/ast"
	"go/build"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"unsafe"
)

// ErrUnresolved marks a failure that a thorough loader may not have.
var ErrUnresolved = errors.New("its type is not known")

// A Loader reads and type-checks packages. It tolerates errors, since only the
// code that is translated has to make sense. It is not safe for concurrent use.
type Loader struct {
	thorough bool
	fset     *token.FileSet
	packages map[string]*Package // by import path if embedded, else by folder and name
	owners   map[*types.Package]*Package
	listed   map[string]listing
	exports  types.Importer
	globals  map[*types.Var]unsafe.Pointer
}

// NewLoader returns a loader. A quick one resolves only imports of math and of
// embedded packages. A thorough one asks the go command for all, which takes
// some tenths of a second.
func NewLoader(thorough bool) *Loader {
	l := &Loader{
		thorough: thorough, fset: token.NewFileSet(),
		packages: map[string]*Package{}, owners: map[*types.Package]*Package{}, listed: map[string]listing{},
		globals: map[*types.Var]unsafe.Pointer{},
	}
	l.exports = importer.ForCompiler(l.fset, "gc", l.openExport)
	return l
}

// A Package is type-checked source.
type Package struct {
	// Path is the import path, as the program's symbols have it.
	Path     string
	Embedded bool
	Info     *types.Info

	loader  *Loader
	dir     string
	types   *types.Package
	files   []*ast.File
	text    map[*token.File][]byte
	funcs   map[string]*Func
	changes map[*types.Var]*changes
}

// Where returns a position as a short file name and a line.
func (p *Package) Where(pos token.Pos) string {
	position := p.loader.fset.Position(pos)
	return fmt.Sprintf("%s:%d", filepath.Base(position.Filename), position.Line)
}

// Text returns the source of a node.
func (p *Package) Text(node ast.Node) string {
	file := p.loader.fset.File(node.Pos())
	return string(p.text[file][file.Offset(node.Pos()):file.Offset(node.End())])
}

// DeclaredFromStandard reports whether v's declaration names a package of Go's
// own library before any other. Its methods are then outside the subset.
func (p *Package) DeclaredFromStandard(v *types.Var) (standard bool) {
	for _, file := range p.files {
		ast.PreorderStack(file, nil, func(n ast.Node, stack []ast.Node) bool {
			if id, ok := n.(*ast.Ident); ok && p.Info.Defs[id] == v {
				for inner := range ast.Preorder(stack[len(stack)-1]) {
					name, _ := inner.(*ast.Ident)
					if imported, ok := p.Info.Uses[name].(*types.PkgName); ok {
						standard = Standard(imported.Imported().Path())
						break
					}
				}
			}
			return spans(n, v.Pos())
		})
	}
	return standard
}

const module = "github.com/forebay-hydro/forebay/"

// Standard reports whether an import path is of Go's own library.
func Standard(path string) bool {
	first, _, _ := strings.Cut(path, "/")
	return slices.Contains(standardRoots, first)
}

var standardRoots = strings.Fields(`archive bufio bytes cmp compress container context crypto database debug embed encoding
	errors expvar flag fmt go hash html image index io iter log maps math mime net os path plugin reflect regexp runtime
	slices sort strconv strings structs sync syscall testing text time unicode unique unsafe weak`)

func (p *Package) imports() (paths []string) {
	for _, file := range p.files {
		for _, spec := range file.Imports {
			paths = append(paths, strings.Trim(spec.Path.Value, "\"`"))
		}
	}
	return paths
}

// onDisk returns the package in dir to which the file first belongs. If there
// is no such file, it takes the package's name from its path.
func (l *Loader) onDisk(path, dir, first string) (*Package, error) {
	key := dir + string(filepath.ListSeparator) + path
	if p := l.packages[key]; p != nil {
		return p, nil
	}
	p, files := &Package{Path: path, loader: l, dir: dir}, goFiles(dir, first)
	if text, ok := files[first]; ok {
		p.parse(text, filepath.Join(dir, first))
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if name != first && (!strings.HasSuffix(name, "_test.go") || strings.HasSuffix(first, "_test.go")) {
			p.parse(files[name], filepath.Join(dir, name))
		}
	}
	if len(p.files) == 0 {
		return nil, fmt.Errorf("the source of package %s is not in %s; run the program where it was built, and build it without -trimpath", path, dir)
	}
	if l.thorough {
		if err := l.list(dir, p.imports()); err != nil {
			return nil, err
		}
	}
	l.packages[key] = p
	p.check()
	return p, nil
}

// parse adds a file, if it is Go and of the same package as the first.
func (p *Package) parse(text []byte, shown string) {
	read := text
	if p.Embedded {
		read = outline(text)
	}
	file, err := parser.ParseFile(p.loader.fset, shown, read, parser.SkipObjectResolution)
	if err != nil || len(p.files) > 0 && file.Name.Name != p.files[0].Name.Name {
		return
	}
	if p.text == nil {
		p.text = map[*token.File][]byte{}
	}
	p.files, p.text[p.loader.fset.File(file.Pos())] = append(p.files, file), text
}

func (p *Package) check() {
	p.Info = &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Selections: map[*ast.SelectorExpr]*types.Selection{},
		Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{}, Implicits: map[ast.Node]types.Object{},
	}
	config := types.Config{Importer: resolver{p}, Error: func(error) {}, Sizes: types.SizesFor("gc", build.Default.GOARCH), IgnoreFuncBodies: p.Embedded}
	info := p.Info
	if p.Embedded { // only what bodies say is of use
		info, p.changes = &types.Info{Defs: p.Info.Defs}, map[*types.Var]*changes{}
	}
	p.types, _ = config.Check(p.Path, p.loader.fset, p.files, info)
	p.loader.owners[p.types] = p
	p.index()
}

// resolver finds a package's imports.
type resolver struct{ from *Package }

func (r resolver) Import(path string) (*types.Package, error) {
	l := r.from.loader
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	if l.thorough && !r.from.Embedded {
		return l.exports.Import(path)
	}
	if p := l.Embedded(path); p != nil {
		return p.types, nil
	}
	return nil, ErrUnresolved
}
