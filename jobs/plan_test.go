package jobs

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/jobs/internal/keys"
	"github.com/binodal/binodal/jobs/internal/method"
	"github.com/binodal/binodal/jobs/internal/model"
	"github.com/binodal/binodal/jobs/internal/plan"
	"github.com/binodal/binodal/jobs/internal/record"
	"github.com/binodal/binodal/jobs/internal/state"
	"github.com/binodal/binodal/replica"
	"github.com/binodal/binodal/replica/move"
)

func planOf(t *testing.T, lines string) (*plan.Plan, error) {
	t.Helper()
	writeJob(t, lines)
	const cell = "\nLattice=\"6 0 0 0 7 0 0 0 8\"\n"
	writeFile(t, "pair.xyz", "2"+cell+"Ar 0 0 0\nAr 1.5 0 0\n")
	writeFile(t, "overlap.xyz", "2"+cell+"Ar 0.2 0 0\nAr 5.7 0 0\n")
	writeFile(t, "coincide.xyz", "2"+cell+"Ar 1 1 1\nAr 1 1 1\n")
	writeFile(t, "short.xyz", "3"+cell+"Ar 0 0 0\n")
	return record.ReadPlan("job.toml", nil, nil, domain.Kernels()[0])
}

// checkRestores fails unless the job as a checkpoint holds it gives the same plan.
func checkRestores(t *testing.T, p *plan.Plan) {
	t.Helper()
	again, err := plan.Restore(&state.State{Source: p.Source, Job: jobfile.Format(p.Job), Start: p.Configuration}, nil, domain.Kernels()[0])
	if err != nil {
		t.Fatal(err)
	}
	if d := cmp.Diff(p.Setup, again.Setup) + cmp.Diff(p.Goal, again.Goal); d != "" || len(p.Differences(again)) > 0 {
		t.Errorf("the restored plan differs: %v\n%s", p.Differences(again), d)
	}
}

func TestSystems(t *testing.T) {
	const warm = ";[state];temperature = 2;"
	for _, test := range []struct {
		system    string
		ensemble  replica.Ensemble
		particles int64
		volume    float64
		crystal   bool
	}{
		{"box = 6;particles = 100" + warm, replica.NVT, 100, 216, false},
		{"box = [5, 6, 7];density = 0.5" + warm, replica.NVT, 105, 210, false},
		{"box = [[6, 0, 0], [1, 6, 0], [1, 1, 6]];particles = 9" + warm, replica.NVT, 9, 216, false},
		{"particles = 200;density = 0.8" + warm, replica.NVT, 200, 250, false},
		{"particles = 200" + warm + "pressure = 0.2", replica.NPT, 200, 2000, false},
		{"particles = 210" + warm + "pressure = 20", replica.NPT, 210, 300, false},
		{"particles = 50" + warm + "pressure = 20", replica.NPT, 50, 5.05 * 5.05 * 5.05, false},
		{"box = 8" + warm + "ln_activity = -2", replica.MuVT, 153, 512, false},
		{"box = 100" + warm + "ln_activity = -20", replica.MuVT, 2, 1e6, false},
		{"box = 8;particles = 0" + warm + "ln_activity = -2", replica.MuVT, 0, 512, false},
		{`lattice = "fcc";cells = [4, 4, 5];density = 1` + warm, replica.NVT, 320, 320, true},
		{`lattice = "bcc";particles = 250;density = 1` + warm, replica.NVT, 250, 250, true},
		{`lattice = "sc";cells = 6;box = 7` + warm + "pressure = 0", replica.NPT, 216, 343, true},
		{`configuration = "pair.xyz"` + warm, replica.NVT, 2, 336, false},
	} {
		t.Run(test.system, func(t *testing.T) {
			p, err := planOf(t, lennardJones+"[system];"+test.system+byCanonical)
			if err != nil {
				t.Fatal(err)
			}
			s := p.Setup
			if s.Ensemble != test.ensemble || p.Particles() != test.particles || s.Crystal != test.crystal ||
				math.Abs(s.Start.Volume/test.volume-1) > 1e-12 || len(p.Warnings) > 0 {
				t.Errorf("got ensemble %d, N = %d, V = %g, crystal %t, warnings %q", s.Ensemble, p.Particles(), s.Start.Volume, s.Crystal, p.Warnings)
			}
			checkRestores(t, p)
		})
	}
}

func TestRoundedDensityWarns(t *testing.T) {
	p, err := planOf(t, hardSpheres+"[system];box = 8;density = 0.8"+byCanonical)
	if err != nil || len(p.Warnings) != 1 || !strings.Contains(p.Warnings[0], "410, so the density is 0.800781 and not 0.8") {
		t.Errorf("got %v and the warnings %q", err, p.Warnings)
	}
}

