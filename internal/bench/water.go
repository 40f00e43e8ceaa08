package main

import (
	"fmt"
	"math"

	"github.com/binodal/binodal/domain"
)

// The work is liquid SPC/E water at 300 K and 1 g/cm³, cut at 10 Å, with an Ewald sum to 10⁻⁵.
const (
	waters      = 512
	waterEdge   = 24.83
	waterCutoff = 10.0
)

func waterJob(molecules int) string {
	return fmt.Sprintf(`model = { molecule = "spc/e", cutoff = %g, truncation = "cut" }
system = { box = %g, particles = %d }
state = { temperature = 300 }
method = { name = "canonical" }
`, waterCutoff, waterEdge*math.Cbrt(float64(molecules)/waters), molecules)
}

// water compares trials per second with RASPA3 and Cassandra on each kernel, and times ten times the molecules.
func (b *bench) water() error {
	entries := []entry{{"RASPA3", b.runRASPA, [2]int{2 * waters, 30 * waters}}, {"Cassandra", b.runCassandra, [2]int{2 * waters, 20 * waters}}}
	peers, kernels := len(entries), domain.Kernels()
	for i, kernel := range kernels {
		trials := [][2]int{{20_000, 80_000}, {200_000, 1_500_000}, {200_000, 2_000_000}}[i]
		entries = append(entries, entry{"binodal " + kernel.String(), b.timed(launch{job: waterJob(waters), kernel: kernel.String()}), trials})
	}
	entries = append(entries, entry{"ten times the molecules", b.timed(launch{job: waterJob(10 * waters)}), [2]int{200_000, 900_000}})
	timings, err := measure(entries)
	if err != nil {
		return err
	}
	b.row("program|trials/s|ratio|peak MB")
	for k, t := range timings {
		b.row(fmt.Sprintf("%s|%.0f|%.1f|%.0f", entries[k].name, t.rate, t.rate/timings[0].rate, t.megabytes))
	}
	for i, kernel := range kernels {
		least := []float64{1, 25, 40}[i]
		b.require(timings[peers+i].rate >= least*timings[0].rate, fmt.Sprintf("%v should be at least %g times as fast as RASPA3", kernel, least))
	}
	small, large := timings[len(timings)-2], timings[len(timings)-1]
	b.require(4*large.rate >= small.rate && large.megabytes < 200, "ten times the molecules should cost at most 4 times as much for a trial, and 200 MB")
	return nil
}

// runPeer writes some files, and runs a program that makes so many trials.
func (b *bench) runPeer(files map[string]string, trials int, program string, args ...string) (usage, error) {
	for name, text := range files {
		if err := b.write(name, text); err != nil {
			return usage{}, err
		}
	}
	u := usage{trials: float64(trials)}
	_, err := u.execute(b.peer(program, args...))
	return u, err
}
