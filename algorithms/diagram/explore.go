package diagram

import (
	"cmp"
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"gonum.org/v1/gonum/floats"
)

// explore adds the nodes and anchors that the chart needs before it can be believed, and reports whether there were any. Each
// step waits for those before it. Crystals go before the fluid, which is slow to sample where it is not stable.
func (r *Run) explore(m domain.Substance) bool {
	e := explorer{r, m}
	steps := []func(){e.seed, e.seekRoom, e.tieFirst, e.growCrystals, e.growFluid, e.tieRest, e.seekReentrance, e.widen, e.supportBoundaries, e.check, e.duel}
	for i := 0; i < len(steps) && !r.busy(); i++ {
		before := r.Limits
		steps[i]()
		if r.Limits != before {
			r.known, i = nil, -1
		}
	}
	return r.busy()
}

type explorer struct {
	*Run
	model domain.Substance
}

// particles are those of a node, unless the cutoff needs more.
func (r *Run) particles(p *phase) int {
	const fluidSize, crystalSize, fewest, fluidSites = 400, 300, 128, 1600
	if p.fluid() {
		return cmp.Or(r.Particles, min(max(fluidSites/max(r.Scales.Sites, 1), fewest), fluidSize))
	}
	return cmp.Or(r.Particles, crystalSize)
}

func (e explorer) addNode(phase int, at state, particles int) {
	p := e.Phases[phase]
	n := &node{sample: p.sample(e.model, at, particles)}
	if !p.fluid() && e.Scales.Jump > 0 {
		n.Artifact = crystal.TailArtifact(e.model, at.temperature(), p.structure(&n.sample))
	}
	if like, distance := nearest(e.of(phase).held, e.of(phase).place(at)); distance < reach { // a short visit would be wasted
		n.Waits = max(like.Waits-1, 0)
	}
	p.Nodes = append(p.Nodes, n)
}

// fill adds nodes at some states, the loneliest first, until none is further than a distance from one.
func (e explorer) fill(phase int, states []state, distance float64) {
	s := e.of(phase)
	states = slices.DeleteFunc(slices.Clone(states), func(at state) bool { return at.density() > min(0.97*s.Packed, e.Limits.Ceiling)*(1+1e-9) })
	if e.frugal() && len(s.held) > 0 {
		states = slices.DeleteFunc(states, e.chart().idle)
	}
	for len(states) > 0 {
		vacancies := make([]float64, len(states))
		for i, at := range states {
			vacancies[i] = s.vacancy(at)
		}
		loneliest := floats.MaxIdx(vacancies)
		if vacancies[loneliest] <= distance {
			return
		}
		e.addNode(phase, states[loneliest], e.particles(s.phase))
	}
}

// frugal reports whether the search keeps to the boiling line.
func (r *Run) frugal() bool { return r.Scales.Costly && len(r.Crystals) == 0 && r.MaxDensity == 0 }

// idle reports whether a state would add nothing to that: a liquid under great pressure, or a vapor that is not yet known to be stable.
func (c *chart) idle(at state) bool {
	const pressed = 4 // βP/ρ
	if s := c.of(0); at.density() > c.Scales.Freezing/4 {
		return s.support(at) < reach && s.at(at, slope(0)) > pressed
	}
	t := c.isotherm(at.temperature(), c.contenders)
	return t.boils && len(t.stretches) < 2
}

// seed starts each crystal at both ends of the range, a little denser than it should melt, and goes denser until it holds.
// The fluid starts at the hot end.
func (e explorer) seed() {
	const tries = 3
	for phase, p := range e.Phases {
		s := e.of(phase)
		if p.Seeded >= tries || p.Seeded > 0 && len(s.held) > 1 {
			continue
		}
		var states []state
		for k, t := range []float64{e.Limits.Hottest, e.Limits.Coldest} {
			if t < e.Limits.Hottest && e.model.Traits().Stepwise && p.Seeded == 0 { // cell theory is no guide there
				break
			}

			first, steps := stateAt(min(e.Limits.Melting[1-k], 1.1*e.Limits.Ceiling, 0.75*closePacked(e.Scales.Core)), t), []float64{0.3 + 1.6*float64(p.Seeded), 1.1 + 1.6*float64(p.Seeded)}
			if p.fluid() {
				steps = [tries][]float64{{-0.9, -1.5}, {-0.4, -2.2}, {-3, -3.7}}[p.Seeded]
				if e.frugal() {
					floats.AddConst(-0.6, steps)
				}
			}
			for _, step := range steps {
				at := s.moved(first, step)
				states = append(states, state{min(at.X, math.Log(e.Limits.Ceiling)), at.Y})
			}
			if p.fluid() {
				break
			}
		}
		p.Seeded++
		e.fill(phase, states, 0.2)
	}
}

