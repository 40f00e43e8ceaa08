package jobs

import (
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/jobs/internal/record"
)

func TestRefusedExtendedSampling(t *testing.T) {
	const (
		by      = `;[method];name = "multicanonical";`
		open    = lennardJones + "[system];box = 6;[state];temperature = 1" + by
		pair    = lennardJones + "[system];box = 6" + by + `order_parameter = ["particles", "energy"];`
		closed  = lennardJones + "[system];box = 6;particles = 99;[state];temperature = 1"
		ising   = `[model];potential = "ising";[system];cells = [4, 4]`
		tracked = lennardJones + `[system];box = 6;[method];name = "track";`
		ladder  = ising + `;[method];name = "expanded-ensemble";`
	)
	for _, test := range []struct{ job, want string }{
		{open + "range = [9]", "job.toml:11: method.range: expected the lowest value and then the highest"},
		{open + "range = [-9, -1]", "method.range: the range from 0 to -1 has 0 bins"},
		{open + "range = [0, 1e6]", "has 1000001 bins"},
		{open + "bin_width = 2", "method.bin_width: not used"},
		{open + "temperatures = [1, 2]", "method.temperatures: not used"},
		{open + `weights_from = "nowhere"`, "method.weights_from: "},
		{open + `order_parameter = "magnetization"`, "only spins of two states"},
		{open + `order_parameter = ["particles", "volume"]`, `a pair is "energy" with`},
		{pair + "temperatures = [1]", "needs at least two"},
		{pair + "temperatures = [1, 2]", "at most 1.5 times the lowest"},
		{pair + "temperatures = [1, 1.1];[state];temperature = 1", "state.temperature: not used"},
		{closed + by, "system.particles: not used"},
		{closed + by + `order_parameter = "volume"`, "a first guess at state.pressure"},
		{closed + ";pressure = -1" + by, "state.pressure: must be above 0"},
		{closed + ";pressure = 1" + by + "range = [0, 300]", "a volume must be above 0"},
		{closed + ";pressure = 1" + by + `order_parameter = "energy"`, "drop pressure and ln_activity"},
		{closed + by + `order_parameter = "custom"`, "method.bin_width: missing"},
		{closed + by + `order_parameter = "custom";bin_width = 1`, "needs a Go program"},
		{hardSpheres + "[system];box = 6;particles = 9" + by + `order_parameter = "energy"`, "always 0"},
		{ising + by + `order_parameter = "particles";[state];temperature = 1`, "a lattice has no particles"},
		{ising + by + "[state];temperature = 1;magnetic_field = 1", "state.magnetic_field: must be 0"},
		{tracked, "method.temperatures: missing"},
		{tracked + "temperatures = [1, 0.9, 1]", "has 1 twice"},
		{tracked + `temperatures = [1];order_parameter = "energy"`, `in "particles" only`},
		{tracked + "temperatures = [1];[run];precision = { energy = 1 }", "no result energy"},
		{ladder, "list every rung"},
		{ladder + "temperatures = [2, 3, 2.5]", "must all rise or all fall"},
	} {
		t.Run(test.want, func(t *testing.T) {
			writeJob(t, test.job)
			wantBadInput(t, Run(t.Context(), "job.toml", Options{}), test.want)
			if _, err := os.Stat("job"); !errors.Is(err, os.ErrNotExist) {
				t.Error("the refused job made its folder")
			}
		})
	}
}

func TestOrderParameterThatNoJobAskedFor(t *testing.T) {
	writeJob(t, smallJob)
	wantBadInput(t, Run(t.Context(), "job.toml", Options{OrderParameter: func(*domain.Configuration) float64 { return 0 }}), `must be "custom"`)
}

func TestWeightsFromAnEarlierRun(t *testing.T) {
	writeJob(t, `[model];potential = "ising";[system];cells = [4, 4];[state];temperature = 1.5;`+
		`[method];name = "multicanonical";order_parameter = "magnetization";[run];seed = 1;walkers = 1`)
	mustRun(t, Options{Folder: "small"})
	larger := Options{Folder: "large", Settings: []string{"system.cells=[6,6]", `method.weights_from="small"`, "run.trials=1"}}
	mustRun(t, larger)
	if started, err := record.Load("large"); err != nil || len(started.Method.Multicanonical.Sampler.Land.Bins) != 37 {
		t.Fatalf("the run did not start with weights for its whole range: %v", err)
	}

	larger.Folder, larger.Settings = "other", append(larger.Settings, `method.order_parameter="energy"`)
	wantBadInput(t, Run(t.Context(), "job.toml", larger), "has another order parameter")

	if err := errors.Join(os.RemoveAll("small"), Resume(t.Context(), "large", Options{Settings: []string{"run.trials=4e6"}})); err != nil {
		t.Fatal(err)
	}
	if got := readSummary(t, "large"); !got.Results["barrier"].Valid() || got.Results["barrier"].Value < 5 {
		t.Errorf("got %v, with the warnings %s", got.Results, strings.Join(got.Warnings, "\n"))
	}
}

func TestCheckSaysThatACustomOrderParameterNeedsAProgram(t *testing.T) {
	writeJob(t, lennardJones+`[system];particles = 100;density = 0.5;[state];temperature = 2;[method];name = "multicanonical";order_parameter = "custom";bin_width = 1;range = [0, 20]`)
	var text strings.Builder
	if err := Check(&text, "job.toml", nil); err != nil || !strings.Contains(text.String(), "# warning: the order parameter \"custom\" needs a Go program") {
		t.Errorf("got %v and\n%s", err, &text)
	}
}
