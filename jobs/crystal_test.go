package jobs

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
)

func TestRefusedCrystals(t *testing.T) {
	const (
		stacks   = `[system];close_packed = [6, 6, 6];density = 1.1;`
		cubes    = `[system];cells = 5;density = 1.1;`
		fcc      = cubes + `lattice = "fcc";`
		warm     = `[state];temperature = 0.5;`
		summed   = `[model];potential = "lennard-jones";cutoff = 1.65;truncation = "lattice";`
		well     = `[model];potential = "square-well";width = 1.5;`
		bySwitch = `[method];name = "lattice-switch";`
		packed   = `phases = ["fcc", "hcp"];`
		einstein = `[method];name = "integration";`
		byBain   = `[method];name = "fast-growth";path = "bain";`
		byTrack  = `[method];name = "track";pressures = [0, 5];` + packed
	)
	for _, test := range [][2]string{
		{hardSpheres + stacks + bySwitch, "method.phases: missing"},
		{hardSpheres + stacks + bySwitch + `phases = ["fcc"]`, "expected two lattices"},
		{hardSpheres + stacks + bySwitch + `phases = ["fcc", "hpc"]`, `"hpc" is not one of fcc, hcp, bcc`},
		{hardSpheres + stacks + bySwitch + `phases = ["fcc", "fcc"]`, "the pairs are"},
		{hardSpheres + stacks + bySwitch + `phases = ["fcc", "pair.xyz"]`, "or two XYZ files"},
		{hardSpheres + bySwitch + `phases = ["pair.xyz", "pair.xyz"]`, "at least 4 sites"},
		{hardSpheres + bySwitch + `phases = ["pair.xyz", "absent.xyz"]`, "absent.xyz"},
		{hardSpheres + cubes + bySwitch + packed, "system.close_packed: missing"},
		{hardSpheres + `[system];close_packed = [6, 6, 9];density = 1.1;` + bySwitch + packed, "hcp repeats after 2 rows and 2 planes"},
		{hardSpheres + `[system];close_packed = [2, 6, 6];density = 0.9;` + bySwitch + packed, "meet a neighbor from both sides"},
		{hardSpheres + `[system];close_packed = [6, 6, 6];density = 1.5;` + bySwitch + packed, "system.density: two fcc sites are only"},
		{hardSpheres + stacks + bySwitch + packed + `switch = "normal-modes"`, "a hard core has no normal modes"},
		{hardSpheres + stacks + bySwitch + packed + `[moves];box = "anisotropic"`, "moves.box: not used"},
		{hardSpheres + stacks + `[state];ln_activity = 1;` + bySwitch + packed, "one particle on each site"},
		{hardSpheres + stacks + byTrack, "track of two crystals cannot take this hard-sphere model"},
		{hardSpheres + fcc + `[state];pressure = 15;` + einstein, "works at fixed volume"},
		{hardSpheres + cubes + einstein, "system.lattice: missing"},
		{hardSpheres + cubes + byBain + `phases = ["fcc", "bcc"]`, "hard cores overlap"},
		{hardSpheres + fcc + `[method];name = "fast-growth"`, "method.path: missing"},
		{well + stacks + warm + bySwitch + packed, "one order parameter cannot lead to a switch"},
		{summed + cubes + warm + byBain + `phases = ["fcc", "bcc"]`, "change along Bain's path"},
		{summed + fcc + warm + byCanonical, "model.truncation"},
		{summed + stacks + byTrack, "for the search to start from"},
		{summed + cubes + warm + bySwitch + `phases = ["fcc", "bcc"];switch = "normal-modes"`, "bcc has a mode of negative stiffness"},
		{lennardJones + stacks + warm + byBain + packed, `joins "fcc" and "bcc"`},
		{`[model];potential = "ising";[system];cells = [8, 8];` + warm + einstein, "a lattice has no particles"},
	} {
		t.Run(test[1], func(t *testing.T) {
			_, err := planOf(t, test[0])
			wantBadInput(t, err, test[1])
		})
	}
}

// xyzOf writes sites as a user's script would.
func xyzOf(s crystal.Structure) string {
	var b strings.Builder
	e := s.Box.Edges
	fmt.Fprintf(&b, "%d\nLattice=\"%.9f 0 0 0 %.9f 0 0 0 %.9f\"\n", len(s.Sites), e[0][0], e[1][1], e[2][2])
	for _, site := range s.Sites {
		d := s.Box.Separation(site, domain.Point{})
		fmt.Fprintf(&b, "Ar %.9f %.9f %.9f\n", d[0], d[1], d[2])
	}
	return b.String()
}

// The named lattices take a short cut in their sums, which sites from a file cannot.
func TestSitesFromFilesAreAsGoodAsNamedOnes(t *testing.T) {
	const job = `[model];potential = "lennard-jones";cutoff = 1.3;truncation = "lattice";[state];temperature = 0.01;` +
		`[run];seed = 1;walkers = 2;trials = 2e6;[method];name = "lattice-switch";switch = "normal-modes";`
	writeJob(t, job+`phases = ["fcc", "hcp"];[system];close_packed = [3, 4, 6];density = 1.07`)
	named := mustRun(t, Options{Folder: "named"})

	writeJob(t, job+`phases = ["fcc.xyz", "hcp.xyz"]`)
	for _, l := range []crystal.Lattice{crystal.FCC, crystal.HCP} {
		s, _ := l.Stacked([3]int{3, 4, 6}, 1.07)
		writeFile(t, string(l)+".xyz", xyzOf(s))
	}
	mustRun(t, Options{Folder: "given", Settings: []string{"run.trials=1e5"}})
	if err := os.Remove("hcp.xyz"); err != nil { // the checkpoint has a copy
		t.Fatal(err)
	}
	if err := Resume(t.Context(), "given", Options{Settings: []string{"run.trials=2e6"}}); err != nil {
		t.Fatal(err)
	}
	given := readSummary(t, "given")
	for _, name := range []string{"free_energy_difference", "harmonic_free_energy_difference"} {
		if a, b := named.Results[name], given.Results[name]; a.Value == 0 || math.Abs(a.Value-b.Value) > 4*math.Hypot(a.Error, b.Error)+1e-5 {
			t.Errorf("%s is %v by name, and %v from files", name, a, b)
		}
	}
}
