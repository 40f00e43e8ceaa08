package main

import "fmt"

// size shows whether the cost of a trial, and the memory for a particle, stay level.
func (b *bench) size() error {
	b.row("particles|ns/trial|ratio|peak MB")
	var smallest float64
	for i, n := range []int{10_976, 108_000, 1_000_188} {
		job := fmt.Sprintf(`model = { potential = "lennard-jones", cutoff = 2.5, truncation = "cut" }
system = { particles = %d, density = 0.8 }
state = { temperature = 1.0 }
method = { name = "canonical" }
moves = { translate = 1, max_step = 0.12 }
`, n)
		rate, u, err := measure(b.timed(launch{job: job}), 3e6, 12e6)
		if err != nil {
			return err
		}
		if i == 0 {
			smallest = rate
		}
		b.row(fmt.Sprintf("%d|%.0f|%.2f|%.0f", n, 1e9/rate, smallest/rate, u.megabytes))
		b.require(i != 1 || smallest <= 1.4*rate, "a trial with 108,000 particles should cost at most 1.4 times one with 10,976")
		b.require(u.megabytes <= 300, "a million particles should fit in 300 MB")
	}
	return nil
}
