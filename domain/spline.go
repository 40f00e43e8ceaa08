package domain

import (
	"math"
	"slices"

	"github.com/binodal/binodal/domain/internal/kernel"
)

// A spline is a piecewise cubic with a continuous slope. Each piece depends on a few
// points only, so the huge values in a core cannot make it ring elsewhere.
type spline struct {
	knots  []float64
	pieces [][4]float64 // in the fraction of the way to the next knot
	step   float64      // between the knots, if they go evenly from 0
}

func newSpline(x, y []float64, slope func(knot int) float64) *spline {
	s, before := &spline{knots: x, pieces: make([][4]float64, len(x)-1)}, slope(0)
	for k := range s.pieces {
		after, width := slope(k+1), x[k+1]-x[k]
		s.pieces[k], before = kernel.Hermite(y[k], y[k+1], before*width, after*width), after
	}
	return s
}

// polynomial returns the value and the slope of the one through some points.
func polynomial(x, y []float64, at float64) (value, slope float64) {
	c := slices.Clone(y) // Newton's divided differences
	for order := 1; order < len(c); order++ {
		for k := len(c) - 1; k >= order; k-- {
			c[k] = (c[k] - c[k-1]) / (x[k] - x[k-order])
		}
	}
	for k, term := range slices.Backward(c) {
		value, slope = value*(at-x[k])+term, slope*(at-x[k])+value
	}
	return value, slope
}

// stencil is the number of points that give a slope.
const stencil = 5

// guardedSpline takes each slope from the five nearest points, unless that would
// overshoot. Beside a wall the overshoot would be a deep well.
func guardedSpline(x, y []float64) *spline {
	secant := func(k int) float64 {
		k = min(max(k, 0), len(x)-2)
		return (y[k+1] - y[k]) / (x[k+1] - x[k])
	}
	return newSpline(x, y, func(k int) float64 {
		first := min(max(k-stencil/2, 0), len(x)-stencil)
		_, slope := polynomial(x[first:][:stencil], y[first:][:stencil], x[k])
		// A smooth curve meets this limit even at a minimum, where one secant may vanish.
		sizes := []float64{math.Abs(secant(k - 2)), math.Abs(secant(k - 1)), math.Abs(secant(k)), math.Abs(secant(k + 1))}
		slices.Sort(sizes)
		switch left, right := secant(k-1), secant(k); {
		case math.Abs(slope) <= 3*sizes[1]:
			return slope
		case left*right > 0:
			return 2 * left * right / (left + right)
		}
		return 0
	})
}

// evenSpline takes its slopes from central differences, which are shorter near the
// ends. That is how LAMMPS reads the tables of an embedded-atom potential.
func evenSpline(step float64, y []float64) *spline {
	x := make([]float64, len(y))
	for k := range x {
		x[k] = float64(k) * step
	}
	s := newSpline(x, y, func(k int) float64 {
		half := max(min(k, len(x)-1-k, stencil/2), 1)
		first, end := max(k-half, 0), min(k+half+1, len(x))
		_, slope := polynomial(x[first:end], y[first:end], x[k])
		return slope
	})
	s.step = step
	return s
}

func (s *spline) end() float64 { return s.knots[len(s.pieces)] }

// piece returns the number of the one that holds x, or of the nearest.
func (s *spline) piece(x float64) int {
	if s.step > 0 {
		return int(min(max(x/s.step, 0), float64(len(s.pieces)-1)))
	}
	k, _ := slices.BinarySearch(s.knots[1:len(s.pieces)], x)
	return k
}

// held is constant beyond the last knot, which may lie a step short of the cutoff.
func (s *spline) held(x float64) (value, slope float64) {
	value, slope = s.at(min(x, s.end()))
	if x > s.end() {
		slope = 0
	}
	return value, slope
}

// at continues the first and the last cubic beyond the ends.
func (s *spline) at(x float64) (value, slope float64) {
	k := s.piece(x)
	c, width := &s.pieces[k], s.knots[k+1]-s.knots[k]
	t := (x - s.knots[k]) / width
	return c[0] + t*(c[1]+t*(c[2]+t*c[3])), (c[1] + t*(2*c[2]+3*t*c[3])) / width
}
