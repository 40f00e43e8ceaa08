package ewald

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/internal/neighbor"
)

// Exact is the Coulomb energy of some charges that are neutral together, to about nine digits. It is Ewald's own
// sum, with Gaussians and in double precision, and shares nothing with a [Sum].
// Charges of one molecule, which follow each other, act only on each other's images.
func Exact(box domain.Box, points []domain.Point, charges []float64, molecules []int) (energy float64) {
	const depth = 4.5 // both sums end where their terms are exp(−depth²)
	widths := box.Widths()
	cutoff := slices.Min(widths[:]) * min(0.4999, 1.5*math.Pow(float64(len(points)), -1.0/6))
	alpha, bonds := depth/cutoff, neighbor.Bonds(box, points, cutoff)
	for i, q := range charges {
		energy -= alpha / math.SqrtPi * q * q
		for d, j := range bonds(i) {
			if r := domain.Length(d); molecules[j] != molecules[i] {
				energy += q * charges[j] * math.Erfc(alpha*r) / r / 2
			}
		}
		for j := i + 1; j < len(charges) && molecules[j] == molecules[i]; j++ {
			r := max(domain.Length(box.Separation(points[i], points[j])), 1e-12)
			energy -= q * charges[j] * math.Erf(alpha*r) / r
		}
	}

	// phases has exp(2πi·n·x) for each axis, each n from −most on, and each charge.
	var most [3]int
	var phases [3][][]complex128
	for axis := range phases {
		most[axis] = int(depth * alpha * domain.Length(box.Edges[axis]) / math.Pi)
		for n := -most[axis]; n <= most[axis]; n++ {
			row := make([]complex128, len(points))
			for i, p := range points {
				row[i] = cmplx.Rect(1, 2*math.Pi*float64(uint32(n)*p[axis])/domain.Span)
			}
			phases[axis] = append(phases[axis], row)
		}
	}
	inverse, plane := box.Inverse(), make([]complex128, len(points))
	for a, xs := range phases[0] {
		for b, ys := range phases[1] {
			for i, q := range charges {
				plane[i] = complex(q, 0) * xs[i] * ys[i]
			}
			for c, zs := range phases[2] {
				var k [3]float64
				for axis := range k {
					k[axis] = 2 * math.Pi * (float64(a-most[0])*inverse[0][axis] + float64(b-most[1])*inverse[1][axis] + float64(c-most[2])*inverse[2][axis])
				}
				k2 := domain.Square(k)
				if k2 == 0 || k2 > 4*depth*depth*alpha*alpha {
					continue
				}
				var sum complex128
				for i, z := range zs {
					sum += plane[i] * z
				}
				energy += 2 * math.Pi / box.Volume() * math.Exp(-k2/(4*alpha*alpha)) / k2 * real(sum*cmplx.Conj(sum))
			}
		}
	}
	return energy
}
