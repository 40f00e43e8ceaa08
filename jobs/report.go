package jobs

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"

	"github.com/binodal/binodal/internal/human"
	"github.com/binodal/binodal/io/checkpoint"
	"github.com/binodal/binodal/io/output"
	"github.com/binodal/binodal/jobs/internal/folder"
	"github.com/binodal/binodal/jobs/internal/record"
)

// Report rebuilds the tables, plots and report of a run from its checkpoint,
// and prints the results to w. It refuses a run that is live.
func Report(w, log io.Writer, path string) error {
	dir, err := folder.Of(path)
	if err != nil {
		return err
	}
	if checkpoint.Locked(dir) {
		return fmt.Errorf("a run is live in %s, and writes its report when it stops; binodal status shows its estimates", dir)
	}
	var r record.Record
	f, err := folder.Claim(dir, func(f *folder.Folder) (err error) {
		r, err = record.Load(path)
		if err != nil || dir == path {
			return err
		}
		return f.CheckNeighbor(path, r)
	})
	if err != nil {
		return err
	}
	defer f.Release()
	r.Explain(log)
	report := r.Report()
	if err := f.WriteReport(report); err != nil {
		return err
	}
	defer fmt.Fprintf(cmp.Or(log, io.Discard), "The report is in %s.\n", human.Line(reportPath(dir)))
	return output.Print(cmp.Or(w, io.Discard), report.Findings)
}

func reportPath(dir string) string { return filepath.Join(dir, "report.html") }
