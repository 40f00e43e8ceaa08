package pair

import "github.com/binodal/binodal/domain"

// soft is the system of particles that interact, and have no hard core. It remembers the energy of the
// particle that it last tried to translate or remove, which saves a pass in another try of
// either. That is the very number which the pass would give.
type soft struct {
	*System
	last        int // or −1
	here, there float64
}

func (s *soft) Prepare() {
	s.last = -1
	s.System.Prepare()
}

func (s *soft) Try(c *domain.Change) {
	if c.Kind != domain.Translate && c.Kind != domain.Remove {
		s.System.Try(c)
		return
	}
	slot := s.Neighbors.Slot(c.Index)
	if c.Index != s.last {
		s.last, s.here = c.Index, s.energyAt(&s.config.Positions[c.Index], slot, 0)
	}
	c.Next = s.config.Macrostate
	if c.Kind == domain.Remove {
		s.lose(&c.Next, s.here)
		return
	}
	s.there = s.energyAt(&c.To, slot, 0)
	c.Next.Energy += s.there - s.here
}

func (s *soft) Apply(c *domain.Change) {
	s.here = s.there
	if c.Kind != domain.Translate {
		s.last = -1
	}
	s.System.Apply(c)
}
