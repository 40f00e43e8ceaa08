package pair

import (
	"cmp"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/internal/neighbor"
)

// Mixture is a [domain.Model] of particles that differ, as [domain.Configuration.Labels]
// say: by their species, numbered from 0, or by their diameters.
//
// Each species has a search of its own, so that every pair of them runs on the
// kernels of a pure fluid. Diameters take one search, whose distances are in units
// of the mean diameter of the pair.
type Mixture struct {
	pairs             [][]*Model // by species; a single one for diameters
	smallest, largest float64    // diameter, or 0 for species
	traits            domain.Traits
}

// NewMixture returns a model of species, given a symmetric table of their pairs.
func NewMixture(pairs [][]*Model) *Mixture {
	m := newMixture(pairs, 0, 0)
	m.traits.Components = func() (list []domain.Substance) {
		for a, row := range pairs {
			list = append(list, row[a])
		}
		return list
	}
	return m
}

// NewPolydisperse returns a model of diameters within some limits. Two particles
// of mean diameter d at a distance r have the energy that the unit model, whose
// sigma must be 1, has at r/d.
func NewPolydisperse(unit *Model, smallest, largest float64) *Mixture {
	return newMixture([][]*Model{{unit}}, smallest, largest)
}

func newMixture(pairs [][]*Model, smallest, largest float64) *Mixture {
	t := domain.Traits{Mixture: true, Diameters: [2]float64{smallest, largest}, Contacts: make([][]domain.Contact, len(pairs))}
	scale := cmp.Or(largest, 1)
	for a, row := range pairs {
		for _, pair := range row {
			own := pair.Traits()
			t.Size, t.Depth, t.Thermal = max(t.Size, own.Size*scale), max(t.Depth, own.Depth), t.Thermal || own.Thermal
			t.MinWidth, t.Core = max(t.MinWidth, own.MinWidth*scale), max(t.Core, own.Core*scale)
			t.Contacts[a] = append(t.Contacts[a], own.Contacts[0][0])
		}
	}
	t.Repeats = t.Thermal && t.Core == 0
	return &Mixture{pairs, smallest, largest, t}
}

// Traits implements [domain.Model].
func (m *Mixture) Traits() *domain.Traits { return &m.traits }

func (m *Mixture) sized() bool { return m.largest > 0 }

// group is the search that holds a particle.
func (m *Mixture) group(label float32) int {
	if m.sized() {
		return 0
	}
	return int(label)
}

// A tally holds the sums over particles on which the tail depends: the number of
// each species, or the powers 0 to 3 of the radii.
type tally []float64

func (m *Mixture) newTally() tally {
	if m.sized() {
		return make(tally, 4)
	}
	return make(tally, len(m.pairs))
}

// count adds a particle to a tally, or with a sign of −1 takes it out.
func (m *Mixture) count(t tally, label float32, sign float64) {
	if !m.sized() {
		t[int(label)] += sign
		return
	}
	for k := range t {
		t[k] += sign
		sign *= float64(label) / 2
	}
}

// overPairs adds up a coefficient of the tail over all N² ordered pairs. With
// diameters it grows as (Rᵢ + Rⱼ)³.
func (m *Mixture) overPairs(t tally, coefficient func(*Model) float64) (sum float64) {
	if m.sized() {
		return coefficient(m.pairs[0][0]) * (2*t[0]*t[3] + 6*t[1]*t[2])
	}
	for a, row := range m.pairs {
		for b, pair := range row {
			sum += coefficient(pair) * t[a] * t[b]
		}
	}
	return sum
}

func (m *Mixture) tailEnergy(t tally, volume float64) float64 {
	return m.overPairs(t, func(pair *Model) float64 { return pair.tail }) / volume
}

// Totals is [domain.Substance.Totals] for a mixture.
func (m *Mixture) Totals(c *domain.Configuration) (exact, sampled domain.Totals) {
	s, bonds := m.newSystem(c), neighbor.Bonds(c.Box, c.Positions, m.traits.MinWidth/2)
	var sums, rounded Sums
	for i, own := range c.Labels {
		for d, j := range bonds(i) {
			r := domain.Length(d)
			if m.sized() {
				r /= (float64(own) + float64(c.Labels[j])) / 2
			}
			sums.addHalf(m.pairs[m.group(own)][m.group(c.Labels[j])], r)
		}
	}
	for a, row := range m.pairs {
		for b, pair := range row[:a+1] {
			rounded.Energy += s.between(a, b, 0)
			s.eachPair(a, b, pair.Cutoff, func(squares []float32) { rounded.Virial += pair.VirialOf(squares) })
		}
	}
	tail := m.tailEnergy(s.tally, c.Box.Volume())
	return sums.Totals(tail), rounded.Totals(tail)
}
