// Package folder claims the output folder of a run, and keeps its status and its trajectories.
package folder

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
	"github.com/binodal/binodal/jobs/internal/fault"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/jobs/internal/plan"
	"github.com/binodal/binodal/jobs/internal/record"
	"github.com/binodal/binodal/jobs/internal/state"
)

// A Folder is an output folder that a run has claimed, with the state that the
// run starts from.
type Folder struct {
	Path     string // as the user gave it, which may have become another folder
	Absolute string // the same, whatever becomes of the current directory
	Guard    *checkpoint.Guard
	Dir      *atomicfile.Dir // through which every file is written
	Page     string          // the path of the report, once it is written
	State    *state.State
	Walkers  int      // 0 if the method finds their number
	Notes    []string // for the user
}

// DefaultFolder is named after the job file, and lies in the current directory.
func DefaultFolder(jobFile string) string {
	name := filepath.Base(jobFile)
	if stem := strings.TrimSuffix(name, filepath.Ext(name)); stem != name && strings.Trim(stem, ".") != "" {
		return stem
	}
	return name + ".out"
}

// CheckFolder refuses a path that is a file.
func CheckFolder(path string) error {
	if info, err := os.Stat(path); err == nil && !info.IsDir() {
		return fault.BadInput(fmt.Errorf("%s is a file, and the output needs a folder; choose another with -o", path))
	}
	return nil
}

// Claim locks a folder, and keeps it if prepare succeeds.
func Claim(path string, prepare func(*Folder) error) (*Folder, error) {
	if err := CheckFolder(path); err != nil {
		return nil, err
	}
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	f := &Folder{Path: path, Absolute: absolute}
	if err := f.Lock(path); err != nil {
		return nil, err
	}
	if err := prepare(f); err != nil {
		f.Release()
		return nil, err
	}
	return f, nil
}

// Lock takes the folder at a path.
func (f *Folder) Lock(path string) error {
	guard, err := checkpoint.Lock(path)
	if err == nil {
		f.Guard, f.Dir = guard, guard.Dir()
	}
	return err
}

// Release ignores a failure, since a lock that is left behind holds nobody up.
func (f *Folder) Release() { _ = f.Guard.Release() }

// WriteReport writes the results, tables and plots.
func (f *Folder) WriteReport(r *result.Report) error {
	page, err := output.Write(f.Dir, r)
	f.Page = f.Dir.Path(page)
	return err
}

// Notef adds a note.
func (f *Folder) Notef(format string, args ...any) {
	f.Notes = append(f.Notes, fmt.Sprintf(format, args...))
}

