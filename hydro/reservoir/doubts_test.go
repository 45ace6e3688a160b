package reservoir

import (
	"slices"
	"strings"
	"testing"
)

func doubtsOf(t *testing.T, study *Study, err error) []string {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	record, err := study.model()
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(record.Notes[:len(record.Doubts)], record.Doubts) {
		t.Errorf("the notes %q do not start with the doubts %q", record.Notes, record.Doubts)
	}
	return record.Doubts
}

func TestEachLikelySlipGetsOneDoubt(t *testing.T) {
	const lake = "[[100, 50], [110, 200], [120, 500]]"
	for _, c := range []struct{ old, changed, want string }{
		{"output_coefficient = 8.5", "output_coefficient = 0.85", "efficiency of 9%"},
		{"output_coefficient = 8.5", "output_coefficient = 85", "efficiency of 866%"},
		{"[[0, 61], [500, 63]]", "[[61, 0], [63, 500]]", "outflow (m³/s) first"},
		{"[[0, 40]]", "[[40, 0]]", "level of 0 m, not 40 m"},
		{lake, "[[50, 100], [200, 110], [500, 120]]", "level (m) first"},
		{lake, "[[100, 0.05], [110, 0.2], [120, 0.5]]", "not km³"},
		{lake, "[[100, 40500], [110, 162000], [120, 405000]]", "too large to be in hm³"},
		{"[120, 500]", "[120, 500e6]", "more than any reservoir has"},
		{"capacity_mw = 45", "capacity_mw = 45000", "not kW"},
		{"normal_level = 120", "normal_level = 394", "levels are in metres"},
		{`downstream = "Lower"`, "", "2 separate rivers"},
	} {
		study, err := loadChanged(t, c.old, c.changed)
		if doubts := doubtsOf(t, study, err); len(doubts) != 1 || !strings.Contains(doubts[0], c.want) {
			t.Errorf("%s: got %q, want %s", c.changed, doubts, c.want)
		}
	}
}

func TestSoundStudiesRaiseNoDoubt(t *testing.T) {
	check := func(t *testing.T, study *Study, err error) {
		t.Helper()
		if doubts := doubtsOf(t, study, err); len(doubts) > 0 {
			t.Errorf("%s: %q", study.Name, doubts)
		}
	}
	check(t, Xiaowan(), nil)
	check(t, Minjiang(), nil)
	for _, name := range []string{"xiaowan", "cascade"} {
		study, err := Load("../../notebooks/studies/" + name + ".toml")
		check(t, study, err)
	}
	for _, name := range []string{"xiaowan", "folsom", "rio-grande"} {
		t.Run(name, func(t *testing.T) {
			study, _ := knownCase(t, name)
			check(t, study, nil)
		})
	}
}
