package crystal

import (
	"math"

	"github.com/binodal/binodal/domain"
)

// CellTheory lets one particle of a crystal move while the rest stay on their sites.
// It is rough, and serves for first guesses.
type CellTheory struct {
	substance   domain.Substance
	temperature float64
	bonds       [][3]float64 // at unit density
	spacing     float64
}

// cageReach, in cube roots of the volume of a site, is how far sites are summed one by one.
const cageReach = 2.9

// NewCellTheory returns that of a lattice at a temperature.
func NewCellTheory(m domain.Substance, l Lattice, temperature float64) *CellTheory {
	cells := l.Block(500)
	s := l.Structure(cells, l.Box(cells, 1))
	c := &CellTheory{substance: m, temperature: temperature, spacing: s.Spacing()}
	for d := range s.Bonds(cageReach)(0) {
		c.bonds = append(c.bonds, d)
	}
	return c
}

// Densities returns the range in which to look for the crystal.
func (c *CellTheory) Densities() (least, most float64) {
	ends := c.substance.Scales().Densities
	return ends[0], ends[1]
}

// At returns βF/N at a density, and the root mean square displacement in spacings.
func (c *CellTheory) At(density float64) (freeEnergy, displacement float64) {
	const directions, radii, farthest = 20, 250, 0.5
	scale := 1 / math.Cbrt(density)
	pair, embedding := c.tangent(scale)
	energy := func(u [3]float64) (sum float64) {
		for _, d := range c.bonds {
			sum += pair(scale * domain.Length([3]float64{d[0] - u[0], d[1] - u[1], d[2] - u[2]}))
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
	scales := c.substance.Scales()
	static := rest/2 + scales.Tail*density + embedding
	for r, step := cageReach*scale, scale/20; r < scales.Cutoff; r += step {
		static += 2 * math.Pi * density * r * r * step * pair(r)
	}
	volume = max(volume, math.SmallestNonzeroFloat64)
	return static/c.temperature - math.Log(volume/density), math.Sqrt(squares/volume) / c.spacing
}

// tangent is [domain.Substance.Tangent] at the sites, whose distances have a scale.
func (c *CellTheory) tangent(scale float64) (pair func(r float64) float64, constant float64) {
	distances := make([]float64, len(c.bonds))
	for i, d := range c.bonds {
		distances[i] = scale * domain.Length(d)
	}
	return c.substance.Tangent(distances)
}

// Pressure is −∂F/∂V, by a difference that is long enough to smooth the steps of the sums.
func (c *CellTheory) Pressure(density float64) float64 {
	const step = 0.02
	below, _ := c.At(density * math.Exp(-step))
	above, _ := c.At(density * math.Exp(step))
	pressure := density * c.temperature * (above - below) / (2 * step)
	if !c.substance.Traits().ManyBody {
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
	pair, energy := c.tangent(scale)
	for _, d := range c.bonds {
		energy += pair(scale*domain.Length(d)) / 2
	}
	return energy
}
