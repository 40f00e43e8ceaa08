package run

import (
	"github.com/binodal/binodal/algorithms/finitesize"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/jobs/internal/method"
	"github.com/binodal/binodal/jobs/internal/plan"
)

// chooseStart asks for a survey until it is known which fluid is stable, and then starts the
// method again in that. It does nothing if the job says where to start, or the run has begun.
func (r *runner) chooseStart() error {
	var density float64
	if r.Ledger.Total() == 0 && r.Plan.ChoosesStart() {
		density, r.survey = r.Stability.StableFluid(new(r.Plan.Coldest()))
	}
	r.Chosen = r.survey == nil
	if density == 0 {
		return nil
	}
	r.StableDensity, r.Method, r.Sizes, r.Turns = density, method.Held{}, nil, finitesize.Turns{}
	p, err := plan.Restore(r.State, nil, r.kernel)
	if err != nil {
		return err
	}
	*r.Plan = *p
	if err := r.Begin(r.host); err != nil {
		return err
	}
	r.method = r.Active()
	return nil
}

// conclude returns the status of a run whose method has finished with some status. That
// is empty while a survey has yet to show whether the states in its results are stable.
func (r *runner) conclude(status result.Status) result.Status {
	if !r.Chosen {
		r.survey = nil // for the start, which has not come
	}
	if r.survey != nil {
		return ""
	}
	a := r.method.Assess(r.Plan.Goal)
	_, r.survey = plan.Judge(&r.Stability, r.Plan.StatePoints(&a.Findings))
	if r.survey != nil {
		r.Chosen = true
		return ""
	}
	before := a.Verdict
	r.Plan.Qualify(&a, &r.Stability)
	if a.Verdict != before {
		return result.Unresolved
	}
	return status
}

// surveyEpoch makes one epoch of the survey that was asked for.
func (r *runner) surveyEpoch() error {
	fresh, err := r.Stability.Advance(r.host, r.survey)
	if fresh {
		r.survey = nil
	}
	if err != nil || r.recorder == nil {
		return err
	}
	r.assessment.Stage = "looking for a more stable phase"
	return r.recorder.epoch(nil)
}
