package domain

import "math"

// particles is the [Fluid] of a [PairModel]. It caches no energies, so that a
// configuration is its whole state.
type particles struct {
	model     *PairModel
	config    *Configuration
	neighbors neighbors
	// screen is the model's screening distance for the last ceiling seen.
	ceiling, screen float64
}

// NewSystem implements [Model]. The system is a [Fluid] and, if the model is stepwise, a [Regrower].
func (m *PairModel) NewSystem(c *Configuration) System {
	switch {
	case m.Stepwise():
		return &regrower{particles: m.newSystem(c)}
	case m.Soft():
		return &soft{particles: m.newSystem(c), last: -1}
	}
	return m.newSystem(c)
}

func (m *PairModel) newSystem(c *Configuration) *particles {
	s := &particles{model: m, config: c, screen: m.Core()}
	s.neighbors.path, s.neighbors.config = m.path, c
	s.Prepare()
	return s
}

func (s *particles) Prepare() {
	s.neighbors.regrid(s.model.cutoff)
	s.neighbors.aim(s.config.Box, s.model.cutoff)
}

func (s *particles) Work() float64 { return s.neighbors.work() }

func (s *particles) Try(c *Change) {
	now, m := &s.config.Macrostate, s.model
	c.Next = *now
	switch c.Kind {
	case Translate:
		slot := s.neighbors.slot(c.Index)
		after := s.energyAt(c.To, slot, m.Core())
		if after < math.Inf(1) && !m.Athermal() {
			after -= s.energyAt(s.config.Positions[c.Index], slot, 0)
		}
		c.Next.Energy += after
	case Insert:
		if c.Ceiling != s.ceiling {
			s.ceiling, s.screen = c.Ceiling, m.screen(c.Ceiling)
		}
		c.Next.Particles++
		c.Next.Energy += s.energyAt(c.To, noSlot, s.screen) + m.tail*float64(2*now.Particles+1)/now.Volume
	case Remove:
		s.lose(&c.Next, s.energyAt(s.config.Positions[c.Index], s.neighbors.slot(c.Index), 0))
	case Rescale:
		box := s.config.Box.Stretched(c.Scale)
		if m.Athermal() && swells(s.config.Box, c.Scale) {
			c.Next.Volume = box.Volume()
			return
		}
		s.neighbors.aim(box, m.cutoff)
		c.Next = s.macrostateIn(box, m.Core())
		s.neighbors.aim(s.config.Box, m.cutoff)
	}
}

// lose takes from a macrostate a particle that has some energy with its neighbors.
func (s *particles) lose(state *Macrostate, energy float64) {
	state.Energy -= energy + s.model.tail*float64(2*state.Particles-1)/state.Volume
	state.Particles--
	if state.Particles == 0 {
		state.Energy = 0 // and not the rounding errors of all that came before
	}
}

// swells reports whether a rescaling is sure to bring no two particles closer, even
// in single precision.
func swells(box Box, scale [3]float64) bool {
	return min(scale[0], scale[1], scale[2]) > 1+1e-6 && (box.Rectangular() || scale[0] == scale[1] && scale[1] == scale[2])
}

func (s *particles) Apply(c *Change) {
	switch c.Kind {
	case Translate:
		s.neighbors.move(c.Index, c.To)
	case Insert:
		s.neighbors.add(c.To)
	case Remove:
		s.neighbors.remove(c.Index)
	case Rescale:
		s.config.Box = s.config.Box.Stretched(c.Scale)
		s.neighbors.aim(s.config.Box, s.model.cutoff)
	}
	s.config.Macrostate = c.Next
}

func (s *particles) Recompute() Macrostate { return s.macrostateIn(s.config.Box, s.model.Core()) }

// energyAt is the energy of a particle at p with all but the one in a slot.
func (s *particles) energyAt(p Point, skip int32, core float64) float64 {
	return s.neighbors.energy(s.model, p, skip, allSlots, core)
}

// macrostateIn sums over all pairs, in the box that the search is aimed at.
func (s *particles) macrostateIn(box Box, core float64) Macrostate {
	state := Macrostate{Particles: len(s.config.Positions), Volume: box.Volume(), Order: s.config.Order, Phase: s.config.Phase}
	state.Energy = s.model.tailEnergy(state.Particles, state.Volume) + s.neighbors.total(s.model, core)
	return state
}
