package gosource

import (
	"testing"
	"testing/fstest"
)

func TestEmbeddedFunctionsAreReadOnDemand(t *testing.T) {
	Register("example/pond", fstest.MapFS{"pond.go": {Data: []byte(`package pond

type Pond struct{ area float64 }

// Volume is checked by its caller.
//
//forebay:unchecked
func (p *Pond) Volume(depths ...float64) (sum float64) {
	for _, depth := range depths {
		sum += p.area * depth
	}
	return sum
}

func short() int { return 1 }

func stranger() int {
	return elsewhere()
}
`)}})
	p := NewLoader(false).Embedded("example/pond")
	volume := p.Func("Pond.Volume")
	if s := volume.Signature; !volume.Unchecked || s.Recv().Name() != "p" || !s.Variadic() || !p.Changes(s.Results().At(0)) {
		t.Errorf("got %v, unchecked %v", s, volume.Unchecked)
	}
	if last := volume.Body.List[1]; p.Where(last.Pos()) != "pond.go:12" || p.Text(last) != "return sum" {
		t.Errorf("got %q at %s", p.Text(last), p.Where(last.Pos()))
	}
	if short := p.Func("short"); short.Unchecked || len(short.Body.List) != 1 {
		t.Errorf("got %+v", short)
	}
	if p.Func("stranger").Body != nil {
		t.Error("a function that names what is not embedded has a body")
	}
}
