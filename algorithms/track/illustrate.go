package track

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/binodal/binodal/algorithms/internal/coexist"
	"github.com/binodal/binodal/algorithms/internal/scheduler"
	"github.com/binodal/binodal/algorithms/multicanonical"
	"github.com/binodal/binodal/algorithms/reweight"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
)

// curve fills in between the temperatures that show coexistence, as far as their
// histograms reach.
func (r *Run) curve() result.Table {
	const steps = 4
	points := r.Scheduler.Assessments(scheduler.Members(r.Points), scheduler.Balanced(nil, "ln_activity"))
	key := result.Temperature().Column(nil)
	var rows []result.Findings
	add := func(temperature float64, f result.Findings) {
		if len(f.Results) > 0 {
			f.Omit(multicanonical.ApparentTension)
			key.Values, rows = append(key.Values, temperature), append(rows, f)
		}
	}
	order := r.ascending()
	for k, i := range order {
		add(r.Values[i], points[i].Findings)
		if k+1 == len(order) || len(points[i].Results) == 0 {
			continue
		}
		next := order[k+1]
		sources := slices.Concat(r.Points[i].Sources(), r.Points[next].Sources())
		sources[0].Internal = r.Internal
		density, err := reweight.Combine(sources...)
		for step := 1.0; step < steps && err == nil; step++ {
			temperature := scalar.Round(r.Values[i]+(r.Values[next]-r.Values[i])*step/steps, 12)
			add(temperature, density.Coexistence(temperature).Findings)
		}
	}
	return result.Tabulate("curve", "The curve, reweighted between the temperatures", key, rows)
}

// Illustrate adds what only the output files need.
func (r *Run) Illustrate(f *result.Findings) {
	if sampled := f.Table("coexistence"); len(sampled.Columns) > 1 {
		curve := r.curve()
		f.Tables = append(f.Tables, curve)
		f.Plots = append(f.Plots, coexist.Diagram(sampled, curve)...)
	}
	plot := result.Plot{
		Name: "distribution", Title: "Distribution of the number of particles", XLabel: "number of particles N", YLabel: "ln Π(N)",
		Caption: "Each curve is at the activity of coexistence or, above the critical point, where it is widest.",
	}
	key := result.Temperature().Column(nil)
	var distributions, windows []result.Table
	for i, point := range r.Points {
		var own result.Findings
		point.Illustrate(&own)
		if len(own.Tables) == 0 {
			continue
		}
		series := own.Plots[0].Series[0]
		series.Label, series.Color = result.Temperature().Is(r.Values[i]), i
		plot.Series, key.Values = append(plot.Series, series), append(key.Values, r.Values[i])
		distributions, windows = append(distributions, own.Table("distribution")), append(windows, own.Table("windows"))
		for _, array := range own.Arrays {
			array.Path = fmt.Sprintf("T=%g/%s", units.Temperature.Of(r.Values[i]), array.Path)
			f.Arrays = append(f.Arrays, array)
		}
	}
	if len(plot.Series) > 0 {
		f.Plots = slices.Insert(f.Plots, min(1, len(f.Plots)), plot)
		f.Tables = append(f.Tables, result.Stack(plot.Title, key, distributions), result.Stack("Windows", key, windows))
	}
}
