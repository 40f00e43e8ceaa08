package main

import (
	"fmt"
	"runtime"

	"github.com/binodal/binodal/algorithms/canonical"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/mpi"
	"github.com/binodal/binodal/replica"
	"github.com/binodal/binodal/replica/move"
)

// The work is a Lennard-Jones liquid of about 300 particles, with a third each
// of translations, insertions and deletions. It has no tail correction, which
// would make LAMMPS sum the whole energy at every trial.
const (
	edge        = 8.0
	cutoff      = 3.0
	temperature = 1.2
	lnActivity  = -2.68
	step        = 0.16
	particles   = 300
)

func fluidJob() string {
	return fmt.Sprintf(`model = { potential = "lennard-jones", cutoff = %g, truncation = "cut" }
system = { box = %g, particles = %d }
state = { temperature = %g, ln_activity = %g }
method = { name = "canonical" }
moves = { translate = 1, insert_delete = 2, max_step = %g }
`, cutoff, edge, particles, temperature, lnActivity, step)
}

// fluid compares trials per second with LAMMPS and FEASST, on each kernel.
func (b *bench) fluid() error {
	entries := []entry{{"LAMMPS fix gcmc", b.runLAMMPS, [2]int{60_000, 450_000}}}
	if b.feasst != "" {
		entries = append(entries, entry{"FEASST", b.runFEASST, [2]int{30_000, 150_000}})
	}
	peers, kernels := len(entries), domain.Kernels()
	for i, kernel := range kernels {
		long := []int{2e6, 17e6, 25e6}[i] // a few seconds on each
		entries = append(entries, entry{"binodal " + kernel.String(), b.timed(launch{job: fluidJob(), kernel: kernel.String()}), [2]int{1e6, long}})
	}
	timings, err := measure(entries)
	if err != nil {
		return err
	}
	b.row("program|trials/s|ratio|mean N|allocations/trial|peak MB")
	for k, t := range timings {
		ratio, allocated := t.rate/timings[0].rate, "-"
		if i := k - peers; i >= 0 {
			allocations, err := countAllocations(kernels[i])
			if err != nil {
				return err
			}
			least := []float64{1, 40, 70}[i]
			b.require(ratio >= least, fmt.Sprintf("%v should be at least %g times as fast as LAMMPS", kernels[i], least))
			b.require(allocations < 1e-3, "a trial should allocate nothing") // an array grows now and then
			allocated = fmt.Sprintf("%.4f", allocations)
		}
		b.row(fmt.Sprintf("%s|%.0f|%.1f|%.1f|%s|%.0f", entries[k].name, t.rate, ratio, t.meanParticles, allocated, t.megabytes))
	}
	return nil
}

// countAllocations does the same work in this process, where the heap can be
// watched, and returns the allocations per trial.
func countAllocations(kernel domain.Kernel) (perTrial float64, err error) {
	setup := replica.Setup{
		Ensemble: replica.MuVT, Fields: domain.Fields{Beta: 1 / temperature, LnActivity: lnActivity}, Sigma: 1,
		Start: domain.Configuration{Box: domain.Cuboid(edge, edge, edge)}, Scatter: particles,
		Moves: move.Mix{
			Translate: move.Translate{Share: 1.0 / 3, Step: step, Fixed: true}, Insert: move.Insert{Share: 1.0 / 3}, Remove: move.Remove{Share: 1.0 / 3},
		},
	}
	model := pair.New(pair.LennardJones(1, 1), cutoff, pair.Cut, kernel)
	err = mpi.Run(1, func(c *mpi.Comm) error {
		h := &replica.Host{Comm: c, Model: model, Ledger: &replica.Ledger{Seed: 1}}
		run, err := canonical.New(h, setup, 1)
		if err != nil {
			return err
		}
		const trials = 1_000_000
		var before, after runtime.MemStats
		for range 2 { // the first round grows the arrays
			runtime.ReadMemStats(&before)
			err = run.Sampler.Team.Sample(h, func(int) int64 { return trials })
			runtime.ReadMemStats(&after)
			if err != nil {
				return err
			}
		}
		perTrial = float64(after.Mallocs-before.Mallocs) / trials
		return nil
	})
	return perTrial, err
}
