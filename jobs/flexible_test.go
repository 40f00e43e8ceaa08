package jobs

import (
	"bytes"
	"encoding/json"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/binodal/binodal/internal/long"
)

func printedMolecule(t *testing.T, name string) string {
	t.Helper()
	var file bytes.Buffer
	if err := PrintMolecule(&file, name); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func TestNamesAndSMILESGiveOneMolecule(t *testing.T) {
	for _, c := range []struct {
		names  []string
		counts map[string]int
	}{
		{[]string{"n-dodecane", "Dodecane", "CCCCCCCCCCCC"}, map[string]int{"'CH2'": 10, "'CH3'": 2, "angle = 114": 10, "355.03": 9}},
		{[]string{"isooctane", "2,2,4-trimethylpentane", "CC(C)(C)CC(C)C"}, map[string]int{"'CH3'": 5, "sigma = 6.4": 1, "angle = 109.47": 6, "461.29": 3, "428.73": 2}},
		{[]string{"3-ethyl-2-methylpentane", "CC(C)C(CC)CC"}, map[string]int{"sigma = 4.68": 2, "428.73": 8}},
		{[]string{"propan-2-ol", "2-propanol", "isopropanol", "OC(C)C"}, map[string]int{"sigma = 4.33": 1, "charge = 0.265": 1, "197.33": 2, "length = 0.945": 1}},
		{[]string{"butanol", "1-butanol", "CCCCO"}, map[string]int{"355.03": 1, "176.62": 1, "209.82": 1}},
	} {
		for _, name := range c.names {
			file := printedMolecule(t, "trappe/"+name)
			for words, want := range c.counts {
				if got := strings.Count(file, words); got != want {
					t.Errorf("%s has %s %d times, want %d", name, words, got, want)
				}
			}
		}
	}
}

// The values are those of GROMACS 2022.5 in double precision, with plain cutoffs of 3 nm.
func TestATopologyHasTheEnergiesOfGROMACS(t *testing.T) {
	folder, _ := filepath.Abs("internal/gromacs/testdata")
	topology := filepath.Join(folder, "butanol.top")
	for _, molecule := range []string{topology, topology + "#but", "own.toml"} {
		writeJob(t, `[model];cutoff = 30;truncation = "cut";molecule = '`+molecule+`'`)
		writeFile(t, "own.toml", printedMolecule(t, topology))
		var out bytes.Buffer
		var got map[string]any
		if err := Energy(&out, "job.toml", filepath.Join(folder, "butanol.gro"), EnergyOptions{JSON: true}); err != nil {
			t.Fatal(err)
		}
		if err := json.Unmarshal(out.Bytes(), &got); err != nil {
			t.Fatal(err)
		}
		for name, want := range map[string]float64{
			"bond": 0.702703, "bend": 13.45906, "torsion": 10.42208, "improper": 2.417934,
			"pair_14": -0.403849, "coulomb_14": 12.6406, "pair_within": -0.436702, "coulomb_within": -7.99153,
		} {
			if value, _ := got[name+"_energy"].(float64); math.Abs(value/want-1) > 2e-5 {
				t.Errorf("%s: the %s energy is %v, want %v", molecule, name, value, want)
			}
		}
	}
}

func TestBadFlexibleMoleculesAreRefused(t *testing.T) {
	folder, _ := filepath.Abs("internal/gromacs/testdata")
	t.Setenv("GMXLIB", folder)
	top, propane := readFile(t, filepath.Join(folder, "butanol.top")), printedMolecule(t, "trappe/propane")
	for _, c := range []struct{ molecule, old, new, words string }{
		{"trappe/dodecan", "", "", "did you mean trappe/dodecane?"},
		{"trappe/C1CCCCC1", "", "", `no group for "1"`},
		{"trappe/CC(=O)C", "", "", `no group for "="`},
		{"trappe/OCCO", "", "", "no ethers or polyols"},
		{"trappe/2-butanol", "", "", "no torsion for"},
		{"trappe/7-methylhexane", "", "", "the library has no molecule"},
		{"bead-spring/100", "", "", "from 1 to 64 beads"},
		{"own.toml", "sites = [1, 2]", "sites = [1, 4]", "numbers of sites, from 1 to 3"},
		{"own.toml", "{sites = [1, 2], length = 1.54},", "", "no bonds join site 2"},
		{"own.toml", "mass = 14.027", "mass = 14.027, position = [0, 0, 0]", "takes its shape from those"},
		{"own.top#other", "", "", "own.top:8: [ position_restraints ] is not supported"},
		{"own.top", "BUT 1", "BUT 1\nother 5", "name one after the path"},
		{"own.top", "4 5 6 1\n", "4 5 6 10\n", "function 10 of [ angles ] is not supported"},
		{"own.top", "4 5 2\n", "4 5 1\n", "no [ bondtypes ] has C O with function 1"},
		{"own.top", "STIFF", "SOFT 1", "is a #define missing?"},
		{"own.top", "#ifndef", "#ifdef", `"#error not this branch" is not supported`},
		{"own.top", "own.ff/forcefield.itp", "lost.ff/forcefield.itp", "set GMXLIB"},
		{"own.top", "own.ff/forcefield.itp", "own.top", "include itself"},
		{"own.top", "0.3001", "0.32", "add up to 0.02"},
	} {
		writeJob(t, strings.NewReplacer("tip4p/2005", c.molecule, "cutoff = 6", `cutoff = 6;truncation = "cut"`).Replace(steam))
		writeFile(t, "own.toml", strings.Replace(propane, c.old, c.new, 1))
		writeFile(t, "own.top", strings.Replace(top, c.old, c.new, 1))
		wantBadInput(t, Check(new(bytes.Buffer), "job.toml", nil), c.words)
	}
}

func TestFlexibleMoleculesHaveThePressureThatIsImposedAndReadBack(t *testing.T) {
	writeJob(t, `[model];cutoff = 6;species = [{ name = "A", molecule = "trappe/methanol" }, { name = "B", molecule = "trappe/methane" }];`+
		`[system];particles = { A = 24, B = 16 };density = 0.008;[state];temperature = 800;pressure = 2000`+byCanonical+`[run];seed = 1;walkers = 1;trials = 4e5;trajectory_every = 1000`)
	s := mustRun(t, Options{Folder: "out"})
	if p := s.Results["pressure"]; !(math.Abs(p.Value-2000) < 4*p.Error && p.Error < 150) {
		t.Errorf("the pressure is %v, with the warnings %q", p, s.Warnings)
	}
	if e := moleculeEnergies(t, "out/trajectory.xyz"); e.Particles != 40 {
		t.Errorf("the last frame gives %+v", e)
	}
}

// In a thin gas ln z is ln ρ at any temperature, though the conformations change with that.
func TestAThinGasOfChainsIsIdealAtEveryTemperature(t *testing.T) {
	const volume, lnActivity = 1e9, -19
	job := `[model];molecule = "trappe/propane";[system];box = 1000;[run];seed = 1;trials = 4e5;[state];ln_activity = -19;`
	ideal := func(what string, value, standardError float64) {
		if want := math.Exp(lnActivity); !(math.Abs(value-want) < 4*standardError && standardError < 0.03*want) {
			t.Errorf("%s has %.3f ± %.3f molecules, want %.3f", what, value*volume, standardError*volume, want*volume)
		}
	}
	writeJob(t, job+`temperature = 300`+byCanonical)
	density := mustRun(t, Options{Folder: "out"}).Results["density"]
	ideal("the run", density.Value, density.Error)

	var out bytes.Buffer
	var reweighted struct {
		Results map[string]struct{ Value, Error float64 }
	}
	if err := Reweight(&out, []string{"out"}, ReweightOptions{Temperature: new(380.0), JSON: true}); err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(out.Bytes(), &reweighted); err != nil {
		t.Fatal(err)
	}
	ideal("reweighting", reweighted.Results["density"].Value, reweighted.Results["density"].Error)

	for _, method := range []string{"tempering", "expanded-ensemble"} {
		t.Run(method, func(t *testing.T) {
			long.Test(t)
			writeJob(t, strings.Replace(job, "4e5", "1e6", 1)+`[method];name = "`+method+`";temperatures = [300, 400]`)
			mustRun(t, Options{Folder: "out"})
			for row := range 2 {
				density := cellOf(t, "out/states.csv", row, "density")
				ideal(method, density.Value, density.Error)
			}
		})
	}
}
