package run

import (
	"testing"

	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/jobs/internal/plan"
	"github.com/binodal/binodal/jobs/internal/record"
	"github.com/binodal/binodal/jobs/internal/state"
)

func TestVerdict(t *testing.T) {
	goal := result.Precision{{Name: "energy", Value: 1}}
	for _, test := range []struct {
		plan.Schedule
		fresh    bool
		verdict  result.Verdict
		progress float64
		want     result.Status
	}{
		{plan.Schedule{Goal: goal}, true, result.Sound, 1, result.Converged},
		{plan.Schedule{Goal: goal}, true, result.Sound, 0.99, ""},
		{plan.Schedule{Goal: goal}, false, result.Sound, 2, ""},
		{plan.Schedule{Goal: goal}, true, result.Immature, 2, ""},
		{plan.Schedule{Goal: goal, Trials: 100}, true, result.Sound, 1, result.Converged},
		{plan.Schedule{Goal: goal, Trials: 100}, false, result.Sound, 0.5, result.Budget},
		{plan.Schedule{Trials: 101}, true, result.Sound, 1e9, ""},
		{plan.Schedule{Trials: 101}, true, result.Hopeless, 0, result.Unresolved},
	} {
		r := runner{Record: record.Record{State: &state.State{Fresh: test.fresh}, Plan: &plan.Plan{Schedule: test.Schedule}}}
		r.Ledger.Trials = []int64{60, 40}
		r.assessment.Verdict, r.assessment.Progress = test.verdict, test.progress
		if r.verdict() == result.Converged {
			t.Errorf("%+v converges without its result", test)
		}
		r.assessment.Results = []result.Quantity{{Name: "energy", Estimate: result.Estimate{Value: -5, Error: 0.5}}}
		if got := r.verdict(); got != test.want {
			t.Errorf("%+v gives %q", test, got)
		}
	}
}

func TestOnlyADistantGoalPutsOffAnAssessment(t *testing.T) {
	goal := result.Precision{{Name: "energy", Value: 1}}
	for _, test := range []struct {
		goal         result.Precision
		progress     float64
		trials, want int64
	}{{goal, 0, 1000, 0}, {goal, 0.1, 1000, 250}, {goal, 0.6, 1000, 0}, {goal, 2, 1000, 0}, {nil, 1e9, 1000, 250}, {goal, 0.1, 1e12, 2e7}} {
		r := runner{Record: record.Record{State: &state.State{}, Plan: &plan.Plan{Schedule: plan.Schedule{Goal: test.goal}}}}
		r.Ledger.Trials, r.assessment.Progress = []int64{test.trials}, test.progress
		if got := r.assessmentInterval(); got != test.want {
			t.Errorf("%+v gives %d", test, got)
		}
	}
}
