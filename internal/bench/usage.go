package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
)

// usage is what one run did, and what that cost.
type usage struct {
	trials, meanParticles float64
	seconds, megabytes    float64 // of the processor, and at the peak
}

// execute runs a program on one thread, and returns its standard output.
func (u *usage) execute(cmd *exec.Cmd) ([]byte, error) {
	cmd.Env = append(cmd.Environ(), "OMP_NUM_THREADS=1", "GOMAXPROCS=1")
	out, err := cmd.Output()
	if exit := (*exec.ExitError)(nil); errors.As(err, &exit) {
		return nil, fmt.Errorf("%s: %w\n%s%s", cmd, err, out, exit.Stderr)
	} else if err != nil {
		return nil, err
	}
	u.seconds = (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
	u.megabytes = float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1024 // Linux counts kilobytes
	return out, nil
}

func (b *bench) path(name string) string { return filepath.Join(b.dir, name) }

func (b *bench) write(name, text string) error {
	return os.WriteFile(b.path(name), []byte(text), 0o666)
}

// peer runs a program in the folder of the bench.
func (b *bench) peer(program string, args ...string) *exec.Cmd {
	if whole, err := filepath.Abs(program); err == nil && filepath.Base(program) != program {
		program = whole
	}
	cmd := exec.Command(program, args...)
	cmd.Dir = b.dir
	return cmd
}
