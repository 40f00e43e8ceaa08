package spin

import (
	"iter"

	"github.com/binodal/binodal/domain"
)

// Flipper is a system on a lattice. Its flips are of so few kinds that a table can
// decide them, several times as fast as [domain.Hamiltonian.Try] and [domain.Hamiltonian.Apply] would.
type Flipper interface {
	// FlipKinds yields the number of each kind, and its change in the macrostate.
	FlipKinds() iter.Seq2[int, domain.Macrostate]
	// Flip makes a trial with each of up to 2¹⁶ random words, and returns how many it accepted.
	Flip(t *domain.TrialTable, draws []uint64) int64
}

// kind numbers a flip by the like bonds and the zeros that it gains.
func (s *spins) kind(bonds, zeros int) int { return (bonds+s.degree)*3 + zeros + 1 }

func (s *spins) FlipKinds() iter.Seq2[int, domain.Macrostate] {
	m, stride := s.model, 1
	if m.states == 2 {
		stride = 2
	}
	return func(yield func(int, domain.Macrostate) bool) {
		for bonds := -s.degree; bonds <= s.degree; bonds += stride {
			for zeros := -1; zeros <= 1; zeros += stride {
				change := domain.Macrostate{Energy: float64(bonds) * (m.like - m.unlike), Magnetization: m.magnetization(zeros, 0)}
				if !yield(s.kind(bonds, zeros), change) {
					return
				}
			}
		}
	}
}

// Flip goes through the sites in order, which relaxes a lattice about twice as
// fast as picking them at random. Each flip by itself obeys detailed balance.
// It skips a site at half of the steps, at random, since at a high temperature a
// full sweep would only turn the whole lattice over.
//
// No branch depends on the draws, as it would be mispredicted too often.
func (s *spins) Flip(t *domain.TrialTable, draws []uint64) int64 {
	m, values := s.model, s.config.Spins
	site, row, taken := t.Site, t.Row, 0
	for _, draw := range draws {
		site += 1 + int(draw&1)
		if site >= len(values) {
			site -= len(values)
		}
		old := values[site]
		spin := m.other(old, uint32(draw)&^1)
		bonds, zeros := gain(values, s.around(site), old, spin), same(spin, 0)-same(old, 0)
		column := t.Columns[s.kind(bonds, zeros)&63] & 63
		cell := &t.Cells[row+int(column)]
		cell.Tried++
		take := int((int64(draw>>32) - cell.Odds) >> 63) // all ones, or none
		values[site] = old ^ (old^spin)&uint8(take)
		row += t.Steps[column] & take
		taken += (1 + bonds<<20 + zeros<<40) & take // three sums in one register
	}
	accepted := taken & (1<<20 - 1)
	zeros := (taken + 1<<39) >> 40
	t.Site, t.Row, s.zeros, s.tries = site, row, s.zeros+zeros, s.tries+int64(len(draws))
	s.config.Energy += float64((taken-zeros<<40)>>20) * (m.like - m.unlike)
	s.config.Magnetization = m.magnetization(s.zeros, len(values))
	return int64(accepted)
}
