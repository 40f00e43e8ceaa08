package binary

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
)

func declare(name string, d units.Dimension, meaning string, of func(k tie) float64) formula {
	return formula{Quantity: result.Declare(name, d, meaning), of: of}
}

func (q *Request) fieldOf(prefix, meaning string) formula {
	return declare(prefix+q.field().Name, q.field().Dimension, meaning, func(k tie) float64 { return math.Exp(k.y) })
}

func fractionAt(name, meaning string, i int) formula {
	return declare(name, units.None, meaning, func(k tie) float64 { return k.state(i).X })
}

func volatility() formula {
	return declare("relative_volatility", units.None, "", func(k tie) float64 { return math.Exp(k.ends[1].t - k.ends[0].t) })
}

// densities are those of the two ends of a tie, which have some names.
func (c *chart) densities(names ...string) (list []formula) {
	for i, name := range names {
		own := declare("density_"+name, units.Density, "", func(k tie) float64 { return c.densityAt(k, i) })
		own.direct = func(k tie) term { return term{k.ends[i].phase, density, k.state(i), value()} }
		list = append(list, own)
		if len(c.Masses) > 0 {
			own.Name, own.Dimension = "mass_"+own.Name, units.MassDensity
			own.of = func(k tie) float64 { return c.densityAt(k, i) * (c.Masses[1] + k.state(i).X*(c.Masses[0]-c.Masses[1])) }
			list = append(list, own)
		}
	}
	return list
}

// bubbleColumns follow the composition of the liquid.
func (c *chart) bubbleColumns() []formula {
	return append([]formula{c.fieldOf("", ""), fractionAt(c.fractionName()+"_vapor", "", 1), volatility()}, c.densities("liquid", "vapor")...)
}

// splitColumns follow the field.
func (c *chart) splitColumns() []formula {
	return append([]formula{fractionAt(c.fractionName()+"_poor", "", 0), fractionAt(c.fractionName()+"_rich", "", 1)}, c.densities("poor", "rich")...)
}

func (q *Request) azeotrope() []formula {
	const meaning = "where the liquid boils unchanged"
	return []formula{q.fieldOf("azeotrope_", meaning), fractionAt("azeotrope_"+q.fractionName(), meaning, 0)}
}

func (q *Request) threePhases() []formula {
	name := "three_phase_" + q.fractionName()
	return []formula{
		q.fieldOf("three_phase_", "where two liquids boil together"), fractionAt(name+"_poor", "in the liquid that has less of it", 0),
		fractionAt(name+"_rich", "in the one that has more", 1), fractionAt(name+"_vapor", "in their vapor", 2),
	}
}

// henry is for the tie of the other species alone.
func (c *chart) henry(species int) formula {
	direct := func(k tie) term { return term{liquid, gibbsEnergy, k.state(0), potential(species, k.state(0).X)} }
	meaning := fmt.Sprintf("fugacity over mole fraction, for a trace of %s in boiling %s", c.Species[species], c.Species[1-species])
	return formula{result.Declare("henry_constant_"+strings.ToLower(c.Species[species]), units.Pressure, meaning), func(k tie) float64 {
		return math.Exp(c.surfaces[liquid].at(gibbsEnergy, k.state(0), direct(k).gauge)) / c.fields(k.y).Beta
	}, direct}
}

// Quantities lists the results that may have a precision.
func (q *Request) Quantities() (list []result.Quantity) {
	c := &chart{Run: &Run{Request: *q}}
	for _, f := range slices.Concat(c.bubbleColumns(), c.splitColumns(), q.azeotrope(), q.threePhases(), []formula{c.henry(0), c.henry(1)}) {
		list = append(list, f.Quantity)
	}
	return list
}

// Precision is the usual goal.
func (q *Request) Precision() result.Precision {
	if q.isobaric() {
		return result.Precision{{Name: "temperature", Value: 1e-3, Relative: true}}
	}
	return result.Precision{{Name: "pressure", Value: 1e-2, Relative: true}}
}

