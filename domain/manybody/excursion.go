package manybody

import "github.com/binodal/binodal/domain"

// An Excursion says how far a configuration of embedded atoms has left what their tables describe.
type Excursion struct {
	// TooClose means that two atoms are within the shortest distance.
	TooClose bool
	// Collapsed means that the atoms are denser than the barrier that guards their crystal,
	// or that one is trapped far below the energy that it has there.
	Collapsed bool
	// Density is a ρ at an atom that lies beyond the table of F, or 0.
	Density float64
}

// DensityLimit is the ρ at which the table of F ends.
func (m *Model) DensityLimit() float64 { return m.tables.embedding.End() }

// Excursion inspects a configuration at a temperature, for about the cost of a sweep.
func (m *Model) Excursion(c *domain.Configuration, temperature float64) (e Excursion) {
	s := m.newSystem(c)
	n, energies := &s.pairs.Neighbors, make([]float64, len(s.hosts))
	closest := float32(m.Scales().Shortest * m.Scales().Shortest)
	n.EachPair(func(squares []float32) {
		values, slots := s.lookUp(m.pairs.Potential().Curve(), squares)
		for k, value := range values {
			energies[n.Particle[n.Origin]] += float64(value) / 2
			energies[n.Particle[slots[k]]] += float64(value) / 2
			e.TooClose = e.TooClose || squares[k] < closest
		}
	})
	e.Collapsed = float64(len(s.hosts))/c.Box.Volume() > m.size.collapsed
	trapped := m.size.energy - max(m.size.energyScale(), 10*temperature)
	for i, h := range s.hosts {
		e.Collapsed = e.Collapsed || energies[i]+h.energy < trapped
		// Many tables of f dip a little below zero near the cutoff.
		if density := float64(h.grains) * m.grain; density > max(m.DensityLimit(), e.Density) || e.Density == 0 && density < -m.tables.embedding.Step {
			e.Density = density
		}
	}
	return e
}
