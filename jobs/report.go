package jobs

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/binodal/binodal/internal/human"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/io/checkpoint"
	"github.com/binodal/binodal/io/output"
)

// Report rebuilds the tables, plots and report of a run from its checkpoint,
// and prints the results to w. It refuses a run that is live.
func Report(w, log io.Writer, path string) error {
	dir, err := folderOf(path)
	if err != nil {
		return err
	}
	if checkpoint.Locked(dir) {
		return fmt.Errorf("a run is live in %s, and writes its report when it stops; binodal status shows its estimates", dir)
	}
	var r record
	f, err := claim(dir, func(f *folder) (err error) {
		r, err = load(path)
		if err != nil || dir == path {
			return err
		}
		return f.checkNeighbor(path, r)
	})
	if err != nil {
		return err
	}
	defer f.release()
	r.explain(log)
	report := r.report(r.plan)
	if err := f.writeReport(report); err != nil {
		return err
	}
	defer fmt.Fprintf(orDiscard(log), "The report is in %s.\n", human.Line(reportPath(dir)))
	return output.Print(orDiscard(w), report.Findings)
}

func reportPath(dir string) string { return filepath.Join(dir, "report.html") }

// explain says so if the record is not the newest checkpoint.
func (r record) explain(log io.Writer) {
	if r.note != "" {
		fmt.Fprintf(orDiscard(log), "%s.\n", human.Line(r.note))
	}
}

// report gathers all that the output files hold.
func (s *state) report(p *plan) *result.Report {
	m, a := s.active(p), s.assess(p)
	r := &result.Report{
		Subtitle: p.summary() + p.series.summary(),
		Status:   cmp.Or(s.Status, result.Interrupted), // or killed, which is the same to a reader
		Trials:   s.Ledger.Total(),
		Seconds:  s.Seconds,
		Job:      s.Job,
		Facts:    s.Facts,
		Findings: a.Findings,
	}
	r.Title, r.Method = m.Describe()
	m.Illustrate(&r.Findings)
	if a.Verdict != result.Hopeless {
		r.Plots = append(r.Plots, s.History.plots(&a.Findings)...)
	}
	return r
}

// assess is the method's assessment of a run that has stopped, with warnings
// where it falls short of the job.
func (s *state) assess(p *plan) result.Assessment {
	a := s.active(p).Assess(p.goal)
	a.Warnings = slices.Concat(p.warnings, a.Warnings)
	p.qualify(&a, &s.Stability)
	if ratio, name := p.goal.Shortfall(&a.Findings); s.Status == result.Budget && ratio > 1 {
		factor := ratio * ratio // errors fall as the root of the trials
		if a.Progress > 0 && a.Progress < 1 {
			factor = 1 / a.Progress
		}
		// No time is quoted, so that the text too is the same in every run.
		a.Warnings = append(a.Warnings, fmt.Sprintf("the budget ran out with the error of %s at %.2f times its target: "+
			"resume with a larger run.max_time or run.trials; about %s trials in all should do, a run %.1f times as long",
			name, ratio, human.Count(factor*float64(s.Ledger.Total())), factor))
	}
	if missing := p.unmet(&a.Findings); len(missing) > 0 {
		a.Warnings = append(a.Warnings, "there is no estimate of "+strings.Join(missing, " or ")+", so the precision is not met")
	}
	return a
}

// seconds converts to a duration, and stops short of overflow at a century.
func seconds(s float64) time.Duration { return time.Duration(min(s, 3.2e9) * float64(time.Second)) }

// outcome words a status as the start of a sentence.
func outcome(s result.Status) string {
	switch s {
	case result.Converged:
		return "Converged"
	case result.Budget:
		return "Used up the budget"
	case result.Unresolved:
		return "Ended unresolved"
	}
	return "Interrupted"
}
