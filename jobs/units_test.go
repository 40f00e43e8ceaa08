package jobs

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/jobs/internal/record"
)

// These particles have a σ and an ε that are powers of two, so that a chain in real units
// repeats the one in reduced units but for rounding.
const sigmaInAngstroms, epsilonInKilojoules = 4, 0.5

// realSizes returns the size of each reduced unit, by the symbol of the real one.
func realSizes() map[string]float64 {
	const sigma, epsilon, gasConstant, bars, kilograms = sigmaInAngstroms, epsilonInKilojoules, 8.314462618e-3, 16605.3907, 1660.53907
	return map[string]float64{
		"": 1, "k_B": 1, "Å": sigma, "Å²": sigma * sigma, "Å³": sigma * sigma * sigma, "Å⁻²": 1.0 / (sigma * sigma), "Å⁻³": 1.0 / (sigma * sigma * sigma),
		"kJ/mol": epsilon, "1/(kJ/mol)": 1 / epsilon, "kJ/mol/Å²": epsilon / (sigma * sigma), "K": epsilon / gasConstant,
		"bar": bars * epsilon / (sigma * sigma * sigma), "kg/m³": kilograms * 40 / (sigma * sigma * sigma),
	}
}

// cells returns the results of a run and the cells of its tables, and the unit of each.
func cells(t *testing.T, dir string) (estimates map[string]result.Estimate, symbols map[string]string) {
	t.Helper()
	r, err := record.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	estimates, symbols = map[string]result.Estimate{}, map[string]string{}
	f := r.Report().Findings
	for _, q := range f.Results {
		estimates[q.Name], symbols[q.Name] = q.Estimate, q.Unit
	}
	for _, table := range f.Tables {
		for _, c := range table.Columns {
			if rows := table.Rows(); len(rows) > 0 && rows[0](c.Name).Valid() {
				estimates[table.Name+"."+c.Name], symbols[table.Name+"."+c.Name] = rows[0](c.Name), c.Unit
			}
		}
	}
	return estimates, symbols
}

// A quantity that declares the wrong dimension is off by a factor of two or more. In the jobs, <1.2 K> stands for a
// reduced number and its real unit.
func TestRealUnitsAreReducedOnesScaled(t *testing.T) {
	const model = `[model];potential = "lennard-jones";cutoff = <2 Å>;truncation = "shift";`
	const crystal = `[system];lattice = "fcc";cells = 3;density = <1.1 Å⁻³>;[state];temperature = <0.5 K>;`
	quantity := regexp.MustCompile(`<(\S+) (\S+)>`)
	for name, job := range map[string]string{
		"canonical":         `[system];particles = 64;density = <0.3 Å⁻³>;[state];temperature = <2 K>;pressure = <0.5 bar>;[run];trials = 1e6`,
		"track":             `temperatures = [<0.9 K>];[system];box = <4.5 Å>;[run];trials = 3e6`,
		"expanded-ensemble": `temperatures = [<2 K>, <2.2 K>];[system];box = <4.5 Å>;[state];ln_activity = <-2 ln>;[run];trials = 2e6`,
		"integration":       crystal + `[run];precision = { free_energy = 0.1 }`,
		"tempering":         `temperatures = [<2 K>, <2.2 K>];[system];particles = 32;density = <0.3 Å⁻³>;[run];trials = 2e6`,
		"gibbs":             `[system];particles = 200;density = <0.3 Å⁻³>;[state];temperature = <0.78 K>;[run];precision = { pressure = "20%" }`,
		"test-particle":     `[system];particles = 100;[state];temperature = <0.78 K>;[run];precision = { pressure = "20%" }`,
		"critical-point":    `[system];box = <5.5 Å>;[run];precision = { temperature = "5%" }`,
		"defects":           crystal + `[run];trials = 6e7`,
	} {
		t.Run(name, func(t *testing.T) {
			if !slices.Contains([]string{"canonical", "track", "expanded-ensemble"}, name) {
				long.Test(t)
			}
			job = model + `[method];name = "` + name + `";` + job + ";seed = 1;walkers = 2"
			writeJob(t, quantity.ReplaceAllString(job, "$1"))
			mustRun(t, Options{Folder: "reduced"})
			sizes, lnCube := realSizes(), 3*math.Log(sigmaInAngstroms)
			writeFile(t, "job.toml", strings.ReplaceAll(quantity.ReplaceAllStringFunc(job, func(match string) string {
				parts := quantity.FindStringSubmatch(match)
				x, _ := strconv.ParseFloat(parts[1], 64)
				if parts[2] == "ln" {
					return fmt.Sprint(x - lnCube)
				}
				return fmt.Sprintf(`"%v %s"`, x*sizes[parts[2]], parts[2])
			}), ";", "\n"))
			mustRun(t, Options{Folder: "real", Settings: []string{
				"model.units=molecular", "model.mass=40", fmt.Sprint("model.sigma=", sigmaInAngstroms), fmt.Sprint("model.epsilon=", epsilonInKilojoules),
			}})
			reduced, _ := cells(t, "reduced")
			estimates, symbols := cells(t, "real")
			compared, absolute := 0, regexp.MustCompile(`(^|\.)(ln_activity(_vapor|_liquid)?|(harmonic_)?free_energy|vacancy_free_energy)$`)
			for name, got := range estimates {
				want, found := reduced[strings.Replace(name, "mass_", "", 1)]
				got = got.Scaled(1 / sizes[symbols[name]])
				if absolute.MatchString(name) {
					got.Value = want.Value + math.Abs(math.Abs(got.Value-want.Value)-lnCube) // the thermal wavelength is 1 Å, and not σ
				}
				if !found || want.Error == 0 && symbols[name] == "" {
					continue // counts and rates
				}
				compared++
				if !(math.Abs(got.Value-want.Value) <= 4*math.Hypot(got.Error, want.Error)+0.3*math.Abs(want.Value)) {
					t.Errorf("%s in %s is %v in reduced units, want %v", name, symbols[name], got, want)
				}
			}
			if compared < 5 {
				t.Errorf("only %d quantities were compared", compared)
			}
		})
	}
}

