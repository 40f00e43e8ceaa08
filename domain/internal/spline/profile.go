package spline

import (
	"fmt"
	"math"

	"github.com/binodal/binodal/domain/internal/kernel"
)

// A Profile is a function of the distance, with its slope.
type Profile func(r float64) (value, slope float64)

// Value is f alone.
func (f Profile) Value(r float64) float64 {
	value, _ := f(r)
	return value
}

// Virial is −r·df/dr.
func (f Profile) Virial(r float64) float64 {
	_, slope := f(r)
	return -r * slope
}

// LevelBelow is constant within a distance, as a kernel's table is.
func (f Profile) LevelBelow(edge float64) Profile {
	level := f.Value(edge)
	return func(r float64) (float64, float64) {
		if r < edge {
			return level, 0
		}
		return f(r)
	}
}

// A Range is the range of a profile that a kernel needs.
type Range struct {
	Edge, Far float64   // the first is a [kernel.Edge]
	Knots     []float64 // at which the profile may bend
	Typical   float64   // the distance from which on errors matter most
}

// Tabulate puts a profile on the kernels, in as few pieces as follow it to about
// single precision. Errors count against its value plus a scale.
func (f Profile) Tabulate(s Range, scale float64) (values, virials kernel.Curve, err error) {
	const usual, worst, bearable = 1.5e-7, 1e-6, 1e-3
	const leeway = 100 // in the core
	var probes, wanted []float64
	probe := func(r float64) {
		r = math.Sqrt(float64(float32(r * r)))
		if r >= s.Edge && r < s.Far {
			probes, wanted = append(probes, r), append(wanted, f.Value(r))
		}
	}
	for k, r := range s.Knots[1:] {
		probe(r)
		probe(0.4*r + 0.6*s.Knots[k])
	}
	for r := s.Edge; r < s.Far; r *= 1.001 {
		probe(r)
	}
	last, slope := f(s.Far)
	straightOn := func(r float64) (float64, float64) { // for the last piece
		if r > s.Far {
			return last + slope*(r-s.Far), slope
		}
		return f(r)
	}
	for bits := kernel.CoarsestTable; ; bits++ {
		values, virials = kernel.Tabulate(straightOn, s.Edge, s.Far, bits)
		var squares, count, largest, where float64
		for k, r := range probes {
			miss := math.Abs(float64(values.Table.At(float32(r*r)))-wanted[k]) / (math.Abs(wanted[k]) + scale)
			if r >= s.Typical {
				squares, count = squares+miss*miss, count+1
			} else {
				miss /= leeway
			}
			if !(miss <= largest) && !math.IsNaN(largest) {
				largest, where = miss, r
			}
		}
		switch finest := bits == kernel.FinestTable; {
		case squares <= usual*usual*count && largest <= worst, finest && largest <= bearable:
			return values, virials, nil
		case finest:
			return values, virials, fmt.Errorf("it changes too abruptly near r = %.6g to be followed in single precision", where)
		}
	}
}
