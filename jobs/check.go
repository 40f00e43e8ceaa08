package jobs

import (
	"io"

	"github.com/binodal/binodal/internal/human"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/jobs/internal/plan"
	"github.com/binodal/binodal/jobs/internal/record"
)

// Check validates the job in a file, with any settings, and prints it to w with
// every default filled in. Warnings become comments.
func Check(w io.Writer, jobFile string, settings []string) error {
	kernel, err := ownKernel()
	if err != nil {
		return err
	}
	p, err := record.ReadPlan(jobFile, settings, nil, kernel)
	if err != nil {
		return err
	}
	text := jobfile.Format(p.Job)
	if p.Custom {
		p.Warnings = append(p.Warnings, "the order parameter "+plan.NeedsProgram+": binodal run will refuse this job")
	}
	for _, warning := range p.Warnings {
		text += "\n# warning: " + human.Line(p.Model.Units.Expand(warning)) + "\n"
	}
	_, err = io.WriteString(w, text)
	return err
}
