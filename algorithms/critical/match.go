package critical

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/binodal/binodal/algorithms/internal/coexist"
	"github.com/binodal/binodal/internal/root"
)

// A sighting is the best that the samples can say of the critical point.
type sighting struct {
	cloud
	point
	matched    bool // or else the point is only rough
	efficiency float64

	matcher  *matcher
	solution []float64
}

// sight looks for the match within a limit on the change in β.
func sight(c cloud, limit float64) sighting {
	s := sighting{cloud: c, point: c.rough(limit), solution: make([]float64, 3)}
	if math.Abs(s.change) > 0.99*limit || c.efficiency(s.point) < 0.05 {
		return s
	}
	s.matcher = newMatcher(&c, s.point)
	s.matched = s.matcher.solve(&c, s.solution, true)
	if s.matched {
		s.point = s.matcher.point(&c, s.solution)
		s.efficiency = c.efficiency(s.point)
	}
	return s
}

// rough finds the change in β, up to a limit either way, at which X alone has
// the critical kurtosis. It takes ln Π to be linear in β, which reaches further
// than the histogram does.
func (c *cloud) rough(limit float64) point {
	sampled := c.At(0)
	var tilt float64
	change := root.Rising(-limit, limit, func(change float64) float64 {
		d := coexist.Distribution{X: c.X, LnP: floats.AddScaledTo(make([]float64, len(c.X)), sampled.LnP, -change, sampled.Energy)}
		if !c.symmetric {
			tilt = unskewed(d)
		}
		m := c.central(d.Tilted(tilt))
		return kurtosis - m[4]/(m[2]*m[2])
	})
	return point{change: change, tilt: tilt}
}

// central returns the central moments of a normalized distribution of X.
func (c *cloud) central(d coexist.Distribution) [5]float64 {
	if c.symmetric {
		return moments(d, 0)
	}
	return moments(d, mean(d))
}

func mean(d coexist.Distribution) float64 { return floats.Dot(d.Probabilities(), d.X) }

func moments(d coexist.Distribution, about float64) (m [5]float64) {
	for bin, w := range d.Probabilities() {
		for k := range m {
			m[k], w = m[k]+w, w*(d.X[bin]-about)
		}
	}
	return m
}

// unskewed is the tilt at which the variance peaks, and so the third moment vanishes.
func unskewed(d coexist.Distribution) float64 {
	about := func(tilt float64) [5]float64 {
		t := d.Tilted(tilt)
		return moments(t, mean(t))
	}
	near := d.Widest()
	reach := 2 / math.Sqrt(about(near)[2])
	return root.Rising(near-reach, near+reach, func(tilt float64) float64 { return -about(tilt)[3] })
}

// A matcher finds the point at which the order parameter has the third, fourth
// and fifth moments of the Ising form. Moments are smooth in the data, whatever
// the bins, and the form has no tails to speak of that could make them noisy.
//
// Its unknowns are the change in β with the tilt that keeps the phases in
// balance, a further tilt, and the mixing of that part of the energy which is not linear in X. Each is
// in units that alter the shape by about one. The whole energy would not do: if it is nearly
// linear, most mixings of it give the same shape.
type matcher struct {
	start  point
	units  point
	slope  float64 // of the mean energy against X
	newton newton
}

func newMatcher(c *cloud, start point) *matcher {
	sampled := c.At(start.change)
	d := sampled.Tilted(start.tilt)
	p, variance := d.Probabilities(), c.central(d)[2]
	m := &matcher{start: start}
	meanX, meanE := floats.Dot(p, c.X), floats.Dot(p, sampled.Energy)
	var squares float64
	for bin, w := range p {
		m.slope += w * (c.X[bin] - meanX) * (sampled.Energy[bin] - meanE) / variance
		squares += w * (sampled.Energy[bin] - meanE) * (sampled.Energy[bin] - meanE)
	}
	bend := math.Sqrt(squares - m.slope*m.slope*variance) // the energy that is not linear in X
	m.units = point{1 / bend, 1 / math.Sqrt(variance), math.Sqrt(variance) / bend}
	return m
}

func (m *matcher) point(c *cloud, v []float64) point {
	p := point{change: m.start.change + v[0]*m.units.change}
	if !c.symmetric {
		p.tilt = m.start.tilt + v[1]*m.units.tilt + v[0]*m.units.change*m.slope
		bent := v[2] * m.units.mixing
		p.mixing = bent / (1 + bent*m.slope)
	}
	return p
}

func (m *matcher) misses(c *cloud, v []float64) []float64 {
	s := c.shape(m.point(c, v))
	if c.symmetric {
		return []float64{s.fourth - kurtosis, v[1], v[2]}
	}
	return []float64{s.fourth - kurtosis, s.third, s.fifth}
}

func (m *matcher) solve(c *cloud, v []float64, renew bool) bool {
	return m.newton.solve(func(v []float64) []float64 { return m.misses(c, v) }, v, renew)
}

// newton has the Jacobian at the last point that it visited.
type newton struct{ jacobian mat.LU }

// solve improves three unknowns until they miss nothing, and reports whether that converged. Unless
// it is to renew the Jacobian, it keeps that of a solution for similar data.
func (m *newton) solve(missesOf func(v []float64) []float64, v []float64, renew bool) bool {
	const nudge, longest, tolerance = 1e-5, 0.2, 1e-6
	for range 40 {
		misses := missesOf(v)

		if renew {
			jacobian := mat.NewDense(3, 3, nil)
			for k := range v {
				nudged := slices.Clone(v)
				nudged[k] += nudge
				column := missesOf(nudged)
				floats.Sub(column, misses)
				jacobian.SetCol(k, floats.ScaleTo(column, 1/nudge, column))
			}
			m.jacobian.Factorize(jacobian)
		}
		step := make([]float64, 3)
		if err := m.jacobian.SolveVecTo(mat.NewVecDense(3, step), false, mat.NewVecDense(3, misses)); err != nil || floats.HasNaN(step) {
			return false
		}
		length := floats.Norm(step, 2)
		floats.AddScaled(v, -min(1, longest/length), step)
		if length < tolerance {
			return true
		}
	}
	return false
}