// The search gives a phase no new anchors once it has so many, or has lost so many.
const mostAnchors, mostLostAnchors = 10, 3

// anchorable returns the nodes at which an integration should succeed.
func (s *surface) anchorable() (nodes []landmark) {
	const tension = -3 // in βP/ρ
	lost := slices.DeleteFunc(slices.Clone(s.Anchors), func(a *anchor) bool { return a.held() || a.Lost == "" })
	for _, n := range s.held {
		near := slices.ContainsFunc(lost, func(a *anchor) bool { return s.place(a.At).distance(n.place) < 1.5 })
		if n.Lost == "" && !near && len(lost) < mostLostAnchors && n.Slopes[0] > tension && n.Waits < 2 && s.fromIdeal(n.At) > 1 {
			nodes = append(nodes, n)
		}
	}
	return nodes
}

// firmest is the mean squared displacement, as in [node.Spread], up to which a crystal is safe to integrate. It melts near 0.028.
const firmest = 0.02

func (e explorer) addAnchor(phase int, at state, particles int, springs bool) *anchor {
	const heating = 6
	p := e.Phases[phase]
	a := &anchor{sample: p.sample(e.model, at, particles), Busy: true}
	for _, crystal := range e.Phases[1:] {
		if p.fluid() && slices.ContainsFunc(crystal.Nodes, func(n *node) bool { return n.held() && n.At.X < at.X-densityStep && n.At.Y > at.Y-2*temperatureStep }) {
			a.Detour = heating * at.temperature()
		}
	}
	if !springs && e.Particles == 0 && !slices.ContainsFunc(p.Anchors, func(a *anchor) bool { return a.cooled() && a.Lost != "" }) {
		a.cool(e.model, p)
	}
	p.Anchors = append(p.Anchors, a)
	return a
}

// tieFirst anchors each phase once. Its other nodes will mostly be joined to those as it grows.
func (e explorer) tieFirst() { e.tieDown(1) }

func (e explorer) tieRest() { e.tieDown(mostAnchors) }

// tieDown anchors nodes whose free energy is not known, in each phase that has fewer anchors than some number: a
// fluid where it is thin and hot, and a crystal where it is soft but safe.
func (e explorer) tieDown(anchors int) {
	for phase, p := range e.Phases {
		loose := slices.DeleteFunc(e.of(phase).anchorable(), func(n landmark) bool { return n.tied || anchors > 1 && e.chart().beaten(phase, n.At, 0, 0.5) })
		risk := func(n landmark) float64 {
			if p.fluid() {
				return n.place[0] - n.place[1]
			}
			return math.Abs(math.Log(n.Spread / (0.75 * firmest)))
		}
		if len(loose) > 0 && len(e.of(phase).first) < anchors {
			e.addAnchor(phase, slices.MinFunc(loose, func(a, b landmark) int { return cmp.Compare(risk(a), risk(b)) }).At, e.particles(p), false)
		}
	}
}

// stable returns states at which each phase is stable, on the rungs.
func (c *chart) stable() [][]state {
	states := make([][]state, len(c.Phases))
	for _, t := range c.rungs {
		for _, s := range t.stretches {
			for _, mu := range t.potentials(s.branch) {
				if s.from <= mu && mu <= s.to {
					states[s.phase] = append(states[s.phase], t.state(s.branch, mu))
				}
			}
		}
	}
	return states
}

// nearlyStable returns the state at which each branch of a phase comes nearest to being stable on a rung, if it never is but
// comes near. The fluid need not on the hottest, lest a liquid be missed for a poor seed.
func (c *chart) nearlyStable(phase int) (states []state) {
	const near = 0.15 // in βG/N
	for _, t := range c.rungs {
		for _, b := range c.branchesOf(phase, t.temperature) {
			least, best := math.Inf(1), []state(nil)
			for _, mu := range b.mus {
				if stable := t.stable(mu); stable != nil {
					if excess := (stable.workAt(mu) - b.workAt(mu)) / math.Exp(max(b.at(mu), stable.at(mu))); excess < least {
						least, best = excess, []state{t.state(b, mu)}
					}
				}
			}

			if !slices.ContainsFunc(t.stretches, func(s stretch) bool { return s.branch == b }) && (least < near || phase == 0 && t == c.rungs[len(c.rungs)-1]) {
				states = append(states, best...)
			}
		}
	}
	return states
}

// growCrystals covers the region of each. It also takes each on to the ceiling, for beyond a stretch that is not stable it may have a second form.
func (e explorer) growCrystals() {
	c := e.chart()
	stable := c.stable()
	for phase := 1; phase < len(e.Phases); phase++ {
		s := e.of(phase)
		e.fill(phase, slices.Concat(stable[phase], c.nearlyStable(phase)), 0.75)
		var denser []state
		for _, n := range s.held {
			at := s.moved(n.At, 0.9)
			at.X = min(at.X, math.Log(e.Limits.Ceiling))
			if slices.Contains(c.contenders, phase) && n.tied && s.vacancy(at) > 0.75 && !c.beaten(phase, at, 0.1, 2) {
				denser = append(denser, at)
			}
		}
		e.fill(phase, denser, 0.75)
	}
}

