package jobs

import (
	"bytes"
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/jobs/internal/forcefield"
)

const (
	steam = `[model];molecule = "tip4p/2005";cutoff = 6;[system];particles = 40;box = 16;[state];temperature = 900` + byCanonical + `[run];seed = 1;walkers = 1;`
	salt  = `[model];cutoff = 6;truncation = "tail";species = [{ name = "Na", molecule = "na.toml" }, { name = "Cl", molecule = "cl.toml" }];`

	// Two waters, of which the second is wrapped atom by atom.
	dimer = `6;Lattice="20 0 0 0 20 0 0 0 20" Properties=species:S:1:pos:R:3;` +
		`O 17 5 5;H 17.9572 5 5;H 16.760013 5.926627 5;O 19.9 5 5;H 0.485882 5 5.75695;H 0.485882 5 4.24305;`
	dimerGro = `two waters;    8;` +
		`    1SOL     OW    1   1.700   0.500   0.500;    1SOL    HW1    2   1.796   0.500   0.500;    1SOL    HW2    3   1.676   0.593   0.500;    1SOL     MW    4   1.709   0.512   0.500;` +
		`    2SOL     OW    5   1.990   0.500   0.500;    2SOL    HW1    6   2.049   0.500   0.576;    2SOL    HW2    7   2.049   0.500   0.424;    2SOL     MW    8   2.005   0.500   0.500;` +
		`   2.00000   2.00000   2.00000;`
)

func writeLines(t *testing.T, path, lines string) {
	writeFile(t, path, strings.ReplaceAll(lines, ";", "\n"))
}

func writeIons(t *testing.T) {
	writeLines(t, "na.toml", `[molecule];sites = [{ element = "Na", position = [0, 0, 0], charge = 1, sigma = 2.16, epsilon = 1.475 }]`)
	writeLines(t, "cl.toml", `[molecule];sites = [{ element = "Cl", position = [0, 0, 0], charge = -1, sigma = 4.83, epsilon = 0.0535 }]`)
}

func moleculeEnergies(t *testing.T, file string) (e struct {
	Particles int
	Energy    float64
	Coulomb   float64 `json:"coulomb_energy"`
}) {
	t.Helper()
	var out bytes.Buffer
	if err := Energy(&out, "job.toml", file, EnergyOptions{JSON: true}); err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(out.Bytes(), &e); err != nil {
		t.Fatal(err)
	}
	return e
}

func TestEveryEntryOfTheLibraryCanBeEdited(t *testing.T) {
	for _, entry := range forcefield.Library() {
		if entry.Citation == "" || entry.Charge() != 0 || entry.Mass() < 16 {
			t.Errorf("%q has the citation %q, the charge %g and the mass %g", entry.Name, entry.Citation, entry.Charge(), entry.Mass())
		}
		var file, checked bytes.Buffer
		if err := PrintMolecule(&file, strings.ToUpper(entry.Name)); err != nil {
			t.Fatal(err)
		}
		writeJob(t, strings.Replace(steam, "tip4p/2005", "own.toml", 1))
		writeFile(t, "own.toml", file.String())
		if err := Check(&checked, "job.toml", nil); err != nil || !strings.Contains(checked.String(), `truncation = "tail"`) {
			t.Errorf("%s gave the error %v, and the job\n%s", entry.Name, err, &checked)
		}
	}
}

func TestTheEnergyOfADimerIsCoulombs(t *testing.T) {
	writeJob(t, `[model];molecule = "tip4p/2005"`)
	writeLines(t, "far.xyz", strings.NewReplacer("20 ", "400 ", `20"`, `400"`, " 0.485882", " 20.485882").Replace(dimer))
	// The charges, with M placed by hand.
	first := [][4]float64{{17.9572, 5, 5, 0.5564}, {16.760013, 5.926627, 5, 0.5564}, {17.094627, 5.122257, 5, -1.1128}}
	second := [][4]float64{{20.485882, 5, 5.75695, 0.5564}, {20.485882, 5, 4.24305, 0.5564}, {20.0546, 5, 5, -1.1128}}
	want := 0.0
	for _, a := range first {
		for _, b := range second {
			want += 1389.35458 * a[3] * b[3] / math.Hypot(a[0]-b[0], math.Hypot(a[1]-b[1], a[2]-b[2]))
		}
	}
	if got := moleculeEnergies(t, "far.xyz"); got.Particles != 2 || math.Abs(got.Coulomb-want) > 2e-4 {
		t.Errorf("got %+v, want a Coulomb energy of %v", got, want)
	}
	writeLines(t, "near.xyz", dimer)
	writeLines(t, "near.gro", dimerGro)
	if xyz, gro := moleculeEnergies(t, "near.xyz"), moleculeEnergies(t, "near.gro"); math.Abs(xyz.Energy-gro.Energy) > 0.1 || math.Abs(xyz.Coulomb-want) > 0.5 {
		t.Errorf("in a small box, the XYZ file gives %+v and the .gro file %+v", xyz, gro)
	}
}

