package binary

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/binodal/binodal/internal/result"
)

// Assess returns the diagram so far.
func (r *Run) Assess(goal result.Precision) result.Assessment {
	c := r.chart()
	a := result.Assessment{Findings: c.findings(), Verdict: result.Sound, Stage: "refining"}
	if !r.Whole || r.Searching {
		a.Stage = "searching"
		a.Unfinished("the run stopped before the diagram was whole, so a boundary may be missing or metastable")
		return a
	}
	var failures []string
	a.Warnings, failures = c.shortfalls()
	a.Warnings = append(failures, a.Warnings...)
	ratio := worst(c.demands(goal))
	if len(goal) > 0 {
		a.Progress = 1 / max(ratio*ratio, 1e-9)
	}
	if a.Settled() && len(failures) > 0 || !a.Settled() && !slices.ContainsFunc(r.Nodes, (*node).busy) {
		a.Verdict = result.Hopeless
	}
	return a
}

// A check is ln z by the test particles of a node, less what all the other data make of it. By the
// Gibbs–Duhem equation, those tie it to the test particles of every other node.
type check struct {
	phase phase
	at    state
	miss  result.Estimate
}

func (c *chart) checks() (list []check) {
	for _, s := range c.surfaces {
		if len(s.tested) == 0 {
			continue
		}
		misses, variances := s.fits[gibbsEnergy].Misses()
		for _, i := range slices.Sorted(maps.Keys(s.tested)) {
			list = append(list, check{s.phase, c.measure(s.tested[i]).at, result.Estimate{Value: misses[i], Error: math.Sqrt(variances[i])}})
		}
	}
	return list
}

// refutation says which check fails, if any does.
func (c *chart) refutation() string {
	const most = 5 // errors
	for _, k := range c.checks() {
		if math.Abs(k.miss.Value) > most*k.miss.Error {
			return fmt.Sprintf("at %s two routes to an activity in the %v differ by %v, so there are no results: it may be slow to come to equilibrium", c.worded(k.at), k.phase, k.miss)
		}
	}
	return ""
}

// shortfalls say why rows are missing: for a reason that lies in the mixture, or since the search failed.
func (c *chart) shortfalls() (reasons, failures []string) {
	switch why := c.refutation(); {
	case why != "":
		return nil, []string{why}
	case len(c.surfaces[liquid].held) == 0:
		return nil, []string{"no liquid was found, so there are no results: the mixture may have none here" + c.lastLoss()}
	case len(c.scan) == 0:
		return nil, []string{"test particles find no room in the liquid, so there are no results: try a warmer state"}
	}
	var split, critical, open []string
	for _, b := range c.results().missed {
		switch x := strconv.FormatFloat(b.x, 'g', 6, 64); {
		case slices.ContainsFunc(c.threes, func(k tie) bool { return k.state(0).X < b.x && b.x < k.state(1).X && c.distinct(k) }):
			split = append(split, x)
		case c.fades(b.x):
			critical = append(critical, x)
		default:
			open = append(open, x)
		}
	}
	say := func(list *[]string, fractions []string, why string) {
		if len(fractions) > 0 {
			*list = append(*list, fmt.Sprintf("there is no row at %s_liquid = %s, %s", c.fractionName(), strings.Join(fractions, ", "), why))
		}
	}
	say(&reasons, split, "since no liquid of that composition is stable: it splits into two")
	say(&reasons, critical, "since on the way there the liquid and the vapor grow too alike to be kept apart, as near a critical point; whether they still coexist is not known")
	say(&failures, open, "since the search did not get there; whether it has a coexistence is not known"+c.lastLoss())
	if len(c.azeotropes) > 1 || len(c.threes) > 1 {
		reasons = append(reasons, "there is more than one azeotrope or pair of liquids, and the results give only the first")
	}
	return reasons, failures
}

func (c *chart) lastLoss() string {
	for _, n := range slices.Backward(c.Nodes) {
		if n.Lost != "" {
			return fmt.Sprintf("; at %s the %v %s", c.worded(n.At), n.Phase, n.Lost)
		}
	}
	return ""
}

// fades reports whether each line that heads for a composition ends near a critical point, and some line does.
func (c *chart) fades(x float64) (some bool) {
	known := slices.DeleteFunc(slices.Clone(c.scan), func(b bubble) bool { return !b.stable() || !c.supports(b.tie) })
	i, _ := slices.BinarySearchFunc(known, x, func(b bubble, x float64) int { return cmp.Compare(b.x, x) })
	ends := known[max(i-1, 0):min(i+1, len(known))]
	return len(ends) > 0 && !slices.ContainsFunc(ends, func(b bubble) bool { return c.contrast(b.tie) > nearCritical })
}
