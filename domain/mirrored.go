package domain

import "math"

// mirrored is the [Solid] of a [PhaseSwitchModel]. Beside the real configuration it
// keeps the image that a switch would make of it, and moves both alike.
type mirrored struct {
	model  *PhaseSwitchModel
	config *Configuration
	// By phase. The real one shares its positions with config.
	configs [2]Configuration
	systems [2]*particles

	now, next gap // as they are, and after the last change that was tried
}

// A gap is what stands in the way of a switch.
type gap struct {
	strain  float64 // see [PhaseSwitchModel.strain]
	tethers float64
}

func (s *mirrored) actual() *particles { return s.systems[s.config.Phase] }
func (s *mirrored) image() *particles  { return s.systems[1-s.config.Phase] }

func (s *mirrored) imageOf(box Box) Box {
	phases, now := &s.model.Phases, s.config.Phase
	return phases[1-now].Box.Stretched(box.Stretch(phases[now].Box))
}

// reflect returns the image of particle i, if it stood at a point.
func (s *mirrored) reflect(i int, p *Point) Point {
	from, to := &s.model.Phases[s.config.Phase].Sites[i], &s.model.Phases[1-s.config.Phase].Sites[i]
	return Point{p[0] - from[0] + to[0], p[1] - from[1] + to[1], p[2] - from[2] + to[2]}
}

// length is that of the displacement of particle i, if it stood at a point.
func (s *mirrored) length(i int, p *Point) float64 {
	return s.model.length(s.config.Phase, i, p, &s.config.Positions[0])
}

// tethers adds them up with particle 0 at a point, and finds the longest displacement.
func (s *mirrored) tethers(first *Point) (sum, longest float64) {
	for i := 1; i < len(s.config.Positions); i++ {
		length := s.model.length(s.config.Phase, i, &s.config.Positions[i], first)
		sum, longest = sum+tether(length), max(longest, length)
	}
	return sum, longest
}

// strainIn is that of one of the two configurations, in a box.
func (s *mirrored) strainIn(of *particles, box Box) (sum float64) {
	cutoff := s.model.pairs.cutoff
	of.neighbors.aim(box, cutoff)
	for p := range of.neighbors.origins {
		sum += s.model.strain(&of.neighbors, p, noSlot, of.neighbors.origin)
	}
	of.neighbors.aim(of.config.Box, cutoff)
	return sum
}

// restrain is the change in strain if the image of particle i went to a point.
func (s *mirrored) restrain(i int, to Point) float64 {
	n := &s.image().neighbors
	slot := n.slot(i)
	return s.model.strain(n, to, slot, allSlots) - s.model.strain(n, n.config.Positions[i], slot, allSlots)
}

func (s *mirrored) measure() gap {
	g := gap{strain: s.strainIn(s.image(), s.image().config.Box)}
	g.tethers, _ = s.tethers(&s.config.Positions[0])
	return g
}

func (s *mirrored) Prepare() {
	s.actual().config.Macrostate, s.image().config.Box = s.config.Macrostate, s.imageOf(s.config.Box)
	s.actual().Prepare()
	s.image().Prepare()
	s.now = s.measure()
	s.config.Order = s.model.order(&s.config.Macrostate, s.now.strain, s.now.tethers)
}

func (s *mirrored) Recompute() Macrostate {
	state, g := s.actual().Recompute(), s.measure()
	state.Phase = s.config.Phase
	state.Order = s.model.order(&state, g.strain, g.tethers)
	return state
}

func (s *mirrored) Work() float64 { return s.systems[0].Work() + s.systems[1].Work() }

