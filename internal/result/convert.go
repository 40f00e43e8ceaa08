package result

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/internal/units"
)

// Scaled is the estimate times a positive factor.
func (e Estimate) Scaled(factor float64) Estimate {
	return Estimate{e.Value * factor, e.Error * factor}
}

// WithTwins returns some quantities with each density followed by its twin, if the particles have a mass.
func WithTwins(quantities []Quantity, mass float64) (list []Quantity) {
	for _, q := range quantities {
		list = append(list, q)
		if twin := strings.Replace(q.Name, "density", "mass_density", 1); q.Dimension == units.Density && mass > 0 && twin != q.Name {
			list = append(list, Declare(twin, units.MassDensity, "the same, by mass").Is(q.Scaled(mass)))
		}
	}
	return list
}

// In returns a method's findings in the units of a job, and leaves the original as it is. A mass, if it is
// not 0, is that of every particle.
func (f Findings) In(u units.System, mass float64) Findings {
	out := Findings{Units: u, Results: WithTwins(f.Results, mass), Warnings: expanded(u, f.Warnings)}
	for i := range out.Results {
		q := &out.Results[i]
		q.Meaning, q.Unit = u.Expand(q.Meaning), u.Symbol(q.Dimension)
		if q.Error == 0 {
			q.Value = u.Exact(q.Dimension, q.Value)
		} else {
			q.Estimate = q.Scaled(u.Scale(q.Dimension))
		}
	}
	for _, t := range f.Tables {
		out.Tables = append(out.Tables, t.in(u, mass))
	}
	for _, p := range f.Plots {
		out.Plots = append(out.Plots, p.in(u, mass))
	}
	for _, a := range f.Arrays {
		a.Path, a.Values = u.Expand(a.Path), converted(u, a.Values, false, a.Dimensions...)
		out.Arrays = append(out.Arrays, a)
	}
	return out
}

func expanded(u units.System, texts []string) (list []string) {
	for _, text := range texts {
		list = append(list, u.Expand(text))
	}
	return list
}

// converted returns a copy of some values, which take some dimensions in turn.
func converted(u units.System, values []float64, exact bool, dimensions ...units.Dimension) []float64 {
	values = slices.Clone(values)
	for k, d := range dimensions {
		scale := u.Scale(d)
		for i := k; i < len(values) && scale != 1; i += len(dimensions) {
			if exact {
				values[i] = u.Exact(d, values[i])
			} else {
				values[i] *= scale
			}
		}
	}
	return values
}

func (t Table) in(u units.System, mass float64) Table {
	out := Table{Name: t.Name, Title: u.Expand(t.Title)}
	add := func(c Column, factor float64) {
		dimensions := c.ByRow
		if dimensions == nil {
			dimensions, c.Unit = []units.Dimension{c.Dimension}, u.Symbol(c.Dimension)
		}
		c.Values, c.Errors = converted(u, c.Values, c.Errors == nil, dimensions...), converted(u, c.Errors, false, dimensions...)
		c.Texts = expanded(u, c.Texts)
		floats.Scale(factor, c.Values)
		floats.Scale(factor, c.Errors)
		out.Columns = append(out.Columns, c)
	}
	for _, c := range t.Columns {
		for _, q := range WithTwins([]Quantity{{Name: c.Name, Dimension: c.Dimension, Estimate: Estimate{Value: 1}}}, mass) {
			c.Name, c.Dimension = q.Name, q.Dimension
			add(c, q.Value)
		}
	}
	return out
}

// in shows a density by mass, if the particles have one.
func (p Plot) in(u units.System, mass float64) Plot {
	weight := 1.0
	if p.XDimension == units.Density && mass > 0 {
		p.XDimension, weight = units.MassDensity, mass
	}
	p.Title, p.Caption = u.Expand(p.Title), u.Expand(p.Caption)
	p.XLabel, p.YLabel = Labeled(p.XLabel, u, p.XDimension), Labeled(p.YLabel, u, p.YDimension)
	p.Series, p.Regions = slices.Clone(p.Series), slices.Clone(p.Regions)
	for i := range p.Series {
		s := &p.Series[i]
		s.Label = u.Expand(s.Label)
		s.X, s.XError = converted(u, s.X, false, p.XDimension), converted(u, s.XError, false, p.XDimension)
		floats.Scale(weight, s.X)
		floats.Scale(weight, s.XError)
		s.Y, s.YError = converted(u, s.Y, false, p.YDimension), converted(u, s.YError, false, p.YDimension)
	}
	for i := range p.Regions {
		p.Regions[i].X *= weight * u.Scale(p.XDimension)
		p.Regions[i].Y *= u.Scale(p.YDimension)
	}
	return p
}

// Labeled adds the unit of a dimension to some words, if there is one that a reader needs.
func Labeled(words string, u units.System, d units.Dimension) string {
	if !u.Real() || d == units.None {
		return words
	}
	return words + " (" + u.Symbol(d) + ")"
}
