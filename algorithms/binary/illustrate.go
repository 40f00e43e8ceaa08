package binary

import (
	"math"
	"slices"

	"github.com/binodal/binodal/internal/result"
)

// The colors of the plots.
const (
	liquidColor = iota
	vaporColor
	splitColor
	_
	gray
)

// Illustrate adds what only the output files need.
func (r *Run) Illustrate(f *result.Findings) {
	c := r.chart()
	if rows := f.Table("vapor_liquid"); rows.Name != "" {
		f.Plots = append(f.Plots, c.diagram(f), c.compositions(rows))
	}
	for _, t := range []result.Table{c.checkTable(), c.nodeTable()} {
		if len(t.Columns[0].Values) > 0 {
			f.Tables = append(f.Tables, t)
		}
	}
}

// lines are the stretches of bubble points that are supported. They run up to any three phases.
func (c *chart) lines() (lines [][]tie) {
	var line []tie
	threes := slices.DeleteFunc(slices.Clone(c.threes), func(k tie) bool { return !c.distinct(k) })
	for i, b := range c.scan {
		for _, k := range threes {
			for side := 0; side < 2 && i > 0; side++ {
				if x := k.state(side).X; c.scan[i-1].x < x && x <= b.x {
					if line = append(line, tie{y: k.y, ends: []end{k.ends[side], k.ends[2]}}); side == 0 {
						lines, line = append(lines, line), nil
					}
				}
			}
		}
		if b.stable() && c.supports(b.tie) {
			line = append(line, b.tie)
		} else if len(line) > 0 {
			lines, line = append(lines, line), nil
		}
	}
	return append(lines, line)
}

// trace is one end of some ties against their field.
func trace(line []tie, i, color int) result.Series {
	s := result.Series{Style: result.Line, Color: color}
	for _, k := range line {
		s.X, s.Y = append(s.X, k.state(i).X), append(s.Y, math.Exp(k.y))
	}
	return s
}

func (c *chart) diagram(f *result.Findings) result.Plot {
	field, rows := c.field(), f.Table("vapor_liquid")
	x, y, level := rows.Columns[0], rows.Column(c.fractionName()+"_vapor"), rows.Column(field.Name)
	p := result.Plot{
		Name: "diagram", Title: "Phase diagram", XLabel: "mole fraction of " + c.Species[0], YLabel: field.Label(), YDimension: field.Dimension,
		Caption: "Bubble and dew lines. Symbols are the rows of the tables, with one standard error, and dashes join those that coexist.",
	}
	for row := range min(len(y.Values), len(level.Values)) {
		p.Series = append(p.Series, result.Series{Style: result.Dashed, Color: gray, X: []float64{x.Values[row], y.Values[row]}, Y: slices.Repeat(level.Values[row:row+1], 2)})
	}
	for _, line := range c.lines() {
		p.Series = append(p.Series, trace(line, 0, liquidColor), trace(line, 1, vaporColor))
	}
	if i := slices.IndexFunc(c.threes, c.distinct); i >= 0 {
		three, gap := c.threes[i], slices.DeleteFunc(slices.Clone(c.gaps[i]), func(k tie) bool { return !c.distinct(k) })
		xs := []float64{three.state(0).X, three.state(1).X, three.state(2).X}
		p.Series = append(p.Series, trace(gap, 0, splitColor), trace(gap, 1, splitColor),
			result.Series{Label: "two liquids", Style: result.Line, Color: splitColor, X: slices.Sorted(slices.Values(xs)), Y: slices.Repeat([]float64{math.Exp(three.y)}, 3)})
	}
	if len(y.Values) > 0 && len(level.Values) > 0 {
		p.Series = append(p.Series, result.Series{Label: "liquid", Color: liquidColor, X: x.Values, Y: level.Values, YError: level.Errors},
			result.Series{Label: "vapor", Color: vaporColor, X: y.Values, XError: y.Errors, Y: level.Values, YError: level.Errors})
	}
	if at := f.Result("azeotrope_" + c.fractionName()); at.Valid() {
		p.Series = append(p.Series, result.Series{Label: "azeotrope", Color: gray, X: []float64{at.Value}, XError: []float64{at.Error}, Y: []float64{math.Exp(c.azeotropes[0].y)}})
	}
	return p
}

func (c *chart) compositions(rows result.Table) result.Plot {
	y := rows.Column(c.fractionName() + "_vapor")
	p := result.Plot{
		Name: "compositions", Title: "The vapor against the liquid", XLabel: "mole fraction of " + c.Species[0] + " in the liquid", YLabel: "in the vapor",
		Caption: "The line crosses the diagonal at an azeotrope.", Series: []result.Series{{Style: result.Dashed, Color: gray, X: []float64{0, 1}, Y: []float64{0, 1}}},
	}
	for _, line := range c.lines() {
		s := trace(line, 0, liquidColor)
		s.Y = trace(line, 1, 0).X
		p.Series = append(p.Series, s)
	}
	p.Series = append(p.Series, result.Series{X: rows.Columns[0].Values[:len(y.Values)], Y: y.Values, YError: y.Errors})
	return p
}

// stateColumns are those of so many rows.
func (c *chart) stateColumns(rows int, of func(row int) (phase, state)) []result.Column {
	names, xs, levels := make([]string, rows), make([]float64, rows), make([]float64, rows)
	for row := range rows {
		p, at := of(row)
		names[row], xs[row], levels[row] = p.String(), at.X, math.Exp(at.Y)
	}
	return []result.Column{result.TextColumn("phase", names), {Name: c.fractionName(), Values: xs}, c.field().Column(levels)}
}

func (c *chart) checkTable() result.Table {
	checks := slices.DeleteFunc(c.checks(), func(k check) bool { return k.miss.Error > 1 }) // which nothing else ties down
	var misses []result.Estimate
	for _, k := range checks {
		misses = append(misses, k.miss)
	}
	columns := c.stateColumns(len(checks), func(row int) (phase, state) { return checks[row].phase, checks[row].at })
	return result.Table{Name: "checks", Title: "The Gibbs–Duhem test: ln z by test particles, less that by all the other samples", Columns: append(columns, result.NewColumn("mismatch", misses))}
}

func (c *chart) nodeTable() result.Table {
	n, losses := len(c.Nodes), []string{}
	for _, own := range c.Nodes {
		losses = append(losses, own.Lost)
	}
	columns := c.stateColumns(n, func(row int) (phase, state) {
		if own := c.Nodes[row]; own.held() {
			return own.Phase, c.measure(own).at
		}
		return c.Nodes[row].Phase, c.Nodes[row].At
	})
	return result.Table{Name: "nodes", Title: "The states that were sampled", Columns: append(columns,
		result.ExactColumn("particles", n, func(row int) float64 { return float64(c.Nodes[row].Particles) }),
		result.ExactColumn("trials", n, func(row int) float64 { return float64(c.Nodes[row].Trials) }), result.TextColumn("lost", losses))}
}
