package rig

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// A Launch is a way to start the program. The zero value starts it directly.
type Launch struct {
	Ranks  int      // processes, if there is a launcher
	MPIRun []string // the launcher and its options
	// Before is shell code that each process runs first, with its $rank.
	Before string
}

// MPI starts ranks with the library's own launcher. It skips the test if the
// program has no library.
func MPI(t *testing.T, ranks int, options ...string) Launch {
	t.Helper()
	if !HasMPI() {
		t.Skip("built without MPI")
	}
	own, _ := Launchers()
	return Launch{Ranks: ranks, MPIRun: append([]string{own}, options...)}
}

// A Process is the program while it runs, with any launcher.
type Process struct {
	*os.Process // the launcher, if there is one

	t       *testing.T
	command *exec.Cmd
	scratch string // holds the log, and each rank's process ID
	ended   chan struct{}
	hung    bool
}

// Start starts the program. Its end is part of the test's cleanup.
func (l Launch) Start(t *testing.T, args ...string) *Process {
	t.Helper()
	// The test's own folder would be too long for the launcher's sockets.
	scratch, err := os.MkdirTemp("", "rig")
	Must(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(scratch) })
	log, err := os.Create(filepath.Join(scratch, "log"))
	Must(t, err)
	defer func() { _ = log.Close() }()

	script := `rank=${OMPI_COMM_WORLD_RANK:-${PMI_RANK:-0}}; echo $$ >"$TMPDIR/rank$rank"` + "\n" + l.Before + "\n" + `exec "$@"`
	words := slices.Concat([]string{"sh", "-ec", script, "sh", "binodal"}, args)
	if l.MPIRun != nil {
		words = slices.Concat(l.MPIRun, []string{"-np", strconv.Itoa(l.Ranks)}, words)
	}
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	command := exec.CommandContext(ctx, words[0], words[1:]...)
	command.Cancel = func() error { return command.Process.Signal(syscall.SIGTERM) } // so that mpirun ends its ranks
	command.WaitDelay = 10 * time.Second
	command.Env = append(os.Environ(), "TMPDIR="+scratch)
	command.Stdout, command.Stderr = log, log
	if err := command.Start(); err != nil {
		cancel()
		t.Fatal(err)
	}
	p := &Process{Process: command.Process, t: t, command: command, scratch: scratch, ended: make(chan struct{})}
	go func() {
		defer close(p.ended)
		defer cancel()
		_ = command.Wait() // the status is in ProcessState
		p.hung = ctx.Err() != nil
	}()
	t.Cleanup(func() { <-p.ended })
	return p
}

// Run runs the program to its end, and checks it as [Process.Ends] does.
func (l Launch) Run(t *testing.T, status int, args []string, says ...string) string {
	t.Helper()
	return l.Start(t, args...).Ends(status, says...)
}

// Binodal runs the program directly, and returns its output if it succeeds.
func Binodal(t *testing.T, args ...string) string {
	t.Helper()
	return Launch{}.Run(t, 0, args)
}

// Log returns what has been printed so far, on either stream.
func (p *Process) Log() string { return Read(p.t, p.scratch, "log") }

// Await waits for an event, which must come before the process ends.
func (p *Process) Await(event string, happened func() bool) {
	p.t.Helper()
	for !happened() {
		select {
		case <-p.ended:
			if happened() {
				return
			}
			p.t.Fatalf("ended (%v) before %s:\n%s", p.command.ProcessState, event, p.Log())
		case <-time.After(2 * time.Millisecond):
		}
	}
}

// AwaitSampling waits for the line of progress that follows the first epoch.
func (p *Process) AwaitSampling() {
	p.t.Helper()
	p.Await("it sampled", func() bool { return strings.Contains(p.Log(), " trials in ") })
}

// Rank returns the process of one rank, once it has started.
func (p *Process) Rank(rank int) *os.Process {
	p.t.Helper()
	var pid int
	p.Await("a rank started", func() bool {
		line, _ := os.ReadFile(filepath.Join(p.scratch, "rank"+strconv.Itoa(rank)))
		digits, whole := strings.CutSuffix(string(line), "\n")
		pid, _ = strconv.Atoi(digits)
		return whole && pid > 0
	})
	process, err := os.FindProcess(pid)
	Must(p.t, err)
	return process
}

// Status waits for the end, and returns the exit status, or −1 after a signal.
func (p *Process) Status() int {
	p.t.Helper()
	<-p.ended
	if p.hung {
		p.t.Fatalf("did not end:\n%s", p.Log())
	}
	return p.command.ProcessState.ExitCode()
}

// Ends waits for the end, checks the exit status and that each phrase was
// printed, and returns the log.
func (p *Process) Ends(status int, says ...string) string {
	p.t.Helper()
	got, log := p.Status(), p.Log()
	if got != status {
		p.t.Fatalf("exit status %d, want %d:\n%s", got, status, log)
	}
	for _, phrase := range says {
		if !strings.Contains(log, phrase) {
			p.t.Errorf("the output lacks %q:\n%s", phrase, log)
		}
	}
	return log
}
