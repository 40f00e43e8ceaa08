package neighbor

import (
	"math"
	"math/cmplx"

	"github.com/binodal/binodal/domain"
)

// Orderliness is the global bond order Q₆ of Steinhardt, Nelson and Ronchetti, over the most that a fluid
// has. Q₆ is 0.35 to 0.57 in perfect crystals, and falls as one over the root of the number of bonds in a fluid.
func Orderliness(box domain.Box, positions []domain.Point) float64 {
	q6, bonds := bondOrder(box, positions)
	return q6 / max(0.2, 4/math.Sqrt(float64(bonds)))
}

// bondOrder returns Q₆ over the bonds of a few hundred particles at most, and
// the number of bonds, counting one between two of those particles once.
func bondOrder(box domain.Box, positions []domain.Point) (q6 float64, bonds int) {
	const sample = 400
	n := len(positions)
	if n == 0 {
		return 0, 0
	}
	// Between the first and second neighbors of a close-packed crystal.
	around := Bonds(box, positions, 1.35*math.Cbrt(box.Volume()/float64(n)))

	var sums [7]complex128
	for i := 0; i < n; i += (n + sample - 1) / sample {
		for d := range around(i) {
			addHarmonics(&sums, d)
			bonds++
		}
	}
	// Q₆² = Σ (6−|m|)!/(6+|m|)! · |⟨P₆ᵐ(cos θ)·exp(imφ)⟩|², for m = −6…6.
	square, weight := math.Pow(cmplx.Abs(sums[0]), 2), 2.0
	for m := 1; m <= 6; m++ {
		weight /= float64((6 + m) * (7 - m))
		square += weight * math.Pow(cmplx.Abs(sums[m]), 2)
	}
	return math.Sqrt(square) / float64(bonds), bonds / 2
}

// addHarmonics adds P₆ᵐ(cos θ)·exp(imφ) of a bond. On the unit sphere that is
// (x + iy)ᵐ times the m-th derivative of the Legendre polynomial P₆(z).
func addHarmonics(sums *[7]complex128, d [3]float64) {
	r := domain.Length(d)
	z, turn, power := d[2]/r, complex(d[0]/r, d[1]/r), complex(1, 0)
	polynomial := [7]float64{-5.0 / 16, 0, 105.0 / 16, 0, -315.0 / 16, 0, 231.0 / 16}
	for m := range sums {
		value := 0.0
		for k := 6 - m; k >= 0; k-- {
			value = value*z + polynomial[k]
		}
		sums[m] += complex(value, 0) * power
		power *= turn
		for k := range 6 - m {
			polynomial[k] = float64(k+1) * polynomial[k+1]
		}
	}
}
