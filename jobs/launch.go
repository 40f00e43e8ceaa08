package jobs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"time"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/wire"
	"github.com/binodal/binodal/jobs/internal/fault"
	"github.com/binodal/binodal/jobs/internal/folder"
	"github.com/binodal/binodal/jobs/internal/plan"
	"github.com/binodal/binodal/jobs/internal/record"
	"github.com/binodal/binodal/jobs/internal/run"
	"github.com/binodal/binodal/mpi"
)

// Run runs the job in a file, and writes the results to a folder. If that holds
// a checkpoint of the same job, Run continues it; if of another, Run refuses.
// When ctx ends, the run saves its work and returns [ErrInterrupted].
func Run(ctx context.Context, jobFile string, o Options) error {
	return launch(ctx, o, func(ranks int, kernel domain.Kernel) (*folder.Folder, error) {
		p, err := record.ReadPlan(jobFile, o.Settings, o.Potential, kernel)
		if err == nil {
			err = p.CheckOrder(o.OrderParameter)
		}
		if err != nil {
			return nil, err
		}
		return folder.OpenForJob(cmp.Or(o.Folder, folder.DefaultFolder(jobFile)), p, ranks, o.Force)
	})
}

// Resume continues a run from its folder or its checkpoint file, and needs
// nothing else. Settings may change the keys of [run], other than the seed and
// the walkers.
func Resume(ctx context.Context, path string, o Options) error {
	return launch(ctx, o, func(_ int, kernel domain.Kernel) (*folder.Folder, error) {
		return folder.OpenCheckpoint(path, o.Settings, kernel)
	})
}

// An opener checks the input of a run and claims its folder, on rank 0.
type opener func(ranks int, kernel domain.Kernel) (*folder.Folder, error)

func launch(ctx context.Context, o Options, open opener) error {
	told := run.Options{Began: time.Now(), Walltime: o.Walltime, Version: o.Version, Results: cmp.Or(o.Results, io.Discard), Log: cmp.Or(o.Log, io.Discard)}
	if o.Comm != nil {
		return launchWorld(ctx, o, open, told)
	}
	if o.Ranks < 0 || o.Ranks > plan.MaxRanks {
		return fault.BadInput(fmt.Errorf("--ranks must be from 1 to %d", plan.MaxRanks))
	}
	kernel, err := ownKernel()
	if err != nil {
		return err
	}
	ranks := cmp.Or(o.Ranks, runtime.GOMAXPROCS(0))
	f, err := open(ranks, kernel)
	if err != nil {
		return err
	}
	defer f.Release()
	// An interruption is no failure, so it must not cut the other ranks short.
	var outcome error
	err = mpi.Run(min(ranks, cmp.Or(f.Walkers, ranks)), func(c *mpi.Comm) error {
		if c.Rank() > 0 {
			return failure(run.Rank(ctx, c, kernel, o.OrderParameter, nil))
		}
		outcome = run.Rank(ctx, c, kernel, o.OrderParameter, run.NewRecorder(f, told))
		return failure(outcome)
	})
	return cmp.Or(err, outcome)
}

func failure(err error) error {
	if errors.Is(err, ErrInterrupted) {
		return nil
	}
	return err
}

// launchWorld is launch for ranks that already exist.
func launchWorld(ctx context.Context, o Options, open opener, told run.Options) error {
	c := o.Comm
	if o.Ranks != 0 && o.Ranks != c.Size() {
		return fault.BadInput(fmt.Errorf("--ranks is for a run without a launcher, and this one started %d; drop it", c.Size()))
	}
	kernel, err := ownKernel()
	if err := agree(c, err); err != nil {
		return err
	}
	kernel = wire.Reduce(c, kernel, func(a, b domain.Kernel) domain.Kernel { return min(a, b) })
	var s *run.Recorder
	if c.Rank() == 0 {
		var f *folder.Folder
		f, err = open(c.Size(), kernel)
		if err == nil {
			defer f.Release()
			s = run.NewRecorder(f, told)
		}
	}
	if err := agree(c, err); err != nil {
		return err
	}
	return run.Rank(ctx, c, kernel, o.OrderParameter, s)
}

// agree gives every rank the error of the first that has one.
func agree(c *mpi.Comm, err error) error {
	type refusal struct {
		Text     string
		BadInput bool
	}
	var own refusal
	if err != nil {
		own = refusal{err.Error(), errors.Is(err, ErrBadInput)}
	}
	switch r := wire.Reduce(c, own, func(a, b refusal) refusal { return cmp.Or(a, b) }); {
	case r.BadInput:
		return fault.BadInput(errors.New(r.Text))
	case r.Text != "":
		return errors.New(r.Text)
	}
	return nil
}

// ownKernel is the fastest that this processor runs, unless the user chose one.
func ownKernel() (domain.Kernel, error) {
	kernel, err := domain.ChooseKernel(os.Getenv("BINODAL_KERNEL"))
	if err != nil {
		return 0, fault.BadInput(fmt.Errorf("BINODAL_KERNEL: %w", err))
	}
	return kernel, nil
}
