package binary

import (
	"cmp"
	"math"
	"slices"
)

// A Phase is one end of a tie line.
type Phase struct {
	Fraction, Density float64 `store:"fraction,density"`
}

// Searched reports whether the chart is whole, however rough.
func (r *Run) Searched() bool { return r.Whole && !r.Searching }

// TieLines returns those at one value of the field that is not given, each from its thinner end. It reports whether
// there can be no others: the chart reaches every composition, and that value is clearly none at which a line begins or ends.
func (r *Run) TieLines(level float64) (lines [][2]Phase, all bool) {
	c, y := r.chart(), math.Log(level)
	add := func(k tie) {
		k.rule = func(k tie) float64 { return k.y - y }
		if k, found := c.solve(k); found && k.ends[0] != k.ends[1] {
			line := [2]Phase{{k.state(1).X, c.densityAt(k, 1)}, {k.state(0).X, c.densityAt(k, 0)}}
			slices.SortFunc(line[:], func(a, b Phase) int { return cmp.Compare(a.Density, b.Density) })
			lines = append(lines, line)
		}
	}
	for _, line := range c.lines() {
		for i := 1; i < len(line); i++ {
			if line[i-1].y < y != (line[i].y < y) {
				add(line[i])
			}
		}
	}
	for _, k := range c.threes {
		if (y-k.y)/c.condensing() > 0 && c.distinct(k) {
			add(tie{y: k.y, ends: k.ends[:2]})
		}
	}
	all = len(c.scan) > 0 && c.refutation() == "" && !slices.ContainsFunc(c.scan, func(b bubble) bool {
		if !b.stable() || !c.supports(b.tie) {
			return !c.splits(b.x, b.x)
		}
		e := c.cell(b.tie, c.fieldOf("", ""))
		return math.Abs(e.Value-level) < significant*e.Error
	})
	return lines, all
}
