// Package manybody holds the models whose energy is no sum over pairs: embedded atoms.
package manybody

import (
	"fmt"
	"math"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/internal/kernel"
	"github.com/binodal/binodal/domain/internal/spline"
	"github.com/binodal/binodal/domain/pair"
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

// Model is a [domain.Model] with the energy Σ φ(r) over pairs, plus Σ F(ρ) over atoms,
// where ρ is Σ f(r) over an atom's neighbors.
type Model struct {
	tables Tables
	size   atomSize
	pairs  *pair.Model // φ, level within the shortest distance

	level  Tables // with φ and f level there
	traits domain.Traits

	// f and −r·df/dr for the kernels, in grains.
	shares, shareVirials kernel.Curve
	grain                float64
}

// Tables are those of an [EmbeddedAtom], interpolated as LAMMPS does it.
type Tables struct {
	pair, density spline.Profile // φ and f
	embedding     *spline.Spline // F
	knots         []float64
	cutoff        float64
}

// Interpolate makes functions of the values.
func (e EmbeddedAtom) Interpolate() Tables {
	density, product := spline.Even(e.Step, e.Density), spline.Even(e.Step, e.Pair)
	pair := func(r float64) (float64, float64) {
		z, slope := product.Held(r)
		return z / r, (slope - z/r) / r
	}
	return Tables{pair, density.Held, spline.Even(e.DensityStep, e.Embedding), density.Knots, e.Cutoff}
}

// embed returns F and its slope. Beyond the table F is a straight line.
func (t *Tables) embed(density float64) (energy, slope float64) {
	within := min(density, t.embedding.End())
	energy, slope = t.embedding.At(within)
	return energy + slope*(density-within), slope
}

// embedded is F.
func (t *Tables) embedded(density float64) float64 {
	energy, _ := t.embed(density)
	return energy
}

// approach is what it costs to bring two atoms to a distance, if each has a density from others.
func (t *Tables) approach(r, host float64) float64 {
	return t.pair.Value(r) + 2*(t.embedded(host+t.density.Value(r))-t.embedded(host))
}

// easiestApproach is that in a vacuum or in a crystal, whichever is less.
func (t *Tables) easiestApproach(r float64, c staticCrystal) float64 {
	return min(t.approach(r, 0), t.approach(r, c.density))
}

// A system counts densities in whole grains, of which a step of the table has 2²⁸. Sums of
// whole numbers are exact, so the densities that it keeps do not depend on its history.
const grainBits = 28

// mostGrains, from one neighbor, leaves room for the sum over all.
const mostGrains = 1 << 54

// New returns the model of some tables. Sampling holds φ and f level within a shortest distance. If that
// is 0, it lies at the top of a barrier, which a trial move could jump, though no atom could climb it.
func New(t Tables, shortest float64, k domain.Kernel) (*Model, error) {
	size := t.size()
	if shortest == 0 {
		shortest = t.shortest(size)
	}
	step := t.embedding.Step
	if end := t.knots[len(t.knots)-1]; t.cutoff > end+2*t.knots[1] && (t.pair.Value(end) != 0 || t.density.Value(end) != 0) {
		return nil, fmt.Errorf("the cutoff, %g, lies beyond the tables, which end at %.8g without falling to zero", t.cutoff, end)
	}
	s := spline.Range{Edge: kernel.Edge(shortest), Far: t.cutoff, Knots: t.knots, Typical: 0.7 * size.spacing}
	level := t
	level.pair, level.density = t.pair.LevelBelow(s.Edge), t.density.LevelBelow(s.Edge)
	m := &Model{tables: t, size: size, level: level, grain: step / (1 << grainBits)}

	p, errPair := pair.Tabulated(level.pair, s, size.sigma(), size.energyScale()/6)
	var errDensity error
	most := 0.0
	m.shares, m.shareVirials, errDensity = spline.Profile(func(r float64) (float64, float64) {
		f, slope := m.level.density(r)
		most = max(most, math.Abs(f))
		return f / m.grain, slope / m.grain
	}).Tabulate(s, max(math.Abs(size.density)/6, step)/m.grain)
	switch {
	case errPair != nil:
		return nil, fmt.Errorf("the pair energy: %w", errPair)
	case errDensity != nil:
		return nil, fmt.Errorf("the density: %w", errDensity)
	case most/m.grain > mostGrains:
		return nil, fmt.Errorf("the density of one atom reaches %.3g, far beyond the table of the embedding energy", most)
	}
	m.pairs = pair.New(p, t.cutoff, pair.Cut, k)
	m.traits = domain.Traits{
		Interaction: domain.Interaction{Size: size.sigma(), Depth: size.cohesion, Thermal: true}, MinWidth: 2 * t.cutoff, ManyBody: true,
		Contacts: [][]domain.Contact{{{Size: size.sigma()}}}, Substance: m, Spheres: m,
	}
	return m, nil
}

// Traits implements [domain.Model].
func (m *Model) Traits() *domain.Traits { return &m.traits }

// embedGrains is F of a density in grains.
func (m *Model) embedGrains(grains int64) float64 {
	if energy, within := embedWithin(m.tables.embedding.Pieces, grains); within {
		return energy
	}
	return m.tables.embedded(float64(grains) * m.grain)
}

// embedWithin is embedGrains within the table, and is short enough to be inlined.
func embedWithin(pieces [][4]float64, grains int64) (energy float64, within bool) {
	k := uint64(grains >> grainBits)
	if k >= uint64(len(pieces)) {
		return 0, false
	}
	c, t := &pieces[k], float64(grains&(1<<grainBits-1))/(1<<grainBits)
	return c[0] + t*(c[1]+t*(c[2]+t*c[3])), true
}
