package jobs

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/jobs/internal/plan"
	"github.com/binodal/binodal/jobs/internal/record"
)

// Models of the files that writePotentials makes.
const (
	byTable = `[model];potential = "table";file = "pairs.table";keyword = "LJ";cutoff = 2.5;truncation = "tail";`
	byAtoms = `[model];potential = "eam/alloy";file = "metal.eam";`

	warmMetal = `[system];lattice = "fcc";cells = 3;density = 0.08;[state];temperature = 600;`
)

func twelveSix(r float64) float64 { return 4 * (math.Pow(r, -12) - math.Pow(r, -6)) }

func section(keyword string, from, sigma float64) string {
	const rows, to = 2000, 8.0
	var b strings.Builder
	fmt.Fprintf(&b, "%s\nN %d\n\n", keyword, rows)
	for i := range rows {
		r := from + (to-from)*float64(i)/(rows-1)
		fmt.Fprintln(&b, i+1, r, twelveSix(r/sigma), 0)
	}
	return b.String()
}

// writePotentials writes tables of Lennard-Jones particles, and a metal after Finnis and
// Sinclair with about the size and the cohesion of copper.
func writePotentials(t *testing.T) {
	t.Helper()
	pairs := section("LJ", 0.6, 1) + section("SMALL", 0.5, 0.8) + section("MIXED", 0.5, 0.9) + section("LATE", 0.95, 1)
	writeFile(t, "pairs.table", pairs)
	writeFile(t, "declared.table", "# UNITS: metal\n"+pairs)
	writeFile(t, "real.table", "# UNITS: real\n"+pairs)
	writeFile(t, "short.table", "LJ\nN 3\n\n1 1 1 1\n")
	var b strings.Builder
	b.WriteString("\n\n\n1 Xx\n1001 0.02 1001 0.004 4.0\n1 1.0 3.6 fcc\n")
	density := func(r float64) float64 { return math.Pow((4-r)/2.2, 4) }
	for _, f := range []func(i float64) float64{
		func(i float64) float64 { return -3 * math.Sqrt(0.02*i+0.1) },
		func(i float64) float64 { return density(0.004 * i) },
		func(i float64) float64 { return 0.004 * i * math.Exp(-3*(0.004*i-2.55)) * density(0.004*i) },
	} {
		for i := range 1001 {
			fmt.Fprintln(&b, f(float64(i)))
		}
	}
	writeFile(t, "metal.eam", b.String())
}

func planWithFiles(t *testing.T, lines string) (*plan.Plan, error) {
	t.Helper()
	writeJob(t, lines)
	writePotentials(t)
	return record.ReadPlan("job.toml", nil, nil, domain.Kernels()[0])
}

// agrees fails unless two estimates are within four standard errors.
func agrees(t *testing.T, name string, got, want result.Estimate) {
	t.Helper()
	if !(math.Abs(got.Value-want.Value) < 4*math.Hypot(got.Error, want.Error)) {
		t.Errorf("%s is %v, want %v", name, got, want)
	}
}

func TestRefusedSources(t *testing.T) {
	const rest = `;[system];box = 9;particles = 9;[state];temperature = 1` + byCanonical
	with := func(old, replacement string) string { return strings.Replace(byTable, old, replacement, 1) + rest }
	jobs := map[string]string{
		with(`file = "pairs.table";`, ""): "job.toml:1: model.file: missing",
		with("pairs", "absent"):           "job.toml:3: model.file: absent.table: no such file",
		with("pairs", "short"):            "job.toml:3: model.file: short.table:4: expected row 2 of 3",
		with(`keyword = "LJ";`, ""):       `model.keyword: missing; the file has "LJ", "SMALL"`,
		with("LJ", "LK"):                  `job.toml:4: model.keyword: the file has no "LK"`,
		with("2.5", "9"):                  "the energy ends at r = 8, short of the cutoff",
		with(`"table"`, `"custom"`):       "jobs.Options.Potential",
		byTable + "sigma = 2" + rest:      "model.sigma: not used",
		byAtoms + "cutoff = 3" + rest:     "model.cutoff: not used",
		byAtoms + `element = "Cu"` + rest: `model.element: the file has no "Cu", but only "Xx"`,

		lennardJones + `file = "pairs.table"` + rest:                                                                        "model.file: not used",
		byAtoms + `species = [{ name = "A" }, { name = "B" }]` + rest:                                                       "eam/alloy takes one kind of particle",
		with(`keyword = "LJ"`, `species = [{ name = "A" }, { name = "B" }]`):                                                "no rule mixes tables",
		byTable + `[state];temperature = 1;pressure = 0.1;[method];name = "gibbs-duhem";parameter = "epsilon";values = [2]`: "the table potential has no epsilon",
	}

	for job, want := range jobs {
		t.Run(want, func(t *testing.T) {
			_, err := planWithFiles(t, job)
			wantBadInput(t, err, want)
		})
	}
}

