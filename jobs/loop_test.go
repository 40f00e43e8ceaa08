package jobs

import (
	"context"
	"errors"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/human"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/mpi"
)

// interruptedRun stops after each of the first epochs, and goes on with another
// number of ranks.
func interruptedRun(t *testing.T, o Options, stops int) summary {
	t.Helper()
	o.Walltime = time.Nanosecond // one epoch
	if err := Run(t.Context(), "job.toml", o); !errors.Is(err, ErrInterrupted) {
		t.Fatalf("got %v, want an interruption", err)
	}
	for round := 1; ; round++ {
		before := readSummary(t, o.Folder)
		if before.Status != result.Interrupted {
			t.Fatalf("the status is %q after an interruption", before.Status)
		}
		if round == stops {
			o.Walltime = 0
		}
		err := Resume(t.Context(), o.Folder, Options{Ranks: 1 + round%3, Walltime: o.Walltime})
		if err == nil {
			return readSummary(t, o.Folder)
		}
		if !errors.Is(err, ErrInterrupted) || readSummary(t, o.Folder).Trials <= before.Trials {
			t.Fatalf("round %d ended with %v, or made no trials", round, err)
		}
	}
}

func TestNumbersDependOnNeitherRanksNorInterruptions(t *testing.T) {
	const rest = byCanonical + "[run];seed = 3;walkers = 3;trajectory_every = 30001;"
	for _, test := range []struct {
		name, job string
		status    result.Status
	}{
		{"budget", smallJob + ";trajectory_every = 30001", result.Budget},
		{"precision", lennardJones + "[system];particles = 30;[state];temperature = 2;pressure = 0.1" + rest + `precision.density = "5%"`, result.Converged},
	} {
		t.Run(test.name, func(t *testing.T) {
			writeJob(t, test.job)
			want := mustRun(t, Options{Folder: "one", Ranks: 1})
			if want.Status != test.status || len(want.Results) == 0 {
				t.Fatalf("got %+v, want results and the status %q", want, test.status)
			}
			for dir, got := range map[string]summary{
				"two":     mustRun(t, Options{Folder: "two", Ranks: 2}),
				"resumed": interruptedRun(t, Options{Folder: "resumed", Ranks: 3}, 4),
			} {
				if d := cmp.Diff(want, got); d != "" {
					t.Errorf("%s differs:\n%s", dir, d)
				}
				for _, file := range []string{"/trajectory.xyz", "/trajectory-2.xyz", "/convergence.svg"} {
					if text := readFile(t, dir+file); text == "" || text != readFile(t, "one"+file) {
						t.Errorf("%s is empty or differs", dir+file)
					}
				}
			}

			before := readFile(t, "one/result.json")
			if err := Resume(t.Context(), "one", Options{}); err != nil || readFile(t, "one/result.json") != before {
				t.Errorf("resuming a finished run gave %v, or other results", err)
			}
		})
	}
}

func TestALargerBudgetExtendsARunExactly(t *testing.T) {
	writeJob(t, smallJob)
	want := mustRun(t, Options{Folder: "whole"})
	if short := mustRun(t, Options{Folder: "parts", Settings: []string{"run.trials=6e5"}}); short.Trials >= want.Trials {
		t.Fatalf("the short run made %d trials of %d", short.Trials, want.Trials)
	}
	if d := cmp.Diff(want, mustRun(t, Options{Folder: "parts"})); d != "" {
		t.Error(d)
	}
}

// The ideal gas has ⟨ρ⟩ = z, and reweights exactly.
func TestIdealGasMeetsEachPrecision(t *testing.T) {
	writeJob(t, `[model];potential = "ideal-gas";[system];box = 3;[state];ln_activity = -1`+byCanonical+"[run];seed = 1;walkers = 2")
	target := 0.01
	for range 2 {
		s := mustRun(t, Options{Folder: "out", Settings: []string{"run.precision.density=" + human.Exact(target)}})
		density := s.Results["density"]
		if s.Status != result.Converged || density.Error > target || math.Abs(density.Value-math.Exp(-1)) > 4*density.Error {
			t.Fatalf("%s with the density %v, want 1/e within 4 errors of at most %g", s.Status, density, target)
		}
		target = density.Error / 1.5
	}
}

func TestAMissedPrecisionIsNamed(t *testing.T) {
	writeJob(t, smallJob+";precision.density = 1e-6")
	for setting, want := range map[string]string{
		"run.trials=1e6":   "the budget ran out with the error of density at",
		"run.max_time=1ms": "no estimate of density",
	} {
		s := mustRun(t, Options{Folder: "out", Force: true, Settings: []string{setting}})
		if s.Status != result.Budget || !slices.ContainsFunc(s.Warnings, func(w string) bool { return strings.Contains(w, want) }) {
			t.Errorf("with %s: %s and the warnings %q, want %q", setting, s.Status, s.Warnings, want)
		}
	}
}

func TestAFailureLeavesTheCheckpointAndFreesTheFolder(t *testing.T) {
	writeJob(t, lennardJones+"[system];particles = 100;density = 0.5;[state];temperature = 2;pressure = -5"+byCanonical+"[run];seed = 1;walkers = 2")
	for range 2 {
		err := Run(t.Context(), "job.toml", Options{})
		if err == nil || errors.Is(err, ErrBadInput) || !strings.Contains(err.Error(), "the box has expanded without bound") {
			t.Fatalf("got the error %v", err)
		}
	}
	var out strings.Builder
	if err := Status(&out, "job"); err != nil || !strings.HasPrefix(out.String(), "stopped") {
		t.Errorf("got %v and the status %q", err, out.String())
	}
}

func TestRanksOfALauncherAgree(t *testing.T) {
	writeJob(t, smallJob)
	canceled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, test := range []struct {
		settings []string
		last     context.Context // of the last rank
		want     error
	}{
		{[]string{"run.sead=1"}, t.Context(), ErrBadInput},
		{nil, canceled, ErrInterrupted},
		{nil, t.Context(), nil},
	} {
		err := mpi.Run(4, func(c *mpi.Comm) error { // one more than there are walkers
			ctx, file, dir := t.Context(), "job.toml", "world"
			if c.Rank() > 0 {
				file, dir = "unseen.toml", "unseen"
			}
			if c.Rank() == 3 {
				ctx = test.last
			}
			if err := Run(ctx, file, Options{Folder: dir, Settings: test.settings, Comm: c}); !errors.Is(err, test.want) {
				t.Errorf("rank %d got %v, want %v", c.Rank(), err, test.want)
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	if d := cmp.Diff(mustRun(t, Options{Folder: "alone"}), readSummary(t, "world")); d != "" {
		t.Error(d)
	}
	if _, err := os.Stat("unseen"); err == nil {
		t.Error("a rank other than 0 wrote to the disk")
	}
}

func TestAnotherKernelIsMentioned(t *testing.T) {
	if len(domain.Kernels()) == 1 {
		t.Skip("this processor runs only one kernel")
	}
	writeJob(t, smallJob)
	t.Setenv("BINODAL_KERNEL", "scalar")
	mustRun(t, Options{Folder: "out", Settings: []string{"run.trials=1"}})
	t.Setenv("BINODAL_KERNEL", "")
	var log strings.Builder
	mustRun(t, Options{Folder: "out", Settings: []string{"run.trials=1e5"}, Log: &log})
	if !strings.Contains(log.String(), "made with the scalar kernel") {
		t.Errorf("the log is %q", log.String())
	}
}
