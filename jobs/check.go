package jobs

import (
	"io"

	"github.com/binodal/binodal/internal/human"
	"github.com/binodal/binodal/jobs/internal/jobfile"
)

// Check validates the job in a file, with any settings, and prints it to w with
// every default filled in. Warnings become comments.
func Check(w io.Writer, jobFile string, settings []string) error {
	kernel, err := ownKernel()
	if err != nil {
		return err
	}
	p, err := readPlan(jobFile, settings, nil, kernel)
	if err != nil {
		return err
	}
	text := jobfile.Format(p.job)
	if p.custom {
		p.warnings = append(p.warnings, "the order parameter "+needsProgram+": binodal run will refuse this job")
	}
	for _, warning := range p.warnings {
		text += "\n# warning: " + human.Line(warning) + "\n"
	}
	_, err = io.WriteString(w, text)
	return err
}
