package jobs

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/jobs/internal/record"
)

const (
	twoSpecies = `;species = [{ name = "A" }, { name = "B" }]`
	shortLJ    = `[model];potential = "lennard-jones";cutoff = 2;truncation = "tail"`
	idealGas   = `[model];potential = "ideal-gas"`
	withTests  = byCanonical + ";test_particles = true"
	briefly    = ";[run];seed = 1;walkers = 1;trials = 1.5e6"
)

func resultsOf(t *testing.T, job string) map[string]result.Estimate {
	t.Helper()
	writeJob(t, job)
	return mustRun(t, Options{Folder: "out", Force: true, Ranks: 1}).Results
}

// wantNear allows four combined errors, which must be less than a tenth.
func wantNear(t *testing.T, name string, got, want result.Estimate) {
	t.Helper()
	if tolerance := 4 * math.Hypot(got.Error, want.Error); !(got.Error > 0 && tolerance < 0.1 && math.Abs(got.Value-want.Value) <= tolerance) {
		t.Errorf("%s = %v, want %v", name, got, want)
	}
}

func TestIdealMixturesFollowTheirActivities(t *testing.T) {
	const sizes = ";diameters = { min = 1, max = 2 }"
	for job, want := range map[string]map[string]float64{
		twoSpecies + ";[system];box = 3;[state];ln_activity = { A = -1, B = -2 }": {"density_a": math.Exp(-1), "density_b": math.Exp(-2)},
		twoSpecies + ";[system];particles = 9;[state];pressure = 0.4;ln_activity_difference = { b = 1 }": {
			"mole_fraction_a": 1 / (1 + math.E), "density": 0.4},
		sizes + ";[system];box = 3;[state];ln_activity = [[1, -1], [2, 0]]":                         {"density": 1 - 1/math.E, "mean_diameter": 1 + 1/(math.E-1)},
		sizes + ";[system];box = 3;particles = 9;[state];ln_activity_difference = [[1, 5], [2, 6]]": {"mean_diameter": 1 + 1/(math.E-1)},
	} {
		got := resultsOf(t, idealGas+job+byCanonical+briefly)
		for name, value := range want {
			wantNear(t, job+": "+name, got[name], result.Estimate{Value: value})
		}
	}
}

func TestIdenticalSpeciesAreThePureFluidPlusIdealMixing(t *testing.T) {
	const state = ";[state];temperature = 2" + withTests + briefly
	pure := resultsOf(t, shortLJ+";[system];particles = 60;box = 5"+state)
	mixed := resultsOf(t, shortLJ+twoSpecies+";[system];particles = { A = 15, B = 45 };box = 5"+state)
	for _, name := range []string{"energy", "pressure"} {
		wantNear(t, name, mixed[name], pure[name])
	}
	for name, n := range map[string]float64{"ln_activity_a": 15, "ln_activity_b": 45} {
		want := pure["ln_activity"]
		want.Value += math.Log((n + 1) / 61)
		wantNear(t, name, mixed[name], want)
	}
}

// Test particles measure the step from N to N + 1. A grand canonical mean is off from
// that by less than a particle.
func TestAnActivityFromTestParticlesReturnsTheDensity(t *testing.T) {
	for _, system := range []string{"box = 6;[state]", "density = 0.5;[state];pressure = 1"} {
		closed := resultsOf(t, shortLJ+";[system];particles = 108;"+system+";temperature = 2"+withTests+briefly)
		open := resultsOf(t, fmt.Sprintf("%s;[system];box = 6;[state];temperature = 2;ln_activity = %v%s", shortLJ, closed["ln_activity"].Value, byCanonical+briefly))
		want := closed["density"]
		want.Error = math.Hypot(0.5/216, math.Hypot(want.Error, 0.2*closed["ln_activity"].Error)) // dρ/d(ln z) is 0.2
		wantNear(t, "density", open["density"], want)
	}
}

func TestSpeciesMayBeWrittenEitherWay(t *testing.T) {
	const rest = ";[system];particles = 100;composition = { A = 4, B = 1 };density = 0.5;[state];temperature = 1" + byCanonical
	inline, err := planOf(t, shortLJ+`;species = [{ name = "A" }, { name = "B", sigma = 0.88 }];pairs = [{ between = ["B", "A"], epsilon = 1.5, cutoff = 1.9 }]`+rest)
	if err != nil {
		t.Fatal(err)
	}
	checkRestores(t, inline)
	headed, err := planOf(t, shortLJ+`;[[model.species]];name = "A";[[model.species]];sigma = 88e-2;name = "B"`+
		`;[[model.pairs]];between = ["B", "A"];epsilon = 1.5;cutoff = 1.9`+rest)
	if err != nil {
		t.Fatal(err)
	}
	if d := inline.Differences(headed); len(d) > 0 || strings.Count(fmt.Sprint(headed.Setup.Labels), "1") != 20 {
		t.Errorf("they differ in %v, with the labels %v", d, headed.Setup.Labels)
	}
}

