package e2e

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/binodal/binodal/internal/e2e/rig"
)

// draft exists from the first byte of a checkpoint until it takes its name.
const draft = ".checkpoint.h5.tmp"

func TestFiftyKillsChangeNothing(t *testing.T) {
	t.Parallel()
	const kills, frameEvery = 50, 100_000
	frames := fmt.Sprint("--set=run.trajectory_every=", frameEvery)
	random := rand.New(rand.NewPCG(3, 50))
	dir := newFolder(t, "killed")
	var ranks, midWrite int
	for kill := range kills {
		ranks = (ranks+random.IntN(3))%4 + 1 // never the same twice, and at times more than the walkers
		every := []string{"1ms", "10ms", "40ms"}[random.IntN(3)]
		delay := time.Duration(random.Int64N(int64(30 * time.Millisecond)))
		// The kills are spread over the work, so that every stage gets some.
		mark := int((float64(kill) + random.Float64()) / kills * multicanonicalTrials / frameEvery)

		// Kills at the start are made without a launcher. Under one they come before any file is
		// opened, during its handshake, where Open MPI 4.1 may then hang with all its ranks dead.
		launch, processes := direct, 1
		if kill%7 == 6 && kill%5 != 1 && rig.HasMPI() {
			launch, processes = rig.MPI(t, ranks), ranks
			launch.MPIRun = append(args("env", "OMPI_MCA_odls_base_sigkill_timeout=0"), launch.MPIRun...)
		}
		p := launch.Start(t, "run", multicanonical, "-o", dir, frames, fmt.Sprint("--ranks=", ranks), "--set=run.checkpoint_every="+every)
		victim := p.Rank(0)
		switch kill % 5 {
		case 0: // in the first save of this start, which once is the first of all
			freezeInSave(t, p, dir)
		case 1: // while it starts, reads the checkpoint or rebuilds a trajectory
			time.Sleep(2 * delay)
		case 2:
			awaitFrames(p, dir, mark)
			freezeInSave(t, p, dir)
		default: // any rank, at any moment of sampling
			victim = p.Rank(random.IntN(3*4) % processes)
			awaitFrames(p, dir, mark)
			time.Sleep(delay)
		}
		rig.Must(t, victim.Kill())
		p.Status()
		if strings.Contains(p.Log(), "binodal: ") || strings.Contains(p.Log(), "generation") {
			t.Fatalf("start %d found fault with the folder:\n%s", kill, p.Log())
		}
		if kill%5 == 0 || kill%5 == 2 {
			if !rig.Exists(dir, draft) {
				t.Fatalf("kill %d did not come during a write", kill)
			}
			midWrite++
		}
	}

	reached := saved(t, dir).Trials
	t.Logf("%d of %d kills left a draft, and the run reached %d trials", midWrite, kills, reached)
	if reached < multicanonicalTrials/2 {
		t.Fatal("the work between the kills was not kept")
	}
	trials := max(reached+frameEvery, multicanonicalTrials)
	direct.Run(t, 0, args("run", multicanonical, "-o", dir, frames, rig.Budget(trials)), "Continuing")
	want := finished(t, multicanonical, trials, frames)
	if len(rig.ReadResult(t, want).Results) == 0 || !rig.Exists(want, "trajectory-2.h5") {
		t.Error("there are no results or no trajectory to compare")
	}
	rig.Identical(t, want, dir)
}

// awaitFrames waits until the walkers have so many frames between them.
func awaitFrames(p *rig.Process, dir string, frames int) {
	p.AwaitSampling() // by then the frames after the checkpoint are gone
	p.Await("it had enough frames", func() bool {
		files, _ := filepath.Glob(filepath.Join(dir, "*.xyz"))
		count := 0
		for _, file := range files {
			data, _ := os.ReadFile(file)
			count += bytes.Count(data, []byte("Lattice"))
		}
		return count >= frames
	})
}

// freezeInSave suspends rank 0 while it is writing a checkpoint. If the save
// ends before the signal takes hold, it tries the next one.
func freezeInSave(t *testing.T, p *rig.Process, dir string) {
	t.Helper()
	writer := p.Rank(0)
	writing := func() bool {
		open, _ := filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", writer.Pid))
		for _, link := range open {
			if target, _ := os.Readlink(link); filepath.Base(target) == draft {
				return rig.Exists(dir, draft)
			}
		}
		return false
	}
	for {
		p.Await("a save", writing)
		rig.Must(t, writer.Signal(syscall.SIGSTOP))
		p.Await("it was suspended", func() bool { return suspended(writer) })
		if writing() {
			return
		}
		rig.Must(t, writer.Signal(syscall.SIGCONT))
	}
}

// suspended reports whether all threads of a process have stopped.
func suspended(p *os.Process) bool {
	threads, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/status", p.Pid))
	for _, path := range threads {
		if status, _ := os.ReadFile(path); !strings.Contains(string(status), "State:\tT") {
			return false
		}
	}
	return len(threads) > 0
}
