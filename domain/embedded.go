package domain

import (
	"errors"
	"fmt"
	"math"

	"github.com/binodal/binodal/domain/internal/kernel"
)

// EmbeddedAtom holds the tables of an embedded-atom potential for one element
// (Daw and Baskes, Phys. Rev. B 29, 6443 (1984)). Each goes in even steps from 0,
// and has at least five values.
type EmbeddedAtom struct {
	Embedding   []float64 // F(ρ)
	DensityStep float64
	Density     []float64 // f(r)
	Pair        []float64 // r·φ(r)
	Step        float64
	Cutoff      float64
}

// EmbeddedModel is a [Model] with the energy Σ φ(r) over pairs, plus Σ F(ρ) over atoms,
// where ρ is Σ f(r) over an atom's neighbors.
type EmbeddedModel struct {
	pairs     *PairModel // φ
	effective *PairModel // see [EmbeddedModel.PairEnergy]
	density   profile    // f
	embedding *spline    // F

	// f and −r·df/dr for the kernels, in grains.
	shares, shareVirials kernel.Curve
	grain                float64
}

// A system counts densities in whole grains, of which a step of the table has 2²⁸. Sums of
// whole numbers are exact, so the densities that it keeps do not depend on its history.
const grainBits = 28

// NewEmbeddedModel interpolates the tables as LAMMPS does.
func NewEmbeddedModel(e EmbeddedAtom, k Kernel) (*EmbeddedModel, error) {
	m := &EmbeddedModel{embedding: evenSpline(e.DensityStep, e.Embedding), grain: e.DensityStep / (1 << grainBits)}
	density, product := evenSpline(e.Step, e.Density), evenSpline(e.Step, e.Pair)
	m.density = density.held
	pair := profile(func(r float64) (float64, float64) {
		z, slope := product.held(r)
		return z / r, (slope - z/r) / r
	})
	b := m.bind(pair, e.Cutoff)
	if !(b.cohesion > 0) {
		return nil, errors.New("its atoms bind into no crystal")
	}
	effective := func(r float64) float64 {
		f := m.density.value(r)
		gain := func(host float64) float64 { return profile(m.embed).value(host+f) - profile(m.embed).value(host) }
		return pair.value(r) + 2*min(gain(0), gain(b.density))
	}
	s := span{edge: kernel.Edge(b.summit(effective)), far: e.Cutoff, knots: density.knots, typical: 0.7 * b.spacing}
	if !(effective(s.edge) > 0) {
		return nil, errors.New("nothing keeps its atoms apart")
	}
	pair, m.density = pair.levelBelow(s.edge), m.density.levelBelow(s.edge)

	// The crystal has a density of σ⁻³.
	sigma := b.spacing / math.Pow(2, 1.0/6)
	p := Potential{sigma: sigma, decay: sigma, shortest: s.edge, rough: true, energy: pair.value, virial: pair.virial}
	var errPair, errDensity error
	p.energyCurve, p.virialCurve, errPair = pair.tabulate(s, b.cohesion/6)
	most := 0.0
	m.shares, m.shareVirials, errDensity = profile(func(r float64) (float64, float64) {
		f, slope := m.density(r)
		most = max(most, math.Abs(f))
		return f / m.grain, slope / m.grain
	}).tabulate(s, max(math.Abs(b.density)/6, e.DensityStep)/m.grain)
	switch {
	case errPair != nil:
		return nil, fmt.Errorf("the pair energy: %w", errPair)
	case errDensity != nil:
		return nil, fmt.Errorf("the density: %w", errDensity)
	case most/m.grain > 1<<54:
		return nil, fmt.Errorf("the density of one atom reaches %.3g, far beyond the table of the embedding energy", most)
	}
	m.pairs = NewPairModel(p, e.Cutoff, Cut, k)
	m.effective = NewPairModel(Potential{energy: effective}, e.Cutoff, Cut, k)
	return m, nil
}

// embed returns F and its slope. Beyond the table F is a straight line.
func (m *EmbeddedModel) embed(density float64) (energy, slope float64) {
	within := min(density, m.embedding.end())
	energy, slope = m.embedding.at(within)
	return energy + slope*(density-within), slope
}

// embedGrains is F of a density in grains.
func (m *EmbeddedModel) embedGrains(grains int64) float64 {
	if k := uint64(grains >> grainBits); k < uint64(len(m.embedding.pieces)) {
		c, t := &m.embedding.pieces[k], float64(grains&(1<<grainBits-1))/(1<<grainBits)
		return c[0] + t*(c[1]+t*(c[2]+t*c[3]))
	}
	return profile(m.embed).value(float64(grains) * m.grain)
}

// A binding describes the static fcc crystal of least energy.
type binding struct {
	spacing, density, cohesion float64
}

