package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"slices"

	"github.com/binodal/binodal/internal/result"
)

// A launch is a whole run of binodal, so its time includes averages, audits and output.
type launch struct {
	job                   string // without its table "run"
	seed, walkers, trials int    // the first two are 1 unless given
	kernel                string // or empty for the best
	mpirun                []string
}

// An outcome is what its result.json says.
type outcome struct {
	usage
	Trials, Seconds float64
	Results         map[string]result.Estimate
}

// text is the whole job file.
func (l launch) text() string {
	return l.job + fmt.Sprintf("run = { seed = %d, walkers = %d, trials = %d }\n", max(l.seed, 1), max(l.walkers, 1), l.trials)
}

func (b *bench) launch(l launch) (o outcome, err error) {
	if err := b.write("job.toml", l.text()); err != nil {
		return o, err
	}
	words := slices.Concat(l.mpirun, []string{b.binodal, "run", b.path("job.toml"), "-o", b.path("out"), "--force"})
	if l.mpirun == nil {
		words = append(words, "--ranks", "1")
	}
	cmd := exec.Command(words[0], words[1:]...)
	if l.kernel != "" {
		cmd.Env = append(cmd.Environ(), "BINODAL_KERNEL="+l.kernel)
	}
	if _, err := o.execute(cmd); err != nil {
		return o, err
	}
	text, err := os.ReadFile(b.path("out/result.json"))
	if err != nil {
		return o, err
	}
	err = json.Unmarshal(text, &o)
	o.trials, o.meanParticles = o.Trials, o.Results["particles"].Value
	return o, err
}

// timed makes a launch fit for an [entry].
func (b *bench) timed(l launch) func(trials int) (usage, error) {
	return func(trials int) (usage, error) {
		l.trials = trials
		o, err := b.launch(l)
		return o.usage, err
	}
}
