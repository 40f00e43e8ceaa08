package kriging

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A Gauge has the weights of the value of a function, and of its slopes in its two variables.
type Gauge [3]float64

// Read returns what a gauge takes from each term at a point, by the chain rule. It is given the reading of the value anywhere.
func (g Gauge) Read(at [2]float64, value func(at [2]float64) Reading) Reading {
	const step = 1e-5
	here := value(at)
	r := Reading{Probes: slices.Clone(here.Probes), Trend: floats.ScaleTo(here.Trend, g[0], here.Trend)}
	for k := range r.Probes {
		r.Probes[k].Value *= g[0]
	}
	for axis, weight := range g[1:] {
		for _, side := range []float64{-1, 1} {
			if weight == 0 {
				break
			}
			factor, beside := side*weight/(2*step), at
			beside[axis] += side * step
			moved := value(beside)
			floats.AddScaled(r.Trend, factor, moved.Trend)
			for k, p := range moved.Probes {
				own := &r.Probes[k]
				own.Value += factor * p.Value
				own.Slope[0] += factor * here.Probes[k].Value * (p.At[0] - own.At[0])
				own.Slope[1] += factor * here.Probes[k].Value * (p.At[1] - own.At[1])
			}
		}
	}
	return r
}