func TestATableThatStartsLateIsWarnedOf(t *testing.T) {
	for keyword, want := range map[string]int{"LJ": 0, "LATE": 1} {
		p, err := planWithFiles(t, strings.Replace(byTable, "LJ", keyword, 1)+`[system];box = 6;particles = 100;[state];temperature = 2`+byCanonical)
		if err != nil {
			t.Fatal(err)
		}
		if strings.Count(strings.Join(p.Warnings, "\n"), "closer than r = ") != want {
			t.Errorf("%s has the warnings %q", keyword, p.Warnings)
		}
	}
}

// Every example of pure Lennard-Jones particles, in reduced units, must take a table of them too.
func TestEveryMethodTakesATable(t *testing.T) {
	const formula = `potential = "lennard-jones"`
	files, err := os.ReadDir("examples")
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range files {
		job := readFile(t, "examples/"+file.Name())
		if !strings.Contains(job, formula) || strings.Contains(job, "species") || strings.Contains(job, "\nunits = ") {
			continue
		}
		t.Run(file.Name(), func(t *testing.T) {
			want, err := record.ReadPlan("examples/"+file.Name(), nil, nil, domain.Kernels()[0])
			if err != nil {
				t.Fatal(err)
			}
			t.Chdir(t.TempDir())
			writePotentials(t)
			writeFile(t, "job.toml", strings.Replace(job, formula, "potential = \"table\"\nfile = \"pairs.table\"\nkeyword = \"LJ\"", 1))
			if p, err := record.ReadPlan("job.toml", nil, nil, domain.Kernels()[0]); err != nil {
				t.Error(err)
			} else if len(p.Warnings) > len(want.Warnings) {
				t.Error(p.Warnings)
			}
		})
	}
}

func TestTablesGiveTheEnergyOfAMixtureAndOfDiameters(t *testing.T) {
	const (
		table     = `[model];potential = "table";file = "pairs.table";cutoff = 2.5;truncation = "tail";`
		diameters = `diameters = { distribution = "uniform", min = 0.7, max = 1.1 }`
	)
	t.Chdir(t.TempDir())
	writePotentials(t)
	writeFile(t, "c.xyz", "4\nLattice=\"6 0 0 0 6 0 0 0 6\" Properties=species:S:1:pos:R:3:diameter:R:1\nA 0 0 0 1\nA 1.1 0 0 0.9\nB 0 1 0 0.8\nB 1 1 0.3 0.75\n")
	for _, pair := range [][2]string{
		{lennardJones + diameters, byTable + diameters},
		{lennardJones + `species = [{ name = "A" }, { name = "B", sigma = 0.8 }]`, table + `species = [{ name = "A" }, { name = "B" }];pairs = [` +
			`{ between = ["A", "A"], keyword = "LJ" }, { between = ["A", "B"], keyword = "MIXED" }, { between = ["B", "B"], keyword = "SMALL" }]`},
	} {
		var energies [2]float64
		for i, model := range pair {
			writeFile(t, "job.toml", strings.ReplaceAll(model, ";", "\n"))
			energies[i] = totalsOf(t).Energy
		}
		if math.Abs(energies[1]-energies[0]) > 1e-6 {
			t.Errorf("%s gives %v, want %v", pair[1], energies[1], energies[0])
		}
	}
}

