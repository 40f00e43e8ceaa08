package pair

import (
	"math"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/internal/neighbor"
)

// System is that of a [Model]. It caches no energies, so that a
// configuration is its whole state.
type System struct {
	model     *Model
	config    *domain.Configuration
	Neighbors neighbor.Search
	// screen is the model's screening distance for the last ceiling seen.
	ceiling, screen float64
}

// NewSystem implements [domain.Model]. That of a stepwise model is a [GradualRescaler].
func (m *Model) NewSystem(c *domain.Configuration) domain.System {
	switch {
	case m.traits.Stepwise:
		return &gradual{System: m.NewPlainSystem(c)}
	case m.traits.Repeats:
		return &soft{System: m.NewPlainSystem(c), last: -1}
	}
	return m.NewPlainSystem(c)
}

// NewPlainSystem returns a system with no fast path, for another term to build on.
func (m *Model) NewPlainSystem(c *domain.Configuration) *System {
	s := &System{model: m, config: c, screen: m.potential.core}
	s.Neighbors.Path, s.Neighbors.Config = m.Path, c
	s.Prepare()
	return s
}

// Prepare implements [domain.Hamiltonian].
func (s *System) Prepare() {
	s.Neighbors.Regrid(s.model.Cutoff)
	s.Neighbors.Aim(s.config.Box, s.model.Cutoff)
}

// Work implements [domain.Hamiltonian].
func (s *System) Work() float64 { return s.Neighbors.Work() }

// Try implements [domain.Hamiltonian].
func (s *System) Try(c *domain.Change) {
	now, m := &s.config.Macrostate, s.model
	c.Next = *now
	switch c.Kind {
	case domain.Translate:
		slot := s.Neighbors.Slot(c.Index)
		after := s.energyAt(&c.To, slot, m.potential.core)
		if after < math.Inf(1) && !m.athermal() {
			after -= s.energyAt(&s.config.Positions[c.Index], slot, 0)
		}
		c.Next.Energy += after
	case domain.Insert:
		if c.Ceiling != s.ceiling {
			s.ceiling, s.screen = c.Ceiling, m.screen(c.Ceiling)
		}
		c.Next.Particles++
		c.Next.Energy += s.energyAt(&c.To, neighbor.NoSlot, s.screen) + m.tail*float64(2*now.Particles+1)/now.Volume
	case domain.Remove:
		s.lose(&c.Next, s.energyAt(&s.config.Positions[c.Index], s.Neighbors.Slot(c.Index), 0))
	case domain.Rescale:
		box := s.config.Box.Stretched(c.Scale)
		if m.athermal() && swells(s.config.Box, c.Scale) {
			c.Next.Volume = box.Volume()
			return
		}
		s.Neighbors.Aim(box, m.Cutoff)
		c.Next = s.macrostateIn(box, m.potential.core)
		s.Neighbors.Aim(s.config.Box, m.Cutoff)
	}
}

// lose takes from a macrostate a particle that has some energy with its neighbors.
func (s *System) lose(state *domain.Macrostate, energy float64) {
	state.Energy -= energy + s.model.tail*float64(2*state.Particles-1)/state.Volume
	state.Particles--
	if state.Particles == 0 {
		state.Energy = 0 // and not the rounding errors of all that came before
	}
}

// swells reports whether a rescaling is sure to bring no two particles closer, even
// in single precision.
func swells(box domain.Box, scale [3]float64) bool {
	return min(scale[0], scale[1], scale[2]) > 1+1e-6 && (box.Rectangular() || scale[0] == scale[1] && scale[1] == scale[2])
}

// Apply implements [domain.Hamiltonian].
func (s *System) Apply(c *domain.Change) {
	switch c.Kind {
	case domain.Translate:
		s.Neighbors.Move(c.Index, c.To)
	case domain.Insert:
		s.Neighbors.Add(c.To)
	case domain.Remove:
		s.Neighbors.Remove(c.Index)
	case domain.Rescale:
		s.config.Box = s.config.Box.Stretched(c.Scale)
		s.Neighbors.Aim(s.config.Box, s.model.Cutoff)
	}
	s.config.Macrostate = c.Next
}

// Recompute implements [domain.Hamiltonian].
func (s *System) Recompute() domain.Macrostate {
	return s.macrostateIn(s.config.Box, s.model.potential.core)
}

// energyAt is the energy of a particle at p with all but the one in a slot.
func (s *System) energyAt(p *domain.Point, skip int32, core float64) float64 {
	return s.model.EnergyAt(&s.Neighbors, p, skip, neighbor.AllSlots, core)
}

// macrostateIn sums over all pairs, in the box that the search is aimed at.
func (s *System) macrostateIn(box domain.Box, core float64) domain.Macrostate {
	state := s.config.Macrostate
	state.Particles, state.Volume = len(s.config.Positions), box.Volume()
	state.Energy = s.model.tailEnergy(state.Particles, state.Volume) + s.model.Total(&s.Neighbors, core)
	return state
}

// Admits implements [domain.System].
func (s *System) Admits(box domain.Box) bool { return box.Fits(s.model) }

// Crystalline implements [domain.System].
func (s *System) Crystalline() bool {
	return neighbor.Orderliness(s.config.Box, s.config.Positions) > 1
}
