// Package record makes the findings of a run from its state, whether that is live or stored.
package record

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/binodal/binodal/algorithms/finitesize"
	"github.com/binodal/binodal/algorithms/reweight"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/human"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/io/checkpoint"
	"github.com/binodal/binodal/jobs/internal/fault"
	"github.com/binodal/binodal/jobs/internal/method"
	"github.com/binodal/binodal/jobs/internal/plan"
	"github.com/binodal/binodal/jobs/internal/state"
	"github.com/binodal/binodal/jobs/internal/upgrade"
	"github.com/binodal/binodal/replica"
)

// A Record is the state of a run, with the plan of its job.
type Record struct {
	*state.State
	Plan *plan.Plan
	Note string // for the user, if the newest generation was unusable
}

// Load reads the checkpoint in a folder or a file. If there is none, the error
// is both [checkpoint.ErrNone] and bad input.
func Load(path string) (Record, error) {
	r := Record{State: new(state.State)}
	var err error
	r.Note, err = checkpoint.Load(path, r.State, upgrade.All()...)
	if errors.Is(err, checkpoint.ErrNone) {
		return r, fault.BadInput(err)
	} else if err != nil {
		return r, err
	}
	if r.Method.Active() == nil && len(r.Sizes) == 0 {
		return r, fmt.Errorf("the checkpoint in %s holds no run", path)
	}
	// This plan samples nothing, so any kernel will do.
	if r.Plan, err = plan.Restore(r.State, nil, domain.Kernels()[0]); err != nil {
		return r, fmt.Errorf("%s does not suit this version of binodal: %s", path, err.Error())
	}
	if r.Plan.Model.Atoms != nil && r.Excursions.Next == 0 { // its run has not looked
		r.Excursions.Seen = r.look()
	}
	return r, nil
}

// Active returns the method of a run, or nil before the start.
func (r Record) Active() method.Method {
	switch {
	case len(r.Sizes) > 0:
		return vetted{r.series(), r}
	case r.Method.Active() != nil:
		return vetted{r.Method.Active(), r}
	}
	return nil
}

// Sources returns the samples for reweighting, and whether the method keeps any. Sizes cannot be joined, so
// a series has those of its largest.
func (r Record) Sources() (sources []reweight.Source, kept bool) {
	held := append([]method.Held{r.Method}, r.Sizes...)
	m, kept := held[len(r.Sizes)].Active().(reweight.Sampled)
	if kept && !r.lost() && len(r.Sizes) == len(r.Plan.Series.Sizes) {
		sources = m.Sources()
	}
	return sources, kept && !r.Plan.Model.Mixture
}

// Begin starts the method of a plan, on all ranks together.
func (r Record) Begin(h *replica.Host) error {
	s, p := r.State, r.Plan
	if len(p.Series.Sizes) > 0 {
		return r.series().Begin(h)
	}
	m, err := p.Start(h, p.Walkers(), nil)
	s.Method = method.Hold(m)
	return err
}

// series joins the runs at each size into one method, which adds to them as it goes.
func (r Record) series() *finitesize.Series {
	s, p := r.State, r.Plan
	series := &finitesize.Series{Key: p.Series.Key, Sizes: p.Series.Sizes, Models: p.Series.Models, Turns: &s.Turns}
	for i := range s.Sizes {
		series.Members = append(series.Members, s.Sizes[i].Active())
	}
	series.Next = func(h *replica.Host) (finitesize.Member, error) {
		var smaller method.Method
		if len(s.Sizes) > 0 {
			smaller = s.Sizes[len(s.Sizes)-1].Active()
		}
		m, err := p.Series.Recipes[len(s.Sizes)].Start(h, p.Walkers(), smaller)
		if err != nil {
			return nil, fmt.Errorf("at %s = %.6g: %w", p.Series.Key, p.Series.Sizes[len(s.Sizes)].Key, err)
		}
		s.Sizes = append(s.Sizes, method.Hold(m))
		return m, nil
	}
	return series
}

// ReadPlan plans the job in a file.
func ReadPlan(path string, settings []string, potential func(r float64) float64, kernel domain.Kernel) (*plan.Plan, error) {
	p, err := plan.Read(path, settings, potential, kernel, func(p *plan.Plan, jobPath string) (err error) {
		if p.Guess, err = readGuess(&p.Job.Method, jobPath); err != nil {
			return err
		}
		return readOrigin(p, jobPath)
	})
	return p, fault.BadInput(err)
}

// Explain says so if the record is not the newest checkpoint.
func (r Record) Explain(log io.Writer) {
	if r.Note != "" {
		fmt.Fprintf(cmp.Or(log, io.Discard), "%s.\n", human.Line(r.Note))
	}
}

// Report gathers all that the output files hold.
func (r Record) Report() *result.Report {
	s, p, m, a := r.State, r.Plan, r.Active(), r.Assess()
	report := &result.Report{
		Subtitle: p.Summary(),
		Status:   cmp.Or(s.Status, result.Interrupted), // or killed, which is the same to a reader
		Trials:   s.Ledger.Total(),
		Seconds:  s.Seconds,
		Job:      s.Job,
		Facts:    s.Facts,
		Findings: a.Findings,
	}
	title, method := m.Describe()
	m.Illustrate(&report.Findings)
	report.Title, report.Method, report.Findings = p.Model.Units.Expand(title), p.Model.Units.Expand(method), r.Converted(report.Findings)
	if a.Verdict != result.Hopeless {
		report.Plots = append(report.Plots, s.History.Plots(&report.Findings)...)
	}
	return report
}

// Converted returns some findings of the method in the units of the job.
func (r Record) Converted(f result.Findings) result.Findings {
	return f.In(r.Plan.Model.Units, r.Plan.Model.Mass())
}

// Assess is the method's assessment of a run that has stopped, with warnings
// where it falls short of the job.
func (r Record) Assess() result.Assessment {
	s, p := r.State, r.Plan
	a := r.Active().Assess(p.Goal)
	a.Warnings = slices.Concat(p.Warnings, a.Warnings)
	p.Qualify(&a, &s.Stability)
	r.widen(&a)
	if ratio, name := p.Goal.Shortfall(&a.Findings); s.Status == result.Budget && ratio > 1 {
		factor := ratio * ratio // errors fall as the root of the trials
		if a.Progress > 0 && a.Progress < 1 {
			factor = 1 / a.Progress
		}
		// No time is quoted, so that the text too is the same in every run.
		a.Warnings = append(a.Warnings, fmt.Sprintf("the budget ran out with the error of %s at %.2f times its target: "+
			"resume with a larger run.max_time or run.trials; about %s trials in all should do, a run %.1f times as long",
			name, ratio, human.Count(factor*float64(s.Ledger.Total())), factor))
	}
	if missing := p.Unmet(&a.Findings); len(missing) > 0 {
		a.Warnings = append(a.Warnings, "there is no estimate of "+strings.Join(missing, " or ")+", so the precision is not met")
	}
	return a
}