// growFluid covers its region, and then tries each crystal in those of the others.
func (e explorer) growFluid() {
	const apart = 1.1
	c := e.chart()
	stable := c.stable()
	e.fill(0, slices.Concat(stable[0], c.nearlyStable(0)), 0.75)
	for phase := 1; phase < len(e.Phases) && !e.busy(); phase++ {
		e.fill(phase, slices.DeleteFunc(slices.Concat(stable[1:]...), func(at state) bool { return e.of(phase).vacancy(at) <= apart || c.beaten(phase, at, 0.1, 2) }), apart)
	}
}

// seekReentrance tries the fluid where a crystal has melted under compression, and no other holds.
func (e explorer) seekReentrance() {
	c := e.chart()
	for _, phase := range c.contenders[1:] {
		s := e.of(phase)
		for _, lost := range s.failed {
			thinner := slices.ContainsFunc(s.held, func(n landmark) bool { return n.place[0] < lost.place[0] && n.place[1] > lost.place[1]-0.1 })
			covered := slices.ContainsFunc(c.contenders, func(k int) bool { return e.of(k).support(lost.At) < reach })
			if thinner && !covered && lost.At.density() < 0.65*s.Packed && e.of(0).vacancy(lost.At) > reach {
				e.fill(0, []state{lost.At, e.of(0).moved(lost.At, -0.5)}, 0.3)
			}
		}
	}
}

// supportBoundaries puts nodes near each tie, and pushes a phase on where it ends short of one.
func (e explorer) supportBoundaries() {
	c := e.chart().trace()
	ends, edges := make([][]state, len(e.Phases)), make([][]state, len(e.Phases))
	for _, t := range c.scan {
		for _, k := range t.ties() {
			for _, end := range k.ends {
				ends[end.phase] = append(ends[end.phase], end.state)
			}
		}
		for _, end := range t.edges() {
			ends[end.phase] = append(ends[end.phase], end.state)
		}
	}
	for _, t := range c.rungs {
		for _, end := range t.edges() {
			edges[end.phase] = append(edges[end.phase], end.state)
		}
	}
	for phase := range e.Phases {
		e.fill(phase, ends[phase], 0.5)
		e.fill(phase, edges[phase], 0.25)
	}
}

// check gives each crystal that has a boundary a second anchor, by springs, as far from the first as that reaches. The fluid has the ideal gas for its first.
func (e explorer) check() {
	c := e.chart()
	if quick := slices.DeleteFunc(e.of(0).anchorable(), func(n landmark) bool { return n.Waits > 0 }); len(quick) > 0 && len(e.of(0).first)+len(e.of(0).tested) == 0 {
		e.addAnchor(0, slices.MaxFunc(quick, func(a, b landmark) int { return cmp.Compare(a.place[0]+3*a.place[1], b.place[0]+3*b.place[1]) }).At, e.particles(e.Phases[0]), false)
	}
	for _, phase := range c.contenders[1:] {
		s := e.of(phase)
		if len(s.first) != 1 {
			continue
		}
		first, furthest, best := s.Anchors[slices.IndexFunc(s.Anchors, (*anchor).held)], 0.0, state{}
		for _, t := range c.rungs {
			for _, k := range t.ties() {
				for _, end := range k.ends {
					n, _ := nearest(slices.DeleteFunc(s.anchorable(), func(n landmark) bool { return n.Spread > firmest }), s.place(end.state))
					if end.phase == phase && n != nil && n.place.distance(s.place(first.At)) > furthest {
						furthest, best = n.place.distance(s.place(first.At)), n.At
					}
				}
			}
		}
		if furthest > 0 {
			e.addAnchor(phase, best, e.particles(s.phase), true)
		}
	}
}

// duel anchors fcc and hcp at the same states, if nothing else can tell them apart.
func (e explorer) duel() {
	for _, t := range e.chart().duels() {
		for _, p := range []point{t.at, t.against} {
			if s := e.of(p.phase); len(s.Anchors) < mostAnchors && !slices.ContainsFunc(s.Anchors, func(a *anchor) bool {
				return s.place(a.At).distance(s.place(p.state)) < 0.05 && (a.cooled() || a.Unstable)
			}) {
				if !e.addAnchor(p.phase, p.state, e.particles(s.phase), false).cooled() {
					s.Anchors = s.Anchors[:len(s.Anchors)-1]
				}
			}
		}
	}
}
