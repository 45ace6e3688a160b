// Package runoff simulates a catchment's daily flow from its weather, and
// calibrates the model against a gauge.
//
// A [Study] joins a [Model], the records, a [Metric] and the periods. Read one
// with [Load], or start from [Synthetic]. [Calibrate] finds the parameters and
// returns a [Fit]; [Study.Simulate] gives the fit of parameters that you choose.
//
// [GR4J], [HYMOD] and [Xinanjiang] are built in. A model of your own is a Model
// like them and, if it keeps to the Go subset, runs on every backend as they do.
// All depths are in millimetres over the catchment, and the step is a day.
package runoff

import (
	"embed"

	"github.com/forebay-hydro/forebay/internal/gosource"
)

//go:embed weather.go stores.go gr4j.go hymod.go xinanjiang.go objective.go
var source embed.FS

func init() { gosource.Register("github.com/forebay-hydro/forebay/hydro/runoff", source) }
