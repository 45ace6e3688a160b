package main

import (
	"math"

	"github.com/forebay-hydro/forebay/hydro/rules"
	"github.com/forebay-hydro/forebay/optim"
)

// rulesJSON is what "forebay rules --json" prints: Rules, or with --trade-off Points.
type rulesJSON struct {
	Study     string      `json:"study"`
	Synthetic bool        `json:"synthetic"`
	TestYears [][2]int    `json:"test_years"`
	Best      string      `json:"best,omitempty"`
	Rules     []ruleJSON  `json:"rules,omitempty"`
	Points    []pointJSON `json:"points,omitempty"`

	Backend       string   `json:"backend"`
	Device        string   `json:"device"`
	Evaluations   int      `json:"evaluations"`
	SearchSeconds float64  `json:"search_seconds"`
	SetupSeconds  float64  `json:"setup_seconds"`
	Cancelled     bool     `json:"cancelled"`
	Notes         []string `json:"notes"`
	Doubts        []string `json:"doubts"`
}

// ruleJSON is a rule in the test years. Energies are totals, and shares go from 0 to 1.
type ruleJSON struct {
	Name         string   `json:"name"`
	SeesInflow   bool     `json:"sees_inflow"`
	TestGWh      float64  `json:"test_gwh"`
	ForesightGWh float64  `json:"foresight_gwh,omitempty"`
	Share        *float64 `json:"share,omitempty"`
	TrainShare   *float64 `json:"train_share,omitempty"`
	SpillHM3     float64  `json:"spill_hm3"`
	Corrections  int      `json:"corrections"`

	LeastOutflowBreaks int          `json:"least_outflow_breaks"`
	LeastOutflow       *serviceJSON `json:"least_outflow,omitempty"`
	Firm               *serviceJSON `json:"firm,omitempty"`
	Demand             *serviceJSON `json:"demand,omitempty"`
}

type serviceJSON struct {
	Failures      int     `json:"failures"`
	Reliability   float64 `json:"reliability"`
	Resilience    float64 `json:"resilience"`
	Vulnerability float64 `json:"vulnerability"`
	Shortfall     float64 `json:"shortfall"`
}

type pointJSON struct {
	Weights   [3]float64 `json:"weights"`
	Dominated bool       `json:"dominated"`
	ruleJSON
}

func newComparisonJSON(c *rules.Comparison) rulesJSON {
	j := rulesJSON{Study: c.Study, Synthetic: c.Synthetic, Best: c.Best().Rule.Name, Cancelled: c.Cancelled, Notes: append([]string{}, c.Notes...), Doubts: append([]string{}, c.Doubts...)}
	for _, block := range c.Tests {
		j.TestYears = append(j.TestYears, [2]int{block.First, block.Last})
	}
	for _, e := range c.Entries {
		j.Rules = append(j.Rules, newRuleJSON(e.Rule, e.Train, e.Test))
	}
	j.addSearches(c.Searches)
	return j
}

func newFrontierJSON(f *rules.Frontier) rulesJSON {
	j := rulesJSON{Study: f.Study, Synthetic: f.Synthetic, TestYears: [][2]int{{f.Test.First, f.Test.Last}}, Cancelled: f.Cancelled, Notes: append([]string{}, f.Notes...), Doubts: append([]string{}, f.Doubts...)}
	var searches []optim.Result
	for _, p := range f.Points {
		j.Points = append(j.Points, pointJSON{[3]float64{p.Weights.Energy, p.Weights.Firm, p.Weights.Demand}, p.Dominated, newRuleJSON(p.Rule, p.Train, p.Test)})
		if p.Rule.Search != nil {
			searches = append(searches, *p.Rule.Search)
		}
	}
	j.addSearches(searches)
	return j
}

// addSearches sums the searches. Rules that need none run as plain Go on one thread.
func (j *rulesJSON) addSearches(searches []optim.Result) {
	j.Backend = optim.Serial{}.String()
	for _, r := range searches {
		j.Backend, j.Device, j.Evaluations = r.Backend, r.Device, j.Evaluations+r.Evaluations
		j.SearchSeconds, j.SetupSeconds = j.SearchSeconds+r.SearchTime.Seconds(), j.SetupSeconds+r.SetupTime.Seconds()
	}
}

func newRuleJSON(rule *rules.Rule, train, test rules.Score) ruleJSON {
	share := func(s rules.Score) *float64 {
		if math.IsNaN(s.Share()) {
			return nil
		}
		return new(s.Share())
	}
	service := func(s rules.Service) *serviceJSON {
		if s.Months == 0 {
			return nil
		}
		return &serviceJSON{s.Failures, s.Reliability(), s.Resilience(), s.Vulnerability(), s.Shortfall()}
	}
	return ruleJSON{
		Name: rule.Name, SeesInflow: rule.SeesInflow(), TestGWh: test.EnergyGWh, ForesightGWh: test.ForesightGWh,
		Share: share(test), TrainShare: share(train), SpillHM3: test.SpillHM3, Corrections: test.Corrections,
		LeastOutflowBreaks: test.LeastOutflow.Failures, LeastOutflow: service(test.LeastOutflow), Firm: service(test.Firm), Demand: service(test.Demand),
	}
}
