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
	"github.com/binodal/binodal/internal/atomicfile"
	"github.com/binodal/binodal/internal/human"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/io/checkpoint"
	"github.com/binodal/binodal/io/output"
	"github.com/binodal/binodal/jobs/internal/jobfile"
)

// A folder is an output folder that a run has claimed, with the state that the
// run starts from.
type folder struct {
	path     string // as the user gave it, which may have become another folder
	absolute string // the same, whatever becomes of the current directory
	guard    *checkpoint.Guard
	dir      *atomicfile.Dir // through which every file is written
	page     string          // the path of the report, once it is written
	state    *state
	walkers  int      // 0 if the method finds their number
	notes    []string // for the user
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
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	f := &folder{path: path, absolute: absolute}
	if err := f.lock(path); err != nil {
		return nil, err
	}
	if err := prepare(f); err != nil {
		f.release()
		return nil, err
	}
	return f, nil
}

func (f *folder) lock(path string) error {
	guard, err := checkpoint.Lock(path)
	if err == nil {
		f.guard, f.dir = guard, guard.Dir()
	}
	return err
}

// release ignores a failure, since a lock that is left behind holds nobody up.
func (f *folder) release() { _ = f.guard.Release() }

// writeReport writes the results, tables and plots.
func (f *folder) writeReport(r *result.Report) error {
	page, err := output.Write(f.dir, r)
	f.page = f.dir.Path(page)
	return err
}

func (f *folder) notef(format string, args ...any) {
	f.notes = append(f.notes, fmt.Sprintf(format, args...))
}

// openForJob claims a folder for a job, to start it or to continue it.
func openForJob(path string, p *plan, ranks int, force bool) (*folder, error) {
	return claim(path, func(f *folder) error {
		if force {
			f.begin(p, ranks)
			return f.clear(p)
		}
		switch old, err := predecessor(f.dir.Path(""), p); {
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
	dir, err := atomicfile.OpenDir(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	defer func() { _ = dir.Close() }()
	old, unusable := load(path)
	if unusable == nil {
		if conflicts := old.conflicts(p); conflicts != "" {
			return nil, badInput(fmt.Errorf("%s holds another job: %s; choose another folder with -o, "+
				"or discard that run with binodal run --force", path, conflicts))
		}
	}
	switch c, err := listContents(dir, p, old.trajectories()); {
	case err != nil:
		return nil, err
	case errors.Is(unusable, checkpoint.ErrNone):
		return nil, c.checkVacant()
	}
	return &old, unusable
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
		if _, err := listContents(f.dir, p, old.trajectories()); err != nil {
			return err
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

// clear removes what an earlier run wrote, once it is sure that p can start.
func (f *folder) clear(p *plan) error {
	old, _ := load(f.dir.Path("")) // it may be damaged, or absent
	// A trajectory beyond the run's walkers is the user's copy of one.
	c, err := listContents(f.dir, p, min(old.trajectories(), cmp.Or(len(old.Ledger.Trials), anyWalker)))
	if err != nil {
		return err
	}
	return c.clear(p.inputs())
}
