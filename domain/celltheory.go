package domain

import "math"

// CellTheory lets one particle of a crystal move while the rest stay on their sites.
// It is rough, and serves for first guesses.
type CellTheory struct {
	pairs       *PairModel
	embedded    *EmbeddedModel // of which those are a part, or nil
	temperature float64
	bonds       [][3]float64 // at unit density
	spacing     float64
}

// cageReach, in cube roots of the volume of a site, is how far sites are summed one by one.
const cageReach = 2.9

// CellTheory returns that of a lattice at a temperature.
func (m *PairModel) CellTheory(l Lattice, temperature float64) *CellTheory {
	cells := l.Block(500)
	s := l.Structure(cells, l.Box(cells, 1))
	c := &CellTheory{pairs: m, temperature: temperature, spacing: s.Spacing()}
	for d := range s.bonds(cageReach)(0) {
		c.bonds = append(c.bonds, d)
	}
	return c
}

// Densities returns a range in which to look for the crystal. Outside it, embedded atoms
// may have others that mean nothing.
func (c *CellTheory) Densities() (least, most float64) {
	if c.embedded != nil {
		return c.embedded.size.thinnest, c.embedded.size.densest
	}
	unit := math.Pow(c.pairs.Sigma(), -3)
	return 1e-4 * unit, 100 * unit
}

// At returns βF/N at a density, and the root mean square displacement in spacings.
func (c *CellTheory) At(density float64) (freeEnergy, displacement float64) {
	const directions, radii, farthest = 20, 250, 0.5
	scale := 1 / math.Cbrt(density)
	pair, embedding := c.linearized(scale)
	energy := func(u [3]float64) (sum float64) {
		for _, d := range c.bonds {
			sum += pair(scale * math.Sqrt(square([3]float64{d[0] - u[0], d[1] - u[1], d[2] - u[2]})))
		}
		return sum
	}
	rest := energy([3]float64{})
	if math.IsInf(rest, 1) {
		return rest, 0
	}
	var volume, squares float64
	dr := farthest * c.spacing / radii
	for k := 0.5; k < directions; k++ { // on a spiral over half of the sphere
		z := k / directions
		sin, cos := math.Sincos(k * math.Pi * (3 - math.Sqrt(5)))
		for r := dr / 2; r < farthest*c.spacing; r += dr {
			across := r * math.Sqrt(1-z*z)
			weight := 4 * math.Pi * r * r * dr / directions * math.Exp(min((rest-energy([3]float64{across * cos, across * sin, r * z}))/c.temperature, 300))
			volume, squares = volume+weight, squares+weight*r*r
			if weight < 1e-6*r*r*dr/directions {
				break
			}
		}
	}
	static := rest/2 + c.pairs.tail*density + embedding
	for r, step := cageReach*scale, scale/20; r < c.pairs.cutoff; r += step {
		static += 2 * math.Pi * density * r * r * step * c.pairs.PairEnergy(r)
	}
	volume = max(volume, math.SmallestNonzeroFloat64)
	return static/c.temperature - math.Log(volume/density), math.Sqrt(squares/volume) / c.spacing
}

// linearized returns the energy of a pair, and a constant for each particle. Those
// replace any embedding energy by its tangent at the density of the sites.
func (c *CellTheory) linearized(scale float64) (pair func(r float64) float64, constant float64) {
	if c.embedded == nil {
		return c.pairs.PairEnergy, 0
	}
	host := 0.0
	for _, d := range c.bonds {
		host += c.embedded.share(scale * math.Sqrt(square(d)))
	}
	energy, slope := c.embedded.embed(host)
	return func(r float64) float64 { return c.pairs.PairEnergy(r) + 2*slope*c.embedded.share(r) }, energy - slope*host
}

// Pressure is −∂F/∂V, by a difference that is long enough to smooth the steps of the sums.
func (c *CellTheory) Pressure(density float64) float64 {
	const step = 0.02
	below, _ := c.At(density * math.Exp(-step))
	above, _ := c.At(density * math.Exp(step))
	pressure := density * c.temperature * (above - below) / (2 * step)
	if c.embedded == nil {
		return pressure
	}
	// The tangent to an F that wiggles can make nonsense of the cell. Heat adds 3γρT to the
	// pressure of the sites, and Grüneisen's γ is about 2 for metals.
	const largestGamma = 5
	static := density * (c.staticEnergy(density*math.Exp(step)) - c.staticEnergy(density*math.Exp(-step))) / (2 * step)
	return min(pressure, static+3*largestGamma*density*c.temperature)
}

// staticEnergy is that of an atom among the nearby sites.
func (c *CellTheory) staticEnergy(density float64) float64 {
	scale := 1 / math.Cbrt(density)
	pair, energy := c.linearized(scale)
	for _, d := range c.bonds {
		energy += pair(scale*math.Sqrt(square(d))) / 2
	}
	return energy
}