// bind compresses the crystal until it resists, and no further, since a table may hold
// anything at distances that its makers did not expect.
func (m *EmbeddedModel) bind(pair profile, cutoff float64) (b binding) {
	const reach = 12                  // half edges of the cubic cell
	var shells [reach * reach]float64 // sites, by their squared distance in those
	for i := range (2 * reach) * (2 * reach) * (2 * reach) {
		x, y, z := i%(2*reach)-reach, i/(2*reach)%(2*reach)-reach, i/(4*reach*reach)-reach
		if n := x*x + y*y + z*z; n > 0 && n < len(shells) && n%2 == 0 {
			shells[n]++
		}
	}
	alone, _ := m.embed(0)
	for spacing := cutoff; spacing*reach > cutoff*math.Sqrt2; spacing *= 0.998 {
		var energy, density float64
		for n, count := range shells {
			if r := spacing * math.Sqrt(float64(n)/2); count > 0 && r < cutoff {
				energy, density = energy+count*pair.value(r)/2, density+count*m.density.value(r)
			}
		}
		energy += profile(m.embed).value(density) - alone
		if -energy > b.cohesion {
			b = binding{spacing, density, -energy}
		} else if energy > 0 && spacing < 0.7*b.spacing && energy > b.cohesion {
			break
		}
	}
	return b
}

// summit is the distance at which two atoms stop repelling, or repel beyond all need.
func (b binding) summit(energy func(r float64) float64) float64 {
	at, highest := b.spacing, energy(b.spacing)
	for r := at; r > 0.05*b.spacing && highest < 1e4*b.cohesion; r *= 0.998 {
		if u := energy(r); u > highest {
			at, highest = r, u
		} else if highest > b.cohesion && u < 0.9*highest {
			break
		}
	}
	return at
}

// MinWidth is twice the cutoff.
func (m *EmbeddedModel) MinWidth() float64 { return m.pairs.MinWidth() }

// Sigma is the size of an atom, such that the static crystal has a density near σ⁻³.
func (m *EmbeddedModel) Sigma() float64 { return m.pairs.Sigma() }

// Core is 0, since nothing is forbidden.
func (m *EmbeddedModel) Core() float64 { return 0 }

// Athermal is false.
func (m *EmbeddedModel) Athermal() bool { return false }

// Shortest is the distance within which φ and f are held level. Tables often turn
// over further in, and atoms would collapse there.
func (m *EmbeddedModel) Shortest() float64 { return m.pairs.Shortest() }

// PairEnergy is what it costs to bring two atoms to a distance: in a vacuum, or at the
// density ρ of the crystal, whichever is less.
func (m *EmbeddedModel) PairEnergy(r float64) float64 { return m.effective.PairEnergy(r) }

// SecondVirial is [PairModel.SecondVirial] of that energy, which attracts at least as
// much as the atoms of a fluid do.
func (m *EmbeddedModel) SecondVirial(temperature float64) (whole, repulsive float64) {
	return m.effective.SecondVirial(temperature)
}

// CrystalWidth is as [PairModel.CrystalWidth].
func (m *EmbeddedModel) CrystalWidth(spacing float64) float64 { return m.pairs.CrystalWidth(spacing) }

// CellTheory returns that of a lattice at a temperature.
func (m *EmbeddedModel) CellTheory(l Lattice, temperature float64) *CellTheory {
	c := m.pairs.CellTheory(l, temperature)
	c.embedded = m
	return c
}

// share is f, with its cutoff.
func (m *EmbeddedModel) share(r float64) float64 {
	if r >= m.pairs.cutoff {
		return 0
	}
	return m.density.value(r)
}

// densities returns ρ of each atom, in double precision.
func (m *EmbeddedModel) densities(s *Structure) []float64 {
	densities, bonds := make([]float64, len(s.Sites)), s.bonds(m.pairs.cutoff)
	for i := range densities {
		for d := range bonds(i) {
			densities[i] += m.share(math.Sqrt(square(d)))
		}
	}
	return densities
}

// Totals is as [PairModel.Totals].
func (m *EmbeddedModel) Totals(c *Configuration) (exact, sampled Totals) {
	exact, sampled = m.pairs.Totals(c)
	atoms := &Structure{Box: c.Box, Sites: c.Positions}
	bonds := atoms.bonds(m.pairs.cutoff)
	for i, density := range m.densities(atoms) {
		energy, slope := m.embed(density)
		exact.Embedding += energy
		for d := range bonds(i) {
			exact.Virial += slope * m.density.virial(math.Sqrt(square(d)))
		}
	}
	s := m.newSystem(c)
	for _, h := range s.hosts {
		sampled.Embedding += h.energy
	}
	sampled.Virial, _ = s.virial(1)
	return exact, sampled
}
