package reservoir

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/forebay-hydro/forebay/hydro/internal/river"
)

const lossless = 9.81 // kW for each m³/s and metre

// Doubts returns a sentence on each figure that the study may have, but that
// looks like a slip. The error is that of [Study.Validate].
func (s *Study) Doubts() ([]string, error) {
	record, err := s.model()
	if err != nil {
		return nil, err
	}
	return record.Doubts, nil
}

// doubts returns notes on what is allowed in a study but looks like a slip.
func (s *Study) doubts(record *river.Record) []string {
	flows := make([]float64, len(record.Sites)) // the mean of all that drains to each plant
	var notes, mouths []string
	for i, site := range record.Sites {
		p := &s.Plants[site.Listed]
		flows[i] += stat.Mean(site.Inflow, nil)
		if down := record.Plants[i].Down; down >= 0 {
			flows[down] += flows[i]
		} else {
			mouths = append(mouths, p.Name)
		}
		for _, doubt := range []string{p.doubtEfficiency(), p.doubtTailwater(), p.doubtLevels(), p.doubtStorage(flows[i]), p.doubtCapacity()} {
			if doubt != "" {
				notes = append(notes, p.Name+": "+doubt)
			}
		}
	}
	if len(mouths) > 1 {
		notes = append(notes, fmt.Sprintf("The plants form %d separate rivers, since these have no downstream: %s.", len(mouths), strings.Join(mouths, ", ")))
	}
	return notes
}

// grossHeadM is the fall from the normal level to the tailwater's first pair.
func (p *Plant) grossHeadM() float64 { return p.NormalLevelM - p.Tailwater[0][1] }

func (p *Plant) doubtEfficiency() string {
	if efficiency := p.OutputCoefficient / lossless; efficiency > 1 || efficiency < 0.3 {
		return fmt.Sprintf("an output_coefficient of %g means an efficiency of %.0f%%; it should be %g times the efficiency, such as 8.5.", p.OutputCoefficient, 100*efficiency, lossless)
	}
	return ""
}

// doubtTailwater looks for pairs that have the level first.
func (p *Plant) doubtTailwater() string {
	const order = "its pairs are outflow (m³/s) first, then level (m)."
	first := p.Tailwater[0]
	if len(p.Tailwater) == 1 {
		if first[1] == 0 && first[0] > 0 && first[0] < p.NormalLevelM {
			return fmt.Sprintf("tailwater is a constant level of 0 m, not %g m; %s", first[0], order)
		}
		return ""
	}
	flow := max(p.MaxTurbineFlowM3s, first[0])
	if rise := interpolate(p.Tailwater, flow) - interpolate(p.Tailwater, 0); rise > p.grossHeadM() {
		return fmt.Sprintf("tailwater rises by %.0f m from no outflow to %g m³/s, which is more than the whole head; %s", rise, flow, order)
	}
	return ""
}

func (p *Plant) doubtLevels() string {
	if n := len(p.LevelStorage); n > 0 && (p.DeadLevelM < p.LevelStorage[0][0] || p.NormalLevelM > p.LevelStorage[n-1][0]) {
		return fmt.Sprintf("level_storage covers %g to %g m and is continued to cover %g to %g m; check that all levels are in metres, or extend the curve.",
			p.LevelStorage[0][0], p.LevelStorage[n-1][0], p.DeadLevelM, p.NormalLevelM)
	}
	return ""
}

// doubtStorage looks for pairs that have the storage first, or in another unit.
func (p *Plant) doubtStorage(meanFlowM3s float64) string {
	const (
		largestHM3 = 1e6 // several times any reservoir's live storage
		mostYears  = 20  // of inflow; the great carry-over reservoirs hold a few
		unit       = "level_storage must be in hm³ (10⁶ m³)"
	)
	if !p.stores() {
		return ""
	}
	live := p.storageAt(p.NormalLevelM) - p.storageAt(p.DeadLevelM)
	middle, area := (p.DeadLevelM+p.NormalLevelM)/2, live/(p.NormalLevelM-p.DeadLevelM)
	depth := p.storageAt(middle) / area
	likeLevels := p.LevelStorage[0][1] <= middle && middle <= p.LevelStorage[len(p.LevelStorage)-1][1]
	years, hours := live/(meanFlowM3s*river.HM3PerDay*365), 24*live/(p.MaxTurbineFlowM3s*river.HM3PerDay)
	switch {
	case likeLevels && depth > 3*p.grossHeadM():
		return fmt.Sprintf("level_storage makes the lake %.0f m deep on average, and its storages look like levels; its pairs are level (m) first, then storage (hm³).", depth)
	case live > largestHM3:
		return fmt.Sprintf("a live storage of %.3g is too large to be in hm³, being more than any reservoir has; %s.", live, unit)
	case meanFlowM3s > 0 && years > mostYears:
		return fmt.Sprintf("a live storage of %.6g looks too large to be in hm³, being %.0f years of inflow; %s, not acre-feet or m³. If the storage is right, check the inflow's unit.", live, years, unit)
	case hours < 24:
		return fmt.Sprintf("a live storage of %.3g looks too small to be in hm³, since the turbines would empty it in %.2g hours; %s, not km³. If the storage is right, monthly steps can make little use of it.", live, hours, unit)
	}
	return ""
}

func (p *Plant) doubtCapacity() string {
	if most := lossless * p.MaxTurbineFlowM3s * p.grossHeadM() / 1000; p.CapacityMW > 3*most {
		return fmt.Sprintf("capacity_mw is %g, but max_turbine_flow (%g m³/s) falling %.4g m can give at most %.4g MW; check those figures, and that the capacity is in MW, not kW.",
			p.CapacityMW, p.MaxTurbineFlowM3s, p.grossHeadM(), most)
	}
	return ""
}
