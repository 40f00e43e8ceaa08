package scheduler

import (
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// Balanced gives a run that has only a budget a result to even out.
func Balanced(goal result.Precision, name string) result.Precision {
	if len(goal) == 0 {
		return result.Precision{{Name: name, Value: 1e-9}}
	}
	return goal
}

// A Line has a run of its own at each of some values of a field, as plain data.
type Line[P Member] struct {
	Values    []float64 `store:"values"`
	Points    []P       `store:"points"` // those begun
	Scheduler Scheduler `store:"scheduler"`
}

// Refine makes one epoch, and calls begin when the next point is due. Every point gets a sound result first, so that
// a short run has the whole line. After that, the one furthest from the goal is refined.
func (l *Line[P]) Refine(h *replica.Host, goal result.Precision, begin func(*replica.Host) error) (bool, error) {
	fresh, err := l.Scheduler.Advance(h, Members(l.Points), goal)
	if !fresh || err != nil {
		return false, err
	}
	points := l.Scheduler.Assessments(Members(l.Points), goal)
	if l.Scheduler.Choose(points, func(i int) float64 { return -points[i].Progress }) && len(points) < len(l.Values) {
		l.Scheduler.Current = len(points)
		return true, begin(h)
	}
	return true, nil
}

// Boundary assesses the line, whose table has a row wherever there are results. Without a goal, one result is [Balanced].
func (l *Line[P]) Boundary(goal result.Precision, balanced string, field result.Variable) result.Assessment {
	points := l.Scheduler.Assessments(Members(l.Points), Balanced(goal, balanced))
	a := l.Scheduler.Summarize(points, len(l.Values), func(i int) string { return field.Is(l.Values[i]) })
	a.Tables = []result.Table{field.Tabulate("coexistence", "Coexistence at each "+field.Name, l.Values[:len(points)],
		func(i int) []result.Quantity { return points[i].Results })}
	if len(goal) == 0 {
		a.Progress = 0
	}
	return a
}