func TestResultsSayTheirUnits(t *testing.T) {
	writeJob(t, `[model];units = "real";potential = "lennard-jones";cutoff = "0.8 nm";truncation = "cut";sigma = 3.4;epsilon = "120 K";`+
		`species = [{ name = "Ar", element = "Ar" }, { name = "B", mass = 80 }];[system];particles = { Ar = 30, B = 10 };density = "0.5 g/cm3";`+
		`[state];temperature = "25 C"`+byCanonical+`[run];seed = 1;walkers = 1;precision = { pressure = "2 MPa" }`)
	mustRun(t, Options{Folder: "out"})
	var got struct {
		Units   string
		Results map[string]struct {
			Value, Error float64
			Unit         string
		}
		Columns map[string]map[string]string
		Job     struct{ State struct{ Temperature float64 } }
	}
	if err := json.Unmarshal([]byte(readFile(t, "out/result.json")), &got); err != nil {
		t.Fatal(err)
	}
	mass, argon, pressure := got.Results["mass_density"], got.Results["mass_density_ar"], got.Results["pressure"]
	if mass.Unit != "kg/m³" || math.Abs(mass.Value-500) > 1e-5 || math.Abs(argon.Value-500*30*39.948/(30*39.948+800)) > 1e-5 {
		t.Errorf("the densities of mass are %v and %v", mass, argon)
	}
	if got.Units != "real" || pressure.Unit != "atm" || pressure.Error > 19.74 || got.Columns["moves"]["max_step"] != "Å" || got.Job.State.Temperature != 298.15 {
		t.Errorf("result.json has %+v", got)
	}
}

func TestRefusedUnits(t *testing.T) {
	const argon = lennardJones + `units = "molecular";`
	const system = `[system];particles = 500;density = 0.02;`
	for job, want := range map[string]string{
		argon + system + `[state];temperature = "1 atm"`:                                   `job.toml:10: state.temperature: "1 atm" has a unit of the wrong dimension`,
		argon + system + `[state];temperature = "-300 C"`:                                  "state.temperature: must be at least",
		argon + system + `[state];temperature = 300;[run];precision = { energy = "1 Å" }`:  "for energy, \"1 Å\" has a unit of the wrong dimension",
		argon + `[system];particles = 500;density = "997 kg/m3";[state];temperature = 300`: "needs the mass of a particle",
		argon + `element = "Argon";` + system + `[state];temperature = 300`:                "is not a chemical symbol",
		lennardJones + system + `[state];temperature = "300 K"`:                            "the job is in reduced units",
		hardSpheres + `units = "metal";` + system:                                          "state.temperature: missing; give one in K",
	} {
		t.Run(want, func(t *testing.T) {
			writeJob(t, job+byCanonical)
			wantBadInput(t, Check(io.Discard, "job.toml", nil), want)
		})
	}
}
