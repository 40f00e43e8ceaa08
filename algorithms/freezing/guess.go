package freezing

import (
	"math"

	"github.com/binodal/binodal/domain"
)

// Guess returns a density of a crystal, and a pressure, that are near those at which
// it melts or else sublimes.
//
// It melts, by Lindemann's rule, when its particles stray so far. The ratios are those
// that cell theory gives at the known melting points of hard spheres and of r⁻¹² ones.
// It sublimes at a pressure near zero, into an ideal gas.
func Guess(m domain.Substance, l domain.Lattice, temperature float64, sublimes bool) (density, pressure float64) {
	lindemann := 0.091
	if m.Core() > 0 {
		lindemann = 0.081
	}
	cell, unit := m.CellTheory(l, temperature), math.Pow(m.Sigma(), -3)
	density = bisect(1e-4*unit, 100*unit, func(density float64) bool {
		_, displacement := cell.At(density)
		return displacement < lindemann
	})
	least := 0.05 * density * temperature
	if pressure = cell.Pressure(density); pressure < least {
		density = bisect(density, 2*density, func(density float64) bool { return !(cell.Pressure(density) < least) })
		pressure = least
	}
	if sublimes {
		free, _ := cell.At(density)
		pressure = temperature * math.Exp(free)
	}
	return density, pressure
}

// bisect finds, to a part in a thousand, where something begins to hold.
func bisect(low, high float64, holds func(float64) bool) float64 {
	for high > 1.001*low {
		if middle := math.Sqrt(low * high); holds(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}
