// Command validate runs the built-in examples, compares them with the published
// values in their comments, and rewrites the table in docs/validation.md. With -seeds
// it tests the error bars in their place, on the jobs in internal/validate/calibration.
// Its arguments, if any, name the jobs to run.
//
// It runs from the top of the checkout. Each run keeps its folder below out, so a
// second call goes on where the first stopped.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strings"

	"github.com/binodal/binodal/jobs"
)

const examples = "jobs/examples"

func main() {
	seeds := flag.Int("seeds", 0, "test the error bars, over this many seeds")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	var err error
	if *seeds > 0 {
		err = calibrate(ctx, *seeds, flag.Args())
	} else {
		err = validate(ctx, flag.Args())
	}
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "validate:", err)
		os.Exit(1)
	}
}

// namesOrAll returns the names or, if there are none, those of all the jobs in a folder.
func namesOrAll(names []string, folder string) ([]string, error) {
	files, _ := filepath.Glob(folder + "/*.toml") // the pattern is well formed
	if len(files) == 0 {
		return nil, fmt.Errorf("there is no %s here: run from the top of the checkout", folder)
	}
	if len(names) == 0 {
		for _, file := range files {
			names = append(names, strings.TrimSuffix(filepath.Base(file), ".toml"))
		}
	}
	return names, nil
}

// validate runs some examples, or all, and replaces their rows as each ends.
func validate(ctx context.Context, names []string) error {
	const header = "| Example | Quantity | binodal | Reference | Distance | Holds |\n|---|---|---|---|--:|---|\n"
	names, err := namesOrAll(names, examples)
	if err != nil {
		return err
	}
	failures := 0
	for _, name := range names {
		file := filepath.Join(examples, name+".toml")
		checks, err := run(ctx, file, jobs.Options{Folder: filepath.Join("out", "validate", name), Ranks: 2, Log: os.Stderr})
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		own, link := entry{job: name}, fmt.Sprintf("[%s](../%s)", name, file)
		for _, c := range checks {
			own.rows, link = own.rows+c.row(link), ""
			if !c.holds() {
				failures++
			}
		}
		if err := own.publish("make validate", header); err != nil {
			return err
		}
	}
	if failures > 0 {
		return fmt.Errorf("%d values do not hold", failures)
	}
	return nil
}

// run takes a job to its end. With its walkers fixed, the numbers are the same on any
// machine with the same kernel.
func run(ctx context.Context, file string, options jobs.Options) ([]check, error) {
	job, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	checks, err := parseChecks(string(job))
	if err != nil {
		return nil, err
	}
	// The table is not to depend on the speed of the machine.
	options.Settings = append(options.Settings, "run.max_time=1d")
	if err := jobs.Run(ctx, file, options); err != nil {
		return nil, err
	}
	for i := range checks {
		if err := checks[i].lookUp(options.Folder); err != nil {
			return nil, err
		}
	}
	return checks, nil
}
