package jobs

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/jobs/internal/plan"
	"github.com/binodal/binodal/jobs/internal/record"
)

// tableOf writes a section with rows 0.002 apart, whose energies have a format.
func tableOf(keyword, format string, from, to float64, u func(r float64) float64) string {
	rows := int(math.Round((to-from)/0.002)) + 1
	file := fmt.Appendf(nil, "%s\nN %d\n\n", keyword, rows)
	for k := range rows {
		r := from + 0.002*float64(k)
		file = fmt.Appendf(file, "%d %.3f "+format+" %g\n", k+1, r, u(r), (u(r-1e-6)-u(r+1e-6))/2e-6)
	}
	return string(file)
}

func planWithTable(t *testing.T, table, lines string) (*plan.Plan, error) {
	t.Helper()
	writeJob(t, `[model];potential = "table";file = "p.table";`+lines)
	writeFile(t, "p.table", table)
	return record.ReadPlan("job.toml", nil, nil, domain.Kernels()[0])
}

func TestTheCutoffMayLieAmongTheLastZeros(t *testing.T) {
	const rest = `;[system];box = 9;particles = 9;[state];temperature = 1` + byCanonical
	tapered := func(r float64) float64 { return twelveSix(r) * math.Pow(max(1-r/2.5, 0), 2) }
	stepped := func(r float64) float64 { return twelveSix(r) * max(math.Copysign(1, 2.201-r), 0) }
	for name, u := range map[string]func(float64) float64{"rounded": tapered, "stepped": stepped} {
		for _, truncation := range []string{"cut", "shift", "force-shift"} {
			p, err := planWithTable(t, tableOf("P", "%.6f", 0.8, 2.5, u), `cutoff = 2.5;truncation = "`+truncation+`"`+rest)
			if err != nil {
				t.Fatal(err)
			}
			for _, r := range []float64{0.9, 1.5, 2.19, 2.21, 2.499} {
				got := p.Model.Substance.PairEnergy(r)
				if math.Abs(got-u(r)) > 1e-6 {
					t.Errorf("%s, %s: u(%g) = %g, want %g", name, truncation, r, got, u(r))
				}
			}
			warned := strings.Contains(fmt.Sprint(p.Warnings), "nothing is shifted")
			if warned != (name == "stepped" && truncation != "cut") {
				t.Errorf("%s, %s: the warnings are %q", name, truncation, p.Warnings)
			}
		}
	}
	_, err := planWithTable(t, tableOf("P", "%.6f", 0.8, 2.5, stepped), `cutoff = 3;truncation = "cut"`+rest)
	wantBadInput(t, err, "the energy ends at r = 2.202, short of the cutoff")
}

func TestDistributedTablesHaveTheEnergiesOfLAMMPS(t *testing.T) {
	for _, test := range []struct {
		file, keyword string
		cutoff        float64
	}{{"W_He_JW2013.table", "WHe", 3.25}, {"He_He_JW2013.table", "HeHe", 3.7999998}} {
		path := distributed(t, test.file)
		writeJob(t, fmt.Sprintf(`[model];potential = "table";file = %q;units = "metal";cutoff = %v;truncation = "cut"`, path, test.cutoff))
		output := lmp(t, fmt.Sprintf(`units metal;%spair_style table spline 50000;pair_coeff 1 1 %s %s %v;run 0;print "sums $(pe)"`,
			disorder(t, 3.6), path, test.keyword, test.cutoff))
		var want float64
		_, err := fmt.Sscan(output[strings.LastIndex(output, "\nsums")+5:], &want)
		got := totalsOf(t).Energy
		if err != nil || math.Abs(got-want)/864 > 1e-6 {
			t.Errorf("%s gives %v eV, and LAMMPS %v (%v)", test.file, got, want, err)
		}
	}
}

func TestExchangedColumnsAreRefused(t *testing.T) {
	var exchanged strings.Builder
	for line := range strings.Lines(tableOf("P", "%g", 0.6, 3, twelveSix)) {
		words := strings.Fields(line)
		if len(words) == 4 {
			words[2], words[3] = words[3], words[2]
		}
		fmt.Fprintln(&exchanged, strings.Join(words, " "))
	}
	_, err := planWithTable(t, exchanged.String(), `cutoff = 2.5;truncation = "shift"`)
	wantBadInput(t, err, `p.table:2: in the section "P" the third column is the slope of the fourth`)
}

func TestASectionOfZerosPartsTwoSpecies(t *testing.T) {
	writeJob(t, `[model];potential = "table";file = "p.table";cutoff = 2.5;truncation = "cut";species = [{ name = "A" }, { name = "B" }];pairs = [`+
		`{ between = ["A", "A"], keyword = "LJ" }, { between = ["A", "B"], keyword = "NONE" }, { between = ["B", "B"], keyword = "LJ" }]`)
	writeFile(t, "p.table", tableOf("LJ", "%g", 0.6, 3, twelveSix)+tableOf("NONE", "%g", 0.6, 3, func(float64) float64 { return 0 }))
	writeFile(t, "c.xyz", "3\nLattice=\"6 0 0 0 6 0 0 0 6\"\nA 0 0 0\nA 1.2 0 0\nB 0.5 0 0\n")
	got := totalsOf(t).Energy
	if math.Abs(got-twelveSix(1.2)) > 1e-8 {
		t.Errorf("the energy is %v, want that of the like pair, %v", got, twelveSix(1.2))
	}
}

func TestTheUnitOfEnergyDoesNotSizeASoftCore(t *testing.T) {
	var sigmas []float64
	for _, unit := range []float64{1, 100, 1e-3} {
		gaussian := func(r float64) float64 { return unit * math.Exp(-r*r) }
		p, err := planWithTable(t, tableOf("P", "%g", 0.004, 6, gaussian), fmt.Sprintf(`cutoff = 4;truncation = "shift";[system];particles = 250;`+
			`[method];name = "phase-diagram";temperatures = [%g, %g]`, 0.002*unit, 0.01*unit))
		if err != nil {
			t.Fatal(err)
		}
		sigmas = append(sigmas, p.Model.Sigma)
		if math.Abs(p.Model.Sigma/sigmas[0]-1) > 1e-5 || p.Model.Sigma < 1 || len(p.Warnings) > 0 {
			t.Errorf("in the unit %g the size is %v, with the warnings %q", unit, sigmas, p.Warnings)
		}
	}
}
