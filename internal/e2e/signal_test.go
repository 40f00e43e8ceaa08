package e2e

import (
	"fmt"
	"strings"
	"syscall"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/sys/unix"

	"github.com/binodal/binodal/internal/e2e/rig"
)

// Each case continues a run that has results, with no periodic checkpoint due.
func TestRequestsToStop(t *testing.T) {
	t.Parallel()
	base := finished(t, canonical, canonicalTrials)
	start := func(t *testing.T, launch rig.Launch, more ...string) (*rig.Process, string) {
		dir := copyOf(t, base)
		p := launch.Start(t, append(args("run", canonical, "-o", dir), more...)...)
		p.AwaitSampling()
		return p, dir
	}
	test := func(name string, stop func(*testing.T) (dir string)) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := stop(t)
			got := rig.ReadResult(t, dir)
			if got.Status != "interrupted" || got.Trials <= rig.ReadResult(t, base).Trials || len(got.Results) == 0 {
				t.Errorf("the results are not current: %+v", got)
			}
			if diff := cmp.Diff(got, saved(t, dir)); diff != "" {
				t.Errorf("the checkpoint does not give the results (-results +checkpoint):\n%s", diff)
			}
		})
	}

	for _, signal := range []syscall.Signal{syscall.SIGUSR1, syscall.SIGTERM, syscall.SIGINT} {
		name := unix.SignalName(signal)
		test(name+" to the only process", func(t *testing.T) string {
			p, dir := start(t, direct)
			rig.Must(t, p.Signal(signal))
			p.Ends(interrupted, "binodal resume")
			return dir
		})
		test(name+" to the last rank", func(t *testing.T) string {
			p, dir := start(t, rig.MPI(t, 2))
			rig.Must(t, p.Rank(1).Signal(signal))
			p.Ends(interrupted, "binodal resume")
			return dir
		})
		test(name+" to mpirun", func(t *testing.T) string {
			// Open MPI passes only SIGUSR1 on as it is. After the others it sends
			// SIGTERM, kills the ranks a second later, and has a status of its own.
			// A loaded machine may need more than that second.
			for grace := 1; ; grace *= 4 {
				launch := rig.MPI(t, 2)
				launch.MPIRun = append(args("env", fmt.Sprint("OMPI_MCA_odls_base_sigkill_timeout=", grace)), launch.MPIRun...)
				p, dir := start(t, launch)
				rig.Must(t, p.Signal(signal))
				if signal == syscall.SIGUSR1 {
					p.Ends(interrupted, "binodal resume")
					return dir
				}
				p.Status()
				if rig.ReadResult(t, dir).Status == "interrupted" || grace > 10 {
					return dir
				}
			}
		})
	}
	test("walltime", func(t *testing.T) string {
		p, dir := start(t, direct, "--walltime=0.3s")
		p.Ends(interrupted, "binodal resume")
		return dir
	})
	test("walltime under mpirun", func(t *testing.T) string {
		p, dir := start(t, rig.MPI(t, 2), "--walltime=0.3s")
		p.Ends(interrupted, "binodal resume")
		return dir
	})
}

func TestLiveFolder(t *testing.T) {
	t.Parallel()
	dir := finished(t, canonical, canonicalTrials)
	direct.Run(t, 0, args("status", dir), "finished: budget", "density")

	p := direct.Start(t, "run", canonical, "-o", dir, "--ranks=1")
	p.AwaitSampling()
	first := rig.Binodal(t, "status", dir)
	p.Await("its status changed", func() bool { return rig.Binodal(t, "status", dir) != first })
	direct.Run(t, 0, args("status", dir), "live", "trials", "density")

	holder := fmt.Sprintf("process %d", p.Pid)
	for _, second := range [][]string{
		{"run", canonical, "-o", dir},
		{"run", canonical, "-o", dir, "--force"},
		{"resume", dir},
	} {
		direct.Run(t, failed, second, "in use", holder)
	}

	rig.Must(t, p.Signal(syscall.SIGUSR1))
	p.Ends(interrupted)
	if status := rig.Binodal(t, "status", dir); !strings.HasPrefix(status, "stopped") {
		t.Errorf("the status is:\n%s", status)
	}
}