func (s *mirrored) Try(c *Change) {
	s.next, c.Next = s.now, s.config.Macrostate
	var allowed bool
	switch c.Kind {
	case Translate:
		allowed = s.tryTranslation(c)
	case Rescale:
		s.actual().Try(c)
		allowed = c.Next.Energy < math.Inf(1)
		if allowed {
			s.next.strain = s.strainIn(s.image(), s.image().config.Box.Stretched(c.Scale))
		}
	case Relabel:
		allowed = s.tryRenumbering(c.Index, c.Other)
	case Switch:
		allowed = s.config.Order < gateOrder && s.trySwitch(c)
	}
	if allowed {
		c.Next.Order = s.model.order(&c.Next, s.next.strain, s.next.tethers)
	}
	if !allowed || c.Kind == Switch && c.Next.Order >= gateOrder {
		c.Next.Energy = math.Inf(1)
	}
}

func (s *mirrored) tryTranslation(c *Change) bool {
	s.actual().Try(c)
	if !(c.Next.Energy < math.Inf(1)) {
		return false
	}
	var longest float64
	if c.Index == 0 {
		s.next.tethers, longest = s.tethers(&c.To)
	} else {
		longest = s.length(c.Index, &c.To)
		s.next.tethers += tether(longest) - tether(s.length(c.Index, &s.config.Positions[c.Index]))
	}
	s.next.strain += s.restrain(c.Index, s.reflect(c.Index, &c.To))
	return s.config.Phase == 1 || longest < longestTether
}

// tryRenumbering leaves the real configuration as it is, but for which particle is which.
func (s *mirrored) tryRenumbering(i, j int) bool {
	if s.config.Phase == 0 || i == 0 || j == 0 || i == j {
		return false
	}
	p, q := &s.config.Positions[i], &s.config.Positions[j]
	change := (tether(s.length(i, q)) + tether(s.length(j, p))) - (tether(s.length(i, p)) + tether(s.length(j, q)))
	if math.Abs(change) > swapOrder {
		return false
	}
	s.next.tethers += change
	s.next.strain += s.restrain(i, s.reflect(i, q))
	s.image().neighbors.move(i, s.reflect(i, q))
	s.next.strain += s.restrain(j, s.reflect(j, p))
	s.image().neighbors.move(i, s.reflect(i, p))
	return true
}

func (s *mirrored) trySwitch(c *Change) bool {
	var longest float64
	s.next.tethers, longest = s.tethers(&s.config.Positions[0])
	if longest >= longestTether {
		return false
	}
	c.Next = s.image().Recompute()
	c.Next.Phase = 1 - s.config.Phase
	if !(c.Next.Energy < math.Inf(1)) {
		return false
	}
	s.next.strain = s.strainIn(s.actual(), s.config.Box)
	return true
}

func (s *mirrored) Apply(c *Change) {
	switch actual, image := s.actual(), s.image(); c.Kind {
	case Translate:
		image.neighbors.move(c.Index, s.reflect(c.Index, &c.To))
		actual.Apply(c)
	case Rescale:
		image.Apply(c)
		actual.Apply(c)
	case Relabel:
		p, q := s.config.Positions[c.Index], s.config.Positions[c.Other]
		image.neighbors.move(c.Index, s.reflect(c.Index, &q))
		image.neighbors.move(c.Other, s.reflect(c.Other, &p))
		actual.neighbors.move(c.Index, q)
		actual.neighbors.move(c.Other, p)
	}
	own := &s.configs[c.Next.Phase]
	s.now, own.Macrostate, s.config.Macrostate = s.next, c.Next, c.Next
	if c.Kind == Rescale || c.Kind == Switch {
		s.config.Box, s.config.Positions = own.Box, own.Positions
	}
}

// Strayed implements [Guarded]. The limit is the bond order that parts a fluid from
// a crystal, since a small system would cross it by itself now and then.
func (s *mirrored) Strayed() bool {
	return s.actual().Crystalline() != (s.config.Phase == 0) || !s.Intact()
}

func (s *mirrored) Intact() bool { return s.config.Phase == 1 || s.model.crystal.Intact(s.config) }

func (s *mirrored) Admits(box Box) bool { return s.imageOf(box).Fits(s.model) }
