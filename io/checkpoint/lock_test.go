package checkpoint

import (
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

func TestOneRunPerFolder(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "folder")
	if Locked(dir) {
		t.Error("a folder that does not exist is locked")
	}
	guard, err := Lock(dir)
	must(t, err)
	host, _ := os.Hostname()
	for range 2 { // neither looking nor failing may drop the holder's lock
		if !Locked(dir) {
			t.Error("a held folder is not locked")
		}
		_, err = Lock(dir)
		wantError(t, err, dir, fmt.Sprintf("process %d on %s", os.Getpid(), host))
	}
	must(t, guard.Release())
	must(t, guard.Release())
	if Locked(dir) {
		t.Error("a released folder is locked")
	}
	wantFiles(t, dir)
}

func TestLookingNeverDisturbsAStart(t *testing.T) {
	dir := t.TempDir()
	var done atomic.Bool
	var watcher sync.WaitGroup
	defer watcher.Wait()
	defer done.Store(true)
	watcher.Go(func() {
		for !done.Load() {
			Locked(dir)
		}
	})
	for range 50 {
		guard, err := Lock(dir)
		must(t, err)
		must(t, guard.Release())
	}
}

// onMounts runs a test, in simulated time, for each kind of mount whose kernel
// locks say nothing of other hosts.
func onMounts(t *testing.T, test func(t *testing.T, dir string, on func(host string) locker)) {
	for name, state := range map[string]lockState{"no locks": unsupported, "local locks": free, "stuck locks": taken} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				test(t, t.TempDir(), func(host string) locker {
					l := systemLocker()
					l.host = host
					l.acquire = func(*os.File) lockState { return state }
					l.probe = l.acquire
					return l
				})
			})
		})
	}
}

// kill stops a holder without letting it tidy up.
func kill(t *testing.T, g *Guard) {
	close(g.stop)
	g.signing.Wait()
	must(t, g.file.Close())
}

func TestLiveHolderOnAnotherHost(t *testing.T) {
	onMounts(t, func(t *testing.T, dir string, on func(string) locker) {
		guard, err := on("node1").lock(dir)
		must(t, err)
		if !on("login").locked(dir) {
			t.Error("another host sees no lock")
		}
		_, err = on("node2").lock(dir)
		wantError(t, err, "on node1")
		must(t, guard.Release())
	})
}

func TestOneRunSucceedsADeadHolder(t *testing.T) {
	onMounts(t, func(t *testing.T, dir string, on func(string) locker) {
		dead, err := on("node0").lock(dir)
		must(t, err)
		kill(t, dead)
		long := time.Now().Add(-time.Minute)
		must(t, os.Chtimes(filepath.Join(dir, lockName), long, long))
		if on("login").locked(dir) {
			t.Error("a silent holder counts as live")
		}

		guards := make([]*Guard, 4)
		var runs sync.WaitGroup
		for i := range guards {
			runs.Go(func() { guards[i], _ = on(fmt.Sprint("node", i+1)).lock(dir) })
		}
		runs.Wait()
		holders := 0
		for _, guard := range guards {
			if guard != nil {
				holders++
				must(t, guard.Release())
			}
		}
		if holders != 1 {
			t.Errorf("%d runs hold the folder", holders)
		}
	})
}

func TestADeposedHolderChangesNothing(t *testing.T) {
	onMounts(t, func(t *testing.T, dir string, on func(string) locker) {
		slow := on("node1")
		slow.beat = time.Hour // as if it were suspended
		first, err := slow.lock(dir)
		must(t, err)
		second, err := on("node2").lock(dir)
		must(t, err)
		wantError(t, Save(first.Dir(), &counter{}), "no longer holds")
		must(t, first.Release())
		must(t, second.Check())
		wantFiles(t, dir, lockName)
		must(t, second.Release())
	})
}

func TestWhoIsJudgedAlive(t *testing.T) {
	l := systemLocker()
	running := newSignature(l.host)
	reused, elsewhere := running, running
	reused.Birth, elsewhere.Host = "1"+running.Birth, "elsewhere"
	for holder, want := range map[signature]verdict{running: alive, reused: missing, elsewhere: undecided, {}: undecided} {
		if got := l.judge(holder, taken); got != want && running.Birth != "" {
			t.Errorf("%+v is judged %d, want %d", holder, got, want)
		}
	}
}
