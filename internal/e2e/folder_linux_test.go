package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/sys/unix"

	"github.com/binodal/binodal/internal/e2e/rig"
)

// Each case takes the folder from under a suspended run, and gives its name to another job.
func TestALiveRunKeepsToItsOwnFolder(t *testing.T) {
	t.Parallel()
	const frames = "--set=run.trajectory_every=1e4"
	for name, test := range map[string]struct {
		take   func(dir string) error
		status int
		home   string
	}{
		"moved":   {func(dir string) error { return os.Rename(dir, dir+"-moved") }, interrupted, "-moved"},
		"removed": {os.RemoveAll, failed, ".rescued-*"},
		"emptied": {empty, failed, ".rescued-*"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := newFolder(t, "out")
			first := direct.Start(t, "run", canonical, "-o", dir, frames, "--ranks=1", "--set=run.checkpoint_every=0.05s")
			awaitFrames(first, dir, 6)
			suspend(t, first)
			rig.Must(t, test.take(dir))
			rig.Binodal(t, "run", canonical, "-o", dir, frames, "--set=run.seed=2", rig.Budget(1e5))
			others := filesIn(t, dir)

			rig.Must(t, first.Signal(syscall.SIGCONT))
			if test.status == interrupted { // the others stop by themselves
				rig.Must(t, first.Signal(syscall.SIGTERM))
			}
			log := first.Ends(test.status)
			if diff := cmp.Diff(others, filesIn(t, dir)); diff != "" {
				t.Errorf("the other job's folder has changed:\n%s", diff)
			}
			homes, _ := filepath.Glob(dir + test.home)
			if len(homes) != 1 || !strings.Contains(log, homes[0]) {
				t.Fatalf("the run has left %v, and says:\n%s", homes, log)
			}
			trials := rig.ReadResult(t, homes[0]).Trials + 1
			direct.Run(t, 0, args("resume", homes[0], rig.Budget(trials)), "Continuing")
			rig.Identical(t, finished(t, canonical, trials, frames), homes[0])
		})
	}
}

func empty(dir string) error {
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		if err := os.Remove(filepath.Join(dir, entry.Name())); err != nil {
			return err
		}
	}
	return err
}

// suspend stops a run until it gets SIGCONT, which the end of the test sends too.
func suspend(t *testing.T, p *rig.Process) {
	t.Helper()
	rig.Must(t, p.Signal(syscall.SIGSTOP))
	t.Cleanup(func() { _ = p.Signal(syscall.SIGCONT) })
	p.Await("it was suspended", func() bool { return suspended(p.Process) })
}

func TestAStuckLockIsTakenOnlyFromTheDead(t *testing.T) {
	t.Parallel()
	dir := newFolder(t, "out")
	first := direct.Start(t, "run", canonical, "-o", dir, "--ranks=1")
	first.AwaitSampling()
	suspend(t, first)
	resume := args("resume", dir, rig.Budget(1e5))
	direct.Run(t, failed, resume, fmt.Sprint("process ", first.Pid))

	// The test takes the dead run's lock, as a file server may keep it.
	rig.Must(t, first.Kill())
	first.Status()
	lock, err := os.OpenFile(filepath.Join(dir, ".lock"), os.O_RDWR, 0)
	rig.Must(t, err)
	defer func() { _ = lock.Close() }()
	rig.Must(t, unix.FcntlFlock(lock.Fd(), unix.F_OFD_SETLK, &unix.Flock_t{Type: unix.F_WRLCK}))
	direct.Run(t, 0, resume, "Continuing")
}

// Seen from another host, a run that has long been suspended cannot be told from a dead one.
func TestADeposedRunStopsBesideItsSuccessor(t *testing.T) {
	t.Parallel()
	const frames = "--set=run.trajectory_every=1e4"
	dir := newFolder(t, "out")
	first := direct.Start(t, "run", canonical, "-o", dir, frames, "--ranks=1")
	awaitFrames(first, dir, 3)
	suspend(t, first)
	signature, err := json.Marshal(map[string]any{"host": "elsewhere", "pid": first.Pid})
	rig.Must(t, err)
	rig.Must(t, unix.Utimes(rig.Write(t, string(signature), dir, ".lock"), make([]unix.Timeval, 2)))

	rig.Binodal(t, "run", canonical, "-o", dir, frames, "--force", "--set=run.seed=2", rig.Budget(1e5))
	others := filesIn(t, dir)
	rig.Must(t, first.Signal(syscall.SIGCONT))
	first.Ends(failed, "taken by another run", dir+".rescued-")
	if diff := cmp.Diff(others, filesIn(t, dir)); diff != "" {
		t.Errorf("the successor's folder has changed:\n%s", diff)
	}
}
