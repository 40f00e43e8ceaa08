package jobs

import (
	"errors"
	"fmt"
	"io"

	"github.com/binodal/binodal/internal/atomicfile"
	"github.com/binodal/binodal/internal/human"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/io/checkpoint"
	"github.com/binodal/binodal/io/output"
	"github.com/binodal/binodal/jobs/internal/folder"
	"github.com/binodal/binodal/jobs/internal/record"
	"github.com/binodal/binodal/jobs/internal/slurm"
	"github.com/binodal/binodal/jobs/internal/state"
)

// Status prints to w whether a run is live, stopped or finished, with its
// progress and its estimates. It takes no lock and writes no file.
func Status(w io.Writer, path string) error {
	dir, err := folder.Of(path)
	if err != nil {
		return err
	}
	if checkpoint.Locked(dir) {
		return printLive(w, dir)
	}
	// The checkpoint says where a resume would start. After a kill, status.json
	// is ahead of that.
	r, err := record.Load(path)
	if errors.Is(err, checkpoint.ErrNone) && slurm.Submitted(dir) {
		_, err = fmt.Fprintln(w, "not started: the job was submitted; see squeue, and slurm.log in the folder")
		return err
	}
	if err != nil {
		return err
	}
	r.Explain(w)
	a := r.Assess()
	shot := folder.NewSnapshot(r, &a, state.Effort{}, r.Effort())
	switch r.Status {
	case "", result.Interrupted:
		fmt.Fprintf(w, "stopped: to continue, binodal resume %s\n%v\n\n", human.Line(path), shot.Progress())
	default:
		fmt.Fprintf(w, "finished: %s, after %s\n\n", r.Status, r.Effort())
	}
	return output.Print(w, r.Converted(a.Findings))
}

func printLive(w io.Writer, path string) error {
	dir, err := atomicfile.OpenDir(path)
	if err != nil {
		return err
	}
	defer func() { _ = dir.Close() }()
	shot, ok := folder.ReadStatus(dir)
	if !ok {
		_, err := fmt.Fprintln(w, "live: starting")
		return err
	}
	var f result.Findings
	for _, r := range shot.Results {
		f.Results = append(f.Results, result.Quantity{Name: r.Name, Meaning: r.Meaning, Estimate: result.Estimate{Value: r.Value, Error: r.Error}})
	}
	fmt.Fprintf(w, "live: the estimates are provisional\n%v\n\n", shot.Progress())
	return output.Print(w, f)
}
