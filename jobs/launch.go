package jobs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"time"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/wire"
	"github.com/binodal/binodal/mpi"
)

// maxRanks bounds the goroutine ranks. It is also the limit of run.walkers.
const maxRanks = 4096

// Run runs the job in a file, and writes the results to a folder. If that holds
// a checkpoint of the same job, Run continues it; if of another, Run refuses.
// When ctx ends, the run saves its work and returns [ErrInterrupted].
func Run(ctx context.Context, jobFile string, o Options) error {
	return launch(ctx, o, func(ranks int, kernel domain.Kernel) (*folder, error) {
		p, err := readPlan(jobFile, o.Settings, o.Potential, kernel)
		if err == nil {
			err = p.checkOrder(o.OrderParameter)
		}
		if err != nil {
			return nil, err
		}
		return openForJob(cmp.Or(o.Folder, defaultFolder(jobFile)), p, ranks, o.Force)
	})
}

// Resume continues a run from its folder or its checkpoint file, and needs
// nothing else. Settings may change the keys of [run], other than the seed and
// the walkers.
func Resume(ctx context.Context, path string, o Options) error {
	return launch(ctx, o, func(_ int, kernel domain.Kernel) (*folder, error) {
		return openCheckpoint(path, o.Settings, kernel)
	})
}

// An opener checks the input of a run and claims its folder, on rank 0.
type opener func(ranks int, kernel domain.Kernel) (*folder, error)

func launch(ctx context.Context, o Options, open opener) error {
	began := time.Now()
	if o.Comm != nil {
		return launchWorld(ctx, o, open, began)
	}
	if o.Ranks < 0 || o.Ranks > maxRanks {
		return badInput(fmt.Errorf("--ranks must be from 1 to %d", maxRanks))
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
	defer f.release()
	// An interruption is no failure, so it must not cut the other ranks short.
	var outcome error
	err = mpi.Run(min(ranks, cmp.Or(f.walkers, ranks)), func(c *mpi.Comm) error {
		if c.Rank() > 0 {
			return failure(runRank(ctx, c, kernel, o.OrderParameter, nil))
		}
		outcome = runRank(ctx, c, kernel, o.OrderParameter, newRecorder(f, o, began))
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
func launchWorld(ctx context.Context, o Options, open opener, began time.Time) error {
	c := o.Comm
	if o.Ranks != 0 && o.Ranks != c.Size() {
		return badInput(fmt.Errorf("--ranks is for a run without a launcher, and this one started %d; drop it", c.Size()))
	}
	kernel, err := ownKernel()
	if err := agree(c, err); err != nil {
		return err
	}
	kernel = wire.Reduce(c, kernel, func(a, b domain.Kernel) domain.Kernel { return min(a, b) })
	var s *recorder
	if c.Rank() == 0 {
		var f *folder
		f, err = open(c.Size(), kernel)
		if err == nil {
			defer f.release()
			s = newRecorder(f, o, began)
		}
	}
	if err := agree(c, err); err != nil {
		return err
	}
	return runRank(ctx, c, kernel, o.OrderParameter, s)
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
		return badInput(errors.New(r.Text))
	case r.Text != "":
		return errors.New(r.Text)
	}
	return nil
}

// ownKernel is the fastest that this processor runs, unless the user chose one.
func ownKernel() (domain.Kernel, error) {
	kernel, err := domain.ChooseKernel(os.Getenv("BINODAL_KERNEL"))
	if err != nil {
		return 0, badInput(fmt.Errorf("BINODAL_KERNEL: %w", err))
	}
	return kernel, nil
}
