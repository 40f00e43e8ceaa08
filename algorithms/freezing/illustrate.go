package freezing

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
)

// Illustrate adds what only the output files need.
func (r *Run) Illustrate(f *result.Findings) {
	found, v := f.Result(r.variable().Name), r.variable()
	if !found.Valid() {
		return
	}
	_, s := r.assessments()
	if !r.hasVapor() && !r.ByTemperature && !r.Infinite {
		s.distributions(f, found.Value)
	}
	sampled := f.Table(r.line())
	plot := result.Plot{Name: r.line(), Title: "Equations of state", XLabel: "density ρ", XDimension: units.Density, YLabel: v.Label(), YDimension: v.Dimension, LogX: r.hasVapor(),
		Caption: "The points were sampled, and the lines are reweighted from the last. The dashed line joins the phases that coexist."}
	tie := result.Series{Style: result.Dashed, Color: 2, Y: []float64{found.Value, found.Value}}
	last := &s.states[len(s.states)-1]
	for side, phase := range r.Phases {
		line, c := result.Series{Style: result.Line, Color: side}, sampled.Column("density_"+phase.Name)
		for x := -reach; x <= reach; x += 0.125 {
			t := x / max(last[0].spread(), last[1].spread())
			line.X, line.Y = append(line.X, last[side].density(t)), append(line.Y, r.value(s.fields(t)))
		}
		plot.Series = append(plot.Series, line, result.Series{Label: phase.Name, Color: side, X: c.Values, XError: c.Errors, Y: sampled.Columns[0].Values})
		tie.X = append(tie.X, f.Result(c.Name).Value)
	}
	plot.Series = append(plot.Series, tie)
	f.Plots = append(f.Plots, plot)
	if r.Leap {
		r.Switch.Illustrate(f)
	}
}

// distributions adds those of the density at coexistence, and at the pressures on
// either side that favor one phase four to one.
func (s *solution) distributions(f *result.Findings, pressure float64) {
	const cells = 80
	stop, last := &s.Stops[len(s.states)-1].Pair, &s.states[len(s.states)-1]
	var volumes [2][]float64
	for _, records := range stop.Sampler.Series.Blocks {
		for walker, record := range records {
			for _, m := range record.Kept {
				volumes[walker%2] = append(volumes[walker%2], m.Volume)
			}
		}
	}
	n, all := last[0].particles, slices.Concat(volumes[:]...)
	low := n / slices.Max(all)
	width := (n/slices.Min(all) - low) / cells
	density := result.ExactColumn("density", cells, func(k int) float64 { return low + (float64(k)+0.5)*width }).Of(units.Density)
	table := result.Table{Name: "distribution", Title: "Distribution of the density", Columns: []result.Column{density}}
	plot := result.Plot{Name: "distribution", Title: "The two phases", XLabel: "density ρ", XDimension: units.Density, YLabel: "probability density", YDimension: -units.Density,
		Caption: "Below, at and above the pressure of coexistence, where the areas under the peaks are equal."}
	balanced := s.Fields.Beta*pressure - last[0].work
	for k, name := range []string{"below", "at", "above"} {
		t := balanced + float64(k-1)*math.Log(4)/math.Abs(last[0].cumulants[0]-last[1].cumulants[0])
		sums := make([]float64, cells)
		for side, own := range volumes {
			weights := make([]float64, len(own))
			floats.ScaleTo(weights, -t, own)
			// Each phase has the weight exp(−βG), which is the same for both at coexistence.
			floats.AddConst(n*(last[side].rise(balanced)-last[side].rise(t))+(t-balanced)*last[0].cumulants[0]-floats.LogSumExp(weights), weights)
			for i, volume := range own {
				sums[min(int((n/volume-low)/width), cells-1)] += math.Exp(weights[i])
			}
		}
		floats.Scale(1/(floats.Sum(sums)*width), sums)
		table.Columns = append(table.Columns, result.Column{Name: "probability_" + name, Values: sums, Dimension: -units.Density})
		plot.Series = append(plot.Series, result.Series{Label: fmt.Sprintf("P = %.4g", units.Pressure.Of((last[0].work+t)/s.Fields.Beta)),
			Style: result.Line, Color: k, X: density.Values, Y: sums})
	}
	f.Tables, f.Plots = append(f.Tables, table), append(f.Plots, plot)
}
