package defect

import (
	"math"

	"github.com/binodal/binodal/domain"
)

// blended is the system of a fractional particle among many bodies. The tangent is not their true energy, so
// over the top of the ladder it gives way to that: the energy is (1 − w) times that of the
// caged system, plus w times that of the substance with one more whole particle.
type blended struct {
	*caged
	full   domain.System
	own    domain.Configuration // of full, whose energy stays at zero
	change domain.Change        // the last, as full saw it
}

func newBlended(c *caged) *blended {
	s := &blended{caged: c, own: c.whole.Clone()}
	s.own.Macrostate = domain.Macrostate{Particles: len(s.own.Positions), Volume: c.config.Volume}
	s.full = c.model.substance.NewSystem(&s.own)
	return s
}

// weight is w. It rises once the fractional particle is all but grown, and so has room.
func weight(rung int) float64 { return max(4*float64(rung)/Rungs-3, 0) }

// excess is what the whole particle would add, less what the fractional one does on a rung.
func (s *blended) excess(rung int) float64 {
	return s.tryInner(domain.Change{Kind: domain.Insert, To: s.fractional()}) - s.fractionalEnergy(rung, s.fractional(), s.config.Positions[s.model.last()])
}

func (s *blended) Try(c *domain.Change) {
	s.caged.Try(c)
	was, w, change := weight(s.whole.Rung), weight(c.Next.Rung), c.Next.Energy-s.whole.Energy
	if w+was == 0 || math.IsInf(change, 1) {
		return
	}
	c.Next.Energy -= w * change
	switch c.Kind {
	case domain.Translate:
		c.Next.Energy += w * s.tryFull(c.Index, c.To)
	case domain.Grow:
		c.Next.Energy += (w - was) * s.excess(s.whole.Rung)
	}
}

func (s *blended) tryFull(i int, to domain.Point) (change float64) {
	s.change = domain.Change{Kind: domain.Translate, Index: i, To: to}
	s.full.Try(&s.change)
	change, s.change.Next.Energy = s.change.Next.Energy, 0
	return change
}

func (s *blended) Apply(c *domain.Change) {
	s.caged.Apply(c)
	follow := func(i int) {
		if c.Kind == domain.Swap || weight(c.Next.Rung) == 0 {
			s.tryFull(i, s.whole.Positions[i])
		}
		s.full.Apply(&s.change)
	}
	switch c.Kind {
	case domain.Translate:
		follow(c.Index)
	case domain.Swap:
		follow(s.model.last())
		follow(s.model.last() + 1)
	}
}

func (s *blended) Recompute() domain.Macrostate {
	state := s.caged.Recompute()
	state.Energy += weight(state.Rung) * s.excess(state.Rung)
	return state
}

func (s *blended) Prepare() {
	s.caged.Prepare()
	s.full.Prepare()
}

func (s *blended) Work() float64 { return s.caged.Work() + s.full.Work() }
