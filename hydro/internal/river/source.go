package river

import (
	"embed"

	"github.com/forebay-hydro/forebay/internal/gosource"
)

//go:embed curve.go equations.go single.go cascade.go
var source embed.FS

func init() { gosource.Register("github.com/forebay-hydro/forebay/hydro/internal/river", source) }
