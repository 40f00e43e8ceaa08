// Package jobs runs job files, and reads the folders that runs leave. Each
// function is one command of the program binodal; docs/jobs.md describes the
// job file, and docs/commands.md the commands.
//
// A job, its seed and its number of walkers fix every result, whatever the
// number of ranks and however often the run is interrupted.
package jobs

import (
	"io"
	"time"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/jobs/internal/fault"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/jobs/internal/run"
	"github.com/binodal/binodal/mpi"
)

var (
	// ErrBadInput matches an error in what the user gave. Nothing was written.
	ErrBadInput = fault.ErrBadInput
	// ErrInterrupted means that a run stopped early, with a checkpoint saved.
	ErrInterrupted = run.ErrInterrupted

	// ErrAbandoned means that a run was asked to stop during long work that cannot be saved
	// halfway, such as placing very many particles. Its last checkpoint, if it has one, stands.
	ErrAbandoned = run.ErrAbandoned
)

// Options adjust [Run] and [Resume]. The zero value runs in silence on every core.
type Options struct {
	// Folder receives the output of [Run]. By default it has the name of the job
	// file, without the extension, and lies in the current directory.
	Folder string
	// Force lets [Run] discard an earlier run in the folder.
	Force bool
	// Settings override keys of the job, as in "run.seed=3".
	Settings []string
	// Walltime, if positive, interrupts the run in time to return by then.
	Walltime time.Duration

	// OrderParameter is what a job with order_parameter = "custom" samples. No
	// checkpoint can hold a function, so a resume must be given the same one.
	OrderParameter domain.OrderParameter
	// Potential is the energy of a pair at a distance, for a job with potential = "custom".
	// It is +Inf within any hard core, and smooth elsewhere. [Run] makes a table of it
	// before sampling, which the checkpoint holds, so [Resume] does not need it.
	Potential func(r float64) float64

	// Ranks is how many goroutines sample. By default there is one for each core.
	Ranks int
	// Comm, if not nil, gives the ranks instead. All of them must make the same
	// call, and only rank 0 reads, writes or prints. [ErrBadInput] and
	// [ErrInterrupted] come back on every rank. Any other error may come back on
	// one alone, and must be returned to [mpi.RunWorld] to end the others.
	Comm *mpi.Comm

	// Version names the program in the report.
	Version string
	// Results receives the results as text, and Log the progress. Either may be nil.
	Results, Log io.Writer
}

// ParseDuration reads a length of time as a job file does: "90s", "1h30m", "2d",
// or SLURM's "H:MM:SS" and "D-HH:MM:SS".
func ParseDuration(s string) (time.Duration, error) { return jobfile.ParseDuration(s) }
