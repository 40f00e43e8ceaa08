package jobs

import (
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/jobs/internal/plan"
	"github.com/binodal/binodal/jobs/internal/record"
	"github.com/binodal/binodal/jobs/internal/state"
)

func TestWhichPointsOfAnEarlierRunNeedACheck(t *testing.T) {
	const lineJob = shortLJ + ";[system];particles = 256;[state];temperature = 1;pressure = 3" + byLine + ";temperatures = 0.9"
	planned := func(job string) *plan.Plan {
		p, err := planOf(t, job)
		if err != nil {
			t.Fatal(err)
		}
		return p
	}
	freezes := planned(shortLJ + ";[system];cells = 4;[state];temperature = 1" + byFreezing)
	boils := planned(shortLJ + `;[system];box = 5;[state];temperature = 1;[method];name = "multicanonical"`)
	line := planned(lineJob)
	for name, c := range map[string]struct {
		earlier     *plan.Plan
		status      result.Status
		found, bulk float64
		particles   string
		want        float64
		established bool
	}{
		"the same size":     {freezes, result.Converged, 3, 4, "256", 3, true},
		"another size":      {freezes, result.Converged, 3, 4, "500", 4, true},
		"a tension":         {freezes, result.Converged, -1, 1, "256", 1, true},
		"no bulk":           {freezes, result.Converged, 3, math.NaN(), "500", 3, false},
		"not converged":     {freezes, result.Budget, 3, 4, "256", 3, false},
		"an open box":       {boils, result.Converged, 3, math.NaN(), "150", 3, true},
		"too small a box":   {boils, result.Converged, 3, math.NaN(), "500", 3, false},
		"the end of a line": {line, result.Converged, 3, math.NaN(), "256", 3, false},
	} {
		t.Run(name, func(t *testing.T) {
			next := planned(strings.Replace(lineJob, "256", c.particles, 1))
			point := result.Findings{Results: result.Name(
				[]result.Quantity{{Name: "pressure"}, {Name: "pressure_bulk"}, {Name: "density_liquid"}},
				[]result.Estimate{{Value: c.found}, {Value: c.bulk}, {Value: 0.7}})}
			got := record.Record{State: &state.State{Status: c.status}, Plan: c.earlier}.OriginAt(point.Result, next)
			if got.Pressure.Value != c.want || got.Established != c.established || got.Temperature.Value != 1 {
				t.Errorf("the origin is %+v", got)
			}
		})
	}
}

// The line must cost no more than a run of track at each width would, and agree with one at its end.
func TestALineOfSquareWellsMovesOnAtOnce(t *testing.T) {
	long.Test(t)
	const well, run = `[model];potential = "square-well";width = 1.5`, ";[run];seed = 1;walkers = 1;precision = "
	writeJob(t, well+`;[system];box = 5.5;[state];temperature = 1.1;[method];name = "multicanonical"`+run+"{ ln_activity = 0.02 }")
	first := mustRun(t, Options{Folder: "first", Ranks: 1})
	last := mustRun(t, Options{Folder: "last", Ranks: 1, Settings: []string{"model.width=1.56"}})
	job := well + ";[system];particles = 150" + byLine + `;start_from = "first";parameter = "width";values = [1.5, 1.52, 1.54, 1.56]` + run + `{ pressure = "10%" }`
	writeFile(t, "job.toml", strings.ReplaceAll(job, ";", "\n"))
	if line := mustRun(t, Options{Folder: "line", Ranks: 1}); line.Status != result.Converged || line.Trials > 4*first.Trials {
		t.Errorf("it was %s after %d trials, where one point takes %d", line.Status, line.Trials, first.Trials)
	}
	saved := loaded(t, "line")
	a := saved.Active().Assess(nil)
	agrees(t, "the last pressure", a.Table("coexistence").Column("pressure").At(3), last.Results["pressure"])
}

// One line spends most of its trials on the check of its first point, and the other needs none.
func TestALineDependsOnNeitherRanksNorInterruptions(t *testing.T) {
	long.Test(t)
	const run = `;[run];seed = 1;walkers = 2;precision.pressure = "5%"`
	writeJob(t, shortLJ+`;[system];box = 5;[state];temperature = 1;[method];name = "multicanonical"`+run)
	mustRun(t, Options{Folder: "first", Ranks: 1})
	for name, start := range map[string]string{
		"checked":     ";[state];temperature = 1;pressure = 0.025" + byLine + ";temperatures = 0.98",
		"established": byLine + `;start_from = "first";parameter = "epsilon";values = 1.02`,
	} {
		writeFile(t, "job.toml", strings.ReplaceAll(shortLJ+";[system];particles = 100"+start+run, ";", "\n"))
		want := mustRun(t, Options{Folder: name, Ranks: 1})
		got := interruptedRun(t, Options{Folder: name + "-pieces", Ranks: 3}, 6)
		if d := cmp.Diff(want.Warnings, got.Warnings); d != "" || got.Trials != want.Trials || got.Status != result.Converged {
			t.Errorf("%s: %s after %d trials, and %s after %d:\n%s", name, want.Status, want.Trials, got.Status, got.Trials, d)
		}
	}
}

// The references are 1325 K (An et al. 2008) and 1315 K (Wang et al. 2013). At the lower
// temperature these 256 atoms coexist under tension, and the bulk does not.
func TestTheMeltingPointOfCopper(t *testing.T) {
	long.Test(t)
	for _, temperature := range []string{"1326", "1400"} {
		writeJob(t, `[model];potential = "eam/alloy";file = "`+distributed(t, "Cu_mishin1.eam.alloy")+`";[system];cells = 4;[state];temperature = `+
			temperature+`;[method];name = "integration";phases = ["liquid", "fcc"];[run];seed = 1;walkers = 2`)
		got := mustRun(t, Options{Folder: temperature})
		agrees(t, "the melting point", got.Results["melting_temperature"], result.Estimate{Value: 1322, Error: 5})
		if got.Status != result.Converged || len(got.Warnings) > 0 {
			t.Errorf("at %s K it was %s, with the warnings %q", temperature, got.Status, got.Warnings)
		}
	}
}
