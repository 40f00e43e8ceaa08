package defect

import (
	"math"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
)

// caged is the system of a [Model].
type caged struct {
	domain.System                       // of all but the fractional particle
	config        *domain.Configuration // of those, which share their positions with whole
	model         *Model
	whole         *domain.Configuration
	// The sum of the displacements away from the defect, and its bounds.
	moved, bounds domain.Travel
	inner         domain.Change // the last change, as the particles saw it
	sums          float64
}

// NewSystem implements [domain.Model].
func (m *Model) NewSystem(c *domain.Configuration) domain.System {
	rest := &domain.Configuration{Box: c.Box, Positions: c.Positions[:min(len(c.Positions), m.last()+1)]}
	rest.Particles, rest.Volume = len(rest.Positions), c.Box.Volume()
	s := &caged{System: m.substance.NewSystem(rest), config: rest, model: m, whole: c}
	for k, width := range c.Box.Widths() {
		s.bounds[k] = int64(m.spacing / width * domain.Span)
	}
	for i, p := range c.Positions[:m.last()] {
		s.moved.Add(p.Minus(m.site(i)))
	}
	if s.doubled() && m.substance.Traits().ManyBody {
		return newBlended(s)
	}
	return s
}

func (s *caged) doubled() bool { return len(s.whole.Positions) > len(s.config.Positions) }

func (s *caged) fractional() domain.Point { return s.whole.Positions[len(s.whole.Positions)-1] }

// fractionalEnergy is that of a fractional particle on a rung, given the particle in its cell.
func (s *caged) fractionalEnergy(rung int, fractional, resident domain.Point) float64 {
	m, tail := s.model, s.model.tail*float64(2*s.config.Particles+1)/s.config.Volume
	sum := m.fractionalPair(rung, fractional, resident) + float64(rung)/Rungs*(tail+m.constant)
	for _, i := range m.near[:len(m.near)-1] {
		sum += m.fractionalPair(rung, fractional, s.config.Positions[i])
	}
	s.sums++
	return sum
}

func (s *caged) Work() float64 {
	return s.System.Work() + 5*s.sums*float64(len(s.model.near))
}

func (s *caged) Recompute() domain.Macrostate {
	state := s.System.Recompute()
	state.Particles, state.Rung = len(s.whole.Positions), s.whole.Rung
	if s.doubled() {
		state.Energy += s.fractionalEnergy(state.Rung, s.fractional(), s.config.Positions[s.model.last()])
	}
	return state
}

// Try also takes the insertion of a particle and its removal, as tests that are never applied.
func (s *caged) Try(c *domain.Change) {
	c.Next = s.whole.Macrostate
	rung, last := s.whole.Rung, s.model.last()
	switch {
	case c.Kind == domain.Insert || c.Kind == domain.Remove:
		c.Next.Energy += s.tryInner(*c)
		return
	case c.Kind == domain.Translate && !s.admits(c.Index, c.To), c.Kind == domain.Grow && (c.Index < 0 || c.Index > Rungs):
		c.Next.Energy = math.Inf(1)
		return
	case c.Kind == domain.Translate && c.Index <= last:
		c.Next.Energy += s.tryInner(*c)
		if s.doubled() {
			c.Next.Energy += s.model.fractionalPair(rung, s.fractional(), c.To) - s.model.fractionalPair(rung, s.fractional(), s.config.Positions[c.Index])
		}
		return
	}
	fractional, resident := s.fractional(), s.config.Positions[last]
	switch c.Kind {
	case domain.Translate:
		fractional = c.To
	case domain.Grow:
		c.Next.Rung = c.Index
	case domain.Swap:
		c.Next.Energy += s.tryInner(domain.Change{Kind: domain.Translate, Index: last, To: fractional})
		fractional, resident = resident, fractional
	}
	c.Next.Energy += s.fractionalEnergy(c.Next.Rung, fractional, resident)
	if c.Next.Energy < math.Inf(1) && s.model.traits.Thermal {
		c.Next.Energy -= s.fractionalEnergy(rung, s.fractional(), s.config.Positions[last])
	}
}

// tryInner returns the change in the energy of all but the fractional particle.
func (s *caged) tryInner(c domain.Change) float64 {
	s.inner = c
	s.System.Try(&s.inner)
	change := s.inner.Next.Energy
	s.inner.Next.Energy = 0 // at which their own stays
	return change
}

func (s *caged) admits(i int, to domain.Point) bool {
	if i < s.model.last() {
		moved := s.moved
		moved.Add(to.Minus(s.config.Positions[i]))
		for k, sum := range moved {
			if sum > s.bounds[k] || sum < -s.bounds[k] {
				return false
			}
		}
	}
	return s.model.holds(i, to)
}

func (s *caged) Apply(c *domain.Change) {
	switch last := s.model.last(); {
	case c.Kind == domain.Swap:
		s.whole.Positions[last+1] = s.config.Positions[last]
		s.System.Apply(&s.inner)
	case c.Kind == domain.Translate && c.Index > last:
		s.whole.Positions[c.Index] = c.To
	case c.Kind == domain.Translate:
		if c.Index < last {
			s.moved.Add(c.To.Minus(s.config.Positions[c.Index]))
		}
		s.System.Apply(&s.inner)
	}
	s.whole.Macrostate = c.Next
}

// Crystalline reports whether the particles have bond order, and vibrate well within their cells.
func (s *caged) Crystalline() bool {
	sum := 0.0
	for i, p := range s.config.Positions {
		sum += domain.Square(s.config.Box.Separation(p, s.model.site(i)))
	}
	return math.Sqrt(sum/float64(s.config.Particles)) < crystal.MoltenDisplacement*s.model.spacing && s.System.Crystalline()
}
