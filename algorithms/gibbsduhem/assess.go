package gibbsduhem

import (
	"fmt"
	"slices"

	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
)

// Assess returns the line so far.
func (r *Run) Assess(goal result.Precision) result.Assessment {
	if r.Check.bars() {
		return r.Check.assess()
	}
	nodes := r.assessments()
	a := r.Scheduler.Summarize(nodes, len(nodes), func(i int) string { return r.label(r.Nodes[i].X) })
	if first := &r.Nodes[0].Pair; first.Lost != "" {
		a.Abandon(fmt.Sprintf("at the first point %s, so there are no results: both phases must last there, relax, and differ in density", first.Lost))
		return a
	}
	maturity := a.Progress
	a.Verdict = result.Sound
	if slices.ContainsFunc(nodes, func(n result.Assessment) bool { return n.Verdict == result.Immature }) {
		a.Verdict = result.Immature
	}
	l := r.solve()
	rows := l.wanted()
	key, findings := r.key().Column(nil), make([]result.Findings, len(rows))
	for i, cells := range rows {
		key.Values, findings[i].Results = append(key.Values, r.Values[l.points[cells[0].row].Wanted]), results(cells)
	}
	a.Tables = []result.Table{result.Tabulate("coexistence", "Coexistence at each "+key.Name, key, findings)}
	r.Check.report(&a, r.Origin)

	// Progress counts the cells that sampling can help, and the values within reach.
	shortfall, short := 1e-9, false
	for _, c := range slices.Concat(rows...) {
		if ratio := c.shortfall(goal, c.estimate().Error); ratio <= 1 || r.Improvable || !c.exhausted(goal) {
			shortfall = max(shortfall, ratio)
		} else if !short {
			short, a.Warnings = true, append(a.Warnings, fmt.Sprintf("the error of the first point alone leaves %.2g in %s at %s, "+
				"which is about all that its precision allows: start from a better one", c.Dimension.Of(c.start), c.Name, r.label(l.points[c.row].X)))
		}
	}
	reachable := 0
	for _, value := range r.Values {
		if r.reached(r.x(value)) {
			reachable++
		}
	}
	a.Progress = 1 / (shortfall * shortfall)
	if a.Verdict == result.Immature {
		a.Progress = min(a.Progress, maturity)
	}
	switch missing := reachable - len(rows); {
	case missing > 0 && len(r.Nodes) >= mostNodes && a.Verdict == result.Sound:
		short, a.Warnings = true, append(a.Warnings, fmt.Sprintf("the line has the most nodes allowed, %d, and ends short of %d of the values: "+
			"start again from its last point", mostNodes, missing))
	case missing > 0:
		a.Progress = min(a.Progress, 1) * float64(len(rows)) / float64(reachable)
		a.Unfinished(fmt.Sprintf("the run stopped with %d of the %d values still to reach", missing, len(r.Values)))
	}
	for _, n := range r.Nodes {
		if n.Pair.Lost != "" {
			short, a.Warnings = true, append(a.Warnings, fmt.Sprintf("at %s and P = %.4g %s, so the line stops short of there. "+
				"It may have passed a triple point or come close to a critical one", r.label(n.X), units.Pressure.Of(n.Pair.Fields.Pressure), n.Pair.Lost))
		}
	}
	switch {
	case short && (a.Settled() && len(goal) > 0 || reachable == 0):
		a.Verdict = result.Hopeless
	case len(goal) == 0:
		a.Progress = 0
	}
	return a
}

// inherited is the worst ratio to its target of an error that comes from the origin.
func (r *Run) inherited(goal result.Precision) (worst float64) {
	for _, c := range slices.Concat(r.solve().wanted()...) {
		worst = max(worst, c.shortfall(goal, c.start))
	}
	return worst
}
