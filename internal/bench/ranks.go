package main

import (
	"fmt"
	"os"
	"strconv"
	"strings"
)

const (
	liquid = `model = { potential = "lennard-jones", cutoff = 2.5, truncation = "cut" }
system = { particles = 256, density = 0.75 }
`
	crystalJob = `model = { potential = "lennard-jones", cutoff = 2.7, truncation = "shift" }
system = { lattice = "fcc", cells = [4, 4, 4], density = 1.28 }
state = { temperature = 2.0 }
method = { name = "integration" }
`
)

// temperingJob has a temperature for each walker.
func temperingJob(walkers int) string {
	temperatures := make([]string, walkers)
	for i := range temperatures {
		temperatures[i] = fmt.Sprintf("%.2f", 1+0.05*float64(i))
	}
	return liquid + `method = { name = "tempering", temperatures = [` + strings.Join(temperatures, ", ") + "] }\n"
}

type parallelJob struct {
	name, job string
	walkers   int
}

// parallelJobs gives a ladder at least four rungs, as lj-tempering has.
func parallelJobs(walkers int) []parallelJob {
	rungs := max(walkers, 4)
	return []parallelJob{{"windows", coexistenceJob, walkers}, {"tempering", temperingJob(rungs), rungs}, {"integration", crystalJob, walkers}}
}

// ranks times one rank against two. The walkers fix the numbers, so both reach the same error.
// Canonical walkers share next to nothing, so their ratio shows what the machine allows.
// The times are means: the least would favor one rank, which needs only one core at its best.
func (b *bench) ranks() error {
	control := parallelJob{"independent walkers", liquid + "state = { temperature = 1.0 }\nmethod = { name = \"canonical\" }\n", 2}
	b.row("method|one rank|two ranks|ratio")
	for _, j := range append(parallelJobs(2), control) {
		var seconds [2]float64
		for k := range 2 * repeats {
			i := k % 2
			o, err := b.launch(launch{job: j.job, walkers: j.walkers, trials: b.millions * 1e6, mpirun: []string{b.mpirun, "-np", strconv.Itoa(i + 1)}})
			if err != nil {
				return err
			}
			seconds[i] += o.Seconds / repeats
		}
		b.row(fmt.Sprintf("%s|%.1f|%.1f|%.2f", j.name, seconds[0], seconds[1], seconds[0]/seconds[1]))
		b.require(j == control || seconds[0] >= 1.8*seconds[1], j.name+" should be at least 1.8 times as fast on two ranks")
	}
	return nil
}

// messages has Open MPI count them, in runs that give each rank the same trials. Those of
// collectives count too. The ranks may far outnumber the cores, since nothing is timed.
func (b *bench) messages() error {
	const trialsEach = 2e6
	b.row("method|ranks|mean messages|mean MB|most messages|most MB")
	for k := range parallelJobs(2) {
		for _, ranks := range []int{4, 16, 64} {
			j := parallelJobs(ranks)[k]
			mpirun := []string{b.mpirun, "-np", strconv.Itoa(ranks), "--oversubscribe", "--mca", "mpi_yield_when_idle", "1",
				"--mca", "pml_monitoring_enable", "1", "--mca", "pml_monitoring_enable_output", "3", "--mca", "pml_monitoring_filename", b.path("sent")}
			if _, err := b.launch(launch{job: j.job, walkers: ranks, trials: ranks * trialsEach, mpirun: mpirun}); err != nil {
				return err
			}
			var mean, most traffic
			for rank := range ranks {
				t, err := readTraffic(b.path(fmt.Sprintf("sent.%d.prof", rank)))
				if err != nil {
					return err
				}
				mean = traffic{mean.messages + t.messages/float64(ranks), mean.bytes + t.bytes/float64(ranks)}
				most = traffic{max(most.messages, t.messages), max(most.bytes, t.bytes)}
			}
			b.row(fmt.Sprintf("%s|%d|%.0f|%.2f|%.0f|%.2f", j.name, ranks, mean.messages, mean.bytes/1e6, most.messages, most.bytes/1e6))
		}
	}
	return nil
}

type traffic struct {
	messages, bytes float64
}

// readTraffic adds up a rank's profile, which has a line for each peer.
func readTraffic(path string) (sum traffic, err error) {
	text, err := os.ReadFile(path)
	for line := range strings.Lines(string(text)) {
		var from, to int
		var t traffic
		if _, err := fmt.Sscanf(line, "E %d %d %g bytes %g msgs", &from, &to, &t.bytes, &t.messages); err == nil {
			sum = traffic{sum.messages + t.messages, sum.bytes + t.bytes}
		}
	}
	return sum, err
}
