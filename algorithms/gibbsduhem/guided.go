package gibbsduhem

import (
	"slices"

	"github.com/binodal/binodal/algorithms/internal/scheduler"
	"github.com/binodal/binodal/internal/result"
)

// This file is for a method that decides where a line goes as it runs.

// Extend replaces the values and the offset. The old values must come first, and the
// new ones must lie beyond the nodes.
func (r *Run) Extend(values []float64, offset float64) {
	for _, n := range r.Nodes {
		n.Predicted = (&Course{Offset: offset}).ln(r.pressure(n.Predicted))
	}
	r.Values, r.Offset = slices.Clone(values), offset
	r.Scheduler = scheduler.Scheduler{Current: r.Scheduler.Current, Trials: r.Scheduler.Trials} // which forgets the slopes
}

// Station is the line at one of its nodes.
type Station struct {
	Value     float64 // of the temperature or the parameter
	Results   []result.Quantity
	Inherited []float64 // the part of each error that comes from the origin
}

// Stations returns the line at every node that is sound, in order of x.
func (r *Run) Stations() (stations []Station) {
	l, nodes := r.solve(), r.assessments()
	for k, p := range l.points {
		if nodes[p.number].Verdict != result.Sound && (k == 0 || k == len(l.points)-1) {
			continue // one between others only has its errors in doubt, for a while
		}
		s := Station{Value: r.x(p.X)}
		if p.Wanted >= 0 {
			s.Value = r.Values[p.Wanted]
		}
		for _, c := range l.cells(k) {
			s.Results, s.Inherited = append(s.Results, c.Is(c.estimate())), append(s.Inherited, c.start)
		}
		stations = append(stations, s)
	}
	return stations
}
