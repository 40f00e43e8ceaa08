package jobs

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/human"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/io/checkpoint"
	"github.com/binodal/binodal/io/output"
	"github.com/binodal/binodal/io/trajectory"
	"github.com/binodal/binodal/jobs/internal/jobfile"
)

// A folder is an output folder that a run has claimed, with the state that the
// run starts from.
type folder struct {
	path    string
	guard   *checkpoint.Guard
	state   *state
	walkers int      // 0 if the method finds their number
	notes   []string // for the user
}

func defaultFolder(jobFile string) string {
	name := filepath.Base(jobFile)
	if stem := strings.TrimSuffix(name, filepath.Ext(name)); stem != name && strings.Trim(stem, ".") != "" {
		return stem
	}
	return name + ".out"
}

func checkFolder(path string) error {
	if info, err := os.Stat(path); err == nil && !info.IsDir() {
		return badInput(fmt.Errorf("%s is a file, and the output needs a folder; choose another with -o", path))
	}
	return nil
}

// claim locks a folder, and keeps it if prepare succeeds.
func claim(path string, prepare func(*folder) error) (*folder, error) {
	if err := checkFolder(path); err != nil {
		return nil, err
	}
	guard, err := checkpoint.Lock(path)
	if err != nil {
		return nil, err
	}
	f := &folder{path: path, guard: guard}
	if err := prepare(f); err != nil {
		f.release()
		return nil, err
	}
	return f, nil
}

// release ignores a failure, since a lock that is left behind holds nobody up.
func (f *folder) release() { _ = f.guard.Release() }

// writeReport writes the results, tables and plots.
func (f *folder) writeReport(r *result.Report) error { return output.Write(f.path, r) }

func (f *folder) notef(format string, args ...any) {
	f.notes = append(f.notes, fmt.Sprintf(format, args...))
}

// openForJob claims a folder for a job, to start it or to continue it.
func openForJob(path string, p *plan, ranks int, force bool) (*folder, error) {
	return claim(path, func(f *folder) error {
		if force {
			if err := f.clear(); err != nil {
				return err
			}
		}
		switch old, err := predecessor(path, p); {
		case err != nil:
			return err
		case old == nil:
			f.begin(p, ranks)
		default:
			f.adopt(*old, p)
		}
		return nil
	})
}

// predecessor returns the run in a folder that p would continue, or nil if
// there is none. It fails if running p there would destroy anything.
func predecessor(path string, p *plan) (*record, error) {
	old, err := load(path)
	if errors.Is(err, checkpoint.ErrNone) {
		return nil, checkVacant(path)
	}
	if err != nil {
		return nil, err
	}
	if conflicts := old.conflicts(p); conflicts != "" {
		return nil, badInput(fmt.Errorf("%s holds another job: %s; choose another folder with -o, "+
			"or discard that run with binodal run --force", path, conflicts))
	}
	return &old, nil
}

// checkVacant refuses a folder that has results but no checkpoint.
func checkVacant(path string) error {
	for _, name := range []string{"result.json", "results.h5", "report.html", "trajectory.xyz", "trajectory.h5"} {
		if _, err := os.Lstat(filepath.Join(path, name)); err == nil {
			return badInput(fmt.Errorf("%s holds %s but no checkpoint to continue from; choose another folder with -o, "+
				"or replace those results with binodal run --force", path, name))
		}
	}
	return nil
}

// openCheckpoint claims the folder of a checkpoint, to continue its own job.
func openCheckpoint(path string, settings []string, kernel domain.Kernel) (*folder, error) {
	for _, setting := range settings {
		if key, _, ok := strings.Cut(setting, "="); ok && text.Fold(strings.Split(key, ".")[0]) != "run" {
			return nil, badInput(fmt.Errorf("--set %s: a resume can change only the keys of [run], as in run.max_time=1h", text.Quote(setting)))
		}
	}
	dir, err := folderOf(path)
	if err != nil {
		return nil, err
	}
	return claim(dir, func(f *folder) error {
		old, err := load(path)
		if err != nil {
			return err
		}
		p, err := restorePlan(old.state, settings, kernel)
		if err != nil {
			return err
		}
		if conflicts := old.conflicts(p); conflicts != "" {
			return badInput(fmt.Errorf("a resume cannot change the seed or the walkers: %s", conflicts))
		}
		if dir != path {
			if err := f.checkNeighbor(path, old); err != nil {
				return err
			}
		}
		f.adopt(old, p)
		return nil
	})
}

