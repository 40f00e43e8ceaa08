package pair

import (
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/internal/neighbor"
)

// Tangent implements [domain.Substance].
func (m *Model) Tangent([]float64) (pair func(r float64) float64, constant float64) {
	return m.PairEnergy, 0
}

// SecondVirial implements [domain.Substance].
func (m *Model) SecondVirial(temperature float64) (whole, repulsive float64) {
	return domain.SecondVirial(m, temperature)
}

// WithTailFrom implements [domain.Substance].
// A table goes on past its last row as it does in any tail, unless it has ended.
func (m *Model) WithTailFrom(cutoff float64) (domain.Substance, error) {
	if m.whole.end > 0 {
		cutoff = min(cutoff, m.whole.end)
	}
	return Truncate(m.whole, cutoff, Tail, domain.Kernel(m.Path))
}

// Stiffness implements [domain.Spheres], for a potential with no hard core.
func (m *Model) Stiffness(c *domain.Configuration, entries []float64) (energy, force float64) {
	return m.StiffnessWith(c, entries, func(int, int, float64) float64 { return 0 })
}

// StiffnessWith is Stiffness with more of a virial between each two particles.
func (m *Model) StiffnessWith(c *domain.Configuration, entries []float64, virial func(i, j int, r float64) float64) (energy, worst float64) {
	n, bonds, step := len(c.Positions), neighbor.Bonds(c.Box, c.Positions, SiteReach(m.Cutoff)), 1e-5
	if m.potential.rough {
		step = 1e-3
	}
	energy = m.tailEnergy(n, c.Box.Volume())
	for i := range n {
		var force [3]float64
		for d, j := range bonds(i) {
			slope := func(r float64) float64 { return m.slope - (m.potential.virial(r)+virial(i, j, r))/r }
			// A bond resists stretching by u″, and turning by u′/r.
			r := domain.Length(d)
			along, across := (slope(r*(1+step))-slope(r*(1-step)))/(2*step*r), slope(r)/r
			energy += m.Inside(r) / 2
			for a := range 3 {
				force[a] += across * d[a]
				row := entries[(3*i+a)*3*n:]
				for b := range 3 {
					k := (along - across) * d[a] * d[b] / (r * r)
					if a == b {
						k += across
					}
					row[3*i+b], row[3*j+b] = row[3*i+b]+k, row[3*j+b]-k
				}
			}
		}
		worst = max(worst, domain.Length(force))
	}
	return energy, worst
}

// SiteReach is a cutoff for sites. Rounding must not split a shell that lies right on it.
func SiteReach(cutoff float64) float64 { return cutoff * (1 + 1e-6) }

// Totals implements [domain.Substance].
func (m *Model) Totals(c *domain.Configuration) (exact, sampled domain.Totals) {
	s := m.NewPlainSystem(c)
	var sums, rounded Sums
	for i := range c.Positions {
		for d := range s.Neighbors.Separations(i, c.Box, m.Cutoff) {
			sums.addHalf(m, domain.Length(d))
		}
	}
	rounded.Energy = m.Total(&s.Neighbors, 0)
	s.Neighbors.EachPair(func(squares []float32) { rounded.Virial += m.VirialOf(squares) })
	tail := m.tailEnergy(len(c.Positions), c.Box.Volume())
	return sums.Totals(tail), rounded.Totals(tail)
}

// Sums are those over the pairs within the cutoff.
type Sums struct {
	Energy, Virial float64
}

// addHalf adds a pair that will be met from both ends.
func (s *Sums) addHalf(m *Model, r float64) {
	s.Energy += m.PairEnergy(r) / 2
	if m.potential.NeedsCutoff() && r < m.Cutoff {
		s.Virial += (m.potential.virial(r) - m.slope*r) / 2
	}
}

// Totals are the sums and a tail energy, as terms.
func (s Sums) Totals(tail float64) domain.Totals {
	return domain.Totals{Terms: []domain.Term{{Name: "pair", Energy: s.Energy}, {Name: "tail", Energy: tail}}, Virial: s.Virial}
}
