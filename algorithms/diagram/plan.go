package diagram

import (
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/freezing"
	"github.com/binodal/binodal/domain"
)

// plan adds the pieces, and the stretches of line, that the reports call for. Calling
// it again changes nothing.
//
// The melting line comes first, from the top down. Where it passes the critical
// temperature shows whether there is a liquid, and where it ends shows how cold that gets.
func (r *Run) plan(m domain.Substance) {
	if r.Guess > 0 {
		p := r.ensure(summit, phasePair{}, point{})
		if t, pressure := p.result("temperature"), p.result("pressure"); r.Tc == 0 && t.Valid() && pressure.Valid() {
			r.Tc, r.Pc = t.Value, pressure.Value
		}
	}
	r.gaugeTail(m)
	r.startMelting(m)
	for _, p := range r.all(first) {
		if found := p.points(); len(found) > 0 && found[0].pressure().Value > 0 && !r.solid(p.Phases) && r.find(line, p.Phases) == nil {
			tracked := r.add(line, p.Phases, found[0])
			tracked.Lane, tracked.Temperatures = p.Lane, []float64{p.From.Temperature} // it must hear of a better first point at once
		}
	}
	c := r.chart()
	for _, p := range r.all(line) {
		if p.Phases[0] == fluid && !r.find(first, phasePair{fluid, densePrefix + p.Phases[1]}).busy() {
			r.followMelting(c, p)
		}
	}
	if r.waiting(func(p *piece) bool { return p.Role == summit || p.Phases[0] == fluid && p.Role != check }) {
		return
	}
	r.planVapor(c)
	for _, b := range c.boundaries {
		if r.solid(b.phases) && !r.waiting(func(p *piece) bool { return p.Phases == b.phases }) {
			r.followSolids(c, b)
		}
	}
	tracking := func(p *piece) bool { return p.Role != screen && p.Role != check && p.Phases != boiling() }
	if r.waiting(tracking) {
		return
	}
	r.planScreens(m, c)
	if !r.waiting(func(p *piece) bool { return p.Role == screen || tracking(p) }) {
		r.planChecks(c)
	}
}

// waiting reports whether a piece of some kind has yet to give its first results.
func (r *Run) waiting(kind func(*piece) bool) bool {
	return slices.ContainsFunc(r.Pieces, func(p *piece) bool { return p.busy() && kind(p) })
}

// startMelting tries the crystals in turn, until one coexists with the fluid at the top.
func (r *Run) startMelting(m domain.Substance) {
	for i, c := range r.Crystals {
		phases := phasePair{fluid, c.name()}
		p := r.find(first, phases)
		if p == nil {
			density, pressure := freezing.Guess(m, c.Lattice, r.Top, false)
			p = r.add(first, phases, guess(r.Top, pressure, density, density))
		}
		if len(p.points()) > 0 && r.find(line, phases) == nil {
			r.seekDenseForm(m, i, p.points()[0])
		}
		if p.busy() || len(p.points()) > 0 {
			return
		}
	}
}

// vaporPressure is a rough one, by corresponding states.
func (r *Run) vaporPressure(t float64) float64 { return r.Pc * math.Exp(5.5*(1-r.Tc/t)) }

// foot is where the tangent to a melting line meets the rough vapor pressure.
func (r *Run) foot(p point) float64 {
	t := p.Temperature
	for range 4 {
		t = p.Temperature - (p.pressure().Value-r.vaporPressure(t))/p.slope()
		t = min(t, p.Temperature)
		if !(t > 0) || p.slope() < 0 {
			return 0
		}
	}
	return t
}

// followMelting takes a line down to the critical temperature. If it passes there below
// the critical pressure, it goes on into the vapor. Otherwise it goes down to the triple
// point one step at a time, since a liquid that is taken beyond would tear.
func (r *Run) followMelting(c *chart, p *piece) {
	lowest, end := slices.Min(p.Temperatures), p.points()
	switch {
	case r.Tc == 0 && r.find(summit, phasePair{}).busy():
		c.advance(p, r.between(latitude*r.Guess, r.Top))
		return
	case r.Tc == 0:
		c.advance(p, r.Temperatures)
		return
	}
	if lowest < r.snap(r.Tc) && len(p.Temperatures) == 1 && p.From.pressure().Value > r.vaporPressure(lowest) {
		p.Offset = p.From.density(0) * lowest
	}
	c.advance(p, append(r.between(min(r.snap(r.Tc), lowest), r.Top), min(r.snap(r.Tc), r.Top)))
	if p.busy() || !end.covers(lowest) || lowest > r.snap(r.Tc) || c.superseded(p, lowest) {
		return
	}
	next := r.between(0, math.Nextafter(lowest, 0))
	foot := r.foot(end[0])
	switch {
	case len(next) == 0:
	case p.Offset == 0 && end[0].pressure().Value < r.vaporPressure(lowest):
		p.want(next...)
	case next[0] >= foot || foot < (1-near)*lowest:
		p.want(max(next[0], foot))
		if p.Offset == 0 {
			p.Offset = end[0].density(0) * lowest
		}
	}
}