// results are the cells of a chart. A row begins with the value at which it lies.
type results struct {
	headline        []cell
	bubbles, splits [][]cell
	missed          []bubble // that were wanted, and have no row
}

func exact(q result.Quantity, value float64) cell {
	return cell{Parts: result.Parts{Quantity: q.Is(result.Estimate{Value: value})}}
}

func (c *chart) cells(k tie, formulas ...formula) (list []cell) {
	for _, f := range formulas {
		list = append(list, c.cell(k, f))
	}
	return list
}

// distinct reports whether the two liquids of a tie are supported, and clearly differ.
func (c *chart) distinct(k tie) bool {
	width := c.cell(k, formula{of: func(k tie) float64 { return k.ends[1].t - k.ends[0].t }})
	return c.supports(k) && width.Value > 2*significant*width.Error
}

func (c *chart) results() *results {
	if c.found != nil {
		return c.found
	}
	r := new(results)
	if c.found = r; len(c.scan) == 0 || c.refutation() != "" {
		return r
	}
	for _, x := range c.Fractions {
		b := c.bubble(x)
		if !b.stable() || !c.supports(b.tie) || c.splits(x, x) {
			r.missed = append(r.missed, b)
			continue
		}
		row := append([]cell{exact(result.Declare(c.fractionName()+"_liquid", units.None, ""), x)}, c.cells(b.tie, c.bubbleColumns()...)...)
		if x == 0 || x == 1 {
			row[2] = exact(row[2].Quantity, x)
		}
		r.bubbles = append(r.bubbles, row)
	}
	if len(c.azeotropes) > 0 {
		r.headline = c.cells(c.azeotropes[0], c.azeotrope()...)
	}
	if i := slices.IndexFunc(c.threes, c.distinct); i >= 0 {
		r.headline = append(r.headline, c.cells(c.threes[i], c.threePhases()...)...)
		for _, k := range c.gaps[i][min(1, len(c.gaps[i])):] {
			if c.distinct(k) {
				r.splits = append(r.splits, append([]cell{exact(c.fieldOf("", "").Quantity, math.Exp(k.y))}, c.cells(k, c.splitColumns()...)...))
			}
		}
	}
	for species, b := range []bubble{c.scan[0], c.scan[len(c.scan)-1]} {
		if b.stable() && c.supports(b.tie) {
			r.headline = append(r.headline, c.cell(b.tie, c.henry(species)))
		}
	}
	return r
}

// table has a first column that is exact.
func table(name, title string, rows [][]cell) result.Table {
	var own []result.Findings
	for _, row := range rows {
		own = append(own, result.Findings{Results: quantities(row[1:])})
	}
	key := result.ExactColumn(rows[0][0].Name, len(rows), func(i int) float64 { return rows[i][0].Value })
	return result.Tabulate(name, title, key.Of(rows[0][0].Dimension), own)
}

// quantities leaves out any that is within a few errors of zero, since all must be above it.
func quantities(cells []cell) (list []result.Quantity) {
	for _, found := range cells {
		if found.Valid() && found.Error <= found.Value/2 {
			list = append(list, found.Quantity)
		}
	}
	return list
}

// findings are the numbers, without any warnings.
func (c *chart) findings() (f result.Findings) {
	r := c.results()
	f.Results = quantities(r.headline)
	var budget []result.Parts
	for _, found := range r.headline {
		if f.Result(found.Name).Valid() {
			budget = append(budget, found.Parts)
		}
	}
	if len(r.bubbles) > 0 {
		f.Tables = append(f.Tables, table("vapor_liquid", "Each liquid, and the vapor that it coexists with", r.bubbles))
	}
	if len(r.splits) > 0 {
		f.Tables = append(f.Tables, table("liquid_liquid", "The two liquids", r.splits))
	}
	for _, row := range r.bubbles {
		parts := row[1].Parts
		parts.Name = fmt.Sprintf("vapor_liquid[%s=%g].%s", row[0].Name, row[0].Value, parts.Name)
		budget = append(budget, parts)
	}
	if len(budget) > 0 {
		f.Tables = append(f.Tables, result.BudgetTable(budget))
	}
	return f
}
