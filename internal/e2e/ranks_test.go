package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/binodal/binodal/internal/e2e/rig"
	"github.com/binodal/binodal/internal/long"
)

func TestRanksDoNotChangeTheNumbers(t *testing.T) {
	t.Parallel()
	for _, test := range []struct {
		job, result string // that only the production stage gives
		trials      int64
	}{
		{canonical, "density", canonicalTrials},
		{multicanonical, "density_liquid", multicanonicalTrials},
	} {
		t.Run(filepath.Base(test.job), func(t *testing.T) {
			t.Parallel()
			want := finished(t, test.job, test.trials, "--ranks=2")
			if r := rig.ReadResult(t, want); r.Results[test.result].Error <= 0 || len(r.Tables) == 0 {
				t.Fatalf("the budget is too small for results: %+v", r)
			}

			resumed := finished(t, test.job, test.trials*7/8, "--ranks=3")
			others, resumer := []string{resumed}, direct
			for ranks := 1; ranks <= 3 && rig.HasMPI(); ranks++ {
				dir := newFolder(t, fmt.Sprint("ranks-", ranks))
				rig.MPI(t, ranks).Run(t, 0, args("run", test.job, "-o", dir, rig.Budget(test.trials)), fmt.Sprintf("on %d rank", ranks))
				others, resumer = append(others, dir), rig.MPI(t, 2)
			}
			resumer.Run(t, 0, args("resume", resumed, rig.Budget(test.trials)), "Continuing")
			rig.Identical(t, want, others...)
		})
	}
}

// All paths are relative, and the other ranks work in an empty folder.
func TestTCPWithFilesOnlyOnRankZero(t *testing.T) {
	t.Parallel()
	if !rig.IsOpenMPI() {
		t.Skip("the options are Open MPI's")
	}
	home, away := t.TempDir(), t.TempDir()
	rig.Write(t, "2\nLattice=\"5 0 0 0 5 0 0 0 5\"\nAr 1 1 1\nAr 2 2 2\n", home, "start.xyz")
	job := rig.Write(t, strings.Replace(rig.Read(t, canonical), "box = 5.0", `configuration = "start.xyz"`, 1), home, "job.toml")
	const frames = "--set=run.trajectory_every=1e5"

	tcp := rig.MPI(t, 3, "--mca", "btl", "tcp,self")
	tcp.Before = fmt.Sprintf(`if [ $rank = 0 ]; then cd '%s'; else cd '%s'; fi`, home, away)
	tcp.Run(t, 0, args("run", "job.toml", "-o", "out", rig.Budget(canonicalTrials/2), frames), "on 3 ranks")
	tcp.Run(t, 0, args("resume", "out", rig.Budget(canonicalTrials)), "Continuing")

	rig.Identical(t, finished(t, job, canonicalTrials, frames), filepath.Join(home, "out"))
	if files, err := os.ReadDir(away); err != nil || len(files) > 0 {
		t.Errorf("the other ranks wrote %v (%v)", files, err)
	}
}

// This one runs alone, and for few epochs, since it crowds the machine.
func TestSixtyFourRanks(t *testing.T) {
	long.Test(t)
	const trials, walkers = 1_000_000, "--set=run.walkers=64"
	dir := newFolder(t, "crowd")
	rig.MPI(t, 64).Run(t, 0, args("run", canonical, "-o", dir, rig.Budget(trials), walkers), "64 walkers on 64 ranks")
	rig.Identical(t, finished(t, canonical, trials, walkers), dir)
}

func TestForeignLauncherIsRefused(t *testing.T) {
	t.Parallel()
	_, foreign := rig.Launchers()
	if _, err := exec.LookPath(foreign); err != nil {
		t.Skip(err)
	}
	cause := "cannot join them into one run"
	if !rig.HasMPI() {
		cause = "built without MPI"
	}
	dir := newFolder(t, "out")
	log := rig.Launch{Ranks: 2, MPIRun: args(foreign)}.Run(t, failed, args("run", canonical, "-o", dir))
	wantOneMessage(t, log, cause)
	if rig.Exists(dir) {
		t.Error("it made the output folder")
	}
}

func TestOneFailingRankEndsAll(t *testing.T) {
	t.Parallel()
	t.Run("the last, at the start", func(t *testing.T) {
		t.Parallel()
		launch := rig.MPI(t, 3)
		launch.Before = `if [ $rank = 2 ]; then export BINODAL_KERNEL=abacus; fi`
		wantOneMessage(t, launch.Run(t, badInput, args("run", canonical, "-o", newFolder(t, "out"))), "abacus")
	})
	t.Run("the first, while the others sample", func(t *testing.T) {
		t.Parallel()
		dir := newFolder(t, "out")
		p := rig.MPI(t, 3).Start(t, "run", canonical, "-o", dir, "--set=run.checkpoint_every=0.1s")
		p.AwaitSampling()
		rig.Await(0, func() bool { return os.Mkdir(filepath.Join(dir, ".checkpoint.h5.tmp"), 0o777) == nil }) // in the way of the next draft
		wantOneMessage(t, p.Ends(failed), "cannot write "+dir)
	})
}

// wantOneMessage checks that the program reported one error, with a cause.
func wantOneMessage(t *testing.T, log, cause string) {
	t.Helper()
	if _, message, _ := strings.Cut(log, "binodal: "); strings.Contains(message, "binodal: ") || !strings.Contains(message, cause) {
		t.Errorf("want one message, with %q:\n%s", cause, log)
	}
}
