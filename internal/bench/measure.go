package main

import "fmt"

// repeats is how often each run is timed. For a rate the least time counts, since other work on the
// machine can only add to it.
const repeats = 5

// An entry is a program to time, by a short run and a long one from the same seed. Their
// difference leaves out start-up, equilibration and output.
type entry struct {
	name   string
	run    func(trials int) (usage, error)
	trials [2]int
}

// A timing is the outcome of an entry, with the usage of its long run.
type timing struct {
	usage
	rate float64 // trials per second
}

// measure times some entries. They take turns, so that a slow spell of the machine
// does not fall on all the runs of one.
func measure(entries []entry) ([]timing, error) {
	best := make([][2]usage, len(entries))
	for repeat := range repeats {
		for k, e := range entries {
			for i, trials := range e.trials {
				u, err := e.run(trials)
				if err != nil {
					return nil, err
				}
				if repeat == 0 || u.seconds < best[k][i].seconds {
					best[k][i] = u
				}
			}
		}
	}
	timings := make([]timing, len(entries))
	for k, e := range entries {
		short, long := best[k][0], best[k][1]
		if long.seconds < short.seconds+0.2 {
			return nil, fmt.Errorf("%s: runs of %.2f s and %.2f s are too close to give a rate", e.name, short.seconds, long.seconds)
		}
		timings[k] = timing{long, (long.trials - short.trials) / (long.seconds - short.seconds)}
	}
	return timings, nil
}
