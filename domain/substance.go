package domain

import "math"

// Substance is a [Model] of particles of one kind, which may form a fluid or a crystal. Every
// method that makes sense for one takes them all, through this interface.
type Substance interface {
	Model
	Scales() Scales

	// PairEnergy is what it costs to bring two particles to a distance. If that depends on
	// their surroundings, it is the least. It serves for guesses.
	PairEnergy(r float64) float64
	// SecondVirial returns B₂ at a temperature, and the part of it that comes from the distances at which the particles repel.
	SecondVirial(temperature float64) (whole, repulsive float64)

	// Tangent returns a pair energy, and a constant for each particle, that match the energy to
	// first order where every particle has its neighbors at some distances. For molecules it is that of spheres with a like critical point.
	Tangent(distances []float64) (pair func(r float64) float64, constant float64)
	// WithTailFrom returns the model with its tail correction beyond another cutoff.
	WithTailFrom(cutoff float64) (Substance, error)

	// Totals adds up a configuration twice: in double precision, and on the
	// single-precision kernel that sampling uses.
	Totals(c *Configuration) (exact, sampled Totals)
}

// Spheres is a [Substance] whose particles have no orientation. Only those are put on the sites of a crystal.
type Spheres interface {
	Substance
	// Softened returns the model in which no pair costs more than it does at a distance.
	// Hard cores may then overlap. Each pair that does adds one to the energy of hard spheres, and to the Gap of any others.
	Softened(r float64) (Model, error)

	// Stiffness adds the second derivatives of the energy to the entries of a square matrix, with three rows
	// for each particle. It returns the energy, and the greatest force on a particle.
	Stiffness(c *Configuration, entries []float64) (energy, force float64)
}

// Scales are the lengths and energies of a [Substance].
type Scales struct {
	Sigma    float64 // the size of a particle: a crystal has a density near σ⁻³
	Cutoff   float64
	Shortest float64 // the distance below which the energy is made up, or 0
	Tail     float64 // the tail energy is Tail·N²/V
	Lone     float64 // the energy of a particle by itself
	Critical float64 // a guess at the critical temperature, if that of the pairs alone would mislead
	// Densities is the range in which to look for a crystal. Outside it, a fitted
	// potential may have others that mean nothing.
	Densities [2]float64
}

// Totals are the sums over one configuration.
type Totals struct {
	Terms  []Term
	Within []Term  // the parts of the term "internal", if molecules are flexible
	Virial float64 // −Σ r·∂U/∂r over the pairs within the cutoff, or NaN
	Slack  float64 // by which the energy may be off, besides rounding
}

// A Term is one part of the energy, such as "pair", "tail" or "embedding".
type Term struct {
	Name   string
	Energy float64
}

// Energy is the sum of the terms.
func (t Totals) Energy() (sum float64) {
	for _, term := range t.Terms {
		sum += term.Energy
	}
	return sum
}

// SecondVirial is [Substance.SecondVirial] for spheres, by their PairEnergy.
func SecondVirial(s Substance, temperature float64) (whole, repulsive float64) {
	const steps = 4000
	core, scales := s.Traits().Core, s.Scales()
	repulsive = 2 * math.Pi / 3 * core * core * core
	whole = repulsive + scales.Tail/temperature
	dr := (scales.Cutoff - core) / steps
	for i := 0.5; i < steps && dr > 0; i++ {
		r := core + i*dr
		term := -2 * math.Pi * r * r * dr * math.Expm1(-s.PairEnergy(r)/temperature)
		whole, repulsive = whole+term, repulsive+max(term, 0)
	}
	return whole, repulsive
}
