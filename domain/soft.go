package domain

// soft is the [Fluid] of a model that is [PairModel.Soft]. It remembers the energy of the
// particle that it last tried to translate or remove, which saves a pass in another try of
// either. That is the very number which the pass would give.
type soft struct {
	*particles
	last        int // or −1
	here, there float64
}

func (s *soft) Prepare() {
	s.last = -1
	s.particles.Prepare()
}

func (s *soft) Try(c *Change) {
	if c.Kind != Translate && c.Kind != Remove {
		s.particles.Try(c)
		return
	}
	slot := s.neighbors.slot(c.Index)
	if c.Index != s.last {
		s.last, s.here = c.Index, s.energyAt(s.config.Positions[c.Index], slot, 0)
	}
	c.Next = s.config.Macrostate
	if c.Kind == Remove {
		s.lose(&c.Next, s.here)
		return
	}
	s.there = s.energyAt(c.To, slot, 0)
	c.Next.Energy += s.there - s.here
}

func (s *soft) Apply(c *Change) {
	s.here = s.there
	if c.Kind != Translate {
		s.last = -1
	}
	s.particles.Apply(c)
}
