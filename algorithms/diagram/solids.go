package diagram

import (
	"math"
	"slices"
)

// solid reports whether both phases are crystals. Two of those may differ too little in
// volume for Clapeyron's slope to be known, so each of their points is found by itself.
func (s *System) solid(p phasePair) bool { return s.rank(p[0]) >= 0 }

// startSolids starts a boundary wherever another crystal wins at the ceiling, and at each
// triple point of two.
func (r *Run) startSolids(c *chart) {
	start := func(a, b string, from point) {
		if r.rank(a) > r.rank(b) {
			a, b = b, a
			from.Values[1], from.Values[2] = from.Values[2], from.Values[1]
		}
		if a != b && a != "" {
			r.ensure(first, phasePair{a, b}, from)
		}
	}
	for _, p := range r.Probes {
		if edge, at := c.edge(p.Temperature); edge != nil && p.Deep {
			best := r.judge(p, edge.phases[1]).best
			u := r.balance(p, edge.phases[1], best)
			density := at.density(1) * math.Pow(p.Density/at.density(1), u)
			start(edge.phases[1], best, guess(p.Temperature, (1-u)*at.pressure().Value+u*p.Pressure, density, density))
		}
	}
	for _, t := range c.triples {
		if a, b := t.lines[0], t.lines[1]; a.phases[0] == b.phases[0] && b.phases != boiling() {
			at := a.curve.at(r.snap(t.temperature.Value))
			start(a.phases[1], b.phases[1], guess(at.Temperature, at.pressure().Value, at.density(1), b.curve.at(at.Temperature).density(1)))
		}
	}
}

// balance is how far from the edge toward a deep probe two crystals have the same free energy.
func (r *Run) balance(deep probe, a, b string) float64 {
	gap := func(p probe) float64 {
		screens := r.screens(p)
		of := func(phase string) int {
			return slices.IndexFunc(screens, func(s *piece) bool { return s.Phases[0] == lattice(phase) })
		}
		if of(a) < 0 || of(b) < 0 {
			return math.NaN()
		}
		return r.gap(screens[of(a)], screens[of(b)]).Value
	}
	edge := r.Probes[slices.IndexFunc(r.Probes, func(p probe) bool { return p.Temperature == deep.Temperature })]
	if u := gap(edge) / (gap(edge) - gap(deep)); u > 0 && u < 1 {
		return u
	}
	return 0.5
}

// followSolids adds a point beyond each end of a boundary, while that end is stable. Its
// guess goes on from the last two, in the ratio of the pressure to that at the edge.
func (r *Run) followSolids(c *chart, b *boundary) {
	for _, way := range []int{-1, 1} {
		ends, beyond := slices.Clone(b.curve), r.between(0, (1-near)*b.curve.coldest())
		if way > 0 {
			beyond = r.between((1+near)*b.curve.hottest(), math.Inf(1))
			slices.Reverse(ends)
			slices.Reverse(beyond)
		}
		if len(beyond) == 0 || len(ends) > 1 && !c.stable(b, ends[0].Temperature) {
			continue
		}
		t := beyond[0]
		edge, at := c.edge(t)
		if edge == nil || slices.ContainsFunc(r.all(direct), func(p *piece) bool { return p.Phases == b.phases && p.From.Temperature == t }) {
			continue
		}
		lnRatio := func(p point) float64 {
			return math.Log(p.pressure().Value / edge.curve.at(p.Temperature).pressure().Value)
		}
		end, rise := ends[0], 0.0
		if len(ends) > 1 {
			rise = (lnRatio(end) - lnRatio(ends[1])) * math.Log(t/end.Temperature) / math.Log(end.Temperature/ends[1].Temperature)
		}
		pressure := at.pressure().Value * math.Exp(lnRatio(end)+min(max(rise, -1), 1))
		if !(pressure > 0) || edge.phases[0] == vapor {
			pressure = end.pressure().Value
		}
		r.add(direct, b.phases, guess(t, pressure, end.density(0), end.density(1)))
	}
}

// melted reports whether a boundary between crystals lies in the fluid at a temperature. So it
// must if the denser of them is the one that melts, whatever noise makes of the pressures.
func (c *chart) melted(b *boundary, t float64) bool {
	var shrinkage float64
	for _, p := range b.curve {
		shrinkage += p.shrinkage()
	}
	denser := b.phases[1]
	if shrinkage < 0 {
		denser = b.phases[0]
	}
	edge, at := c.edge(t)
	return edge != nil && (edge.phases[1] == denser || b.curve.at(t).pressure().Value < at.pressure().Value)
}

// twins reports whether the phases are the two forms of one lattice.
func (p phasePair) twins() bool { return p[0] == lattice(p[1]) }

// cutShort reports whether a boundary between crystals lacks a point that is not in the fluid.
func (c *chart) cutShort(phases phasePair) bool {
	b := c.boundary(phases)
	return c.solid(phases) && (b == nil || slices.ContainsFunc(c.all(direct), func(p *piece) bool {
		return p.Phases == phases && len(p.points()) == 0 && !c.melted(b, p.From.Temperature)
	}))
}

// beyond reports whether a boundary between crystals heads for a point above the ceiling.
func (c *chart) beyond(b *boundary, t float64) bool {
	next := slices.IndexFunc(b.curve, func(p point) bool { return p.Temperature >= t })
	return c.solid(b.phases) && next >= 0 && max(b.curve[next].density(0), b.curve[max(next-1, 0)].density(0)) > 1.02*c.Ceiling
}
