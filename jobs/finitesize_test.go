package jobs

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/binodal/binodal/internal/result"
)

const (
	isingModel = `[model];potential = "ising";`
	byCritical = `;[method];name = "critical-point";`
)

func TestRefusedSeries(t *testing.T) {
	const fluid = lennardJones + `[state];temperature = 2` + byCanonical
	const open = lennardJones + `[state];temperature = 1;[method];name = "multicanonical";`
	for job, want := range map[string]string{
		fluid + `[system];density = 0.5;[finite_size];particles = [100]`:                                   "finite_size.particles: an extrapolation needs at least two",
		fluid + `[system];density = 0.5;[finite_size];particles = [100, 200, 100]`:                         "finite_size.particles: has the size 100 twice",
		fluid + `[system];density = 0.5;[finite_size];particles = [200, 20]`:                               "job.toml:12: finite_size.particles: the box is 3.41995 wide",
		fluid + `[system];box = 8;[finite_size];particles = [100, 200]`:                                    "system.box: fixes the size",
		fluid + `[finite_size];box = [6, 7];particles = [100, 200]`:                                        "takes exactly one of",
		fluid + `[system];density = 0.5;[finite_size];box = [6, 7];[run];trajectory_every = 1e4`:           "run.trajectory_every: a trajectory is of one system",
		open + `[finite_size];box = { from = 6, to = 60, step = 1 }`:                                       "finite_size.box: ",
		open + `range = [0, 100];[finite_size];box = [6, 7]`:                                               "method.range: suits one size only",
		open + `[system];density = 0.5;[finite_size];box = [6, 7]`:                                         "system.density: not used",
		open + `[finite_size];box = [6, 7];[run];precision = { tension = 1 }`:                              "this job has no result tension",
		isingModel + `[state];temperature = 2` + byCanonical + `[finite_size];cells = [[4, 4], [4, 4, 4]]`: "mixes lattices of two and three dimensions",
		isingModel + `[state];temperature = 2` + byCanonical + `[finite_size];box = [6, 7]`:                "system.cells: missing",
		isingModel + `[system];cells = [8, 8]` + byCritical:                                                "a 2D lattice is in another class",
		isingModel + byCritical + `[finite_size];cells = [[4, 4, 4], [4, 4, 8]]`:                           "finite_size.cells: critical-point needs a cube",
		isingModel + `[system];cells = [4, 4, 4];[state];magnetic_field = 1` + byCritical:                  "state.magnetic_field: not used",
		`[model];potential = "potts";states = 3;[system];cells = [8, 8, 8]` + byCritical:                   `not of the 3D Ising class`,
		hardSpheres + `[system];box = 8` + byCritical:                                                      "particles that do not attract",
		lennardJones + `[system];box = [6, 6, 12]` + byCritical:                                            "system.box: critical-point needs a cube",
	} {
		t.Run(want, func(t *testing.T) {
			_, err := planOf(t, job)
			wantBadInput(t, err, want)
		})
	}
}

func TestASeriesIsSavedWithoutTheDefaultsOfOneSize(t *testing.T) {
	for _, lnActivity := range []string{"-2", "-30"} { // at which the sizes start alike
		p, err := planOf(t, lennardJones+`[state];temperature = 2;ln_activity = `+lnActivity+byCanonical+`[finite_size];box = [8, 6]`)
		if err != nil {
			t.Fatal(err)
		}
		checkRestores(t, p)
		if p.Series.Sizes[0].Key != 6 || p.Series.Sizes[1].Amount != 512 {
			t.Errorf("the sizes are %+v, want the volumes in ascending order", p.Series.Sizes)
		}
	}
}

// Hard spheres at a low density have Z = 1 + (1 − 1/N)·B₂ρ + ….
func TestPressureLosesItsShiftInSize(t *testing.T) {
	writeJob(t, hardSpheres+`[system];density = 0.02`+byCanonical+`[finite_size];particles = [4, 8, 16];[run];seed = 1;walkers = 1;precision.pressure = 3e-5`)
	got := mustRun(t, Options{Folder: "out", Ranks: 1})
	packing := math.Pi / 6 * 0.02
	want, p := 0.02*(1+4*packing+10*packing*packing), got.Results["pressure"]
	if got.Status != result.Converged || !(math.Abs(p.Value-want) < 4*p.Error) {
		t.Errorf("got %+v, want a pressure of %.6f within 4 standard errors", got, want)
	}
	// The error of the slope is that of the limit over the root mean square of 1/N.
	fits, slope, slopeError := readFile(t, "out/fits.csv"), 0.0, 6*p.Error
	_, row, _ := strings.Cut(fits, "\npressure,a + b/N,")
	if _, err := fmt.Sscanf(row, "%g,", &slope); err != nil || math.Abs(slope+4*packing*0.02) > 3*slopeError {
		t.Errorf("the fits are\n%s, want a slope near −B₂ρ² = −0.00084", fits)
	}
}

// Shifts on a lattice fall exponentially.
func TestALatticeIsNotExtrapolatedInItsVolume(t *testing.T) {
	writeJob(t, isingModel+`[state];temperature = 3`+byCanonical+`[finite_size];cells = [[5, 5], [12, 12], [16, 16]];[run];seed = 1;walkers = 1;precision.energy = 2e-3`)
	const onsager = -0.81731
	if e := mustRun(t, Options{Folder: "out", Ranks: 1}).Results["energy"]; !(math.Abs(e.Value-onsager) < 4*e.Error) || e.Error > 2e-3 {
		t.Errorf("energy = %v, want %g within 4 standard errors", e, onsager)
	}
}

func TestASeriesDependsOnNeitherRanksNorInterruptions(t *testing.T) {
	writeJob(t, isingModel+byCritical+`[finite_size];cells = [[4, 4, 4], [6, 6, 6]];[run];seed = 1;walkers = 2;precision.coupling = 2e-3`)
	want := mustRun(t, Options{Folder: "one", Ranks: 1})
	if k := want.Results["coupling"]; want.Status != result.Converged || !(math.Abs(k.Value-0.2216546) < 4*k.Error) {
		t.Errorf("got %+v, want the coupling 0.2216546 within 4 standard errors", want)
	}
	mustRun(t, Options{Folder: "resumed", Ranks: 2, Settings: []string{"run.trials=1e6"}})
	for _, step := range []Options{{Ranks: 1, Settings: []string{fmt.Sprint("run.trials=", want.Trials*3/4)}}, {Ranks: 2, Settings: []string{"run.trials=1e12"}}} {
		if err := Resume(t.Context(), "resumed", step); err != nil {
			t.Fatal(err)
		}
	}
	if d := cmp.Diff(want, readSummary(t, "resumed")); d != "" {
		t.Errorf("the resumed run differs:\n%s", d)
	}
}
