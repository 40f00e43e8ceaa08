package canonical

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

// Illustrate adds what only the output files need.
func (r *Run) Illustrate(f *result.Findings) {
	s := &r.Sampler
	if r.Contest != nil || !s.Producing || len(s.Series.Blocks) < 2 {
		return
	}
	if len(f.Results) > 0 {
		r.Observer.Illustrate(f, s.Chained(0, 1))
		f.Plots = append(f.Plots, r.distribution()...)
	}
	f.Plots = slices.Concat(f.Plots,
		r.trace(f, energy(), func(blocks [][]float64) []float64 {
			return floats.DivTo(make([]float64, len(blocks)), sampler.Means(blocks, replica.E), sampler.Means(blocks, replica.N))
		}),
		r.trace(f, density(), func(blocks [][]float64) []float64 { return sampler.Means(blocks, replica.Density) }),
		r.trace(f, result.Pressure(), func(blocks [][]float64) []float64 { return sampler.Means(blocks, replica.Pressure) }))
	f.Tables = append(f.Tables, s.MoveTable())
	f.Arrays = append(f.Arrays, s.Arrays()...)
}

// trace plots the block averages of a quantity, unless it is constant. If the
// run gave no mean, it shows each walker apart, which may tell why.
func (r *Run) trace(f *result.Findings, v result.Variable, means func(blocks [][]float64) []float64) []result.Plot {
	s, name := &r.Sampler, v.Name
	values := means(s.Pooled())
	if !(floats.Max(values)-floats.Min(values) > 1e-8*math.Abs(floats.Max(values))) {
		return nil
	}
	trials := make([]float64, len(values))
	for b := range trials {
		trials[b] = float64(s.Warming+int64(b+1)*s.UnitTrials<<s.Series.Level) * float64(len(s.Counts))
	}
	p := result.Plot{Name: name, Title: "Block averages of the " + name, XLabel: "trials", YLabel: v.Label(), YDimension: v.Dimension}
	if mean := f.Result(name); mean.Valid() {
		p.Caption = "The " + name + " in each block of the production run. The band is the mean with one standard error."
		p.Series = []result.Series{{Style: result.Points, X: trials, Y: values}, {
			Style: result.Line, Color: 1, X: []float64{trials[0], trials[len(trials)-1]},
			Y: []float64{mean.Value, mean.Value}, YError: []float64{mean.Error, mean.Error},
		}}
		return []result.Plot{p}
	}
	p.Caption = "The " + name + " of each walker in each block. These are not equilibrium averages: see the warnings."
	for i := range s.Counts {
		p.Series = append(p.Series, result.Series{Label: fmt.Sprint("walker ", i), Style: result.Line, Color: i, X: trials, Y: means(s.Of(i))})
	}
	return []result.Plot{p}
}

// distribution plots the probability of the macrovariable that marks the
// ensemble. A second peak or a shoulder there is the first sign of another phase.
func (r *Run) distribution() []result.Plot {
	v, value := density(), func(m domain.Macrostate) float64 { return float64(m.Particles) / m.Volume }
	if r.Sampler.Ensemble == replica.NVT {
		v, value = energy(), func(m domain.Macrostate) float64 { return m.Energy / float64(m.Particles) }
	}
	points := r.Sampler.Histogram(0, 1, value)
	if points.X == nil {
		return nil
	}
	points.Style = result.Points
	return []result.Plot{{
		Name: "distribution", Title: "Distribution of the " + v.Name, XLabel: v.Label(), YLabel: "probability density", XDimension: v.Dimension, YDimension: -v.Dimension,
		Caption: "How often each " + v.Name + " was sampled in equilibrium, with one standard error.",
		Series:  []result.Series{{Style: result.Line, X: points.X, Y: points.Y}, points},
	}}
}

func density() result.Variable {
	return result.Variable{Name: "density", Symbol: "ρ", Dimension: units.Density}
}
func energy() result.Variable {
	return result.Variable{Name: "energy", Symbol: "per particle U/N", Dimension: units.Energy}
}
