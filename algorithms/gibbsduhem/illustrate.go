package gibbsduhem

import (
	"slices"

	"github.com/binodal/binodal/internal/result"
)

// Illustrate adds what only the output files need.
func (r *Run) Illustrate(f *result.Findings) {
	l := r.solve()
	if len(l.points) < 2 {
		return
	}
	name, _ := r.key()
	n := len(l.points)
	column := func(name string, value func(k int) float64) result.Column { return result.ExactColumn(name, n, value) }
	x, slopes := column(name, func(k int) float64 { return r.x(l.points[k].X) }), make([]result.Estimate, n)
	line := column("line_pressure", func(k int) float64 {
		slopes[k] = result.Estimate{Value: l.points[k].slope, Error: l.points[k].noise}
		return r.pressure(l.lnP[k])
	})
	f.Tables = append(f.Tables, result.Table{Name: "nodes", Title: "The nodes, and the parts of the error in ln P", Columns: []result.Column{
		x, column("sampled_pressure", func(k int) float64 { return r.pressure(l.points[k].sampled) }), line, result.NewColumn("slope", slopes),
		column("statistical", l.noise), {Name: "steps", Values: l.step},
		column("first_point", func(k int) float64 { return l.inheritance[k] * l.startError() }),
	}})

	densities, boundary := r.plots(f)
	for side := range r.Phases {
		all := column("", func(k int) float64 { return l.cells(k)[1+side].value })
		densities.Series = slices.Insert(densities.Series, 0, result.Series{Style: result.Line, Color: side, X: all.Values, Y: x.Values})
	}
	boundary.Series = slices.Insert(boundary.Series, 0, result.Series{Style: result.Line, X: x.Values, Y: line.Values})
	densities.Caption += " The lines join all the nodes."
	boundary.Caption += " The line joins all the nodes."
	f.Plots = append(f.Plots, densities, boundary)
}

// plots returns those of the points that were asked for.
func (c *Course) plots(f *result.Findings) (densities, boundary result.Plot) {
	name, symbol := c.key()
	if symbol != name {
		name += " " + symbol
	}
	wanted := f.Table("coexistence")
	values, pressure := wanted.Columns[0].Values, wanted.Column("pressure")
	densities = result.Plot{Name: "diagram", Title: "Phase diagram", XLabel: "density ρ", YLabel: name, Caption: "Coexisting densities, with one standard error."}
	for side, phase := range c.Phases {
		if c := wanted.Column("density_" + phase.Name); len(values) > 0 {
			densities.Series = append(densities.Series, result.Series{Label: phase.Name, Color: side, X: c.Values, XError: c.Errors, Y: values})
		}
	}
	return densities, result.Plot{
		Name: "boundary", Title: "Pressure of coexistence", XLabel: name, YLabel: "pressure P", LogY: true,
		Caption: "The points that were asked for, with one standard error.",
		Series: []result.Series{
			{X: values, Y: pressure.Values, YError: pressure.Errors},
			{Label: "first point", Color: 1, X: []float64{c.start()}, Y: []float64{c.Origin.Pressure.Value}},
		},
	}
}
