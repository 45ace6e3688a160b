package translate

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"hash"
	"slices"

	"github.com/forebay-hydro/forebay/internal/gosource"
	"github.com/forebay-hydro/forebay/internal/image"
	"github.com/forebay-hydro/forebay/internal/ir"
)

// A lowering runs Go source on symbolic values, and so writes its code.
type lowering struct {
	*ir.Builder
	source
	context
	program *Program
	image   *image.Image

	answers   map[image.Query]image.Answer
	learnt    *lessons
	digest    hash.Hash
	digested  map[ast.Node]int
	log       []change
	cells     int  // made so far
	width     int  // of the program
	sketch    bool // the code will only be measured, so loops and math are not written out
	mostLocal int
	summary   int // bytes at the start of a root struct whose state is image.Summary
}

// A context is what a failed attempt must put back.
type context struct {
	frame *frame
	pos   token.Pos
	// lanes is the width of the part under way; mask holds in its active lanes.
	lanes        int
	mask, tested *ir.Value // tested is known to hold in some lane
	// item is the number of each lane's item, and first that of the first lane.
	item, first *ir.Value
	filled      *ir.Value // holds in the lanes that have an item
	local       int       // words of Local in use
	external    bool      // inside the objective or a constraint
}

func newLowering(src source, m *image.Image, learnt *lessons) *lowering {
	l := &lowering{
		Builder: ir.NewBuilder(), source: src, program: new(Program), image: m, learnt: learnt, width: 1,
		answers: map[image.Query]image.Answer{}, digest: sha256.New(), digested: map[ast.Node]int{},
	}
	l.lanes, l.mask = 1, l.Bool(true)
	return l
}

// A failure unwinds the lowering to the nearest attempt.
type failure struct{ error }

var errRestart = errors.New("an array must live in memory")

// fail gives up, with the place in the source unless that is in an algorithm.
func (l *lowering) fail(format string, args ...any) {
	err := fmt.Errorf(format, args...)
	if l.frame != nil && l.external {
		err = fmt.Errorf("%s: %w", l.frame.Package.Where(l.pos), err)
		if site := l.usersCall(); site != "" {
			err = fmt.Errorf("%s calls %w", site, err)
		}
	}
	panic(failure{err})
}

// usersCall returns the place at which the user's package called the one under way, if they differ.
func (l *lowering) usersCall() (site string) {
	var users *gosource.Package
	for f := l.frame; f != nil; f = f.caller {
		if !f.Package.Embedded {
			users = f.Package
		}
	}
	for f := l.frame; f.Package != users && f.caller != nil; f = f.caller {
		if f.caller.Package == users {
			site = users.Where(f.site)
		}
	}
	return site
}

func (l *lowering) check(err error) {
	if err != nil {
		l.fail("%w", err)
	}
}

// unsupported gives up on a construct.
func (l *lowering) unsupported(what string) { l.fail("%s is outside the subset", what) }

// attempt runs f. If that fails, it undoes what f did and returns the reason.
func (l *lowering) attempt(f func()) (err error) {
	before := l.save()
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case failure:
			l.restore(before)
			err = cause.error
		default:
			panic(cause)
		}
	}()
	f()
	return nil
}

// A savepoint is a state to which a lowering can return.
type savepoint struct {
	context
	code, log, targets int
}

func (l *lowering) save() savepoint {
	s := savepoint{context: l.context, code: l.Len(), log: len(l.log)}
	if l.frame != nil {
		s.targets = len(l.frame.targets)
	}
	return s
}

func (l *lowering) restore(s savepoint) {
	l.Truncate(s.code)
	l.undo(s.log)
	if l.context = s.context; l.frame != nil {
		l.frame.targets = l.frame.targets[:s.targets]
	}
}

// ask puts a question to the image and records that the program relies on the answer.
func (l *lowering) ask(q image.Query) image.Answer {
	a, known := l.answers[q]
	if !known {
		a = l.image.Ask(q)
		l.answers[q], l.program.queries = a, append(l.program.queries, exchange{q, a})
	}
	if a.Problem != "" {
		l.fail("%s", a.Problem)
	}
	return a
}

// note adds text that a node stands for to the program's digest. A node that comes again adds its number.
func (l *lowering) note(node ast.Node, text func() string) {
	if n, seen := l.digested[node]; seen {
		fmt.Fprintf(l.digest, "#%d\x00", n)
		return
	}
	l.digested[node] = len(l.digested)
	fmt.Fprint(l.digest, text(), "\x00")
}

// checked reports whether the code under way needs bounds checks and must heed NaN in min and max.
func (l *lowering) checked() bool { return l.frame != nil && (!l.frame.Unchecked || CheckAll) }

// CheckAll overrides //forebay:unchecked. Tests set it before any translation.
var CheckAll bool

// trap stops the search if cond holds in an active lane.
func (l *lowering) trap(cond *ir.Value, why string) {
	if cond.Varying {
		cond = l.Any(l.Binary(ir.And, cond, l.mask))
	}
	if cond.Is(0) {
		return
	}
	why = l.frame.Package.Where(l.pos) + ": " + why
	n := slices.Index(l.program.Traps, why)
	if n < 0 {
		n, l.program.Traps = len(l.program.Traps), append(l.program.Traps, why)
	}
	l.Control(ir.Trap, cond).Imm = int32(n + 1)
}

func (l *lowering) info() *types.Info { return l.frame.Package.Info }

// layoutOf returns the layout of an expression's type, which must be known.
func (l *lowering) layoutOf(e ast.Expr) *image.Layout {
	layout := l.layouts.Of(l.info().TypeOf(e))
	if layout.Kind == image.Unknown {
		l.unresolved(e)
	}
	return layout
}

func (l *lowering) unresolved(e ast.Expr) {
	l.fail("%s cannot be used: %w", types.ExprString(e), gosource.ErrUnresolved)
}
