package reservoir

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/forebay-hydro/forebay/hydro/internal/river"
)

func init() {
	river.RecordOf = func(s river.Study) (*river.Record, error) { return s.(*Study).model() }
}

// model checks the study and returns it in the form that the equations read.
func (s *Study) model() (*river.Record, error) {
	if err := s.checkFigures(); err != nil {
		return nil, err
	}
	order, err := s.upstreamFirst()
	if err != nil {
		return nil, err
	}
	record := &river.Record{FirmMW: s.FirmMW, YearStart: cmp.Or(s.YearStart, time.January)}
	for _, i := range order {
		p := &s.Plants[i]
		plant := p.equations()
		plant.Down = slices.IndexFunc(order, func(j int) bool { return s.Plants[j].Name == p.Downstream })
		start, end := p.endLevels()
		site := river.Site{Name: p.Name, Listed: i, Start: p.storageAt(start), End: p.storageAt(end), Seasons: p.seasons()}
		for _, season := range site.Seasons {
			if rate := season.EvaporationRate; rate > 1 || rate < -1 {
				return nil, p.blame(fmt.Errorf("evaporation_mm over area_km2 %v outweighs the storage; check their units", p.AreaKM2))
			}
		}
		record.Plants, record.Sites = append(record.Plants, plant), append(record.Sites, site)
	}
	if err := s.alignInflows(record); err != nil {
		return nil, err
	}
	record.Doubts = s.doubts(record)
	record.Notes = slices.Concat(record.Doubts, s.Notes, record.Notes)
	return record, nil
}

// column returns one side of a curve's pairs, less a datum.
func column(pairs [][2]float64, side int, datum float64) []float64 {
	values := make([]float64, len(pairs))
	for i, pair := range pairs {
		values[i] = pair[side] - datum
	}
	return values
}

// storageAt returns the storage at a level; a run-of-river plant has none.
func (p *Plant) storageAt(level float64) float64 {
	if !p.stores() {
		return 0
	}
	return interpolate(p.LevelStorage, level)
}

// interpolate reads a curve of two or more pairs at x. Unlike a river.Curve it
// starts from the pair below, so that a listed level gives its listed storage.
func interpolate(pairs [][2]float64, x float64) float64 {
	i := 0
	for i < len(pairs)-2 && x >= pairs[i+1][0] {
		i++
	}
	low, high := pairs[i], pairs[i+1]
	return low[1] + (x-low[0])/(high[0]-low[0])*(high[1]-low[1])
}

func (p *Plant) equations() river.Plant {
	datum := p.Tailwater[0][1]
	level := p.LevelStorage
	if !p.stores() {
		level = [][2]float64{{p.NormalLevelM, 0}}
	}
	return river.Plant{
		Level:       river.NewCurve(column(level, 1, 0), column(level, 0, datum)),
		Tail:        river.NewCurve(column(p.Tailwater, 0, 0), column(p.Tailwater, 1, datum)),
		Datum:       datum,
		Coefficient: p.OutputCoefficient / 1000, MaxTurbine: p.MaxTurbineFlowM3s, Capacity: p.CapacityMW, MinPower: p.MinMW,
		Dead: p.storageAt(p.DeadLevelM), Normal: p.storageAt(p.NormalLevelM),
		Stores: p.stores(), Backwater: p.Backwater,
	}
}

func (p *Plant) seasons() [12]river.Season {
	var seasons [12]river.Season
	area, growth := p.surface()
	for month := range seasons {
		depth := p.EvaporationMM.in(month, 0) / 1000 // a metre over a km² is a hm³
		seasons[month] = river.Season{
			Upper:      p.storageAt(p.UpperLevelM(time.Month(month + 1))),
			MinOutflow: p.MinOutflowM3s.in(month, 0), MaxOutflow: min(p.MaxOutflowM3s.in(month, river.Unlimited), river.Unlimited),
			Withdrawal: p.WithdrawalM3s.in(month, 0), Demand: p.DemandM3s.in(month, 0), Price: p.Price.in(month, 1),
			Evaporation: depth * area, EvaporationRate: depth * growth,
		}
	}
	return seasons
}

// surface returns the line area + growth × storage that gives the surface in km².
func (p *Plant) surface() (area, growth float64) {
	dead, normal := p.storageAt(p.DeadLevelM), p.storageAt(p.NormalLevelM)
	switch {
	case len(p.EvaporationMM) == 0:
		return 0, 0
	case len(p.AreaKM2) == 1:
		return p.AreaKM2[0], 0
	case len(p.AreaKM2) == 2:
		growth = (p.AreaKM2[1] - p.AreaKM2[0]) / (normal - dead)
		return p.AreaKM2[0] - growth*dead, growth
	}
	// The area is the storage gained for each metre; fit the line to thin layers.
	const layers = 32
	var storages, areas, volumes [layers]float64
	thickness := (p.NormalLevelM - p.DeadLevelM) / layers
	for i := range layers {
		below, above := p.storageAt(p.DeadLevelM+float64(i)*thickness), p.storageAt(p.DeadLevelM+float64(i+1)*thickness)
		storages[i], areas[i], volumes[i] = (below+above)/2, (above-below)/thickness, layers*(above-below)/(normal-dead)
	}
	return stat.LinearRegression(storages[:], areas[:], volumes[:], false)
}
