package reservoir

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"
)

// Validate returns the first thing wrong with the study, or nil. Errors name
// figures by their keys in a study file.
func (s *Study) Validate() error {
	_, err := s.model()
	return err
}

// checkFigures checks all but the network and the inflows.
func (s *Study) checkFigures() error {
	switch {
	case s == nil || len(s.Plants) == 0:
		return errors.New("the study has no plant; add a [[reservoir]] table")
	case s.YearStart < 0 || s.YearStart > time.December:
		return fmt.Errorf("year_start must be a month from 1 to 12; got %d", s.YearStart)
	case !finite(s.FirmMW) || s.FirmMW < 0:
		return fmt.Errorf("firm_mw must be zero or more; got %g", s.FirmMW)
	}
	lastMonth := (cmp.Or(s.YearStart, time.January)+10)%12 + 1
	capacity := 0.0
	for i := range s.Plants {
		p := &s.Plants[i]
		if p.Name == "" {
			return fmt.Errorf("reservoir %d has no name; give it one", i+1)
		}
		if err := cmp.Or(p.checkCurves(), p.checkMachines(), p.checkMonthly()); err != nil {
			return p.blame(err)
		}
		if err := cmp.Or(p.checkLevels(lastMonth), p.checkArea()); err != nil {
			return p.blame(err)
		}
		capacity += p.CapacityMW
	}
	if s.FirmMW > capacity {
		return fmt.Errorf("firm_mw (%g) is more than the installed capacity of %g MW; lower it", s.FirmMW, capacity)
	}
	return nil
}

// blame adds the plant's name to an error.
func (p *Plant) blame(err error) error { return fmt.Errorf("reservoir %q: %w", p.Name, err) }

func finite(values ...float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
}

func (p *Plant) checkCurves() error {
	if len(p.LevelStorage) == 1 {
		return errors.New("level_storage needs at least two pairs of level (m) and storage (hm³); leave it out for a run-of-river plant")
	}
	for i, pair := range p.LevelStorage {
		if !finite(pair[:]...) || pair[1] < 0 {
			return fmt.Errorf("level_storage pair %d, %v, must be a level (m) and a storage (hm³) of zero or more", i+1, pair)
		}
		if before := p.LevelStorage[max(i-1, 0)]; i > 0 && (pair[0] <= before[0] || pair[1] <= before[1]) {
			return fmt.Errorf("level_storage does not rise at pair %d: %v follows %v; list the pairs so that both level and storage rise", i+1, pair, before)
		}
	}
	if len(p.Tailwater) == 0 {
		return errors.New("tailwater is missing; give pairs of outflow (m³/s) and level (m), or one pair for a constant level")
	}
	for i, pair := range p.Tailwater {
		if !finite(pair[:]...) {
			return fmt.Errorf("tailwater pair %d, %v, must be an outflow (m³/s) and a level (m)", i+1, pair)
		}
		if before := p.Tailwater[max(i-1, 0)]; i > 0 && (pair[0] <= before[0] || pair[1] < before[1]) {
			return fmt.Errorf("tailwater does not rise at pair %d: %v follows %v; list the pairs so that outflow rises and level does not fall", i+1, pair, before)
		}
	}
	if p.Backwater && p.Downstream == "" {
		return errors.New("backwater needs a downstream plant whose level it follows; name one or leave backwater out")
	}
	return nil
}

func (p *Plant) checkMachines() error {
	for _, figure := range []struct {
		key   string
		value float64
	}{{"capacity_mw", p.CapacityMW}, {"max_turbine_flow", p.MaxTurbineFlowM3s}, {"output_coefficient", p.OutputCoefficient}} {
		if !finite(figure.value) || figure.value <= 0 {
			return fmt.Errorf("%s must be a number above zero; got %g", figure.key, figure.value)
		}
	}
	if !(p.MinMW >= 0 && p.MinMW <= p.CapacityMW) {
		return fmt.Errorf("min_mw must be from 0 to capacity_mw (%g); got %g", p.CapacityMW, p.MinMW)
	}
	return nil
}

