package main

import (
	"bytes"
	"context"
	"fmt"
	"runtime/pprof"

	"github.com/binodal/binodal/internal/atomicfile"
	"github.com/binodal/binodal/jobs"
)

// guide is where the compiler looks for a profile, to inline the calls that are hot in it.
const guide = "cmd/binodal/default.pgo"

// profile runs the timed jobs in this process, for some seconds each, and rewrites the guide.
func (b *bench) profile() error {
	var samples bytes.Buffer
	if err := pprof.StartCPUProfile(&samples); err != nil {
		return err
	}
	defer pprof.StopCPUProfile()
	for _, l := range []launch{
		{job: fluidJob(), trials: 80e6}, {job: coexistenceJob, trials: 40e6}, {job: switchJob, trials: 200e6}, {job: sizeJob(10_976), trials: 10e6},
		{job: crystalJob, trials: 10e6}, {job: waterJob(waters), trials: 2e6}, {job: pentaneBoxes, trials: 1e6},
	} {
		if err := b.write("job.toml", l.text()); err != nil {
			return err
		}
		if err := jobs.Run(context.Background(), b.path("job.toml"), jobs.Options{Folder: b.path("out"), Force: true, Ranks: 1}); err != nil {
			return err
		}
	}
	pprof.StopCPUProfile()
	b.row(fmt.Sprintf("%s|%d bytes", guide, samples.Len()))
	return atomicfile.Write(guide, samples.Bytes())
}
