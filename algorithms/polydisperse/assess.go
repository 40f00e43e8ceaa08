package polydisperse

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/observe"
	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/algorithms/internal/thermo"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
)

// Quantities lists the results.
func Quantities() []result.Quantity {
	return append([]result.Quantity{
		result.Declare("pressure", units.Pressure, "at the target distribution"),
		result.Declare("energy", units.Energy, "potential energy per particle, at the target distribution"),
		result.Declare("density", units.Density, "number density in the second half of the run, under the μ(σ) of the first"),
	}, observe.Moments()...)
}

// estimate returns the results, and then ρ(σ) in each bin. Pressure and energy are
// those at the target, under a fit to all the data. That fit would make the rest the
// target's own. So they are measured in the second half of the data, under a fit to
// the first, which makes them a test of it.
func (r *Run) estimate() block.Spread {
	var blocks [][]float64
	halves := r.Sampler.Halves()
	size := len(halves[0][0])
	for k, half := range halves {
		for _, sums := range half {
			own := make([]float64, 2*size)
			copy(own[k*size:], sums)
			blocks = append(blocks, own)
		}
	}
	return block.Jackknife(blocks, func(sums []float64) []float64 {
		whole := newResponse(block.Sum([][]float64{sums[:size], sums[size:]}))
		first, second := response{newResponse(sums[:size]).mean, whole.covariance}, response{newResponse(sums[size:]).mean, whole.covariance}
		change, _ := whole.change()
		early, _ := first.change()
		target, given, particles := whole.after(change), second.after(early), r.Density*r.Volume
		values := []float64{target[pressure], target[energy] / particles, (particles + given[moments]) / r.Volume}
		return append(values, r.diameters().Values(given[sizes:], 1)...)
	})
}

// target is the mean of the target ρ(σ) in a bin.
func (r *Run) target(bin int) float64 {
	d, lnDensity := r.diameters(), between(&r.Target, r.Target.LnActivities)
	return quad.Fixed(func(u float64) float64 { return math.Exp(lnDensity(d.Smallest + (float64(bin)+u)*d.Width())) }, 0, 1, 32, nil, 0)
}

// Assess returns the averages so far.
func (r *Run) Assess(goal result.Precision) result.Assessment {
	a, _ := r.Sampler.Begin()
	judged, near := r.settled()
	switch {
	case a.Verdict == result.Hopeless:
		return a
	case !judged && r.Sampler.Producing && r.Sampler.Overdue():
		a.Abandon("the particles come and go too seldom to adapt μ(σ), so there are no results: the target is too dense or too cold")
		return a
	case judged && !near && r.Rounds >= mostRounds:
		a.Abandon(fmt.Sprintf("no μ(σ) gave the target in %d rounds, so there are no results: the target may lie inside a region of two phases, "+
			"or be too dense for insertions", mostRounds))
		return a
	case !judged || !near:
		a = result.Assessment{Stage: "adapting μ(σ)"}
		a.Unfinished("the run stopped before μ(σ) gave the target, so there are no results")
		return a
	}
	spread, n := r.estimate(), len(Quantities())
	var unseen []string
	a.Results, unseen = r.Sampler.Supported(Quantities(), spread, sampler.Evidence{State: thermo.State{Sums: block.Sum(r.Sampler.Pooled()), Beta: r.Beta}})
	a.Measure(goal)
	r.Sampler.LeaveOut(&a, unseen, goal)
	block.Judge(&a, len(r.Sampler.Series.Blocks), spread.Correlations[:n])
	r.judgeMatch(&a, spread.Estimates[n:])
	r.Sampler.Judge(&a, r.Sampler.Chained(0, 1), false)
	if len(a.Results) > 0 {
		r.Sampler.Compare(&a, 0, 1, nil, "the target may lie inside a region of two phases")
	}
	return a
}

// judgeMatch compares all of ρ(σ) with the target, of which the fit sees only the
// moments. A bin that holds less than a tenth of a particle is too rough to judge.
func (r *Run) judgeMatch(a *result.Assessment, densities []result.Estimate) {
	var misfit, bins, worst float64
	for bin, e := range densities {
		if target := r.target(bin); e.Error > 0 && target*r.diameters().Width()*r.Volume > 0.1 {
			z := (e.Value - target) / e.Error
			misfit, bins, worst = misfit+z*z, bins+1, max(worst, math.Abs(e.Value/target-1))
		}
	}
	if misfit > 1.1*bins+6*math.Sqrt(2*bins) {
		a.Warnings = append(a.Warnings, fmt.Sprintf("ρ(σ) misses the target by up to %.2g%% (χ² = %.0f for %.0f bins): "+
			"the excess chemical potential may not be a polynomial of degree %d", 100*worst, misfit, bins, terms-1))
	}
}

// Describe says how the numbers were obtained.
func (r *Run) Describe() (title, method string) {
	return "A fluid of fixed polydispersity", "Independent grand canonical walkers inserted, removed and resized particles. " +
		"The chemical potential μ(σ) was adapted in rounds, by minimizing the distance from the target distribution under histogram " +
		"reweighting, until the last change was small enough to make from the fluctuations alone. " +
		"Each error is one standard error, from a jackknife over blocks of time."
}

// Illustrate adds what only the output files need.
func (r *Run) Illustrate(f *result.Findings) {
	if len(f.Results) == 0 {
		return
	}
	d := r.diameters()
	table, plot := d.Distribution(r.estimate().Estimates[len(Quantities()):])
	target := result.ExactColumn("target", observe.Bins, r.target).Of(plot.YDimension)
	table.Columns = append(table.Columns, target)
	plot.Series = slices.Insert(plot.Series, 0, result.Series{Label: "target", Style: result.Dashed, Color: 1, X: table.Columns[0].Values, Y: target.Values})

	x := floats.Span(make([]float64, observe.Bins+1), d.Smallest, d.Largest)
	spread := block.Jackknife(r.Sampler.Chained(0, 1), func(sums []float64) (values []float64) {
		change, _ := newResponse(sums).change()
		whole, ideal := between(&r.Target, r.lnActivities(change)), between(&r.Target, r.Target.LnActivities)
		for _, diameter := range x {
			values = append(values, whole(diameter))
		}
		for _, diameter := range x {
			values = append(values, whole(diameter)-ideal(diameter))
		}
		return values
	}).Estimates
	whole, excess := result.NewColumn("ln_activity", spread[:len(x)]), result.NewColumn("excess", spread[len(x):])
	f.Tables = append(f.Tables, table, result.Table{
		Name: "activities", Title: "The chemical potential βμ(σ)", Columns: []result.Column{{Name: "diameter", Values: x, Dimension: units.Length}, whole, excess},
	}, r.Sampler.MoveTable())
	f.Plots = append(f.Plots, plot, result.Plot{
		Name: "activities", Title: "Chemical potential", XLabel: "diameter σ", YLabel: "βμ(σ)", XDimension: units.Length,
		Caption: "The chemical potential that gives the target, and its excess over ln ρ(σ), with one standard error.",
		Series: []result.Series{
			{Label: "whole", Style: result.Line, X: x, Y: whole.Values, YError: whole.Errors},
			{Label: "excess", Style: result.Line, Color: 1, X: x, Y: excess.Values, YError: excess.Errors},
		},
	})
}
