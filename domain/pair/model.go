// Package pair holds the models whose energy is a sum over pairs of spheres, pure or mixed.
package pair

import (
	"cmp"
	"math"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/internal/kernel"
	"github.com/binodal/binodal/domain/internal/neighbor"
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
	// LatticeSum is for particles on sites: the exact energy of the sites, plus the
	// change in that of the pairs whose sites lie within the cutoff at the start
	// (after Jackson, Bruce and Ackland). Any other system takes it for Cut.
	LatticeSum Truncation = "lattice"
	// None stands for the untruncated potential, which is sampled out to the cutoff. Only [Truncate] takes it.
	None Truncation = "none"
)

// Model is a [domain.Model] whose energy is a sum over pairs of particles.
type Model struct {
	potential Potential
	whole     Potential // the same, unless that fades out
	Path      kernel.Path
	Cutoff    float64
	// Inside the cutoff a pair's energy is its smooth part + offset + slope·r.
	offset, slope float64
	// Jump is the energy just inside the cutoff.
	Jump float64
	// The tail energy is tail·N²/V.
	tail float64
	// summed means that the truncation is LatticeSum.
	summed bool

	traits domain.Traits
}

// Truncate is [New] for any potential and truncation. It fails if a table cannot follow the potential.
func Truncate(p Potential, cutoff float64, truncation Truncation, k domain.Kernel) (m *Model, err error) {
	far := cutoff
	switch truncation {
	case None:
		return untruncated(p, cutoff, k)
	case LatticeSum: // listed pairs count however far apart they move
		far *= 3
	}
	if p.curves != nil {
		p.energyCurve, p.virialCurve, err = p.curves(far)
	}
	return New(p, cutoff, truncation, k), err
}

// New truncates a potential that has its kernel. The cutoff and truncation matter only if
// it [Potential.NeedsCutoff].
func New(p Potential, cutoff float64, truncation Truncation, k domain.Kernel) *Model {
	m := &Model{potential: p, whole: p, Path: kernel.Path(k), Cutoff: cutoff}
	switch {
	case p.well > 0:
		m.Cutoff, m.offset = p.well, -p.depth
	case !p.NeedsCutoff():
		m.Cutoff = p.core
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
	if m.Cutoff > p.core {
		m.Jump = m.Inside(m.Cutoff)
	}
	soft := p.core == 0 && !m.athermal()
	m.traits = domain.Traits{MinWidth: 2 * m.reach(), Core: p.core, Stepwise: p.core > 0 && !p.NeedsCutoff(), Repeats: soft, Substance: m, Spheres: m}
	if m.Cutoff > 0 {
		m.traits.Interaction = domain.Interaction{Size: p.sigma, Depth: p.depth, Thermal: !m.athermal()}
	}
	m.traits.Contacts = [][]domain.Contact{{{Core: p.core, Size: m.traits.Size}}}
	return m
}

// Traits implements [domain.Model].
func (m *Model) Traits() *domain.Traits { return &m.traits }

// Scales implements [domain.Substance].
func (m *Model) Scales() domain.Scales {
	p := &m.potential
	unit := math.Pow(p.sigma, -3)
	return domain.Scales{Sigma: p.sigma, Cutoff: m.Cutoff, Shortest: p.shortest, Tail: m.tail, Densities: [2]float64{1e-4 * unit, 100 * unit}}
}

// Summed reports whether the truncation is a [LatticeSum].
func (m *Model) Summed() bool { return m.summed }

// Potential is the one that was truncated.
func (m *Model) Potential() *Potential { return &m.potential }

// reach is the cutoff, or the outer edge of the shell in which contacts are
// counted for the pressure.
func (m *Model) reach() float64 { return max(m.Cutoff, m.potential.core*(1+ShellWidth)) }

// athermal reports whether every energy is zero or infinite.
func (m *Model) athermal() bool { return !m.potential.NeedsCutoff() && m.potential.well == 0 }

// PairEnergy is the truncated potential at a distance, in double precision.
func (m *Model) PairEnergy(r float64) float64 {
	switch {
	case r < m.potential.core:
		return math.Inf(1)
	case r >= m.Cutoff:
		return 0
	}
	return m.Inside(r)
}

// Inside is the truncated potential as it is within the cutoff, at any distance.
func (m *Model) Inside(r float64) float64 {
	u := m.offset + m.slope*r
	if m.potential.NeedsCutoff() {
		u += m.potential.energy(r)
	}
	return u
}

func (m *Model) tailEnergy(particles int, volume float64) float64 {
	return m.tail * float64(particles) * float64(particles) / volume
}

// EnergyOf adds up the energy of pairs, given their padded squared distances.
func (m *Model) EnergyOf(squares []float32) float64 {
	sum := m.offset*float64(len(squares)) + float64(m.Path.Sum(&m.potential.energyCurve, squares))
	if m.slope != 0 {
		sum += m.slope * m.lengthOf(squares)
	}
	return sum
}

// VirialOf adds up −r·du/dr.
func (m *Model) VirialOf(squares []float32) float64 {
	sum := float64(m.Path.Sum(&m.potential.virialCurve, squares))
	if m.slope != 0 {
		sum -= m.slope * m.lengthOf(squares)
	}
	return sum
}

func (m *Model) lengthOf(squares []float32) float64 {
	return float64(m.Path.Sum(&kernel.Curve{Form: kernel.Linear, A: 1}, squares))
}

// screen returns a distance so short that one neighbor within it raises the
// energy by more than ceiling, whatever the others contribute. A hundred
// neighbors at the bottom of the well is more than any fluid has.
func (m *Model) screen(ceiling float64) float64 {
	p := &m.potential
	if p.core > 0 || !p.NeedsCutoff() || ceiling <= 0 {
		return p.core
	}
	// Below sigma every soft potential falls steadily, unless it is a table.
	inner, outer := 0.0, min(p.sigma, m.Cutoff, cmp.Or(p.falling, p.sigma))
	for range 20 {
		if r := (inner + outer) / 2; m.Inside(r) > ceiling+100*p.depth {
			inner = r
		} else {
			outer = r
		}
	}
	return inner
}

// EnergyAt is that of a particle at p with its neighbors below the slot end, leaving out
// one. It is +Inf if one is closer than core.
func (m *Model) EnergyAt(n *neighbor.Search, p *domain.Point, skip, end int32, core float64) float64 {
	if m.slope != 0 { // which takes a second curve
		if squares, ok := n.Within(*p, skip, end, core); ok {
			return m.EnergyOf(squares)
		}
		return math.Inf(1)
	}
	sum, found := n.Sum(&m.potential.energyCurve, p, skip, end, core)
	if found == kernel.Overlap {
		return math.Inf(1)
	}
	if m.offset == 0 { // the count takes longer to arrive than the sum
		return float64(sum)
	}
	return m.offset*float64(found) + float64(sum)
}

// Total is the energy of all pairs, with the same rounding of their distances.
func (m *Model) Total(n *neighbor.Search, core float64) (sum float64) {
	for p := range n.Origins {
		sum += m.EnergyAt(n, &p, neighbor.NoSlot, n.Origin, core)
		if math.IsInf(sum, 1) {
			break
		}
	}
	return sum
}
