package integration

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/binodal/binodal/algorithms/internal/solid"
	"github.com/binodal/binodal/internal/result"
)

// A rule integrates over t from 0 to 1. It is Gauss and Legendre's in x. A crystal's points are
// crowded to the ends, and a fluid takes t = x.
type rule struct {
	x, t, weights []float64 // the weights are for dt
}

func newRule(points int, steep bool) rule {
	r := rule{x: make([]float64, points), t: make([]float64, points), weights: make([]float64, points)}
	quad.Legendre{}.FixedLocations(r.x, r.weights, 0, 1)
	if r.x[0] > r.x[points-1] {
		slices.Reverse(r.x) // the weights are symmetric
	}
	copy(r.t, r.x)
	if steep {
		solid.Crowd(r.t, r.weights)
	}
	return r
}

// spectrum returns the coefficients of an integrand in the orthonormal Legendre
// polynomials of x. The first is the integral.
func (r *rule) spectrum(values []float64) []float64 {
	coefficients := make([]float64, len(values))
	for i, value := range values {
		z, before, p := 2*r.x[i]-1, 0.0, 1.0
		for degree := range coefficients {
			k := float64(degree)
			coefficients[degree] += r.weights[i] * value * p * math.Sqrt(2*k+1)
			before, p = p, ((2*k+1)*z*p-k*before)/(k+1)
		}
	}
	return coefficients
}

// truncation estimates the error of the rule. With n points it is about the
// coefficient of degree 2n. That is taken to be smaller than the last ones by the
// factor that those are smaller than the ones of degree n/2, which is right if
// they fall as a power, and too large if they fall faster. A coefficient within
// two errors of zero shows nothing, and what it hides is below the noise.
func truncation(spectrum []result.Estimate) float64 {
	size := func(some []result.Estimate, margin float64) (largest float64) {
		for _, c := range some { // any one may vanish by symmetry, or by aliasing
			largest = max(largest, math.Abs(c.Value)+margin*c.Error)
		}
		return largest
	}
	n := len(spectrum)
	last, middle := size(spectrum[n-max(3, n/4):], -2), size(spectrum[n/2-1:n/2+1], 2)
	return last * last / max(middle, last, math.SmallestNonzeroFloat64)
}

// deal shares out some walkers, one to each point and the rest so that the sum of
// variance/walkers is least. It returns the point of each, and that sum.
func deal(variances []float64, walkers int) (points []int, total float64) {
	counts := slices.Repeat([]float64{1}, len(variances))
	gain := func(i int) float64 { return variances[i] / (counts[i] * (counts[i] + 1)) }
	for range walkers - len(variances) {
		best := 0
		for i := range counts {
			if gain(i) > gain(best) {
				best = i
			}
		}
		counts[best]++
	}
	for i, count := range counts {
		points, total = append(points, slices.Repeat([]int{i}, int(count))...), total+variances[i]/count
	}
	return points, total
}