// advance takes a melting line to some temperatures. If it has a rival it goes one step
// each way, and no further than to where that is the more stable.
func (c *chart) advance(p *piece, temperatures []float64) {
	if !slices.ContainsFunc(c.boundaries, p.rivals) {
		p.want(temperatures...)
		return
	}
	if p.busy() {
		return
	}
	low, high := slices.Min(p.Temperatures), slices.Max(p.Temperatures)
	colder := slices.DeleteFunc(slices.Clone(temperatures), func(t float64) bool { return t >= low })
	hotter := slices.DeleteFunc(slices.Clone(temperatures), func(t float64) bool { return t <= high })
	if len(colder) > 0 && p.points().covers(low) && !c.superseded(p, low) {
		p.want(slices.Max(colder))
	}
	if len(hotter) > 0 && p.points().covers(high) && !c.superseded(p, high) {
		p.want(slices.Min(hotter))
	}
}

func (p *piece) rivals(b *boundary) bool { return b.phases[0] == fluid && b.phases != p.Phases }

// superseded reports whether another crystal clearly freezes first, at an end of a melting
// line that has left its first point. That of the other is prolonged if need be.
func (c *chart) superseded(p *piece, t float64) bool {
	own := p.points().at(t).pressure()
	return len(p.Temperatures) > 1 && slices.ContainsFunc(c.boundaries, func(b *boundary) bool {
		other := b.curve.at(t).pressure()
		return p.rivals(b) && own.Value-other.Value > 2*math.Hypot(own.Error, other.Error)
	})
}

// The liquid–vapor boundary is sampled directly between these shares of the critical
// temperature. Above, the box is too small. Below, a line is cheaper, and is checked at
// the third.
const hottestBoiling, coldestBoiling, checkedBoiling = 0.96, 0.86, 0.72

// planVapor lays out the boundaries of the vapor, once the melting lines have ended.
func (r *Run) planVapor(c *chart) {
	if !c.liquid {
		return
	}
	if bottom := r.snap(c.floor); bottom < hottestBoiling*r.Tc && r.hottest() > c.floor {
		if r.find(first, boiling()) == nil {
			origin := max(r.snap(coldestBoiling*r.Tc), bottom)
			r.add(first, boiling(), point{Temperature: origin})
			hotter := r.between(math.Nextafter(origin, r.Tc), hottestBoiling*r.Tc)
			if top := (hottestBoiling - near) * r.Tc; r.hottest() > top && slices.Max(append(hotter, origin)) < (1-near)*top {
				hotter = append(hotter, top) // for the plots
			}
			for _, t := range hotter {
				r.add(direct, boiling(), point{Temperature: t})
			}
		}
		if p := r.find(line, boiling()); p != nil && len(p.Temperatures) == 1 {
			p.want(append(r.between(bottom, p.From.Temperature), bottom)...)
		}
	}
	if c.footed && r.coldest() < c.floor {
		t, b := r.snap(c.floor), c.footing
		pressure := r.vaporPressure(t)
		r.ensure(first, phasePair{vapor, b.phases[1]}, guess(t, pressure, pressure/t, b.curve[0].density(1)))
	}
	for _, p := range r.all(line) {
		if p.Phases[0] == vapor && p.Phases != boiling() {
			// The floor moves a little with every new sample.
			p.want(r.between(0, c.floor)...)
			if (1-near)*c.floor > slices.Max(p.Temperatures) {
				p.want(r.snap(c.floor))
			}
		}
	}
}

// planChecks puts an independent point on the stable part of each line, as far from the
// first as can be, but clear of the triple point, where a melting pressure is near zero.
func (r *Run) planChecks(c *chart) {
	for _, b := range c.boundaries {
		p := r.find(line, b.phases)
		if p == nil || p.busy() {
			continue
		}
		furthest, distance := point{}, near
		for _, q := range p.points() {
			t := q.Temperature
			fit := q.pressure().Value > p.Offset/2 && (b.phases != boiling() || t > checkedBoiling*r.Tc)
			if d := math.Abs(math.Log(t / p.From.Temperature)); d > distance && fit && c.stable(b, t) {
				furthest, distance = q, d
			}
		}
		if furthest.Temperature > 0 {
			r.ensure(check, b.phases, furthest)
		}
	}
}
