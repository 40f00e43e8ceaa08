package domain

import (
	"cmp"
	"math"

	"github.com/binodal/binodal/domain/internal/kernel"
)

// Truncation says how a potential ends at its cutoff.
type Truncation string

// The truncations.
const (
	// Cut sets u to zero beyond the cutoff.
	Cut Truncation = "cut"
	// Tail is Cut, plus (2πN²/V) ∫ r²·u dr for the pairs beyond the cutoff.
	Tail Truncation = "tail"
	// Shift subtracts a constant, so that u reaches zero at the cutoff.
	Shift Truncation = "shift"
	// ForceShift subtracts a straight line, so that the force does too.
	ForceShift Truncation = "force-shift"
	// LatticeSum is for a [CrystalModel]: the exact energy of the sites, plus the
	// change in that of the pairs whose sites lie within the cutoff at the start
	// (after Jackson, Bruce and Ackland). Any other system takes it for Cut.
	LatticeSum Truncation = "lattice"
)

// PairModel is a [Model] whose energy is a sum over pairs of particles.
type PairModel struct {
	potential Potential
	path      kernel.Path
	cutoff    float64
	// Inside the cutoff a pair's energy is its smooth part + offset + slope·r.
	offset, slope float64
	// jump is the energy just inside the cutoff.
	jump float64
	// The tail energy is tail·N²/V.
	tail float64
	// summed means that the truncation is LatticeSum.
	summed bool
}

// NewPairModel truncates a potential. The cutoff and truncation matter only if
// it [Potential.NeedsCutoff].
func NewPairModel(p Potential, cutoff float64, truncation Truncation, k Kernel) *PairModel {
	m := &PairModel{potential: p, path: kernel.Path(k), cutoff: cutoff}
	switch {
	case p.well > 0:
		m.cutoff, m.offset = p.well, -p.depth
	case !p.NeedsCutoff():
		m.cutoff = p.core
	case truncation == Tail:
		m.tail = 2 * math.Pi * p.integral(cutoff)
	case truncation == LatticeSum:
		m.summed = true
	case truncation == Shift:
		m.offset = -p.energy(cutoff)
	case truncation == ForceShift:
		m.slope = p.virial(cutoff) / cutoff
		m.offset = -p.energy(cutoff) - m.slope*cutoff
	}
	if m.cutoff > p.core {
		m.jump = m.inside(m.cutoff)
	}
	return m
}

// MinWidth is twice the greatest distance at which pairs are looked at.
func (m *PairModel) MinWidth() float64 { return 2 * m.reach() }

// reach is the cutoff, or the outer edge of the shell in which contacts are
// counted for the pressure.
func (m *PairModel) reach() float64 { return max(m.cutoff, m.potential.core*(1+shellWidth)) }

// Sigma is the size of a particle.
func (m *PairModel) Sigma() float64 { return m.potential.sigma }

// Core is the diameter of the hard core, or 0.
func (m *PairModel) Core() float64 { return m.potential.core }

// Shortest is the distance below which a table says nothing, or 0.
func (m *PairModel) Shortest() float64 { return m.potential.shortest }

// Depth is that of the deepest attraction before truncation, or 0.
func (m *PairModel) Depth() float64 { return m.potential.depth }

// Athermal reports whether every energy is zero or infinite.
func (m *PairModel) Athermal() bool { return !m.potential.NeedsCutoff() && m.potential.well == 0 }

// Stepwise reports whether the particles are hard spheres or square wells.
func (m *PairModel) Stepwise() bool { return m.Core() > 0 && !m.potential.NeedsCutoff() }

// Soft reports whether the particles interact, and have no hard core. A fluid of those
// takes half the time for a translation if the last one was of the same particle.
func (m *PairModel) Soft() bool { return m.Core() == 0 && !m.Athermal() }

// PairEnergy is the truncated potential at a distance, in double precision.
func (m *PairModel) PairEnergy(r float64) float64 {
	switch {
	case r < m.potential.core:
		return math.Inf(1)
	case r >= m.cutoff:
		return 0
	}
	return m.inside(r)
}

