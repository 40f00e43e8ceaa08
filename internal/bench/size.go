package main

import "fmt"

func sizeJob(particles int) string {
	return fmt.Sprintf(`model = { potential = "lennard-jones", cutoff = 2.5, truncation = "cut" }
system = { particles = %d, density = 0.8 }
state = { temperature = 1.0 }
method = { name = "canonical" }
moves = { translate = 1, max_step = 0.12 }
`, particles)
}

// size shows whether the cost of a trial, and the memory for a particle, stay level.
func (b *bench) size() error {
	var entries []entry
	for _, n := range []int{10_976, 108_000, 1_000_188} {
		entries = append(entries, entry{fmt.Sprint(n), b.timed(launch{job: sizeJob(n)}), [2]int{3e6, 10e6}})
	}
	timings, err := measure(entries)
	if err != nil {
		return err
	}
	b.row("particles|ns/trial|ratio|peak MB")
	for i, t := range timings {
		ratio := timings[0].rate / t.rate
		b.row(fmt.Sprintf("%s|%.0f|%.2f|%.0f", entries[i].name, 1e9/t.rate, ratio, t.megabytes))
		b.require(i != 1 || ratio <= 1.4, "a trial with 108,000 particles should cost at most 1.4 times one with 10,976")
		b.require(t.megabytes <= 300, "a million particles should fit in 300 MB")
	}
	return nil
}
