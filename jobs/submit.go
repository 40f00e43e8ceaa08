package jobs

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/binodal/binodal/internal/human"
	"github.com/binodal/binodal/io/checkpoint"
	"github.com/binodal/binodal/jobs/internal/fault"
	"github.com/binodal/binodal/jobs/internal/folder"
	"github.com/binodal/binodal/jobs/internal/record"
	"github.com/binodal/binodal/jobs/internal/slurm"
	"github.com/binodal/binodal/mpi"
)

// SubmitOptions adjust [Submit]. Tasks and Time are required.
type SubmitOptions struct {
	Folder   string   // as in [Options]
	Settings []string // as in [Options]

	Tasks      int      // the number of ranks
	Time       string   // the limit of one round, in any of sbatch's forms or as "12h"
	Launcher   string   // "mpirun", the default, or "srun"
	SbatchArgs []string // the site's options, such as "--partition=long"
	DryRun     bool     // print the script, and write nothing
}

// Submit hands a job to SLURM, with a script that resumes it until it is done,
// and tells w. The script starts this executable, which must therefore have the
// commands of binodal. What would fail after the wait in the queue fails here.
func Submit(w io.Writer, jobFile string, o SubmitOptions) error {
	kernel, err := ownKernel()
	if err != nil {
		return err
	}
	p, err := record.ReadPlan(jobFile, o.Settings, nil, kernel)
	if err != nil {
		return err
	}
	if info, err := os.Stat(jobFile); err != nil || !info.Mode().IsRegular() {
		return fault.BadInput(fmt.Errorf("%s must be a file that the compute nodes can read later", jobFile))
	}
	dir := cmp.Or(o.Folder, folder.DefaultFolder(jobFile))
	s, err := o.submission(jobFile, dir)
	if err != nil {
		return err
	}
	script, err := s.Script()
	if err != nil {
		return fault.BadInput(err)
	}
	if o.DryRun {
		_, err := io.WriteString(w, script)
		return err
	}

	if err := folder.CheckFolder(dir); err != nil {
		return err
	}
	if checkpoint.Locked(dir) {
		return fmt.Errorf("a run is live in %s; wait for it, or choose another folder with -o", dir)
	}
	if _, err := folder.Predecessor(dir, p); err != nil {
		return err
	}
	if err := s.CheckFolder(); err != nil {
		return fault.BadInput(err)
	}
	if err := s.CheckLauncher(mpi.Library()); err != nil {
		return err
	}
	receipt, err := s.Submit()
	if err != nil {
		return err
	}
	return printReceipt(w, receipt, dir)
}

func printReceipt(w io.Writer, r slurm.Receipt, dir string) error {
	if r.Cluster == "" {
		fmt.Fprintf(w, "Submitted batch job %s\n", r.ID)
	} else {
		fmt.Fprintf(w, "Submitted batch job %s on cluster %s\nTo cancel it: scancel --clusters=%[2]s %[1]s\n", r.ID, r.Cluster)
	}
	if len(r.Ignored) > 0 {
		fmt.Fprintf(w, "Ignored %s, since the script needs its own settings\n", strings.Join(r.Ignored, ", "))
	}
	_, err := fmt.Fprintf(w, "To follow it: binodal status %s\n", human.Line(dir))
	return err
}

func (o SubmitOptions) submission(jobFile, dir string) (slurm.Submission, error) {
	s := slurm.Submission{Tasks: o.Tasks, Time: o.Time, Launcher: cmp.Or(o.Launcher, "mpirun"), Settings: o.Settings, SbatchArgs: o.SbatchArgs}
	var errs [3]error
	s.Binary, errs[0] = os.Executable()
	s.JobFile, errs[1] = filepath.Abs(jobFile)
	s.Folder, errs[2] = filepath.Abs(dir)
	return s, errors.Join(errs[:]...)
}
