package polydisperse

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/interp"

	"github.com/binodal/binodal/replica/move"
)

// terms is the number of polynomials in the excess chemical potential. That of hard
// spheres is all but a cubic in the diameter.
const terms = 6

// A basis is the polynomials that are orthonormal under a distribution of diameters.
// Each is held at the distribution's nodes, and is straight between them as ln z is.
type basis struct {
	values [terms][]float64
	shares []float64 // of the particles, by node
}

// Shape is ln of a distribution of diameters, straight between its nodes.
type Shape = move.Spectrum

// shares returns, for each node, the integral of a distribution times the hat
// function that is 1 there.
func shares(s *Shape) []float64 {
	w := make([]float64, len(s.Diameters))
	for k := range len(w) - 1 {
		width, rise := s.Diameters[k+1]-s.Diameters[k], s.LnActivities[k+1]-s.LnActivities[k]
		density := func(u float64) float64 { return width * math.Exp(s.LnActivities[k]+u*rise) }
		w[k] += quad.Fixed(func(u float64) float64 { return (1 - u) * density(u) }, 0, 1, 12, nil, 0)
		w[k+1] += quad.Fixed(func(u float64) float64 { return u * density(u) }, 0, 1, 12, nil, 0)
	}
	return w
}

func newBasis(s *Shape) *basis {
	b := &basis{shares: shares(s)}
	floats.Scale(1/floats.Sum(b.shares), b.shares)
	dot := func(f, g []float64) float64 { return floats.Dot(floats.MulTo(make([]float64, len(f)), f, g), b.shares) }
	mean := floats.Dot(s.Diameters, b.shares)
	for k := range b.values {
		p := make([]float64, len(b.shares))
		for j, diameter := range s.Diameters {
			p[j] = 1
			if k > 0 {
				p[j] = (diameter - mean) * b.values[k-1][j]
			}
		}
		for _, lower := range b.values[:k] {
			floats.AddScaled(p, -dot(p, lower), lower)
		}
		floats.Scale(1/math.Sqrt(dot(p, p)), p)
		b.values[k] = p
	}
	return b
}

// combine returns a sum of the polynomials at each node.
func (b *basis) combine(coefficients []float64) []float64 {
	sum := make([]float64, len(b.shares))
	for k, p := range b.values {
		floats.AddScaled(sum, coefficients[k], p)
	}
	return sum
}

// moments returns the sum of each polynomial over some diameters.
func (b *basis) moments(s *Shape, diameters []float32) []float64 {
	hats, m := make([]float64, len(b.shares)), make([]float64, terms)
	for _, diameter := range diameters {
		k, along := s.Locate(diameter)
		hats[k], hats[k+1] = hats[k]+1-along, hats[k+1]+along
	}
	for k, p := range b.values {
		m[k] = floats.Dot(hats, p)
	}
	return m
}

// between returns the function that is straight between its values at the nodes.
func between(s *Shape, values []float64) func(diameter float64) float64 {
	var f interp.PiecewiseLinear
	_ = f.Fit(s.Diameters, values) // the nodes ascend
	return f.Predict
}

// Quantiles returns n diameters, in order, that follow a distribution as closely as n can.
func Quantiles(s *Shape, n int) []float32 {
	lnDensity, top := between(s, s.LnActivities), floats.Max(s.LnActivities)
	edges := floats.Span(make([]float64, 1<<14), s.Diameters[0], s.Diameters[len(s.Diameters)-1])
	below := make([]float64, len(edges))
	for k := 1; k < len(edges); k++ {
		below[k] = below[k-1] + math.Exp(lnDensity((edges[k-1]+edges[k])/2)-top)
	}
	diameters, k := make([]float32, n), 1
	for i := range diameters {
		share := (float64(i) + 0.5) / float64(n) * below[len(below)-1]
		for below[k] < share {
			k++
		}
		diameters[i] = float32(edges[k] - (edges[k]-edges[k-1])*(below[k]-share)/(below[k]-below[k-1]))
	}
	return diameters
}
