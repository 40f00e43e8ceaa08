package gibbs

import (
	"slices"

	"github.com/binodal/binodal/algorithms/internal/coexist"
	"github.com/binodal/binodal/algorithms/internal/scaling"
	"github.com/binodal/binodal/algorithms/internal/scheduler"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// Line is a run at each of some temperatures or pressures, as plain data.
type Line struct {
	scheduler.Line[*Run]
	System     `store:"system"`
	ByPressure bool `store:"by_pressure"`
	Walkers    int  `store:"walkers"`
	// Starts are those of the last values, which are there for a second tie line.
	Starts []tieLine `store:"starts"`
}

// NewLine starts the first.
func NewLine(h *replica.Host, s System, byPressure bool, values []float64, walkers int) (*Line, error) {
	l := &Line{System: s, ByPressure: byPressure, Line: scheduler.Line[*Run]{Values: values}, Walkers: walkers}
	return l, l.begin(h)
}

// begin starts the next point, from the tie line of the one before if the
// composition is free.
func (l *Line) begin(h *replica.Host) error {
	r, n := &Run{System: l.System}, len(l.Points)
	if l.ByPressure {
		r.Setup.Fields.Pressure = l.Values[n]
	} else {
		r.Setup.Fields.Beta = 1 / l.Values[n]
	}
	l.Points = append(l.Points, r)
	if i := n - len(l.Values) + len(l.Starts); i >= 0 {
		r.Surveyed = true
		return r.start(h, r.halves(l.Starts[i]), l.Walkers)
	}
	if i := slices.IndexFunc(l.Points, func(p *Run) bool { return p.Survey != nil }); i >= 0 && l.ByPressure {
		return r.follow(h, l.Points[i].Survey, l.Walkers)
	}
	boxes := r.Boxes()
	if n > 0 && l.free() && len(l.Points[n-1].Assess(nil).Results) > 0 {
		sums, _ := l.Points[n-1].sides()
		if centered, ok := r.centered(sums); ok {
			boxes = centered
		}
	}
	return r.start(h, boxes, l.Walkers)
}

// Advance makes one epoch, and reports whether the assessment may have changed.
func (l *Line) Advance(h *replica.Host, goal result.Precision) (bool, error) {
	fresh, err := l.Refine(h, scheduler.Balanced(goal, "density_liquid"), l.begin)
	for i, p := range l.Points {
		for _, line := range p.Others {
			l.Values, l.Starts = append(l.Values, l.Values[i]), append(l.Starts, line)
		}
		p.Others = nil
	}
	return fresh, err
}

func (l *Line) field() result.Variable {
	if l.ByPressure {
		return result.Pressure()
	}
	return result.Temperature()
}

// Assess returns the line so far.
func (l *Line) Assess(goal result.Precision) result.Assessment {
	return l.Boundary(goal, "density_liquid", l.field())
}

// Form says how the results depend on size.
func (l *Line) Form(name string, s scaling.Size) scaling.Form { return l.Points[0].Form(name, s) }

// Describe says how the numbers were obtained.
func (l *Line) Describe() (title, method string) {
	title, method = l.Points[0].Describe()
	return title, "Each " + l.field().Name + " is a run of its own. " + method
}

// Illustrate adds what only the output files need.
func (l *Line) Illustrate(f *result.Findings) {
	table, field := f.Table("coexistence"), l.field()
	y := table.Column(field.Name).Values
	if len(y) == 0 {
		return
	}
	if len(l.Species) == 0 {
		f.Plots = append(f.Plots, coexist.Diagram(table, result.Table{})...)
		return
	}
	plot := result.Plot{
		Name: "diagram", Title: "Phase diagram", XLabel: "mole fraction of " + l.Species[0], YLabel: field.Label(), YDimension: field.Dimension,
		Caption: "The compositions that coexist, with one standard error, joined by their tie lines.",
	}
	var ends [2]result.Column
	for k, phase := range []string{"vapor", "liquid"} {
		ends[k] = table.Column(l.observer().Name("mole_fraction", 0) + "_" + phase)
	}
	for row, value := range y {
		plot.Series = append(plot.Series, result.Series{Style: result.Dashed, Color: 2, X: []float64{ends[0].Values[row], ends[1].Values[row]}, Y: []float64{value, value}})
	}
	for k, phase := range []string{"vapor", "liquid"} {
		plot.Series = append(plot.Series, result.Series{Label: phase, Color: k, X: ends[k].Values, XError: ends[k].Errors, Y: y})
	}
	f.Plots = append(f.Plots, plot)
}
