package freezing

import (
	"math"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/root"
)

// leastCompressibility is βP/ρ of the guess for a crystal that would melt only under tension.
const leastCompressibility = 0.05

// Guess returns a density of a crystal, and a pressure, that are near those at which
// it melts or else sublimes.
//
// It melts, by Lindemann's rule, when its particles stray so far. The ratios are those
// that cell theory gives at the known melting points of hard spheres and of r⁻¹² ones.
// It sublimes at a pressure near zero, into an ideal gas.
func Guess(m domain.Substance, l crystal.Lattice, temperature float64, sublimes bool) (density, pressure float64) {
	lindemann := 0.091
	if m.Traits().Core > 0 {
		lindemann = 0.081
	}
	cell, unit := crystal.NewCellTheory(m, l, temperature), math.Pow(m.Scales().Sigma, -3)
	thinner, denser := firstCrystal(cell, lindemann)
	density = onset(1e-4*unit, 100*unit, func(density float64) bool {
		if density <= thinner || density >= denser {
			return density >= denser
		}
		_, displacement := cell.At(density)
		return displacement < lindemann
	})
	_, densest := cell.Densities()
	least := leastCompressibility * density * temperature
	pressure = cell.Pressure(density)
	if pressure < least {
		density = onset(density, 2*density, func(density float64) bool { return density >= densest || !(cell.Pressure(density) < least) })
		pressure = least
	}
	if sublimes {
		free, _ := cell.At(density)
		pressure = temperature * math.Exp(free)
	}
	return density, pressure
}

// firstCrystal brackets the least density at which the particles stray less than a ratio. A
// soft core lets them stray again when compressed, and may never hold them so well: both
// ends are then the density at which they stray least.
func firstCrystal(cell *crystal.CellTheory, lindemann float64) (thinner, denser float64) {
	least, most := cell.Densities()
	steps := max(math.Ceil(math.Log(most/least)/math.Log(1.3)), 12)
	best, tightest := least, math.Inf(1)
	thinner = least
	for step := 0.0; step <= steps; step++ {
		density := least * math.Pow(most/least, step/steps)
		_, displacement := cell.At(density)
		if displacement < lindemann {
			return thinner, density
		}
		if displacement < tightest {
			best, tightest = density, displacement
		}
		thinner = density
	}
	return best, best
}

// onset finds, to a part in a thousand, where something begins to hold.
func onset(low, high float64, holds func(float64) bool) float64 {
	_, above := root.Bisect(math.Log(low), math.Log(high), math.Log(1.001), func(ln float64) bool { return holds(math.Exp(ln)) })
	return math.Exp(above)
}