func (m *PairModel) inside(r float64) float64 {
	u := m.offset + m.slope*r
	if m.potential.NeedsCutoff() {
		u += m.potential.energy(r)
	}
	return u
}

func (m *PairModel) tailEnergy(particles int, volume float64) float64 {
	return m.tail * float64(particles) * float64(particles) / volume
}

// energyOf adds up the energy of pairs, given their padded squared distances.
func (m *PairModel) energyOf(squares []float32) float64 {
	sum := m.offset*float64(len(squares)) + float64(m.path.Sum(&m.potential.energyCurve, squares))
	if m.slope != 0 {
		sum += m.slope * m.lengthOf(squares)
	}
	return sum
}

// virialOf adds up −r·du/dr.
func (m *PairModel) virialOf(squares []float32) float64 {
	sum := float64(m.path.Sum(&m.potential.virialCurve, squares))
	if m.slope != 0 {
		sum -= m.slope * m.lengthOf(squares)
	}
	return sum
}

func (m *PairModel) lengthOf(squares []float32) float64 {
	return float64(m.path.Sum(&kernel.Curve{Form: kernel.Linear, A: 1}, squares))
}

// screen returns a distance so short that one neighbor within it raises the
// energy by more than ceiling, whatever the others contribute. A hundred
// neighbors at the bottom of the well is more than any fluid has.
func (m *PairModel) screen(ceiling float64) float64 {
	p := &m.potential
	if p.core > 0 || !p.NeedsCutoff() || ceiling <= 0 {
		return p.core
	}
	// Below sigma every soft potential falls steadily, unless it is a table.
	inner, outer := 0.0, min(p.sigma, m.cutoff, cmp.Or(p.falling, p.sigma))
	for range 20 {
		if r := (inner + outer) / 2; m.inside(r) > ceiling+100*p.depth {
			inner = r
		} else {
			outer = r
		}
	}
	return inner
}

// Totals are the sums over one configuration.
type Totals struct {
	Pair, Tail float64 // the two parts of the energy
	Embedding  float64 // a third, of an [EmbeddedModel]
	Virial     float64 // −Σ r·du/dr over the pairs within the cutoff
}

// Totals adds up a configuration twice: in double precision, and on the
// single-precision kernel that sampling uses.
func (m *PairModel) Totals(c *Configuration) (exact, sampled Totals) {
	s := m.newSystem(c)
	exact.Tail = m.tailEnergy(len(c.Positions), c.Box.Volume())
	sampled = exact
	for i := range c.Positions {
		for d := range s.neighbors.separations(i, c.Box, m.cutoff) {
			exact.addHalf(m, math.Sqrt(square(d)))
		}
	}
	sampled.Pair = s.neighbors.total(m, 0)
	s.neighbors.eachPair(func(squares []float32) { sampled.Virial += m.virialOf(squares) })
	return exact, sampled
}

// addHalf adds a pair that will be met from both ends.
func (t *Totals) addHalf(m *PairModel, r float64) {
	t.Pair += m.PairEnergy(r) / 2
	if m.potential.NeedsCutoff() && r < m.cutoff {
		t.Virial += (m.potential.virial(r) - m.slope*r) / 2
	}
}

// SecondVirial returns B₂ at a temperature, and the part of it that comes from
// the distances at which the particles repel.
func (m *PairModel) SecondVirial(temperature float64) (whole, repulsive float64) {
	const steps = 4000
	core := m.Core()
	repulsive = 2 * math.Pi / 3 * core * core * core
	whole = repulsive + m.tail/temperature
	dr := (m.cutoff - core) / steps
	for i := 0.5; i < steps && dr > 0; i++ {
		r := core + i*dr
		term := -2 * math.Pi * r * r * dr * math.Expm1(-m.inside(r)/temperature)
		whole, repulsive = whole+term, repulsive+max(term, 0)
	}
	return whole, repulsive
}