func TestEnergyOfAMixtureByEachRule(t *testing.T) {
	lj := func(epsilon, sigma float64) float64 {
		return 4 * epsilon * (math.Pow(sigma/1.5, 12) - math.Pow(sigma/1.5, 6))
	}
	const unlike = `;species = [{ name = "Ar" }, { name = "Kr", sigma = 1.44, epsilon = 4 }]`
	for keys, want := range map[string]float64{
		unlike:                           lj(2, 1.22),
		unlike + `;mixing = "geometric"`: lj(2, 1.2),
		unlike + `;pairs = [{ between = ["kr", "ar"], epsilon = 3 }]`: lj(3, 1.22),
		unlike + `;pairs = [{ between = ["Ar", "Kr"], sigma = 0 }]`:   0,
		`;diameters = { min = 0.5, max = 1.5 }`:                       lj(1, 1.125),
	} {
		writeJob(t, `[model];potential = "lennard-jones";cutoff = 2;truncation = "cut"`+keys)
		writeFile(t, "pair.xyz", "2\nLattice=\"7 0 0 0 7 0 0 0 7\" Properties=species:S:1:pos:R:3:radius:R:1\nAr 0 0 0 0.5\nKr 1.5 0 0 0.625\n")
		var out bytes.Buffer
		var got float64
		if err := Energy(&out, "job.toml", "pair.xyz", EnergyOptions{}); err != nil {
			t.Fatal(err)
		}
		if _, err := fmt.Sscanf(out.String(), "pair_energy %g", &got); err != nil || math.Abs(got-want) > 1e-7 {
			t.Errorf("with %s the energy is %v, want %v", keys, got, want)
		}
	}
}

func TestATrajectoryOfAMixtureResumesAndStartsAnother(t *testing.T) {
	for _, model := range []string{twoSpecies + ";[system];composition = { A = 1, B = 2 }", ";diameters = { min = 0.8, max = 1.1 };[system]"} {
		writeJob(t, `[model];potential = "hard-sphere"`+model+";box = 5;particles = 30"+byCanonical+";[run];seed = 1;walkers = 1;trials = 1e5;trajectory_every = 2000")
		interruptedRun(t, Options{Folder: "out"}, 3)
		keys, _, _ := strings.Cut(model, ";[system]")
		writeFile(t, "next.toml", strings.ReplaceAll(`[model];potential = "hard-sphere"`+keys+`;[system];configuration = "out/trajectory.xyz"`+byCanonical, ";", "\n"))
		first, err := record.ReadPlan("job.toml", nil, nil, 0)
		next, errNext := record.ReadPlan("next.toml", nil, nil, 0)
		if err != nil || errNext != nil {
			t.Fatal(err, errNext)
		}
		if d := cmp.Diff(first.Setup.Labels, next.Setup.Start.Labels); d != "" {
			t.Errorf("the labels changed on the way:\n%s", d)
		}
	}
}

