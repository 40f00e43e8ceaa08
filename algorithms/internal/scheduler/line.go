package scheduler

import (
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// A line is a scheduler with a member at each point of a phase boundary.

// Balanced gives a run that has only a budget a result to even out.
func Balanced(goal result.Precision, name string) result.Precision {
	if len(goal) == 0 {
		return result.Precision{{Name: name, Value: 1e-9}}
	}
	return goal
}

// Refine makes one epoch of a line, and calls begin when the next of the planned
// points is due. Every point gets a sound result first, so that a short run has the
// whole line. After that, the one furthest from the goal is refined.
func (r *Scheduler) Refine(h *replica.Host, members []Member, goal result.Precision, planned int, begin func(*replica.Host) error) (bool, error) {
	fresh, err := r.Advance(h, members, goal)
	if !fresh || err != nil {
		return false, err
	}
	points := r.Assessments(members, goal)
	if r.Choose(points, func(i int) float64 { return -points[i].Progress }) && len(members) < planned {
		r.Current = len(members)
		return true, begin(h)
	}
	return true, nil
}

// Boundary assesses a line along some values of a field. Its table has a row for
// each at which there are results. Without a goal, one result is [Balanced].
func (r *Scheduler) Boundary(members []Member, goal result.Precision, balanced, field string, values []float64, label func(int) string) result.Assessment {
	points := r.Assessments(members, Balanced(goal, balanced))
	a := r.Summarize(points, len(values), label)
	key := result.Column{Name: field}
	var rows []result.Findings
	for i, point := range points {
		if len(point.Results) > 0 {
			key.Values, rows = append(key.Values, values[i]), append(rows, point.Findings)
		}
	}
	a.Tables = []result.Table{result.Tabulate("coexistence", "Coexistence at each "+field, key, rows)}
	if len(goal) == 0 {
		a.Progress = 0
	}
	return a
}
