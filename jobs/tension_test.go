package jobs

import (
	"math"
	"strings"
	"testing"

	"github.com/binodal/binodal/internal/result"
)

const (
	smallTail  = `[model];potential = "lennard-jones";cutoff = 2;truncation = "tail";`
	smallIsing = `[model];potential = "ising";[state];temperature = 1.5;[method];name = "multicanonical";order_parameter = "magnetization";`
)

func TestRefusedTensionsAndBins(t *testing.T) {
	const (
		tension = "[run];precision = { interface_tension = 0.01 }"
		flat    = `[state];temperature = 1;[method];name = "multicanonical";`
		squeeze = smallTail + `[system];particles = 120;[state];temperature = 1.1;pressure = 0.046;[method];name = "multicanonical";`
	)
	for job, want := range map[string]string{
		smallTail + flat + "[system];box = 5;" + tension:                                     "under a tail correction",
		smallTail + flat + "[finite_size];box = [5, 6];" + tension:                           "under a tail correction",
		smallTail + `[system];box = 5;[method];name = "track";temperatures = [1];` + tension: "under a tail correction",
		squeeze + "bin_width = 0.3":                                                          "method.bin_width: 0.3 is too wide",
		squeeze + "bin_width = 1e-4":                                                         "method.bin_width: 0.0001 is too narrow",
	} {
		t.Run(want, func(t *testing.T) {
			writeJob(t, job)
			wantBadInput(t, Run(t.Context(), "job.toml", Options{}), want)
		})
	}
}

func TestATailGivesNoTension(t *testing.T) {
	writeJob(t, smallTail+`[system];box = 4;[state];temperature = 1.1;[method];name = "multicanonical";[run];seed = 1;walkers = 1;precision.ln_activity = 0.1`)
	mustRun(t, Options{Folder: "out"})
	got := readSummary(t, "out")
	if got.Status != result.Converged || !strings.Contains(strings.Join(got.Warnings, "\n"), "there is no interface tension") {
		t.Errorf("%s, with the warnings %q", got.Status, got.Warnings)
	}
	for name := range got.Results {
		if strings.Contains(name, "tension") {
			t.Errorf("it reports %s", name)
		}
	}
}

func TestOneBoxHasAnApparentTension(t *testing.T) {
	writeJob(t, smallIsing+"[system];cells = [6, 6];[run];seed = 1;walkers = 1;precision.interface_tension = 0.005")
	mustRun(t, Options{Folder: "out"})
	got := readSummary(t, "out")
	apparent := got.Results["apparent_tension"]
	if _, claimed := got.Results["interface_tension"]; claimed || got.Status != result.Converged || apparent.Error <= 0 || apparent.Error > 0.005 {
		t.Errorf("%s, with %v", got.Status, got.Results)
	}
	if !strings.Contains(strings.Join(got.Warnings, "\n"), "applies to its apparent_tension") {
		t.Errorf("the warnings are %q", got.Warnings)
	}
}

// Onsager's tension is 2 + T·ln tanh(1/T).
func TestOnlyTheLimitIsAnInterfaceTension(t *testing.T) {
	writeJob(t, smallIsing+"[finite_size];cells = [[8, 8], [10, 10], [12, 12]];[run];seed = 1;walkers = 1;precision.interface_tension = 0.03")
	mustRun(t, Options{Folder: "out"})
	got := readSummary(t, "out")
	limit := got.Results["interface_tension"]
	if _, apparent := got.Results["apparent_tension"]; apparent || got.Status != result.Converged || limit.Error > 0.03 ||
		math.Abs(limit.Value-2-1.5*math.Log(math.Tanh(1/1.5))) > 4*limit.Error {
		t.Errorf("%s, with %v", got.Status, got.Results)
	}
}

func TestOnePhaseConvergesOnlyWithAResult(t *testing.T) {
	const hot = smallTail + "[system];box = 4;[run];seed = 1;walkers = 1;"
	for job, want := range map[string]result.Status{
		`[state];temperature = 2;[method];name = "multicanonical"`:                    result.Unresolved,
		`[state];temperature = 2;ln_activity = -4;[method];name = "multicanonical"`:   result.Converged,
		`[method];name = "track";temperatures = [2]`:                                  result.Unresolved,
		`precision.ln_activity = 0.1;[method];name = "track";temperatures = [2, 1.1]`: result.Converged,
	} {
		t.Run(string(want), func(t *testing.T) {
			writeJob(t, hot+job)
			mustRun(t, Options{Folder: "out"})
			if got := readSummary(t, "out"); got.Status != want || !strings.Contains(strings.Join(got.Warnings, "\n"), "no coexistence at T = 2") {
				t.Errorf("%s, with the warnings %q", got.Status, got.Warnings)
			}
		})
	}
}