// folderOf returns the folder of a run, given that or a checkpoint in it.
func folderOf(path string) (string, error) {
	switch info, err := os.Stat(path); {
	case errors.Is(err, fs.ErrNotExist):
		return "", badInput(fmt.Errorf("%s does not exist; give the output folder of a run", path))
	case err != nil:
		return "", badInput(err)
	case info.IsDir():
		return path, nil
	case strings.EqualFold(filepath.Ext(path), ".toml"):
		return "", badInput(fmt.Errorf("%s is a job file; give the output folder of its run", path))
	}
	return filepath.Dir(path), nil
}

// checkNeighbor keeps a checkpoint that was named as a file from replacing
// another run in its folder.
func (f *folder) checkNeighbor(path string, named record) error {
	own, err := load(f.path)
	switch {
	case errors.Is(err, checkpoint.ErrNone):
	case err != nil:
		return fmt.Errorf("%w; or move %s to a folder of its own", err, path)
	case own.conflicts(named.plan) != "":
		return badInput(fmt.Errorf("the folder of %s holds another job; move the file to a folder of its own", path))
	case own.Ledger.Total() > named.Ledger.Total():
		f.notef("Going back from the folder's newest checkpoint, at %s trials.", human.Count(float64(own.Ledger.Total())))
	}
	return nil
}

// conflicts names what keeps p from continuing a run, or is empty. A seed or a
// number of walkers that p leaves open becomes that of the run.
func (r record) conflicts(p *plan) string {
	p.job.Run.Seed.Or(r.Ledger.Seed)
	if !r.plan.ownWalkers {
		p.job.Run.Walkers.Or(int64(r.plan.walkers()))
	}
	var list []string
	for _, d := range r.plan.differences(p) {
		if !strings.HasPrefix(d.Key, "run.") || slices.Contains([]string{"run.seed", "run.walkers"}, d.Key) {
			list = append(list, fmt.Sprintf("%s was %s and is now %s", d.Key, d.Old, d.New))
		}
	}
	return strings.Join(list, ", ")
}

// adopt continues a run under the schedule of p.
func (f *folder) adopt(old record, p *plan) {
	if old.note != "" {
		f.notef("%s.", old.note)
	}
	f.notef("Continuing from the checkpoint in %s, after %s.", f.path, old.effort())
	f.state, f.walkers = old.state, old.plan.walkers()
	f.state.Job = jobfile.Format(p.job)
}

// begin starts a job in a folder that has no checkpoint.
func (f *folder) begin(p *plan, ranks int) {
	var walkers int64
	if !p.ownWalkers {
		walkers = p.job.Run.Walkers.Or(cmp.Or(int64(p.recipe.walkers), min(int64(ranks), p.mostWalkers())))
	}
	// A drawn seed is short enough to type, and exact in any JSON reader.
	seed := p.job.Run.Seed.Or(rand.Int64N(1e12))
	f.state, f.walkers = &state{Job: jobfile.Format(p.job), Start: p.start, Phases: p.phases, Guess: p.guess, From: p.from, Source: p.job.Model.source}, int(walkers)
	f.state.Ledger.Seed = seed
}

// clear removes what an earlier run wrote, and nothing else. The checkpoint
// goes first: without it, no later run takes the remains for its own.
func (f *folder) clear() error {
	if err := errors.Join(checkpoint.Remove(f.path), trajectory.Remove(f.path), output.Remove(f.path)); err != nil {
		return err
	}
	if err := os.Remove(filepath.Join(f.path, statusFile)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