func TestAResumeNeedsNoFileOfAPotential(t *testing.T) {
	const run = byCanonical + `[run];seed = 7;walkers = 2;trials = 1.5e5`
	const gas = `[system];box = 5.5;[state];temperature = 2;ln_activity = -2.5`
	for name, job := range map[string]string{
		"table":  byTable + gas + run,
		"atoms":  byAtoms + warmMetal + "pressure = 1e4" + run,
		"custom": `[model];potential = "custom";cutoff = 2.5;truncation = "tail";` + gas + run,
	} {
		t.Run(name, func(t *testing.T) {
			writeJob(t, job)
			writePotentials(t)
			o := Options{Folder: "whole", Ranks: 1}
			if name == "custom" {
				o.Potential = twelveSix
			}
			want := mustRun(t, o)
			o.Folder, o.Settings = "parts", []string{"run.trials=5e4"}
			mustRun(t, o)

			writeFile(t, "pairs.table", section("LJ", 0.6, 1.01))
			writeFile(t, "metal.eam", strings.Replace(readFile(t, "metal.eam"), " 4.0\n", " 3.99\n", 1))
			if o.Potential != nil {
				o.Potential = func(r float64) float64 { return 1.01 * twelveSix(r) }
			}
			wantBadInput(t, Run(t.Context(), "job.toml", o), "model.potential was one table of values and is now a different one")

			if err := Resume(t.Context(), "parts", Options{Settings: []string{"run.trials=1.5e5"}, Ranks: 2}); err != nil {
				t.Fatal(err)
			}
			if d := cmp.Diff(want, readSummary(t, "parts")); d != "" {
				t.Error(d)
			}
		})
	}
}

func TestAFunctionMayHaveAHardCore(t *testing.T) {
	writeJob(t, `[model];potential = "custom";cutoff = 1.5;truncation = "cut";[system];box = 5;particles = 50;[state];temperature = 1.5`+
		byCanonical+`[run];seed = 1;walkers = 1;trials = 1e6`)
	well := func(r float64) float64 {
		switch {
		case r < 1:
			return math.Inf(1)
		case r < 1.5:
			return -1
		}
		return 0
	}
	got := mustRun(t, Options{Folder: "function", Potential: well})
	for words, u := range map[string]func(float64) float64{
		"the function gives NaN":        func(r float64) float64 { return math.Sqrt(r - 1) },
		"nothing keeps particles apart": func(r float64) float64 { return -1 / r },
	} {
		wantBadInput(t, Run(t.Context(), "job.toml", Options{Potential: u}), words)
	}
	_, rest, _ := strings.Cut(readFile(t, "job.toml"), "[system]")
	writeFile(t, "job.toml", "[model]\npotential = \"square-well\"\nwidth = 1.5\n[system]"+rest)
	wantBadInput(t, Run(t.Context(), "job.toml", Options{Potential: well}), `must be "custom"`)
	want := mustRun(t, Options{Folder: "formula"})
	for _, name := range []string{"energy", "pressure"} {
		agrees(t, name, got.Results[name], want.Results[name])
	}
}

// A job in K and bar must be the same job as in eV and eV/Å³, by CODATA's factors.
func TestMetalUnitsAreConvertedBothWays(t *testing.T) {
	const kelvin, bar = 8.617333262e-5, 6.241509074e-7
	writeJob(t, byAtoms+warmMetal+"pressure = 5e4"+byCanonical+`[run];seed = 1;walkers = 1;trials = 1e6;precision = { pressure = 1 }`)
	writePotentials(t)
	got := mustRun(t, Options{Folder: "metal"})
	want := mustRun(t, Options{Folder: "reduced", Settings: []string{
		"model.units=reduced", fmt.Sprint("state.temperature=", 600*kelvin), fmt.Sprint("state.pressure=", 5e4*bar),
	}})
	for _, name := range []string{"energy", "density", "heat_capacity"} {
		agrees(t, name, got.Results[name], want.Results[name])
	}
	pressure := got.Results["pressure"]
	agrees(t, "pressure", pressure, result.Estimate{Value: 5e4})
	if pressure.Error > 1e3 {
		t.Errorf("the pressure is %v", pressure)
	}
	p, err := record.ReadPlan("job.toml", nil, nil, 0)
	if err != nil || math.Abs(p.Goal[0].Value/bar-1) > 1e-9 {
		t.Errorf("a precision of 1 bar is not converted: %v", err)
	}
	if plot := readFile(t, "metal/pressure.svg"); !strings.Contains(plot, "(bar)") {
		t.Error("the plot of the pressure has no unit")
	}
	var out bytes.Buffer
	if err := Reweight(&out, []string{"metal"}, ReweightOptions{Temperature: new(600.0), Pressure: new(5e4), JSON: true}); err != nil {
		t.Fatal(err)
	}
	writeFile(t, "result.json", out.String())
	agrees(t, "the reweighted density", readSummary(t, ".").Results["density"], got.Results["density"])
}