func TestRefusedMixtures(t *testing.T) {
	const (
		hard  = `[model];potential = "hard-sphere"`
		some  = ";[system];box = 8;particles = { A = 5, B = 5 }"
		sizes = hard + ";diameters = { min = 0.8, max = 1.2 }"
		boxed = ";[system];box = 8;particles = 50"
	)
	for job, want := range map[string]string{
		hard + `;species = [{ name = "A" }]` + some + byCanonical:                                  "model.species: has 1",
		hard + `;species = [{ name = "A" }, { name = "a" }]` + some + byCanonical:                  "model.species.name: a is given twice",
		hard + `;species = [{ name = "A" }, { name = "B", sigam = 1 }]` + some + byCanonical:       "job.toml:3: model.species.sigam: unknown key; did you mean sigma?",
		hard + `;species = [{ name = "A" }, { name = "B", epsilon = 1 }]` + some + byCanonical:     "model.species.epsilon: not used",
		hard + twoSpecies + `;pairs = [{ between = ["A", "C"] }]` + some + byCanonical:             `there is no species "C"; they are A, B`,
		hard + twoSpecies + `;pairs = [{ between = ["A", "B"], cutoff = 2 }]` + some + byCanonical: "model.pairs.cutoff: not used",
		hard + twoSpecies + ";cutoff = 2" + some + byCanonical:                                     "model.cutoff: not used",
		shortLJ + `;species = [{ name = "A" }, { name = "B", sigma = 2.5 }]` + some + byCanonical:  "does not reach beyond sigma = 2.5; the cutoff is a length, not a multiple of sigma (between B and B)",
		hard + some + byCanonical:                                                   "system.particles: has a number for each species, and there is no model.species",
		hard + twoSpecies + boxed + byCanonical:                                     "system.composition: missing",
		hard + twoSpecies + some + ";[state];ln_activity = 1" + byCanonical:         "state.ln_activity: a mixture has many",
		hard + twoSpecies + some + ";[state];ln_activity = { A = 1 }" + byCanonical: "state.ln_activity: has 1 of the 2 species",
		hard + twoSpecies + some + `;[method];name = "multicanonical"`:              "for mixtures; the methods that can are canonical, critical-point, gibbs",
		sizes + boxed + ";[state];ln_activity = [[0.8, 0], [1.1, 1]]" + byCanonical: "the ends of model.diameters",
		sizes + boxed + withTests:                                                   "method.test_particles: needs species",
		hard + ";diameters = { min = 1, max = 1 }" + boxed + byCanonical:            "model.diameters.max: the diameters run from 1 to 1",
		hard + ";diameters = { min = 1, max = 2, mean = 1 }" + boxed + byCanonical:  "model.diameters.mean: not used by the uniform distribution",
		hard + boxed + `;[method];name = "polydisperse"`:                            "it has no model.diameters",
	} {
		t.Run(want, func(t *testing.T) {
			_, err := planOf(t, job)
			wantBadInput(t, err, want)
		})
	}
}

func TestRefusedDiagramsOfMixtures(t *testing.T) {
	const job = `[model];potential = "lennard-jones";cutoff = 2.5;truncation = "tail";species = [{ name = "A" }, { name = "B" }];[state];temperature = 1;[method];name = "phase-diagram"`
	for _, c := range []struct{ old, new, words string }{
		{`{ name = "B" }`, `{ name = "B" }, { name = "C" }`, "phase-diagram takes two"},
		{"temperature = 1", "temperature = 1;pressure = 0.1", "drop one of the two"},
		{"temperature = 1", "pressure = 0", "must be above 0"},
		{"temperature = 1;", "", "one state.temperature or one state.pressure"},
		{`"phase-diagram"`, `"phase-diagram";mole_fractions = [0.5, 0.5]`, "mole_fractions"},
		{`"phase-diagram"`, `"phase-diagram";crystals = ["fcc"]`, "not yet written for mixtures"},
		{`"lennard-jones"`, `"soft-sphere";exponent = 12`, "do not attract"},
		{`"tail"`, `"none"`, "truncation"},
	} {
		writeJob(t, strings.Replace(job, c.old, c.new, 1))
		wantBadInput(t, Check(io.Discard, "job.toml", nil), c.words)
	}
}

func TestDistributionsOfDiameters(t *testing.T) {
	for keys, want := range map[string][2]float64{
		`min = 0.7, max = 1.3`: {1, 0.6 / math.Sqrt(12)},
		`distribution = "gaussian", mean = 1.1, deviation = 0.1`:        {1.1, 0.1},
		`distribution = "schulz", mean = 1, deviation = 0.2`:            {1, 0.2},
		`distribution = "table", values = [[0.8, 0], [1, 3], [1.2, 0]]`: {1, 0.2 / math.Sqrt(6)},
	} {
		p, err := planOf(t, idealGas+";diameters = { "+keys+" };[system];box = 30;particles = 5000"+byCanonical)
		if err != nil {
			t.Fatal(err)
		}
		var mean, square float64
		for _, d := range p.Setup.Labels {
			mean, square = mean+float64(d)/5000, square+float64(d*d)/5000
		}
		if deviation := math.Sqrt(square - mean*mean); math.Abs(mean-want[0]) > 1e-3 || math.Abs(deviation-want[1]) > 1e-3 {
			t.Errorf("%s has the mean %.4f and the deviation %.4f, want %.4f", keys, mean, deviation, want)
		}
	}
}
