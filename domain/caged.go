package domain

import "math"

// caged is the system of a [DefectModel].
type caged struct {
	*particles // all but the ghost, which share their positions with whole
	model      *DefectModel
	whole      *Configuration
	// The sum of the displacements away from the defect, and its bounds.
	moved, bounds travel
	inner         Change // the last change, as the particles saw it
	ghostSums     float64
}

// NewSystem implements [Model].
func (m *DefectModel) NewSystem(c *Configuration) System {
	rest := &Configuration{Box: c.Box, Positions: c.Positions[:min(len(c.Positions), m.last()+1)]}
	rest.Particles, rest.Volume = len(rest.Positions), c.Box.Volume()
	s := &caged{particles: m.pairs.newSystem(rest), model: m, whole: c}
	for k, width := range c.Box.Widths() {
		s.bounds[k] = int64(m.spacing / width * edge)
	}
	for i, p := range c.Positions[:m.last()] {
		s.moved.add(p.minus(m.site(i)))
	}
	return s
}

func (s *caged) haunted() bool { return len(s.whole.Positions) > len(s.config.Positions) }

func (s *caged) ghost() Point { return s.whole.Positions[len(s.whole.Positions)-1] }

// ghostEnergy is that of a ghost on a rung, given the particle in its cell.
func (s *caged) ghostEnergy(rung float64, ghost, resident Point) float64 {
	m, n := s.model, s.config.Particles
	sum := m.ghostPair(rung, ghost, resident) + rung/GhostRungs*(m.pairs.tailEnergy(n+1, s.config.Volume)-m.pairs.tailEnergy(n, s.config.Volume))
	for _, i := range m.ghostNear[:len(m.ghostNear)-1] {
		sum += m.ghostPair(rung, ghost, s.config.Positions[i])
	}
	s.ghostSums++
	return sum
}

func (s *caged) Work() float64 {
	return s.particles.Work() + 5*s.ghostSums*float64(len(s.model.ghostNear))
}

func (s *caged) Recompute() Macrostate {
	state := s.particles.Recompute()
	state.Particles, state.Order = len(s.whole.Positions), s.whole.Order
	if s.haunted() {
		state.Energy += s.ghostEnergy(state.Order, s.ghost(), s.config.Positions[s.model.last()])
	}
	return state
}

// Try also takes the insertion of a particle and its removal, as tests that are never applied.
func (s *caged) Try(c *Change) {
	c.Next = s.whole.Macrostate
	rung, last := s.whole.Order, s.model.last()
	switch {
	case c.Kind == Insert || c.Kind == Remove:
		c.Next.Energy += s.tryInner(*c)
		return
	case c.Kind == Translate && !s.admits(c.Index, c.To), c.Kind == Hop && (c.Index < 0 || c.Index > GhostRungs):
		c.Next.Energy = math.Inf(1)
		return
	case c.Kind == Translate && c.Index <= last:
		c.Next.Energy += s.tryInner(*c)
		if s.haunted() {
			c.Next.Energy += s.model.ghostPair(rung, s.ghost(), c.To) - s.model.ghostPair(rung, s.ghost(), s.config.Positions[c.Index])
		}
		return
	}
	ghost, resident := s.ghost(), s.config.Positions[last]
	switch c.Kind {
	case Translate:
		ghost = c.To
	case Hop:
		c.Next.Order = float64(c.Index)
	case Relabel:
		c.Next.Energy += s.tryInner(Change{Kind: Translate, Index: last, To: ghost})
		ghost, resident = resident, ghost
	}
	c.Next.Energy += s.ghostEnergy(c.Next.Order, ghost, resident)
	if c.Next.Energy < math.Inf(1) && !s.model.pairs.Athermal() {
		c.Next.Energy -= s.ghostEnergy(rung, s.ghost(), s.config.Positions[last])
	}
}

// tryInner returns the change in the energy of all but the ghost.
func (s *caged) tryInner(c Change) float64 {
	s.inner = c
	s.particles.Try(&s.inner) // whose own energy stays at zero
	return s.inner.Next.Energy
}

func (s *caged) admits(i int, to Point) bool {
	if i < s.model.last() {
		moved := s.moved
		moved.add(to.minus(s.config.Positions[i]))
		for k, sum := range moved {
			if sum > s.bounds[k] || sum < -s.bounds[k] {
				return false
			}
		}
	}
	return s.model.holds(i, to)
}

func (s *caged) Apply(c *Change) {
	switch last := s.model.last(); {
	case c.Kind == Relabel:
		s.whole.Positions[last+1] = s.config.Positions[last]
		s.neighbors.move(last, s.inner.To)
	case c.Kind == Translate && c.Index > last:
		s.whole.Positions[c.Index] = c.To
	case c.Kind == Translate:
		if c.Index < last {
			s.moved.add(c.To.minus(s.config.Positions[c.Index]))
		}
		s.neighbors.move(c.Index, c.To)
	}
	s.whole.Macrostate = c.Next
}

// Crystalline reports whether the particles have bond order, and vibrate well within their cells.
func (s *caged) Crystalline() bool {
	sum := 0.0
	for i, p := range s.config.Positions {
		sum += square(s.config.Box.Separation(p, s.model.site(i)))
	}
	return math.Sqrt(sum/float64(s.config.Particles)) < moltenDisplacement*s.model.spacing && s.particles.Crystalline()
}
