// Package ewald sums the Coulomb energy of molecules over all periodic images, within a conductor.
//
// Ewald split 1/r with a Gaussian, whose tails must be cut off in both spaces. The window of Kaiser and Bessel is exactly
// zero beyond a range R, and all but the best that such a function can be at keeping its spectrum below a wave
// number c/R. At one accuracy it needs about a fifth of the waves.
package ewald

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
)

// A split has lengths in units of its range. With the window ψ(s) = I₀(c·√(1 − s²)), the smooth part of 1/r is the
// share of ∫ψ that lies below r, over r.
type split struct {
	bandwidth float64 // c
	// The smooth part, to the tolerance and to ten digits.
	rough, fine polynomial
}

// A polynomial is in 2r² − 1, from the highest power down.
type polynomial []float64

func (p polynomial) at(r2 float64) (sum float64) {
	for _, coefficient := range p {
		sum = sum*(2*r2-1) + coefficient
	}
	return sum
}

// newSplit returns one whose energy of a polar liquid has about some relative error, or less.
func newSplit(tolerance float64) split {
	const mostDegree = 16
	s := split{bandwidth: 1.05*math.Log(1/tolerance) - 0.3}
	s.fine = s.interpolate(mostDegree)
	for degree := 3; degree <= mostDegree; degree++ {
		s.rough = s.interpolate(degree)
		worst := 0.0
		for r := 0.01; r < 1; r += 0.02 {
			worst = max(worst, math.Abs(s.rough.at(r*r)-s.fine.at(r*r)))
		}
		if worst < tolerance/10 {
			break
		}
	}
	return s
}

// exact is the smooth part, as the window gives it.
func (s *split) exact(r float64) float64 {
	window := func(t float64) (sum float64) {
		quarter := s.bandwidth * s.bandwidth * (1 - r*r*t*t) / 4
		for k, term := 1.0, 1.0; term > 1e-17*sum; k++ {
			sum, term = sum+term, term*quarter/(k*k)
		}
		return sum
	}
	return quad.Fixed(window, 0, 1, 24, quad.Legendre{}, 0) * s.bandwidth / math.Sinh(s.bandwidth)
}

// interpolate takes Chebyshev's extrema, which include the range, so that nothing is left of 1/r there.
func (s *split) interpolate(degree int) polynomial {
	powers, values := mat.NewDense(degree+1, degree+1, nil), mat.NewVecDense(degree+1, nil)
	for i := range degree + 1 {
		x := math.Cos(math.Pi * float64(i) / float64(degree))
		values.SetVec(i, s.exact(math.Sqrt((x+1)/2)))
		for k := range degree + 1 {
			powers.Set(i, k, math.Pow(x, float64(degree-k)))
		}
	}
	_ = values.SolveVec(powers, values) // the points are distinct
	return values.RawVector().Data
}

// smooth is the part of 1/r that the waves give, at some r².
func (s *split) smooth(r2 float64) float64 {
	if r2 >= 1 {
		return 1 / math.Sqrt(r2)
	}
	return s.fine.at(r2)
}

// transform is the Fourier transform of that, at a squared wave number below c².
func (s *split) transform(k2 float64) float64 {
	root := math.Sqrt(s.bandwidth*s.bandwidth - k2)
	return 4 * math.Pi / k2 * math.Sinh(root) / root * s.bandwidth / math.Sinh(s.bandwidth)
}
