package critical

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/root"
)

// FirstGuess estimates the critical temperature, mostly to within a tenth. It
// reports false for particles that do not attract.
//
// For spins it is Bethe's. For a fluid it is where the second virial coefficient
// is −1.5 times that of the repulsion alone, which holds from sticky spheres to
// the van der Waals limit (Vliegenthart and Lekkerkerker, J. Chem. Phys. 112,
// 5364 (2000)).
func FirstGuess(m domain.Model) (temperature float64, attracts bool) {
	if m.Traits().Spins != nil {
		const neighbors = 6
		return 1 / math.Atanh(1.0/(neighbors-1)), true
	}
	if own := m.Traits().Substance.Scales().Critical; own > 0 {
		return own, true
	}
	u, step, tail := pairEnergies(m)
	bottom := floats.MinIdx(u)
	if !(u[bottom] < 0) {
		return 0, false
	}
	excess := func(lnT float64) float64 {
		beta := math.Exp(-lnT)
		whole, repulsion := beta*tail, 0.0
		for i, energy := range u {
			shell := 2 * math.Pi * math.Pow((float64(i)+0.5)*step, 2) * step
			whole -= shell * math.Expm1(-beta*energy)
			if i < bottom {
				repulsion -= shell * math.Expm1(-beta*(energy-u[bottom]))
			}
		}
		return whole + 1.5*repulsion
	}
	depth := math.Log(-u[bottom])
	return math.Exp(root.Rising(depth-5, depth+15, excess)), true
}

// pairEnergies asks the model for the energy of two particles, at the middle of
// each step in distance. What a particle has alone is the tail energy, tail·N²/V.
func pairEnergies(m domain.Model) (u []float64, step, tail float64) {
	const steps = 1000
	edge := 1.01 * max(m.Traits().MinWidth, 1e-3)
	box := domain.Cuboid(edge, edge, edge)
	energy := func(points ...domain.Point) float64 {
		c := domain.Configuration{Box: box, Positions: points}
		domain.Measure(m, &c)
		return c.Energy
	}
	alone := energy(domain.Point{})
	u, step = make([]float64, steps), edge/2/steps
	for i := range u {
		u[i] = energy(domain.Point{}, box.Point([3]float64{(float64(i) + 0.5) * step})) - 4*alone
		if math.IsNaN(u[i]) {
			u[i] = math.Inf(1)
		}
	}
	return u, step, alone * box.Volume()
}
