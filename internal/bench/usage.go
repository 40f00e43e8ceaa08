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

// repeats is how often each run is timed. The least time counts, since other work on the
// machine can only add to it.
const repeats = 3

// measure returns the trials per second between a short run and a long one from the same
// seed. The difference leaves out start-up, equilibration and output.
func measure(run func(trials int) (usage, error), short, long int) (float64, usage, error) {
	var best [2]usage
	for repeat := range repeats {
		for i, trials := range [2]int{short, long} {
			u, err := run(trials)
			if err != nil {
				return 0, u, err
			}
			if repeat == 0 || u.seconds < best[i].seconds {
				best[i] = u
			}
		}
	}
	first, second := best[0], best[1]
	if second.seconds < first.seconds+0.2 {
		return 0, second, fmt.Errorf("runs of %.2f s and %.2f s are too close to give a rate", first.seconds, second.seconds)
	}
	return (second.trials - first.trials) / (second.seconds - first.seconds), second, nil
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
