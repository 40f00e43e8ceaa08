package domain

import (
	"fmt"
	"math"

	"github.com/binodal/binodal/domain/internal/kernel"
)

// EmbeddedAtom holds the tables of an embedded-atom potential for one element
// (Daw and Baskes, Phys. Rev. B 29, 6443 (1984)). Each goes in even steps from 0,
// and has at least five values.
type EmbeddedAtom struct {
	Embedding   []float64 `store:"embedding"` // F(ρ)
	DensityStep float64   `store:"density_step"`
	Density     []float64 `store:"density"` // f(r)
	Pair        []float64 `store:"pair"`    // r·φ(r)
	Step        float64   `store:"step"`
	Cutoff      float64   `store:"cutoff"`
}

// EmbeddedModel is a [Model] with the energy Σ φ(r) over pairs, plus Σ F(ρ) over atoms,
// where ρ is Σ f(r) over an atom's neighbors.
type EmbeddedModel struct {
	tables    embeddedTables
	size      atomSize
	pairs     *PairModel // φ, level within [EmbeddedModel.Shortest]
	density   profile    // f, likewise
	effective *PairModel // see [EmbeddedModel.PairEnergy]

	// f and −r·df/dr for the kernels, in grains.
	shares, shareVirials kernel.Curve
	grain                float64
}

// embeddedTables are those of an [EmbeddedAtom], interpolated as LAMMPS does it.
type embeddedTables struct {
	pair, density profile // φ and f
	embedding     *spline // F
	knots         []float64
	cutoff        float64
}

func (e *EmbeddedAtom) interpolate() embeddedTables {
	density, product := evenSpline(e.Step, e.Density), evenSpline(e.Step, e.Pair)
	pair := func(r float64) (float64, float64) {
		z, slope := product.held(r)
		return z / r, (slope - z/r) / r
	}
	return embeddedTables{pair, density.held, evenSpline(e.DensityStep, e.Embedding), density.knots, e.Cutoff}
}

// embed returns F and its slope. Beyond the table F is a straight line.
func (t *embeddedTables) embed(density float64) (energy, slope float64) {
	within := min(density, t.embedding.end())
	energy, slope = t.embedding.at(within)
	return energy + slope*(density-within), slope
}

// embedded is F.
func (t *embeddedTables) embedded(density float64) float64 {
	energy, _ := t.embed(density)
	return energy
}

// approach is what it costs to bring two atoms to a distance, if each has a density from others.
func (t *embeddedTables) approach(r, host float64) float64 {
	return t.pair.value(r) + 2*(t.embedded(host+t.density.value(r))-t.embedded(host))
}

// easiestApproach is that in a vacuum or in a crystal, whichever is less.
func (t *embeddedTables) easiestApproach(r float64, c staticCrystal) float64 {
	return min(t.approach(r, 0), t.approach(r, c.density))
}

// A system counts densities in whole grains, of which a step of the table has 2²⁸. Sums of
// whole numbers are exact, so the densities that it keeps do not depend on its history.
const grainBits = 28

// mostGrains, from one neighbor, leaves room for the sum over all.
const mostGrains = 1 << 54

// NewEmbeddedModel interpolates the tables as LAMMPS does.
func NewEmbeddedModel(e EmbeddedAtom, k Kernel) (*EmbeddedModel, error) {
	t := e.interpolate()
	size := t.size()
	return newEmbeddedModel(t, size, t.shortest(size), k)
}

