package folder

import (
	"testing"
	"time"

	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/jobs/internal/plan"
	"github.com/binodal/binodal/jobs/internal/record"
	"github.com/binodal/binodal/jobs/internal/state"
)

func TestTimeLeft(t *testing.T) {
	goal := result.Precision{{Name: "energy", Value: 1}}
	// The run has made 1000 trials in 30 s, lately 50 each second, and was assessed at 800.
	s := &state.State{Seconds: 30}
	s.Ledger.Trials = []int64{1000}
	for _, test := range []struct {
		plan.Schedule
		progress, want float64
		atMost         bool
	}{
		{plan.Schedule{Goal: goal}, 0, -1, false},
		{plan.Schedule{Goal: goal}, 0.25, 44, false},
		{plan.Schedule{Goal: goal}, 0.9, 0, false},
		{plan.Schedule{Goal: goal, Trials: 2000}, 0.25, 20, false},
		{plan.Schedule{Goal: goal, Trials: 2000, MaxTime: 35 * time.Second}, 0.25, 5, false},
		{plan.Schedule{MaxTime: time.Minute}, 1e9, 30, false},
		{plan.Schedule{Goal: goal, MaxTime: time.Minute}, 0, 30, true},
	} {
		shot := NewSnapshot(record.Record{State: s, Plan: &plan.Plan{Schedule: test.Schedule}}, &result.Assessment{Progress: test.progress}, state.Effort{Trials: 500, Seconds: 20}, state.Effort{Trials: 800, Seconds: 26})
		if shot.SecondsLeft != test.want || shot.AtMost != test.atMost || shot.AtMost && shot.Progress().Fraction >= 0 {
			t.Errorf("%+v leaves %v", test, shot.Progress())
		}
	}
}