func TestPotentials(t *testing.T) {
	const cut = `;cutoff = 5;truncation = "cut"`
	for model, want := range map[string]float64{ // the energy at r = 2.5, with σ = 2
		`"lennard-jones";epsilon = 3` + cut:               12 * (math.Pow(0.8, 12) - math.Pow(0.8, 6)),
		`"lennard-jones";cutoff = 4;truncation = "shift"`: 4 * (math.Pow(0.8, 12) - math.Pow(0.8, 6) - 1.0/4096 + 1.0/64),
		`"hard-sphere"`:                                            0,
		`"square-well";epsilon = 3;width = 1.3`:                    -3,
		`"square-well";epsilon = 3;width = 1.2`:                    0,
		`"soft-sphere";epsilon = 3;exponent = 9` + cut:             3 * math.Pow(0.8, 9),
		`"yukawa";epsilon = -3;kappa = 1.8` + cut:                  -3 * 0.8 * math.Exp(-0.9),
		`"yukawa";epsilon = 3;kappa = 1.8;hard_core = false` + cut: 3 * 0.8 * math.Exp(-0.9),
		`"morse";epsilon = 3;alpha = 4` + cut:                      3 * (math.Exp(-4) - 2*math.Exp(-2)),
	} {
		t.Run(model, func(t *testing.T) {
			p, err := planOf(t, "[model];sigma = 2;potential = "+model+";[system];box = 12;particles = 20;[state];temperature = 1"+byCanonical)
			if err != nil {
				t.Fatal(err)
			}
			if got := p.Model.Model.(*pair.Model).PairEnergy(2.5); math.Abs(got-want) > 1e-12 {
				t.Errorf("u(2.5) = %g, want %g", got, want)
			}
			checkRestores(t, p)
		})
	}
}

func TestMovesAreFollowedExactly(t *testing.T) {
	p, err := planOf(t, smallJob+";[moves];translate = 1;insert_delete = 3;max_step = 0.16")
	if err != nil {
		t.Fatal(err)
	}
	if want := (move.Mix{Translate: move.Translate{Share: 0.25, Step: 0.16, Fixed: true}, Insert: move.Insert{Share: 0.375}, Remove: move.Remove{Share: 0.375}}); p.Setup.Moves != want {
		t.Errorf("got %+v, want %+v", p.Setup.Moves, want)
	}
	checkRestores(t, p)
}

func TestOnlyAJobWithNoEndGetsADefaultPrecision(t *testing.T) {
	for run, want := range map[string]string{"": "pressure", `max_time = "1m"`: "", "trials = 10": "", "precision.energy = 1": "energy"} {
		p, err := planOf(t, hardSpheres+"[system];box = 5;particles = 50"+byCanonical+"[run];"+run)
		if err != nil {
			t.Fatal(err)
		}
		got := ""
		for _, target := range p.Goal {
			got += target.Name
		}
		if got != want {
			t.Errorf("with %q the goal is %v, want one for %q", run, p.Goal, want)
		}
	}
}

func TestExamplesArePlannedAndSummarized(t *testing.T) {
	for _, e := range examples() {
		t.Run(e.name, func(t *testing.T) {
			p, err := record.ReadPlan("examples/"+e.name+".toml", nil, nil, domain.Kernels()[0])
			if err != nil {
				t.Fatal(err)
			}
			checkRestores(t, p)
			if first, _, _ := strings.Cut(e.text, "\n"); !strings.HasPrefix(first, "# ") || !strings.HasSuffix(first, ".") {
				t.Errorf("the first line, %q, is not a summary in a comment", first)
			}
		})
	}
}

func TestASummaryLeavesOutAFirstGuess(t *testing.T) {
	const byCritical = `;[method];name = "critical-point"`
	for _, test := range [][2]string{
		{fewSpheres + ";[state];pressure = 7" + byFreezing, "hard spheres, N = 108"},
		{fewSpheres + ";[state];pressure = 7" + bySwitch, "hard spheres, N = 108"},
		{fewSpheres + `;lattice = "fcc";density = 1.1;[state];pressure = 15` + byCanonical, "hard spheres, N = 108, P = 15"},
		{lennardJones + "[system];box = 8;[state];temperature = 1.3" + byCritical, "Lennard-Jones, cutoff 2.5 (tail), V = 512"},
		{`[model];potential = "ising";[system];cells = [8, 8, 8];[state];temperature = 4.4` + byCritical, "Ising, 8 × 8 × 8 sites"},
	} {
		p, err := planOf(t, test[0])
		if err != nil {
			t.Fatal(err)
		}
		if got := p.Summary(); got != test[1] {
			t.Errorf("got %q, want %q", got, test[1])
		}
	}
}

func TestEveryKeyIsDocumented(t *testing.T) {
	manual, err := os.ReadFile("../docs/jobs.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, key := range jobfile.Keys[keys.Job]() {
		_, name, _ := strings.Cut(key.Name, ".")
		listed := map[string][]string{"model.potential": model.Names(), "method.name": method.Names(nil)}
		for _, word := range slices.Concat([]string{name}, key.Choices, listed[key.Name]) {
			if !strings.Contains(string(manual), "`"+word+"`") {
				t.Errorf("docs/jobs.md lacks `%s`, of %s", word, key.Name)
			}
		}
	}
}
