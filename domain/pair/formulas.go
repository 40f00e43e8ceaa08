package pair

import (
	"math"

	"github.com/binodal/binodal/domain/internal/kernel"
	"github.com/binodal/binodal/domain/internal/spline"
	"github.com/binodal/binodal/internal/root"
)

// The potentials of this file have no kernel of their own, and are sampled from a table. See [Truncate].

// Mie is u = Cε[(σ/r)ⁿ − (σ/r)ᵐ] for n > m > 3, where C makes the depth ε.
func Mie(epsilon, sigma, n, m float64) Potential {
	c := epsilon * n / (n - m) * math.Pow(n/m, m/(n-m))
	both := func(r, a, b float64) float64 { return c * (a*math.Pow(sigma/r, n) - b*math.Pow(sigma/r, m)) }
	p := Potential{sigma: sigma, depth: epsilon, decay: sigma * min(1, 12/n)}
	p.integral = func(r float64) float64 { return r * r * r * both(r, 1/(n-3), 1/(m-3)) }
	return p.following(func(r float64) (float64, float64) { return both(r, 1, 1), -both(r, n, m) / r })
}

// Gaussian is u = ε·exp[−(r/σ)²].
func Gaussian(epsilon, sigma float64) Potential {
	u := func(r float64) float64 { return epsilon * math.Exp(-r*r/(sigma*sigma)) }
	p := Potential{sigma: sigma, decay: sigma}
	p.integral = func(r float64) float64 {
		return sigma * sigma / 2 * (r*u(r) + epsilon*sigma*math.SqrtPi/2*math.Erfc(r/sigma))
	}
	return p.following(func(r float64) (float64, float64) { return u(r), -2 * r / (sigma * sigma) * u(r) })
}

// Buckingham is u = ε/(a − 6)·[6·exp(−α(r − σ)) − a(σ/r)⁶] with a = ασ > 7, so its minimum is at sigma. That
// has a summit further in, and then falls without end. Here a wall rises from the summit instead.
func Buckingham(epsilon, sigma, alpha float64) Potential {
	a := alpha * sigma
	terms := func(r float64) (repulsion, attraction float64) {
		return 6 * epsilon / (a - 6) * math.Exp(-alpha*(r-sigma)), a * epsilon / (a - 6) * math.Pow(sigma/r, 6)
	}
	u := spline.Profile(func(r float64) (float64, float64) {
		repulsion, attraction := terms(r)
		return repulsion - attraction, 6*attraction/r - alpha*repulsion
	})
	summit, _ := root.Bisect(1e-3*sigma, 7/alpha, 0, func(r float64) bool { return u.Virial(r) > 0 })
	height := u.Value(summit)
	p := Potential{sigma: sigma, depth: epsilon, decay: min(sigma, 12/alpha)}
	p.integral = func(r float64) float64 {
		repulsion, attraction := terms(r)
		return repulsion*(r*r+2*r/alpha+2/(alpha*alpha))/alpha - attraction*r*r*r/3
	}
	return p.following(func(r float64) (float64, float64) {
		if x := summit/r - 1; x > 0 {
			return height * (1 + 100*x*x*x*x), -400 * height * x * x * x * summit / (r * r)
		}
		return u(r)
	})
}

// following returns the potential with a profile for its smooth part.
func (p Potential) following(u spline.Profile) Potential {
	const unreachable = 1e15
	scale, edge := p.depth, 0.99*p.core
	if scale == 0 { // so soft a repulsion may be used far colder than its height
		scale = 1e-3 * math.Abs(u.Value(p.sigma))
	}
	if p.core == 0 {
		for edge = p.sigma; edge > 1e-3*p.sigma && u.Value(0.99*edge) < unreachable*scale; {
			edge *= 0.99
		}
	}
	edge = kernel.Edge(edge)
	u = u.LevelBelow(edge)
	p.energy, p.virial = u.Value, u.Virial
	p.curves = func(far float64) (kernel.Curve, kernel.Curve, error) {
		return u.Tabulate(spline.Range{Edge: edge, Far: far, Knots: []float64{edge}, Typical: 0.7 * p.sigma}, scale)
	}
	return p
}