// OpenForJob claims a folder for a job, to start it or to continue it.
func OpenForJob(path string, p *plan.Plan, ranks int, force bool) (*Folder, error) {
	return Claim(path, func(f *Folder) error {
		if force {
			f.begin(p, ranks)
			return f.clear(p)
		}
		switch old, err := Predecessor(f.Dir.Path(""), p); {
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

// Predecessor returns the run in a folder that p would continue, or nil if
// there is none. It fails if running p there would destroy anything.
func Predecessor(path string, p *plan.Plan) (*record.Record, error) {
	dir, err := atomicfile.OpenDir(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	defer func() { _ = dir.Close() }()
	old, unusable := record.Load(path)
	if unusable == nil {
		if conflicts := conflictsWith(old, p); conflicts != "" {
			return nil, fault.BadInput(fmt.Errorf("%s holds another job: %s; choose another folder with -o, "+
				"or discard that run with binodal run --force", path, conflicts))
		}
	}
	switch c, err := listContents(dir, p, written(old)); {
	case err != nil:
		return nil, err
	case errors.Is(unusable, checkpoint.ErrNone):
		return nil, c.checkVacant()
	}
	return &old, unusable
}

// OpenCheckpoint claims the folder of a checkpoint, to continue its own job.
func OpenCheckpoint(path string, settings []string, kernel domain.Kernel) (*Folder, error) {
	for _, setting := range settings {
		if key, _, ok := strings.Cut(setting, "="); ok && text.Fold(strings.Split(key, ".")[0]) != "run" {
			return nil, fault.BadInput(fmt.Errorf("--set %s: a resume can change only the keys of [run], as in run.max_time=1h", text.Quote(setting)))
		}
	}
	dir, err := Of(path)
	if err != nil {
		return nil, err
	}
	return Claim(dir, func(f *Folder) error {
		old, err := record.Load(path)
		if err != nil {
			return err
		}
		p, err := plan.Restore(old.State, settings, kernel)
		if err != nil {
			return err
		}
		if conflicts := conflictsWith(old, p); conflicts != "" {
			return fault.BadInput(fmt.Errorf("a resume cannot change the seed or the walkers: %s", conflicts))
		}
		if dir != path {
			if err := f.CheckNeighbor(path, old); err != nil {
				return err
			}
		}
		if _, err := listContents(f.Dir, p, written(old)); err != nil {
			return err
		}
		f.adopt(old, p)
		return nil
	})
}

// Of returns the folder of a run, given that or a checkpoint in it.
func Of(path string) (string, error) {
	switch info, err := os.Stat(path); {
	case errors.Is(err, fs.ErrNotExist):
		return "", fault.BadInput(fmt.Errorf("%s does not exist; give the output folder of a run", path))
	case err != nil:
		return "", fault.BadInput(err)
	case info.IsDir():
		return path, nil
	case strings.EqualFold(filepath.Ext(path), ".toml"):
		return "", fault.BadInput(fmt.Errorf("%s is a job file; give the output folder of its run", path))
	}
	return filepath.Dir(path), nil
}

// CheckNeighbor keeps a checkpoint that was named as a file from replacing
// another run in its folder.
func (f *Folder) CheckNeighbor(path string, named record.Record) error {
	own, err := record.Load(f.Path)
	switch {
	case errors.Is(err, checkpoint.ErrNone):
	case err != nil:
		return fmt.Errorf("%w; or move %s to a folder of its own", err, path)
	case conflictsWith(own, named.Plan) != "":
		return fault.BadInput(fmt.Errorf("the folder of %s holds another job; move the file to a folder of its own", path))
	case own.Ledger.Total() > named.Ledger.Total():
		f.Notef("Going back from the folder's newest checkpoint, at %s trials.", human.Count(float64(own.Ledger.Total())))
	}
	return nil
}

// conflictsWith names what keeps p from continuing a run, or is empty. A seed or a
// number of walkers that p leaves open becomes that of the run.
func conflictsWith(r record.Record, p *plan.Plan) string {
	p.Job.Run.Seed.Or(r.Ledger.Seed)
	if !r.Plan.OwnWalkers {
		p.Job.Run.Walkers.Or(int64(r.Plan.Walkers()))
	}
	var list []string
	for _, d := range r.Plan.Differences(p) {
		if !strings.HasPrefix(d.Key, "run.") || slices.Contains([]string{"run.seed", "run.walkers"}, d.Key) {
			list = append(list, fmt.Sprintf("%s was %s and is now %s", d.Key, d.Old, d.New))
		}
	}
	return strings.Join(list, ", ")
}

// adopt continues a run under the schedule of p.
func (f *Folder) adopt(old record.Record, p *plan.Plan) {
	if old.Note != "" {
		f.Notef("%s.", old.Note)
	}
	f.Notef("Continuing from the checkpoint in %s, after %s.", f.Path, old.Effort())
	f.State, f.Walkers = old.State, old.Plan.Walkers()
	f.State.Job = jobfile.Format(p.Job)
}

// begin starts a job in a folder that has no checkpoint.
func (f *Folder) begin(p *plan.Plan, ranks int) {
	var walkers int64
	if !p.OwnWalkers {
		walkers = p.Job.Run.Walkers.Or(cmp.Or(int64(p.Recipe.Walkers), min(int64(ranks), p.MostWalkers())))
	}
	// A drawn seed is short enough to type, and exact in any JSON reader.
	seed := p.Job.Run.Seed.Or(rand.Int64N(1e12))
	f.State, f.Walkers = &state.State{Job: jobfile.Format(p.Job), Start: p.Configuration, Phases: p.Phases, Guess: p.Guess, From: p.From, Source: p.Source}, int(walkers)
	f.State.Ledger.Seed = seed
}

// clear removes what an earlier run wrote, once it is sure that p can start.
func (f *Folder) clear(p *plan.Plan) error {
	old, _ := record.Load(f.Dir.Path("")) // it may be damaged, or absent
	// A trajectory beyond the run's walkers is the user's copy of one.
	c, err := listContents(f.Dir, p, min(written(old), cmp.Or(len(old.Ledger.Trials), anyWalker)))
	if err != nil {
		return err
	}
	return c.clear(inputs(p))
}