func (p *Plant) checkMonthly() error {
	const deepestMM = 1000
	for _, figure := range []struct {
		key          string
		values       Monthly
		least, limit float64
	}{
		{"min_outflow", p.MinOutflowM3s, 0, math.MaxFloat64},
		{"max_outflow", p.MaxOutflowM3s, 0, math.Inf(1)},
		{"withdrawal", p.WithdrawalM3s, 0, math.MaxFloat64},
		{"evaporation_mm", p.EvaporationMM, -deepestMM, deepestMM},
		{"price", p.Price, 0, math.MaxFloat64},
		{"demand", p.DemandM3s, 0, math.MaxFloat64},
	} {
		if n := len(figure.values); n > 1 && n != 12 {
			return fmt.Errorf("%s must be one number, or twelve from January; got %d", figure.key, n)
		}
		for _, v := range figure.values {
			switch {
			case v >= figure.least && v <= figure.limit:
			case figure.least < 0:
				return fmt.Errorf("%s must be a month's depth, from %g to %g; got %g", figure.key, figure.least, figure.limit, v)
			default:
				return fmt.Errorf("%s must be a number of zero or more; got %g", figure.key, v)
			}
		}
	}
	for month := range 12 {
		if least, most := p.MinOutflowM3s.in(month, 0), p.MaxOutflowM3s.in(month, math.Inf(1)); least > most {
			return fmt.Errorf("min_outflow (%g) is above max_outflow (%g) in %v; swap or correct them", least, most, time.Month(month+1))
		}
	}
	return nil
}

func (p *Plant) checkLevels(lastMonth time.Month) error {
	if !finite(p.DeadLevelM, p.NormalLevelM, p.FloodLevelM, p.StartLevelM, p.EndLevelM) {
		return errors.New("a level is not a finite number; give levels in metres")
	}
	if tail := p.Tailwater[0][1]; tail >= p.NormalLevelM {
		return fmt.Errorf("tailwater (%g m) is not below normal_level (%g m), so there is no head; its pairs are outflow first, then level", tail, p.NormalLevelM)
	}
	for _, month := range p.FloodMonths {
		if month < time.January || month > time.December {
			return fmt.Errorf("flood_months must be months from 1 to 12; got %d", month)
		}
	}
	switch {
	case p.FloodLevelM != 0 && len(p.FloodMonths) == 0:
		return errors.New("flood_level needs flood_months; list them, or leave both out")
	case p.FloodLevelM == 0 && len(p.FloodMonths) > 0:
		return errors.New("flood_months needs flood_level; give it, or leave both out")
	case p.stores() && p.DeadLevelM >= p.NormalLevelM:
		return fmt.Errorf("dead_level (%g m) must be below normal_level (%g m); for a fixed level leave out level_storage and dead_level", p.DeadLevelM, p.NormalLevelM)
	case p.stores() && (p.LevelStorage[0][0] >= p.NormalLevelM || p.LevelStorage[len(p.LevelStorage)-1][0] <= p.DeadLevelM):
		return fmt.Errorf("level_storage covers %g to %g m, and no level from dead_level (%g m) to normal_level (%g m); its pairs are level first, then storage",
			p.LevelStorage[0][0], p.LevelStorage[len(p.LevelStorage)-1][0], p.DeadLevelM, p.NormalLevelM)
	case p.stores() && p.storageAt(p.DeadLevelM) < -1e-9:
		return fmt.Errorf("dead_level (%g m) is so far below level_storage, which starts at %g m, that the storage would be negative; raise it or extend the curve", p.DeadLevelM, p.LevelStorage[0][0])
	}
	for _, figure := range []struct {
		key   string
		level float64
	}{{"dead_level", p.DeadLevelM}, {"flood_level", p.FloodLevelM}, {"start_level", p.StartLevelM}, {"end_level", p.EndLevelM}} {
		switch {
		case figure.level == 0 || figure.level == p.NormalLevelM:
		case !p.stores():
			return fmt.Errorf("%s needs level_storage; without that curve the plant is run-of-river at normal_level", figure.key)
		case figure.level < p.DeadLevelM || figure.level > p.NormalLevelM:
			return fmt.Errorf("%s (%g m) must lie from dead_level (%g m) to normal_level (%g m)", figure.key, figure.level, p.DeadLevelM, p.NormalLevelM)
		}
	}
	if _, end := p.endLevels(); end > p.UpperLevelM(lastMonth) {
		return fmt.Errorf("each year must end at %g m, but its last month, %v, is a flood month with flood_level %g m; lower start_level or move year_start", end, lastMonth, p.FloodLevelM)
	}
	return nil
}

// endLevels returns the levels at which each year starts and ends.
func (p *Plant) endLevels() (start, end float64) {
	start = cmp.Or(p.StartLevelM, p.NormalLevelM)
	return start, cmp.Or(p.EndLevelM, start)
}

func (p *Plant) checkArea() error {
	switch n := len(p.AreaKM2); {
	case n > 2 || !finite(p.AreaKM2...) || n > 0 && (p.AreaKM2[0] < 0 || p.AreaKM2[n-1] < p.AreaKM2[0]):
		return fmt.Errorf("area_km2 must be one area, or those at dead_level and at normal_level in that order; got %v", p.AreaKM2)
	case !p.stores() && n == 2:
		return errors.New("area_km2 must be one number at a run-of-river plant")
	case !p.stores() && n == 0 && len(p.EvaporationMM) > 0:
		return errors.New("evaporation_mm needs area_km2 at a run-of-river plant")
	}
	return nil
}
