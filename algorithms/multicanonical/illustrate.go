package multicanonical

import (
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/internal/coexist"
	"github.com/binodal/binodal/algorithms/internal/flat"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

// shown returns the view in which the distribution is worth showing, and says in words what that is.
func (r *Run) shown(at view) (view, string) {
	ratio, balanced := r.Sampler.Spec.Ratio, r.balanced(at)
	split, two := balanced.whole.Split(ratio)
	tilt, where := func(flat.Profile) float64 { return 0 }, "at the state given"
	switch {
	case r.Sampler.Spec.Seek && two && split.Barrier > r.criticalBarrier():
		at, where = balanced, "at coexistence"
		tilt = func(p flat.Profile) float64 {
			if s, two := p.Split(ratio); two {
				return s.Tilt
			}
			return math.NaN()
		}
	case r.Sampler.Spec.Seek && !r.Options.Stated:
		widest := at.whole.Widest()
		tilt, where = func(flat.Profile) float64 { return widest }, "where it is widest"
	}
	return at.through(func(p flat.Profile) flat.Profile {
		p.Distribution = p.Tilted(tilt(p))
		return p
	}), where
}

// distributionTables returns ln Π if there is a temperature, and for the energy
// also the density of states. Bins that no configuration has are left out.
func (r *Run) distributionTables() []result.Table {
	v, at := r.variable(), r.sampled()
	whole := at.whole
	var bins []int
	for bin, lnP := range whole.LnP {
		if !math.IsInf(lnP, -1) {
			bins = append(bins, bin)
		}
	}
	column := func(name string, at view, values func(flat.Profile) []float64) result.Column {
		all := at.run(values).Estimates
		estimates := make([]result.Estimate, len(bins))
		for row, bin := range bins {
			estimates[row] = all[bin]
		}
		return result.NewColumn(name, estimates)
	}
	key := result.ExactColumn(v.column, len(bins), func(row int) float64 { return whole.X[bins[row]] }).Of(v.dimension)

	var tables []result.Table
	if r.Sampler.Setup.Fields.Beta > 0 {
		shown, where := r.shown(at)
		if r.Options.Joint {
			where += ", for " + result.Temperature().Is(1/at.fields.Beta)
		}
		t := result.Table{Name: "distribution", Title: "Distribution of the " + v.noun + " " + where, Columns: []result.Column{key}}
		if v.density != nil {
			t.Columns = append(t.Columns, result.Column{Name: "density", Values: apply(key.Values, v.density), Dimension: units.Density})
		}
		t.Columns = append(t.Columns, column("ln_probability", shown, func(p flat.Profile) []float64 { return p.LnP }))
		if r.Options.Variable != replica.Energy {
			t.Columns = append(t.Columns, column("total_energy", at, func(p flat.Profile) []float64 { return p.Energy }).Of(units.Energy))
		}
		tables = append(tables, t)
	}
	if r.Options.Variable == replica.Energy {
		total := r.System.States > 0 && r.Sampler.Holds(whole.Tilted(r.Sampler.Setup.Fields.Beta), r.System.Ends)
		tables = append(tables, result.Table{Name: "density_of_states", Title: "Density of states", Columns: []result.Column{
			key, column("ln_g", at, func(p flat.Profile) []float64 { return r.lnStates(p, total) }),
		}})
	}
	return tables
}

// Illustrate adds what only the output files need.
func (r *Run) Illustrate(f *result.Findings) {
	if _, ready := r.Sampler.Begin(); !ready {
		return
	}
	if len(f.Table("distribution").Columns)+len(f.Table("density_of_states").Columns) == 0 {
		f.Tables = append(f.Tables, r.distributionTables()...)
	}
	v := r.variable()
	if t := f.Table("coexistence"); t.Column("density_vapor").Name != "" {
		f.Plots = append(f.Plots, coexist.Diagram(t, result.Table{})...)
	}
	if t := f.Table("distribution"); t.Name != "" {
		x, lnP := t.Columns[0].Values, t.Column("ln_probability")
		linear := coexist.Distribution{LnP: lnP.Values}.Probabilities()
		f.Plots = append(f.Plots, result.Plot{
			Name: "distribution", Title: t.Title, XLabel: v.label, XDimension: v.dimension, YLabel: "ln Π(" + v.symbol + ")", LogX: r.Options.Variable == replica.BoxVolume,
			Caption: "The band is one standard error, and is mostly thinner than the line.",
			Series:  []result.Series{{Style: result.Line, X: x, Y: lnP.Values, YError: lnP.Errors}},
		}, result.Plot{
			Name: "probability", Title: "The distribution on a linear scale", XLabel: v.label, XDimension: v.dimension, YLabel: "Π(" + v.symbol + ")",
			LogX: r.Options.Variable == replica.BoxVolume, Series: []result.Series{{Style: result.Line, X: x, Y: linear}},
		})
	}
	if t := f.Table("density_of_states"); t.Name != "" {
		lnG := t.Column("ln_g")
		f.Plots = append(f.Plots, result.Plot{
			Name: "density_of_states", Title: t.Title, XLabel: v.label, XDimension: v.dimension, YLabel: "ln g(E)",
			Series: []result.Series{{Style: result.Line, X: t.Columns[0].Values, Y: lnG.Values, YError: lnG.Errors}},
		})
	}
	f.Tables = append(f.Tables, r.Sampler.WindowTable())
	f.Arrays = slices.Concat(f.Arrays, r.Sampler.Arrays())
}
