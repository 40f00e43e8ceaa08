package domain

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// MixtureModel is a [Model] of particles that differ, as [Configuration.Labels]
// say: by their species, numbered from 0, or by their diameters.
//
// Each species has a search of its own, so that every pair of them runs on the
// kernels of a pure fluid. Diameters take one search, whose distances are in units
// of the mean diameter of the pair.
type MixtureModel struct {
	pairs             [][]*PairModel // by species; a single one for diameters
	smallest, largest float64        // diameter, or 0 for species
}

// NewMixture returns a model of species, given a symmetric table of their pairs.
func NewMixture(pairs [][]*PairModel) *MixtureModel { return &MixtureModel{pairs: pairs} }

// NewPolydisperse returns a model of diameters within some limits. Two particles
// of mean diameter d at a distance r have the energy that the unit model, whose
// sigma must be 1, has at r/d.
func NewPolydisperse(unit *PairModel, smallest, largest float64) *MixtureModel {
	return &MixtureModel{[][]*PairModel{{unit}}, smallest, largest}
}

func (m *MixtureModel) sized() bool { return m.largest > 0 }

// MinWidth is twice the greatest distance at which pairs are looked at.
func (m *MixtureModel) MinWidth() (width float64) {
	for _, pair := range slices.Concat(m.pairs...) {
		width = max(width, pair.MinWidth())
	}
	return width * cmp.Or(m.largest, 1)
}

// Sigma is the size of a particle with a label.
func (m *MixtureModel) Sigma(label float32) float64 {
	if m.sized() {
		return float64(label)
	}
	if own := m.pairs[int(label)][int(label)]; own.cutoff > 0 {
		return own.Sigma()
	}
	return 0 // it is ideal among its own kind
}

// group is the search that holds a particle.
func (m *MixtureModel) group(label float32) int {
	if m.sized() {
		return 0
	}
	return int(label)
}

// A tally holds the sums over particles on which the tail depends: the number of
// each species, or the powers 0 to 3 of the radii.
type tally []float64

func (m *MixtureModel) newTally() tally {
	if m.sized() {
		return make(tally, 4)
	}
	return make(tally, len(m.pairs))
}

// count adds a particle to a tally, or with a sign of −1 takes it out.
func (m *MixtureModel) count(t tally, label float32, sign float64) {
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
func (m *MixtureModel) overPairs(t tally, coefficient func(*PairModel) float64) (sum float64) {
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

func (m *MixtureModel) tailEnergy(t tally, volume float64) float64 {
	return m.overPairs(t, func(pair *PairModel) float64 { return pair.tail }) / volume
}

// Totals is [PairModel.Totals] for a mixture.
func (m *MixtureModel) Totals(c *Configuration) (exact, sampled Totals) {
	s := m.newSystem(c)
	exact.Tail = m.tailEnergy(s.tally, c.Box.Volume())
	sampled = exact
	all := s.unlabeled()
	all.neighbors.aim(c.Box, m.MinWidth()/2)
	for i, own := range c.Labels {
		for d, j := range all.neighbors.separations(i, c.Box, m.MinWidth()/2) {
			r := math.Sqrt(square(d))
			if m.sized() {
				r /= (float64(own) + float64(c.Labels[j])) / 2
			}
			exact.addHalf(m.pairs[m.group(own)][m.group(c.Labels[j])], r)
		}
	}
	for a, row := range m.pairs {
		for b, pair := range row[:a+1] {
			sampled.Pair += s.between(a, b, 0)
			s.eachPair(a, b, pair.cutoff, func(squares []float32) { sampled.Virial += pair.virialOf(squares) })
		}
	}
	return exact, sampled
}

// Start is [FluidStart] for particles with some labels.
func (m *MixtureModel) Start(box Box, labels []float32, random *rand.Rand) (Configuration, bool) {
	return scatter(m, box, len(labels), labels, random)
}
