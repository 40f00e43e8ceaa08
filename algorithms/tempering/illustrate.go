package tempering

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/coexist"
	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/algorithms/reweight"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

// Describe says how the numbers were obtained.
func (r *Run) Describe() (title, method string) {
	title = "Parallel tempering"
	method = fmt.Sprintf("One Metropolis walker sampled each of %d states, and neighbors exchanged configurations. ", len(r.Rungs))
	if r.Ladder.Place {
		method += "The states were placed for equal acceptance, from shorter runs. "
	}
	method += "Data were discarded until the averages showed no trend and configurations had gone round the ladder. " +
		"Each average is the direct or the multi-histogram one, whichever has the smaller error. "
	if r.Ladder.Path {
		title += " round the critical point"
		method += "Coexistence is equal weight under the two peaks of the multi-histogram Π(N). "
	}
	return title, method + "Each error is one standard error, from a jackknife over blocks of time that span all the walkers."
}

// Illustrate adds what only the output files need.
func (r *Run) Illustrate(f *result.Findings) {
	s := r.trusted()
	if f.Table("exchanges").Name == "" || kept(s) == 0 {
		return
	}
	if states := f.Table("states"); states.Name != "" {
		d, err := reweight.Combine(r.source(s))
		if err != nil {
			d = nil
		}
		if points := f.Table("coexistence"); points.Name != "" {
			f.Plots = append(f.Plots, coexist.Diagram(points, boundary(d, points.Column("temperature").Values))...)
		} else {
			f.Plots = append(f.Plots, r.curves(states, d)...)
		}
	}
	f.Plots = append(f.Plots, r.distributions(s), r.acceptance(f.Table("exchanges")))
	if s.Ensemble != replica.Spins {
		f.Tables = append(f.Tables, s.MoveTable())
	}
	f.Arrays = append(f.Arrays, s.Arrays()...)
}

// boundary reweights coexistence across a range of temperatures.
func boundary(d *reweight.Density, temperatures []float64) result.Table {
	if d == nil || len(temperatures) < 2 {
		return result.Table{}
	}
	grid := floats.Span(make([]float64, 7), slices.Min(temperatures), slices.Max(temperatures))
	return result.Temperature().Tabulate("", "", grid, func(i int) []result.Quantity { return d.Coexistence(grid[i]).Results })
}

// curves plots the averages against the temperature. A path has no line, since
// its activity is not given between the rungs.
func (r *Run) curves(states result.Table, d *reweight.Density) (plots []result.Plot) {
	temperatures := states.Column("temperature").Values
	var grid []float64
	var between []result.Findings
	if d != nil && !r.Ladder.Path {
		grid = floats.LogSpan(make([]float64, 60), temperatures[0], temperatures[len(temperatures)-1])
		for _, temperature := range grid {
			f := r.Setup.Fields
			f.Beta = 1 / temperature
			between = append(between, d.Sketch(f))
		}
	}
	for _, q := range [][2]string{{"energy", "energy"}, {"heat_capacity", "heat capacity"}, {"magnetization", "magnetization"}, {"density", "density"}} {
		c := states.Column(q[0])
		if !slices.ContainsFunc(c.Errors, func(e float64) bool { return e > 0 }) {
			continue
		}
		p := result.Plot{Name: q[0], Title: "The " + q[1] + " along the ladder", XLabel: "temperature T", XDimension: units.Temperature, YLabel: q[1], YDimension: c.Dimension,
			Caption: "Points are the rungs, with one standard error."}
		if len(grid) > 0 {
			line := result.Series{Style: result.Line, Color: 1, X: grid}
			for _, row := range between {
				line.Y = append(line.Y, row.Result(q[0]).Value)
			}
			p.Series, p.Caption = append(p.Series, line), p.Caption+" The line is reweighted from the samples of all of them."
		}
		p.Series = append(p.Series, result.Series{Style: result.Points, X: temperatures, Y: c.Values, YError: c.Errors})
		plots = append(plots, p)
	}
	return plots
}

// distributions plots each rung's histogram of what the exchanges depend on most.
func (r *Run) distributions(s *sampler.Sampler) result.Plot {
	p := result.Plot{Name: "distributions", Title: "Overlap of the rungs", XLabel: "total energy", YLabel: "probability density", XDimension: units.Energy, YDimension: -units.Energy,
		Caption: "One curve for each rung. Neighbors exchange where their curves overlap."}
	axis := replica.Axis{Variable: replica.Energy}
	if s.Ensemble == replica.MuVT {
		axis.Variable, p.XLabel, p.XDimension, p.YDimension = replica.Particles, "number of particles N", units.None, units.None
	}
	for rung := range r.Rungs {
		series := s.Histogram(rung, len(r.Rungs), func(m domain.Macrostate) float64 { return axis.Value(&m) })
		series.Color, series.Label, series.YError = min(rung, 5), fmt.Sprintf("T = %.4g", units.Temperature.Of(r.Rungs[rung].Temperature)), nil
		if len(r.Rungs) > 6 && rung > 0 && rung < len(r.Rungs)-1 { // only the ends are named, in colors of their own
			series.Color, series.Label = 1+rung%4, ""
		}
		p.Series = append(p.Series, series)
	}
	return p
}

func (r *Run) acceptance(exchanges result.Table) result.Plot {
	middles := floats.AddTo(make([]float64, len(r.Rungs)-1), exchanges.Column("temperature").Values, exchanges.Column("next_temperature").Values)
	floats.Scale(0.5, middles)
	ends := []float64{r.Rungs[0].Temperature, r.Rungs[len(r.Rungs)-1].Temperature}
	return result.Plot{
		Name: "acceptance", Title: "Acceptance along the ladder", XLabel: "temperature T", XDimension: units.Temperature, YLabel: "share of exchanges accepted",
		Caption: "Each point is a pair of neighboring rungs. A dip slows the round trips, and wants another rung.",
		Series: []result.Series{
			{Style: result.Dashed, Color: 1, Label: "least allowed", X: ends, Y: []float64{poorAcceptance, poorAcceptance}},
			{Style: result.Points, X: middles, Y: exchanges.Column("acceptance").Values},
		},
	}
}
