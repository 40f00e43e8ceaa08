package jobs

import (
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/jobs/internal/record"
)

const (
	byGibbs = `;[method];name = "gibbs"`
	byLine  = `;[method];name = "gibbs-duhem";phases = ["vapor", "liquid"]`
)

func TestRefusedRoutesWithoutAPath(t *testing.T) {
	const (
		warm  = shortLJ + ";[system];particles = 200;density = 0.3;[state];temperature = 1"
		point = shortLJ + ";[system];particles = 200;[state];temperature = 1;pressure = 0.03"
	)
	for job, want := range map[string]string{
		warm + ";pressure = 0.1" + byGibbs:                                                   "state.pressure: two phases of a pure fluid choose their own pressure",
		shortLJ + ";[system];particles = 70;density = 0.6;[state];temperature = 1" + byGibbs: "one of the two boxes would start",
		`[model];potential = "hard-sphere";[system];particles = 200;density = 0.3` + byGibbs: "have no liquid and vapor",
		warm + `;[method];name = "test-particle"`:                                            "system.density: not used",
		warm + byGibbs + `;phases = ["vapor", "liquid"]`:                                     "method.phases: not used by this gibbs job",
		point + `;[method];name = "integration"`:                                             "method.name: works at a fixed volume",
		point + byLine:                                                                       "method.temperatures: missing",
		point + byLine + `;parameter = "kappa";values = [1]`:                                 "method.parameter: the lennard-jones potential has no kappa",
		point + byLine + `;parameter = "epsilon";values = [-1]`:                              "method.values: epsilon = -1 is beyond",
		point + `;[method];name = "gibbs-duhem";phases = ["gas", "liquid"];temperatures = 1`: `"gas" is not one of vapor, liquid`,
		point + byLine + `;temperatures = 0.9;start_from = "nowhere"`:                        "method.start_from: ",
		shortLJ + ";[system];box = 6;[state];temperature = 1;ln_activity = -3" + withTests:   "method.test_particles: would measure the activity",
	} {
		t.Run(want, func(t *testing.T) {
			_, err := planOf(t, job)
			wantBadInput(t, err, want)
		})
	}
}

func TestALineStartsFromAnEarlierRun(t *testing.T) {
	long.Test(t)
	writeJob(t, shortLJ+`;[system];box = 4.2;[state];temperature = 1;[method];name = "multicanonical";[run];seed = 1;walkers = 1;precision.pressure = 1e-2`)
	first := mustRun(t, Options{Folder: "first", Ranks: 1}).Results["pressure"]
	job := shortLJ + ";[system];particles = 100" + byLine + `;temperatures = 0.9;start_from = "first"`
	writeFile(t, "line.toml", strings.ReplaceAll(job, ";", "\n"))
	p, err := record.ReadPlan("line.toml", nil, nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	if math.Abs(p.From.Pressure.Value/first.Value-1) > 1e-9 || p.From.Pressure.Error == 0 || p.From.Temperature.Value != 1 {
		t.Errorf("it starts from %+v, want P = %v", p.From, first)
	}
	_, err = record.ReadPlan("line.toml", []string{"model.cutoff=2.1"}, nil, 0)
	wantBadInput(t, err, "that run has another model: model.cutoff is 2.0 there and 2.1 here")
	_, err = record.ReadPlan("line.toml", []string{"state.temperature=1.1"}, nil, 0)
	wantBadInput(t, err, "has points at the temperatures [1]")
}

// Each of these goes on long enough to have restarted its walkers.
func TestRoutesWithoutAPathDependOnNeitherRanksNorInterruptions(t *testing.T) {
	long.Test(t)
	const model = `[model];potential = "square-well";width = 1.5`
	for name, job := range map[string]string{
		"gibbs": model + `;species = [{ name = "A" }, { name = "B", epsilon = 0.6 }];[system];particles = { A = 20, B = 80 }` +
			";[state];temperature = 0.9;pressure = 0.03" + byGibbs,
		"test-particle": model + `;[system];particles = 40;[state];temperature = 1;pressure = 0.1;[method];name = "test-particle"`,
		"gibbs-duhem":   model + ";[system];particles = 40;[state];temperature = 1;pressure = 0.026" + byLine + `;parameter = "width";values = 1.52`,
		"polydisperse":  model + `;diameters = { min = 0.9, max = 1.1 };[system];box = 5;density = 0.2;[state];temperature = 2;[method];name = "polydisperse"`,
	} {
		t.Run(name, func(t *testing.T) {
			writeJob(t, job+";[run];seed = 1;walkers = 2;trials = 1.2e6")
			want := mustRun(t, Options{Folder: "whole", Ranks: 1})
			got := interruptedRun(t, Options{Folder: "pieces", Ranks: 3}, 6)
			if d := cmp.Diff(want.Results, got.Results) + cmp.Diff(want.Warnings, got.Warnings); d != "" || got.Trials != want.Trials {
				t.Errorf("after %d trials and %d:\n%s", want.Trials, got.Trials, d)
			}
		})
	}
}
