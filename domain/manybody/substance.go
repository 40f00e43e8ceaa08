package manybody

import (
	"math"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/internal/neighbor"
	"github.com/binodal/binodal/domain/pair"
)

// Scales implements [domain.Substance].
func (m *Model) Scales() domain.Scales {
	const binding = 6 // the cohesion over k_B·T at the critical point, as in copper
	s := m.pairs.Scales()
	s.Critical = m.size.cohesion / binding
	s.Lone, s.Densities = m.tables.embedded(0), [2]float64{m.size.thinnest, m.size.densest}
	return s
}

// PairEnergy implements [domain.Substance]. It is the cost in a vacuum, or at the density ρ
// of the crystal, whichever is less. So it attracts at least as much as the atoms of a fluid do.
func (m *Model) PairEnergy(r float64) float64 {
	if r >= m.tables.cutoff {
		return 0
	}
	return m.level.easiestApproach(r, m.size.staticCrystal)
}

// share is f, with its cutoff.
func (m *Model) share(r float64) float64 {
	if r >= m.tables.cutoff {
		return 0
	}
	return m.level.density.Value(r)
}

// Tangent implements [domain.Substance], with the tangent to F.
func (m *Model) Tangent(distances []float64) (pair func(r float64) float64, constant float64) {
	host := 0.0
	for _, r := range distances {
		host += m.share(r)
	}
	energy, slope := m.tables.embed(host)
	return func(r float64) float64 { return m.pairs.PairEnergy(r) + 2*slope*m.share(r) }, energy - slope*host
}

// SecondVirial implements [domain.Substance].
func (m *Model) SecondVirial(temperature float64) (whole, repulsive float64) {
	return domain.SecondVirial(m, temperature)
}

// Softened implements [domain.Spheres].
func (m *Model) Softened(r float64) (domain.Model, error) {
	return New(m.tables, max(r, m.Scales().Shortest), domain.Kernel(m.pairs.Path))
}

// WithTailFrom implements [domain.Substance]. The tables end at their cutoff, and have no tail.
func (m *Model) WithTailFrom(float64) (domain.Substance, error) { return m, nil }

// Stiffness implements [domain.Spheres]. Each atom adds F″·∇ρ·∇ρ, and f acts as a pair potential with F′.
func (m *Model) Stiffness(c *domain.Configuration, entries []float64) (energy, force float64) {
	bonds, size := neighbor.Bonds(c.Box, c.Positions, m.tables.cutoff), 3*len(c.Positions)
	var pulls []float64
	for i := range c.Positions {
		density, places, gradient := 0.0, []int{3 * i, 3*i + 1, 3*i + 2}, make([]float64, 3)
		for d, j := range bonds(i) {
			r := domain.Length(d)
			share, slope := m.level.density(r)
			density += share
			for a, x := range d {
				gradient[a] += slope * x / r
				places, gradient = append(places, 3*j+a), append(gradient, -slope*x/r)
			}
		}
		own, pull := m.tables.embed(density)
		energy, pulls = energy+own, append(pulls, pull)
		step := 1e-3*math.Abs(density) + m.grain
		_, above := m.tables.embed(density + step)
		_, below := m.tables.embed(density - step)
		for a, row := range places {
			for b, column := range places {
				entries[row*size+column] += (above - below) / (2 * step) * gradient[a] * gradient[b]
			}
		}
	}
	pairs, force := m.pairs.StiffnessWith(c, entries, func(i, j int, r float64) float64 { return (pulls[i] + pulls[j]) * m.level.density.Virial(r) })
	return energy + pairs, force
}

// Totals implements [domain.Substance]. The exact sums are of the tables as they are, at any distance.
func (m *Model) Totals(c *domain.Configuration) (exact, sampled domain.Totals) {
	t, bonds := &m.tables, neighbor.Bonds(c.Box, c.Positions, m.tables.cutoff)
	var sums, rounded pair.Sums
	var embedding, roundedEmbedding float64
	s := m.newSystem(c)
	for i := range c.Positions {
		var density, densityVirial float64
		for d := range bonds(i) {
			r := domain.Length(d)
			sums.Energy += t.pair.Value(r) / 2
			sums.Virial += t.pair.Virial(r) / 2
			density += t.density.Value(r)
			densityVirial += t.density.Virial(r)
		}
		energy, slope := t.embed(density)
		sums.Virial += slope * densityVirial
		embedding, roundedEmbedding = embedding+energy, roundedEmbedding+s.hosts[i].energy
	}
	rounded.Energy = m.pairs.Total(&s.pairs.Neighbors, 0)
	rounded.Virial, _ = s.virial(1)
	exact, sampled = sums.Totals(0), rounded.Totals(0)
	exact.Terms = append(exact.Terms, domain.Term{Name: "embedding", Energy: embedding})
	sampled.Terms = append(sampled.Terms, domain.Term{Name: "embedding", Energy: roundedEmbedding})
	return exact, sampled
}
