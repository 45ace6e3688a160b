package reservoir

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const twoPlants = `name = "Test river"

[[reservoir]]
name = "Lower"
inflow = { file = "flows.csv", column = "lower", unit = "m3/s" }
normal_level = 60
tailwater = [[0, 40]]
capacity_mw = 20
max_turbine_flow = 120
output_coefficient = 8

[[reservoir]]
name = "Upper"
downstream = "Lower"
inflow = { file = "flows.csv", column = "upper", unit = "m3/s" }
level_storage = [[100, 50], [110, 200], [120, 500]]
tailwater = [[0, 61], [500, 63]]
dead_level = 100
normal_level = 120
flood_level = 118
flood_months = [6, 7]
capacity_mw = 45
max_turbine_flow = 100
output_coefficient = 8.5
min_outflow = 5
`

// flows returns a CSV file of so many months from a month of a year.
func flows(year, month, months int) string {
	text := "date,upper,lower\n"
	for k := month - 1; k < month-1+months; k++ {
		text += fmt.Sprintf("%d-%02d-01,%d,%d\n", year+k/12, k%12+1, 30+k%12*5, 7)
	}
	return text
}

// loadChanged loads twoPlants with pairs of old and new text replaced.
func loadChanged(t *testing.T, changes ...string) (*Study, error) {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{
		"study.toml": strings.NewReplacer(changes...).Replace(twoPlants),
		"flows.csv":  flows(1999, 11, 30),
		"later.csv":  flows(2020, 1, 24),
		"short.csv":  flows(2001, 6, 24),
		"gap.csv":    strings.Replace(flows(1999, 11, 30), "2000-05-01,50,7\n", "", 1),
		"lake.csv":   "level,storage\n100,50\n120,500\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return Load(filepath.Join(dir, "study.toml"))
}

func TestLoadLeavesOutIncompleteYears(t *testing.T) {
	study, err := loadChanged(t)
	if err != nil {
		t.Fatal(err)
	}
	record, err := study.model()
	if err != nil {
		t.Fatal(err)
	}
	if record.FirstYear != 2000 || record.Years() != 2 || record.Sites[0].Name != "Upper" || record.Sites[0].Inflow[0] != 30 || record.Plants[0].Down != 1 {
		t.Errorf("record %+v", record)
	}
	notes := strings.Join(record.Notes, " ")
	if !strings.Contains(notes, "November 1999 to December 1999") || !strings.Contains(notes, "January 2002 to April 2002") {
		t.Errorf("notes %q", notes)
	}
}

func TestLoadReadsOptionalKeys(t *testing.T) {
	study, err := loadChanged(t,
		"[[100, 50], [110, 200], [120, 500]]", `{ file = "lake.csv", columns = ["level", "storage"], units = ["m", "hm3"], decimal = "." }`,
		`"flows.csv", column = "upper"`, `"gap.csv", column = "upper"`,
		"min_outflow = 5", "min_outflow = [1,2,3,4,5,6,7,8,9,10,11,12.5]\nfill_gaps = 1\nevaporation_mm = 100\nbackwater = true\ndemand = 20")
	if err != nil {
		t.Fatal(err)
	}
	p := study.Plants[1]
	if len(p.LevelStorage) != 2 || p.MinOutflowM3s[11] != 12.5 || !p.Backwater || !slices.Equal(p.DemandM3s, Monthly{20}) || p.Inflow.Missing() != 0 {
		t.Errorf("plant %+v", p)
	}
	if area, growth := p.surface(); math.Abs(area-22.5) > 1e-9 || math.Abs(growth) > 1e-9 {
		t.Errorf("a prism of 450 hm³ in 20 m has the surface %g + %g × storage", area, growth)
	}
}

func TestLoadNamesThePlaceAndTheRemedy(t *testing.T) {
	for _, c := range []struct{ old, changed, want string }{
		{"dead_level = 100", "dead_level = 121", `"Upper": dead_level (121 m) must be below normal_level`},
		{"dead_level = 100", "dead_level = 10", "storage would be negative"},
		{"dead_level = 100", "", "dead_level is missing"},
		{"flood_level = 118", "flood_level = 125", "flood_level (125 m) must lie"},
		{"flood_level = 118", "", "flood_months needs flood_level"},
		{"min_outflow = 5", "start_level = 0", "start_level ("},
		{"[6, 7]", "[6, 13]", "from 1 to 12; got 13"},
		{"[6, 7]", "[12]", "December, is a flood month"},
		{"[[100, 50], [110, 200], [120, 500]]", "[[200, 100], [500, 120]]", "level first, then storage"},
		{"Test river", "Rh\xf4ne", "save the file as UTF-8"},
		{`"flows.csv", column = "upper"`, `"data\old.csv"`, "write a path with /"},
		{"min_outflow = 5", "firm_mw = 5", "move it above the first [[reservoir]]"},
		{"capacity_mw = 20", "capacity = 20", `did you mean "capacity_mw"?`},
		{"[110, 200]", "[110, 20]", "level_storage does not rise at pair 2"},
		{"[110, 200]", "[110, 200, 3]", "level_storage: must be a list of pairs"},
		{"[500, 63]", "[500, 60]", "tailwater does not rise at pair 2"},
		{"[[0, 40]]", "[[40, 70]]", "no head"},
		{"capacity_mw = 20", "capacity_wm = 20", `"Lower": unknown key "capacity_wm"; did you mean "capacity_mw"?`},
		{"capacity_mw = 20", `capacity_mw = "big"`, `"Lower": capacity_mw: must be a number`},
		{"capacity_mw = 20", "capacity_mw = nan", "above zero; got NaN"},
		{"capacity_mw = 20", "capacity_mw = ", "line 8"},
		{"capacity_mw = 20", "capacity_mw = 20\ndead_level = 50", "dead_level needs level_storage"},
		{"capacity_mw = 20", "capacity_mw = 20\nevaporation_mm = 50", "needs area_km2"},
		{`column = "lower"`, `colum = "lower"`, `inflow: unknown key "colum"`},
		{`{ file = "flows.csv", column = "lower", unit = "m3/s" }`, `"flows.csv"`, "inflow: must be a table"},
		{`inflow = { file = "flows.csv", column = "upper", unit = "m3/s" }`, "", `"Upper": inflow is missing`},
		{`name = "Test river"`, "firm = 3", `unknown key "firm"`},
		{`name = "Test river"`, "firm_mw = 66", "installed capacity of 65 MW"},
		{`name = "Test river"`, "version = 2\nnovelty = 1", "version is 2"},
		{`name = "Test river"`, "year_start = 13", "got 13"},
		{"min_outflow = 5", "min_outflow = [5, 6]", "twelve from January; got 2"},
		{"min_outflow = 5", "min_outflow = 5\nmax_outflow = 4", "above max_outflow"},
		{`name = "Upper"`, `name = "Lower"`, `both named "Lower"`},
		{`downstream = "Lower"`, `downstream = "Lowr"`, `did you mean "Lower"?`},
		{`name = "Lower"`, "name = \"Lower\"\ndownstream = \"Upper\"", "loop: Lower → Upper → Lower"},
		{`"flows.csv", column = "upper"`, `"absent.csv", column = "upper"`, "absent.csv"},
		{`"flows.csv", column = "upper"`, `"gap.csv", column = "upper"`, `"Upper": inflow has a gap from 2000-05-01 to 2000-05-31`},
		{`"flows.csv", column = "upper"`, `"later.csv", column = "upper"`, `do not overlap: that of "Lower" ends in April 2002`},
		{`"flows.csv", column = "upper"`, `"short.csv", column = "upper"`, "no whole year"},
	} {
		_, err := loadChanged(t, c.old, c.changed)
		if err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), "study.toml") {
			t.Errorf("%s: got %v, want %s", c.changed, err, c.want)
		}
	}
	if _, err := Load(filepath.Join(t.TempDir(), "none.toml")); err == nil || !strings.Contains(err.Error(), "none.toml") {
		t.Errorf("missing study: %v", err)
	}
}
