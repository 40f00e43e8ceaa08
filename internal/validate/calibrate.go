package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"runtime"
	"sync"

	"gonum.org/v1/gonum/stat"

	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/jobs"
)

const (
	calibrations = "internal/validate/calibration"
	// The scatter over seeds must lie between these multiples of the mean error.
	leastRatio, mostRatio = 0.7, 1.35
)

// A tally is one check over all seeds.
type tally []check

// pooled returns the mean over the seeds as a check of its own, and their scatter over
// their mean error.
func (t tally) pooled() (mean check, ratio float64) {
	values, errors, trials := make([]float64, len(t)), make([]float64, len(t)), make([]float64, len(t))
	mean = t[0]
	for i, c := range t {
		values[i], errors[i], trials[i], mean.converged = c.got.Value, c.got.Error, c.trials, mean.converged && c.converged
	}
	bar := stat.Mean(errors, nil)
	mean.got, mean.trials = result.Estimate{Value: stat.Mean(values, nil), Error: bar / math.Sqrt(float64(len(t)))}, stat.Mean(trials, nil)
	return mean, stat.StdDev(values, nil) / bar
}

func (t tally) holds() bool {
	mean, ratio := t.pooled()
	return mean.holds() && leastRatio <= ratio && ratio <= mostRatio
}

func (t tally) row(job string) string {
	mean, ratio := t.pooled()
	return fmt.Sprintf("| [%s](../%s/%[1]s.toml) | `%[3]s` | %d | %.0f | %.2f | %v | %v | %+.1f | %s |\n",
		job, calibrations, mean.name, len(t), mean.trials/1e6, ratio, mean.got, mean.want, mean.distance(), verdict(t.holds()))
}

// calibrate tests the error bars of some jobs, or of all, and replaces their rows as each ends.
func calibrate(ctx context.Context, seeds int, names []string) error {
	const header = "| Job | Quantity | Seeds | Million trials | Scatter / error | Mean | Reference | Distance | Holds |\n|---|---|--:|--:|--:|---|---|--:|---|\n"
	if seeds < 2 {
		return errors.New("give at least two seeds")
	}
	names, err := namesOrAll(names, calibrations)
	if err != nil {
		return err
	}
	failures := 0
	for _, name := range names {
		tallies, err := runSeeds(ctx, name, seeds)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		own := entry{job: name}
		for _, t := range tallies {
			own.rows += t.row(name)
			if !t.holds() {
				failures++
			}
		}
		if err := own.publish("make calibrate", header); err != nil {
			return err
		}
	}
	if failures > 0 {
		return fmt.Errorf("%d error bars do not hold", failures)
	}
	return nil
}

// runSeeds gives each core a seed at a time.
func runSeeds(ctx context.Context, name string, seeds int) ([]tally, error) {
	checks, failures := make([][]check, seeds), make([]error, seeds)
	cores := make(chan struct{}, runtime.GOMAXPROCS(0))
	var running sync.WaitGroup
	for i := 0; i < seeds && ctx.Err() == nil; i++ {
		cores <- struct{}{}
		running.Go(func() {
			defer func() { <-cores }()
			checks[i], failures[i] = run(ctx, filepath.Join(calibrations, name+".toml"), jobs.Options{
				Folder: filepath.Join("out", "calibrate", name, fmt.Sprint(i+1)), Ranks: 1,
				Settings: []string{fmt.Sprint("run.seed=", i+1)},
			})
		})
	}
	running.Wait()
	if err := cmp.Or(ctx.Err(), cmp.Or(failures...)); err != nil {
		return nil, err
	}
	tallies := make([]tally, len(checks[0]))
	for _, own := range checks {
		for k, c := range own {
			tallies[k] = append(tallies[k], c)
		}
	}
	return tallies, nil
}
