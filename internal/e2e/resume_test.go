package e2e

import (
	"flag"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/binodal/binodal/internal/e2e/rig"
	"github.com/binodal/binodal/internal/long"
)

var exampleTrials = flag.Int64("example-trials", 500_000, "where each example is stopped; more reaches its later stages")

func TestEveryExampleResumes(t *testing.T) {
	t.Parallel()
	list := rig.Binodal(t, "example")
	if list == "" {
		t.Fatal("there are no examples")
	}
	var methods []string
	for line := range strings.Lines(list) {
		name := strings.Fields(line)[0]
		t.Run(name, func(t *testing.T) {
			text := rig.Binodal(t, "example", name)
			method := strings.Join(regexp.MustCompile(`(?m)^name = .*|^species =`).FindAllString(text, -1), " ")
			if slices.Contains(methods, method) {
				long.Test(t)
			}
			methods = append(methods, method)
			t.Parallel()
			job := rig.Write(t, text, t.TempDir(), name+".toml")
			const noClock = "--set=run.max_time=1000h"

			// The first start fixes the walkers, by default one for each rank.
			dir := finished(t, job, *exampleTrials, noClock, "--ranks=3")
			stop := rig.ReadResult(t, dir)
			if stop.Status != "budget" {
				t.Fatalf("it was %s after %d trials, which leaves nothing to resume", stop.Status, stop.Trials)
			}
			trials := stop.Trials * 3 / 2
			direct.Run(t, 0, args("resume", dir, rig.Budget(trials), "--ranks=2"), "Continuing")
			if end := rig.ReadResult(t, dir); end.Trials <= stop.Trials {
				t.Errorf("the resume went from %d trials to %d", stop.Trials, end.Trials)
			}
			rig.Identical(t, finished(t, job, trials, noClock, "--ranks=3"), dir)
		})
	}
}

func TestFinishedRunExtends(t *testing.T) {
	t.Parallel()
	const loose, tight = "--set=run.precision.density=4e-3", "--set=run.precision.density=2e-3"
	dir, want := newFolder(t, "extended"), newFolder(t, "undisturbed")
	rig.Binodal(t, "run", canonical, "-o", dir, loose)
	first := rig.ReadResult(t, dir)
	direct.Run(t, 0, args("resume", dir), "already finished")
	if again := rig.ReadResult(t, dir); first.Status != "converged" || again.Trials != first.Trials {
		t.Fatalf("it was %s at %d trials, and a plain resume made that %d", first.Status, first.Trials, again.Trials)
	}

	rig.Binodal(t, "resume", dir, tight)
	rig.Binodal(t, "run", canonical, "-o", want, tight)
	got := rig.ReadResult(t, dir)
	if got.Status != "converged" || got.Trials <= first.Trials || got.Results["density"] != rig.ReadResult(t, want).Results["density"] {
		t.Errorf("from %d trials it went to %+v, want %+v", first.Trials, got, rig.ReadResult(t, want))
	}
}
