// Package spline interpolates tables, and puts functions of the distance on the kernels.
package spline

import (
	"math"
	"slices"

	"github.com/binodal/binodal/domain/internal/kernel"
)

// A Spline is a piecewise cubic with a continuous slope. Each piece depends on a few
// points only, so the huge values in a core cannot make it ring elsewhere.
type Spline struct {
	Knots  []float64
	Pieces [][4]float64 // in the fraction of the way to the next knot
	Step   float64      // between the knots, if they go evenly from 0
}

func build(x, y []float64, slope func(knot int) float64) *Spline {
	s, before := &Spline{Knots: x, Pieces: make([][4]float64, len(x)-1)}, slope(0)
	for k := range s.Pieces {
		after, width := slope(k+1), x[k+1]-x[k]
		s.Pieces[k], before = kernel.Hermite(y[k], y[k+1], before*width, after*width), after
	}
	return s
}

// Polynomial returns the value and the slope of the one through some points.
func Polynomial(x, y []float64, at float64) (value, slope float64) {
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

// Stencil is the number of points that give a slope.
const Stencil = 5

// Guarded takes each slope from the five nearest points, unless that would
// overshoot. Beside a wall the overshoot would be a deep well.
func Guarded(x, y []float64) *Spline {
	secant := func(k int) float64 {
		k = min(max(k, 0), len(x)-2)
		return (y[k+1] - y[k]) / (x[k+1] - x[k])
	}
	return build(x, y, func(k int) float64 {
		first := min(max(k-Stencil/2, 0), len(x)-Stencil)
		_, slope := Polynomial(x[first:][:Stencil], y[first:][:Stencil], x[k])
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

// Even takes its slopes from central differences, which are shorter near the
// ends. That is how LAMMPS reads the tables of an embedded-atom potential.
func Even(step float64, y []float64) *Spline {
	x := make([]float64, len(y))
	for k := range x {
		x[k] = float64(k) * step
	}
	s := build(x, y, func(k int) float64 {
		half := max(min(k, len(x)-1-k, Stencil/2), 1)
		first, end := max(k-half, 0), min(k+half+1, len(x))
		_, slope := Polynomial(x[first:end], y[first:end], x[k])
		return slope
	})
	s.Step = step
	return s
}

// End is the last knot.
func (s *Spline) End() float64 { return s.Knots[len(s.Pieces)] }

// Piece returns the number of the one that holds x, or of the nearest.
func (s *Spline) Piece(x float64) int {
	if s.Step > 0 {
		return int(min(max(x/s.Step, 0), float64(len(s.Pieces)-1)))
	}
	k, _ := slices.BinarySearch(s.Knots[1:len(s.Pieces)], x)
	return k
}

// Held is constant beyond the last knot, which may lie a step short of the cutoff.
func (s *Spline) Held(x float64) (value, slope float64) {
	value, slope = s.At(min(x, s.End()))
	if x > s.End() {
		slope = 0
	}
	return value, slope
}

// At continues the first and the last cubic beyond the ends.
func (s *Spline) At(x float64) (value, slope float64) {
	k := s.Piece(x)
	c, width := &s.Pieces[k], s.Knots[k+1]-s.Knots[k]
	t := (x - s.Knots[k]) / width
	return c[0] + t*(c[1]+t*(c[2]+t*c[3])), (c[1] + t*(2*c[2]+3*t*c[3])) / width
}
