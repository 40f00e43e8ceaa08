package jobs

import (
	"math"
	"strings"
	"testing"

	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/result"
)

const (
	coldPlanes = `[system];close_packed = [6, 6, 6];density = 1.07;[state];temperature = 0.1;`
	bothPacked = `phases = ["fcc", "hcp"];`
	steepTail  = `[model];potential = "soft-sphere";exponent = 12;cutoff = 2.5;truncation = "tail";`
)

func TestTwoCrystalsUnderATailAreRefused(t *testing.T) {
	const sizes = `[finite_size];close_packed = [[6, 6, 6], [6, 8, 6]];[system];density = 1.07;[state];temperature = 0.1;`
	for job, fix := range map[string]string{
		coldPlanes + `[method];name = "lattice-switch";` + bothPacked:                                                                  `use truncation = "lattice"`,
		coldPlanes + `pressure = 0;[method];name = "lattice-switch";` + bothPacked:                                                     `use truncation = "lattice"`,
		coldPlanes + `[method];name = "integration";` + bothPacked:                                                                     "about 0.7",
		coldPlanes + `[method];name = "track";pressures = [0];` + bothPacked:                                                           "precision of temperature",
		sizes + `[method];name = "lattice-switch";` + bothPacked:                                                                       "model.truncation",
		`[system];cells = 6;density = 1;[state];temperature = 0.5;[method];name = "fast-growth";path = "bain";phases = ["fcc", "bcc"]`: "with the method integration",
	} {
		_, err := planOf(t, lennardJones+job)
		wantBadInput(t, err, fix)
	}
}

func TestATailPassesWhereItsArtifactIsSlight(t *testing.T) {
	const warm = `[system];close_packed = [6, 6, 6];density = 1.25;[state];temperature = 1;[method];name = "integration";`
	for _, job := range []string{steepTail + warm + bothPacked, lennardJones + warm + bothPacked + "[run];precision = { free_energy_difference = 0.5 }"} {
		if p, err := planOf(t, job); err != nil || len(p.Warnings) > 0 {
			t.Errorf("%s: got the error %v, or a warning", job, err)
		}
	}
}

func TestOneCrystalUnderATailIsWarnedOf(t *testing.T) {
	p, err := planOf(t, lennardJones+`[system];lattice = "fcc";cells = 4;density = 1.07;[state];temperature = 0.1;[method];name = "integration"`)
	if err != nil || !strings.Contains(strings.Join(p.Warnings, ""), "differs by up to about 0.69") {
		t.Errorf("got the error %v, or no warning", err)
	}
}

// A stored run, or one at a pressure, is judged by the states that its results are for.
func TestFindingsUnderATailAreVetted(t *testing.T) {
	p, err := planOf(t, steepTail+`[system];close_packed = [6, 6, 6];density = 1.25;[state];temperature = 1;[method];name = "track";pressures = [25];`+bothPacked)
	if err != nil {
		t.Fatal(err)
	}
	line := func(enthalpy float64) result.Assessment {
		cell := func(name string, value float64) result.Column {
			return result.NewColumn(name, []result.Estimate{{Value: value, Error: 1e-9}})
		}
		table := result.Table{Name: "coexistence", Columns: []result.Column{
			cell("temperature", 1), cell("enthalpy_difference", enthalpy), cell("density_fcc", 1.3), cell("density_hcp", 1.3),
		}}
		a := result.Assessment{Findings: result.Findings{Tables: []result.Table{table}}, Verdict: result.Sound}
		p.Tail.Vet(&a)
		if table.Columns[0].Errors[0] != 1e-9 {
			t.Error("the method's own table was altered")
		}
		return a
	}
	fcc, _ := crystal.FCC.Stacked([3]int{6, 6, 6}, 1.3)
	hcp, _ := crystal.HCP.Stacked([3]int{6, 6, 6}, 1.3)
	artifact := crystal.TailArtifact(p.Model.Substance, 1, fcc, hcp)

	steep := line(1000 * artifact) // which shifts the temperature by 0.001
	if got := steep.Table("coexistence").Column("temperature").Errors[0]; math.Abs(got-0.002) > 1e-4 {
		t.Errorf("the error of the temperature is %g, want 0.002", got)
	}
	if level := line(10 * artifact); level.Verdict != result.Hopeless || len(level.Tables) > 0 {
		t.Errorf("a temperature that is off by 10%% was reported: %+v", level)
	}
}
