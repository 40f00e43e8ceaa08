package jobs

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/jobs/internal/record"
)

// writeMetalJob writes a job for one of the made-up metals in testdata, each of which
// has an oddity of some published file. It returns their folder.
func writeMetalJob(t *testing.T, name, rest string) string {
	t.Helper()
	dir, err := filepath.Abs("testdata/metals")
	if err != nil {
		t.Fatal(err)
	}
	writeJob(t, fmt.Sprintf(`[model];potential = "eam/alloy";file = %q;`, filepath.Join(dir, name+".eam.alloy"))+rest)
	return dir
}

// The totals are those of LAMMPS, 29 Sep 2021.
func TestOddTablesGiveTheirOwnEnergy(t *testing.T) {
	for _, test := range []struct {
		metal, configuration string
		energy, virial       float64
	}{
		{"huge-embedding", "warm108.xyz", -354.380610, -436.731322},
		{"diving-embedding", "warm108.xyz", -361.725648, 12.383828},
		{"rounded", "perfect108.xyz", -364.354685, -41.360611},
		{"outer-well", "warm256.xyz", -858.839518, 194.758460},
	} {
		t.Run(test.metal, func(t *testing.T) {
			dir := writeMetalJob(t, test.metal, "")
			writeFile(t, "c.xyz", readFile(t, filepath.Join(dir, test.configuration)))
			got := totalsOf(t)
			sampled := got.KernelPairEnergy + got.KernelEmbeddingEnergy
			if math.Abs(got.Energy-test.energy) > 1e-6 || math.Abs(got.Virial-test.virial) > 1e-6 || math.Abs(sampled/test.energy-1) > 1e-6 || got.Warnings != nil {
				t.Errorf("got %+v, want an energy of %v and a virial of %v", got, test.energy, test.virial)
			}
		})
	}
}

// Every one of these has a crystal near 0.08 Å⁻³ at no pressure.
func TestMeltingStartsFromThePhysicalCrystal(t *testing.T) {
	for _, metal := range []string{"soft-core", "inner-well", "outer-well", "huge-embedding", "diving-embedding"} {
		t.Run(metal, func(t *testing.T) {
			writeMetalJob(t, metal, `[system];cells = 4;[state];temperature = 1000;[method];name = "integration";phases = ["liquid", "fcc"]`)
			p, err := record.ReadPlan("job.toml", nil, nil, domain.Kernels()[0])
			if err != nil {
				t.Fatal(err)
			}
			density := float64(p.Particles()) / p.Setup.Start.Volume
			if density < 0.06 || density > 0.1 {
				t.Errorf("it starts at %v Å⁻³", density)
			}
		})
	}
}

// The references are from 6 ps of LAMMPS's fix npt.
func TestALiquidStaysOutOfAnInnerWell(t *testing.T) {
	long.Test(t)
	writeMetalJob(t, "inner-well", `[system];particles = 150;[state];temperature = 2500;pressure = 1e5`+byCanonical+`[run];seed = 1;walkers = 1;trials = 4e5`)
	got := mustRun(t, Options{Folder: "out"})
	agrees(t, "density", got.Results["density"], result.Estimate{Value: 0.0722, Error: 0.0001})
	agrees(t, "energy", got.Results["energy"], result.Estimate{Value: -2.935, Error: 0.003})
}

func TestARunSaysWhenAtomsLeaveTheirTables(t *testing.T) {
	const beyond, collapse = "beyond the table of the embedding energy", "collapsed"
	for _, test := range []struct {
		metal   string
		density float64
		want    string
	}{{"short-embedding", 0.08, ""}, {"short-embedding", 0.125, beyond}, {"inner-well", 0.3, collapse}} {
		t.Run(fmt.Sprint(test), func(t *testing.T) {
			writeMetalJob(t, test.metal, fmt.Sprintf(`[system];lattice = "fcc";cells = 5;density = %v;[state];temperature = 300`, test.density)+
				byCanonical+`[run];seed = 1;walkers = 2;trials = 1e4`)
			got := mustRun(t, Options{Folder: "out", Ranks: 2})
			warnings := strings.Join(got.Warnings, "\n")
			if !strings.Contains(warnings, test.want) || test.want == "" && strings.Contains(warnings, beyond) {
				t.Errorf("the warnings are %q", got.Warnings)
			}
			if (got.Status == result.Unresolved) != (test.want == collapse) || test.want == collapse && len(got.Results) > 0 {
				t.Errorf("the run is %s, with the results %v", got.Status, got.Results)
			}
		})
	}
}

// Each method must take a metal from its keys to its first trials, and on from a checkpoint.
func TestEveryMethodTakesEmbeddedAtoms(t *testing.T) {
	const box, boiling = `[system];box = 12;`, `[system];particles = 200;`
	for method, job := range map[string]string{
		"multicanonical": box + `[state];temperature = 2700;[method]`,
		"track":          box + `[method];temperatures = [2700, 2400]`,
		"tempering":      boiling + `density = 0.065;[method];temperatures = [2000, 2100]`,
		"gibbs":          boiling + `density = 0.02;[state];temperature = 2700;[method]`,
		"gibbs-duhem":    boiling + `[state];temperature = 2700;pressure = "30 MPa";[method];phases = ["vapor", "liquid"];temperatures = [2500]`,
		"critical-point": box + `[method]`,
		"defects":        warmMetal + `[method]`,
		"phase-switch":   `[system];cells = 3;[state];temperature = 2400;[method];phases = ["liquid", "fcc"]`,
		"phase-diagram":  boiling + `[method];temperatures = [1500, 3000]`,
	} {
		t.Run(method, func(t *testing.T) {
			writeJob(t, byAtoms+job+`;name = "`+method+`";[run];seed = 1;trials = 2e4`)
			writePotentials(t)
			first := mustRun(t, Options{Folder: "out", Ranks: 1})
			second := mustRun(t, Options{Folder: "out", Ranks: 1, Settings: []string{fmt.Sprint("run.trials=", first.Trials+1)}})
			if second.Status != result.Budget || second.Trials <= first.Trials {
				t.Errorf("from %+v it went to %+v", first, second)
			}
		})
	}
}

func TestAMetalBoilsAlikeByTwoMethods(t *testing.T) {
	long.Test(t)
	boil := func(system, method string) map[string]result.Estimate {
		writeJob(t, byAtoms+`[system];`+system+`;[state];temperature = 2600;[method];name = "`+method+
			`";[run];seed = 1;walkers = 2;precision = { pressure = "2%", density_liquid = "1%" }`)
		writePotentials(t)
		return mustRun(t, Options{Folder: "out"}).Results
	}
	flat, boxes := boil("box = 16", "multicanonical"), boil("particles = 400;density = 0.015", "gibbs")
	for _, name := range []string{"pressure", "density_vapor", "mass_density_liquid"} {
		agrees(t, name, flat[name], boxes[name])
	}
}
