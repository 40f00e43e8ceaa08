package folder

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/binodal/binodal/internal/atomicfile"
	"github.com/binodal/binodal/io/checkpoint"
	"github.com/binodal/binodal/io/output"
	"github.com/binodal/binodal/io/trajectory"
	"github.com/binodal/binodal/jobs/internal/fault"
	"github.com/binodal/binodal/jobs/internal/model"
	"github.com/binodal/binodal/jobs/internal/plan"
	"github.com/binodal/binodal/jobs/internal/record"
)

// contents says who wrote the files in an output folder. A run replaces and
// removes only those that a run wrote.
type contents struct {
	dir        *atomicfile.Dir
	own        []string // the checkpoints first: without those, no later run takes the rest for its own
	unreadable []string // in the place of checkpoints
}

// anyWalker stands for a number of walkers that is not known.
const anyWalker = math.MaxInt

// listContents looks at a folder for a plan, and fails if a file of the user's has a
// name that the plan needs. So many walkers may have written trajectories there.
func listContents(dir *atomicfile.Dir, p *plan.Plan, writers int) (contents, error) {
	c := contents{dir: dir}
	var foreign []string
	c.own, c.unreadable = checkpoint.Files(dir)
	trajectories, err := trajectory.Files(dir)
	for _, file := range trajectories {
		switch {
		case file.Own && (file.Walker < writers || file.Open):
			c.own = append(c.own, file.Name)
		case file.Walker < mostTrajectories(p):
			foreign = append(foreign, file.Name)
		}
	}
	results, others := output.Files(dir)
	c.own, foreign = append(c.own, results...), append(foreign, others...)
	if _, ok := ReadStatus(dir); ok {
		c.own = append(c.own, statusFile)
	}
	if len(c.own) == 0 { // no run has been here, so they are not damaged checkpoints
		foreign = append(foreign, c.unreadable...)
	}
	if err == nil && len(foreign) > 0 {
		err = fault.BadInput(fmt.Errorf("%s is in the way: no run here wrote it, or it has been changed since, so not even --force replaces it; "+
			"rename or remove it, or use another folder", dir.Path(foreign[0])))
	}
	return c, err
}

// written bounds the walkers of a run that have written one. There may be more
// than its checkpoint knows of.
func written(r record.Record) int {
	if r.Plan != nil && r.Plan.TrajectoryEvery == 0 && len(r.Trajectories) == 0 {
		return 0
	}
	return anyWalker
}

// mostTrajectories bounds those that a plan will write.
func mostTrajectories(p *plan.Plan) int {
	switch {
	case p.TrajectoryEvery == 0:
		return 0
	case p.OwnWalkers || p.Walkers() == 0:
		return anyWalker
	}
	return 2 * p.Walkers() // each may be a pair of boxes
}

// checkVacant refuses a folder that has results, given that it has no checkpoint.
func (c contents) checkVacant() error {
	for _, name := range c.own {
		if slices.Contains([]string{".json", ".h5", ".html", ".xyz"}, filepath.Ext(name)) && name != statusFile {
			return fault.BadInput(fmt.Errorf("%s holds %s but no checkpoint to continue from; choose another folder with -o, "+
				"or replace those results with binodal run --force", c.dir.Path(""), name))
		}
	}
	return nil
}

// clear removes what an earlier run wrote, unless the job reads any of it.
func (c contents) clear(inputs []string) error {
	for _, name := range slices.Concat(c.own, c.unreadable) {
		doomed, err := os.Stat(c.dir.Path(name))
		if err != nil {
			continue
		}
		for _, input := range inputs {
			info, err := os.Stat(input)
			if err == nil && os.SameFile(info, doomed) {
				return fault.BadInput(fmt.Errorf("--force would remove %s, which the job reads as %s; choose another folder with -o, "+
					"or let the job read a copy", c.dir.Path(name), input))
			}
		}
	}
	for _, name := range c.unreadable {
		if err := c.dir.SetAside(name); err != nil {
			return err
		}
	}
	return c.dir.Remove(c.own...)
}

// inputs returns the paths of the files that a job may have read.
func inputs(p *plan.Plan) []string {
	k := &p.Job.Method
	paths := []string{p.File}
	for _, path := range append([]string{p.Job.Model.File.Peek(), p.Job.System.Configuration.Peek()}, k.Phases.Peek()...) {
		paths = append(paths, model.Beside(p.File, path))
	}
	for _, run := range []string{k.WeightsFrom.Peek(), k.StartFrom.Peek()} {
		if run != "" {
			paths = append(paths, checkpoint.Sources(model.Beside(p.File, run))...)
		}
	}
	return paths
}