func newEmbeddedModel(t embeddedTables, size atomSize, shortest float64, k Kernel) (*EmbeddedModel, error) {
	step := t.embedding.step
	if end := t.knots[len(t.knots)-1]; t.cutoff > end+2*t.knots[1] && (t.pair.value(end) != 0 || t.density.value(end) != 0) {
		return nil, fmt.Errorf("the cutoff, %g, lies beyond the tables, which end at %.8g without falling to zero", t.cutoff, end)
	}
	s := span{edge: kernel.Edge(shortest), far: t.cutoff, knots: t.knots, typical: 0.7 * size.spacing}
	level := t
	level.pair, level.density = t.pair.levelBelow(s.edge), t.density.levelBelow(s.edge)
	m := &EmbeddedModel{tables: t, size: size, density: level.density, grain: step / (1 << grainBits)}

	p := Potential{sigma: size.sigma(), decay: size.sigma(), shortest: s.edge, rough: true, energy: level.pair.value, virial: level.pair.virial}
	var errPair, errDensity error
	p.energyCurve, p.virialCurve, errPair = level.pair.tabulate(s, size.energyScale()/6)
	most := 0.0
	m.shares, m.shareVirials, errDensity = profile(func(r float64) (float64, float64) {
		f, slope := m.density(r)
		most = max(most, math.Abs(f))
		return f / m.grain, slope / m.grain
	}).tabulate(s, max(math.Abs(size.density)/6, step)/m.grain)
	switch {
	case errPair != nil:
		return nil, fmt.Errorf("the pair energy: %w", errPair)
	case errDensity != nil:
		return nil, fmt.Errorf("the density: %w", errDensity)
	case most/m.grain > mostGrains:
		return nil, fmt.Errorf("the density of one atom reaches %.3g, far beyond the table of the embedding energy", most)
	}
	m.pairs = NewPairModel(p, t.cutoff, Cut, k)
	effective := func(r float64) float64 { return level.easiestApproach(r, size.staticCrystal) }
	m.effective = NewPairModel(Potential{energy: effective}, t.cutoff, Cut, k)
	return m, nil
}

func (m *EmbeddedModel) embed(density float64) (energy, slope float64) {
	return m.tables.embed(density)
}

// embedGrains is F of a density in grains.
func (m *EmbeddedModel) embedGrains(grains int64) float64 {
	if k := uint64(grains >> grainBits); k < uint64(len(m.tables.embedding.pieces)) {
		c, t := &m.tables.embedding.pieces[k], float64(grains&(1<<grainBits-1))/(1<<grainBits)
		return c[0] + t*(c[1]+t*(c[2]+t*c[3]))
	}
	return m.tables.embedded(float64(grains) * m.grain)
}

// MinWidth is twice the cutoff.
func (m *EmbeddedModel) MinWidth() float64 { return m.pairs.MinWidth() }

// Sigma is the size of an atom, such that the static crystal has a density near σ⁻³.
func (m *EmbeddedModel) Sigma() float64 { return m.pairs.Sigma() }

// Core is 0, since nothing is forbidden.
func (m *EmbeddedModel) Core() float64 { return 0 }

// Athermal is false.
func (m *EmbeddedModel) Athermal() bool { return false }

// Cohesive reports whether the atoms bind into a crystal.
func (m *EmbeddedModel) Cohesive() bool { return m.size.cohesion > 0 }

// Shortest is the distance within which sampling holds φ and f level. It lies at the top
// of a barrier, which a trial move could jump, though no atom could climb it.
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

// Totals is as [PairModel.Totals]. The exact sums are of the tables as they are, at any distance.
func (m *EmbeddedModel) Totals(c *Configuration) (exact, sampled Totals) {
	t, atoms := &m.tables, &Structure{Box: c.Box, Sites: c.Positions}
	bonds := atoms.bonds(t.cutoff)
	for i := range c.Positions {
		var density, densityVirial float64
		for d := range bonds(i) {
			if r := math.Sqrt(square(d)); r < t.cutoff {
				exact.Pair += t.pair.value(r) / 2
				exact.Virial += t.pair.virial(r) / 2
				density += t.density.value(r)
				densityVirial += t.density.virial(r)
			}
		}
		energy, slope := t.embed(density)
		exact.Embedding += energy
		exact.Virial += slope * densityVirial
	}
	s := m.newSystem(c)
	sampled.Pair = s.pairs.neighbors.total(m.pairs, 0)
	for _, h := range s.hosts {
		sampled.Embedding += h.energy
	}
	sampled.Virial, _ = s.virial(1)
	return exact, sampled
}