func TestBadMoleculesAreRefused(t *testing.T) {
	own := strings.Replace(steam, "tip4p/2005", "own.toml", 1)
	site := func(keys string) string {
		return `[molecule];truncation = "cut";sites = [{ element = "Ar", position = [0, 0, 0], sigma = 3, epsilon = 1` + keys + ` }]`
	}
	ions := salt + `[state];temperature = 1200;`
	for _, c := range []struct{ job, file, words string }{
		{strings.Replace(steam, "tip4p/2005", "tip4p/2050", 1), "", "did you mean tip4p/2005?"},
		{strings.Replace(steam, "cutoff", `potential = "morse";cutoff`, 1), "", "a molecule brings its own"},
		{strings.Replace(steam, "cutoff", `units = "reduced";cutoff`, 1), "", "cannot be converted"},
		{strings.Replace(steam, "cutoff = 6", "cutoff = 2.5", 1), "", "not a multiple of sigma"},
		{strings.Replace(steam, "particles = 40", `lattice = "fcc";cells = 2`, 1), "", "how the molecules lie"},
		{strings.Replace(steam, "canonical", "defects", 1), "", "not yet written for molecules"},
		{own, site(", charge = 1"), "net charge"},
		{own, site(", charge = 0.01"), "add up to 0.01"},
		{own, site(", charge = 1 }, { mass = 1, position = [3, 0, 0], charge = -1"), "no cores keep them apart"},
		{own, site(` }, { name = "HW", position = [1, 0, 0]`), "own.toml:3: molecule.sites.mass: missing"},
		{own, site(", exponent = 14"), "only for a core of the mie potential"},
		{own, site(", sigam = 2"), "did you mean sigma?"},
		{own, strings.Replace(site(""), `truncation = "cut";`, "", 1), "model.truncation: missing"},
		{ions + `[system];box = 20;particles = { Na = 10, Cl = 9 }` + byCanonical, "", "net charge of +1"},
		{ions + `ln_activity = { Na = -9, Cl = -9 };[system];box = 20` + byCanonical, "", "by itself"},
		{ions + `[system];box = 40;particles = { Na = 100, Cl = 100 };[method];name = "gibbs"`, "", "by itself"},
	} {
		writeJob(t, c.job)
		writeLines(t, "own.toml", c.file)
		writeIons(t)
		wantBadInput(t, Check(new(bytes.Buffer), "job.toml", nil), c.words)
	}

	for words, file := range map[string]string{
		"molecule 2, from atom 4: atom 4 is \"H\"": strings.Replace(dimer, "O 19.9 5 5;H 0.485882 5 5.75695", "H 0.485882 5 5.75695;O 19.9 5 5", 1),
		"has not the shape of tip4p/2005":          strings.Replace(dimer, "17.9572", "18.02", 1),
		"the file ends before the site H":          strings.NewReplacer("6;L", "5;L", "H 0.485882 5 4.24305;", "").Replace(dimer),
	} {
		writeJob(t, steam)
		writeLines(t, "bad.xyz", file)
		wantBadInput(t, Energy(new(bytes.Buffer), "job.toml", "bad.xyz", EnergyOptions{}), words)
	}
}

func TestAFrameOfAMixtureOfMoleculesReadsBack(t *testing.T) {
	writeJob(t, `[model];cutoff = 6;species = [{ name = "A", molecule = "trappe/methane" }, { name = "B", molecule = "trappe/ethane" }, { name = "C", molecule = "trappe/nitrogen" }];`+
		`[system];box = 16;particles = { A = 8, B = 9, C = 10 };[state];temperature = 400`+byCanonical+`[run];seed = 1;walkers = 1;trials = 2e4;trajectory_every = 1000`)
	mustRun(t, Options{Folder: "out"})
	if e := moleculeEnergies(t, "out/trajectory.xyz"); e.Particles != 27 || !(e.Energy < 0) || !strings.HasPrefix(readFile(t, "out/trajectory.xyz"), "46\n") {
		t.Errorf("the last frame gives %+v", e)
	}
}

func TestAChangedMoleculeDoesNotResume(t *testing.T) {
	entry, _ := forcefield.Find("tip4p/2005")
	writeJob(t, steam+"trials = 1e4")
	mustRun(t, Options{Folder: "out"})
	writeFile(t, "own.toml", entry.Text+"# a remark\n")
	settings := []string{"model.molecule=own.toml"}
	mustRun(t, Options{Folder: "out", Settings: settings})
	writeFile(t, "own.toml", strings.Replace(entry.Text, "93.2", "93.3", 1))
	wantBadInput(t, Run(t.Context(), "job.toml", Options{Folder: "out", Settings: settings}), "model.molecule")
}

// The pressure is a difference of energies, and volume moves know nothing of it.
func TestMoleculesHaveThePressureThatIsImposed(t *testing.T) {
	for name, job := range map[string]string{
		"water":          `[model];molecule = "spc/e";cutoff = 5;[system];particles = 70;density = 0.02;[state];temperature = 800;pressure = 4000`,
		"carbon dioxide": `[model];molecule = "trappe/carbon-dioxide";cutoff = 6;[system];particles = 50;density = 0.01;[state];temperature = 500;pressure = 4000`,
		"salt":           salt + `[system];particles = { Na = 50, Cl = 50 };density = 0.025;[state];temperature = 2500;pressure = 4000`,
	} {
		t.Run(name, func(t *testing.T) {
			if name != "water" {
				long.Test(t)
			}
			writeJob(t, job+byCanonical+`[run];seed = 1;walkers = 2;trials = 1e6`)
			writeIons(t)
			s := mustRun(t, Options{Folder: "out"})
			if p := s.Results["pressure"]; !(math.Abs(p.Value-4000) < 4*p.Error && p.Error < 200) {
				t.Errorf("the pressure is %v, with the warnings %q", p, s.Warnings)
			}
		})
	}
}
