package domain

import (
	"fmt"
	"math"

	"github.com/binodal/binodal/domain/internal/kernel"
)

// A profile is a function of the distance, with its slope.
type profile func(r float64) (value, slope float64)

func (f profile) value(r float64) float64 {
	value, _ := f(r)
	return value
}

func (f profile) virial(r float64) float64 {
	_, slope := f(r)
	return -r * slope
}

// levelBelow is constant within a distance, as a kernel's table is.
func (f profile) levelBelow(edge float64) profile {
	level := f.value(edge)
	return func(r float64) (float64, float64) {
		if r < edge {
			return level, 0
		}
		return f(r)
	}
}

// A span is the range of a profile that a kernel needs.
type span struct {
	edge, far float64   // the first is a [kernel.Edge]
	knots     []float64 // at which the profile may bend
	typical   float64   // the distance from which on errors matter most
}

// tabulate puts a profile on the kernels, in as few pieces as follow it to about
// single precision. Errors count against its value plus a scale.
func (f profile) tabulate(s span, scale float64) (values, virials kernel.Curve, err error) {
	const usual, worst, bearable = 1.5e-7, 1e-6, 1e-3
	const leeway = 100 // in the core
	var probes, wanted []float64
	probe := func(r float64) {
		r = math.Sqrt(float64(float32(r * r)))
		if r >= s.edge && r < s.far {
			probes, wanted = append(probes, r), append(wanted, f.value(r))
		}
	}
	for k, r := range s.knots[1:] {
		probe(r)
		probe(0.4*r + 0.6*s.knots[k])
	}
	for r := s.edge; r < s.far; r *= 1.001 {
		probe(r)
	}
	last, slope := f(s.far)
	straightOn := func(r float64) (float64, float64) { // for the last piece
		if r > s.far {
			return last + slope*(r-s.far), slope
		}
		return f(r)
	}
	for bits := kernel.CoarsestTable; ; bits++ {
		values, virials = kernel.Tabulate(straightOn, s.edge, s.far, bits)
		var squares, count, largest, where float64
		for k, r := range probes {
			miss := math.Abs(float64(values.Table.At(float32(r*r)))-wanted[k]) / (math.Abs(wanted[k]) + scale)
			if r >= s.typical {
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
