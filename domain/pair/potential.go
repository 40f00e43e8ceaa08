package pair

import (
	"math"

	"github.com/binodal/binodal/domain/internal/kernel"
	"github.com/binodal/binodal/domain/internal/spline"
)

// Potential is a pair potential u(r) before truncation.
type Potential struct {
	sigma float64 // the size of a particle
	core  float64 // the distance below which u is infinite, or 0
	depth float64 // of the deepest attraction
	decay float64 // the shortest length over which u changes outside the core
	well  float64 // if positive, u is −depth out to this distance, and 0 beyond

	// Only a table has these.
	shortest float64 // the distance below which u is made up
	closest  float64 // that to which a soft core can be pressed, or else sigma
	falling  float64 // that up to which it falls steadily
	end      float64 // that beyond which it is zero, or 0
	rough    bool    // its second derivative is not to be taken over a short step
	// curves, if not nil, makes those for the kernels, out to a distance.
	curves func(far float64) (energy, virial kernel.Curve, err error)

	// The smooth part, in double precision: u, −r·du/dr, and ∫ r²·u dr from r
	// to infinity. All are nil if there is none.
	energy, virial, integral func(r float64) float64
	// The same energy and virial, for the kernels.
	energyCurve, virialCurve kernel.Curve
}

// IdealGas has no interactions.
func IdealGas() Potential { return Potential{sigma: 1, decay: 1} }

// HardSphere forbids distances below sigma.
func HardSphere(sigma float64) Potential { return Potential{sigma: sigma, core: sigma, decay: sigma} }

// SquareWell is a hard sphere with u = −epsilon out to width·sigma.
func SquareWell(epsilon, sigma, width float64) Potential {
	return Potential{sigma: sigma, core: sigma, depth: epsilon, well: width * sigma, decay: sigma}
}

// LennardJones is u = 4ε[(σ/r)¹² − (σ/r)⁶].
func LennardJones(epsilon, sigma float64) Potential {
	both := func(a, b float64) func(float64) float64 {
		return func(r float64) float64 {
			t := sigma * sigma / (r * r)
			t3 := t * t * t
			return 4 * epsilon * t3 * (a*t3 - b)
		}
	}
	curve := func(a, b float64) kernel.Curve {
		return kernel.Curve{
			Form: kernel.TwelveSix, A: float32(4 * epsilon * a), B: float32(-4 * epsilon * b), Rate: float32(sigma * sigma),
		}
	}
	return Potential{
		sigma: sigma, depth: epsilon, decay: sigma,
		energy: both(1, 1), energyCurve: curve(1, 1),
		virial: both(12, 6), virialCurve: curve(12, 6),
		integral: func(r float64) float64 { return r * r * r * both(1.0/9, 1.0/3)(r) },
	}
}

// SoftSphere is u = ε(σ/r)ⁿ, for an exponent n above 3.
func SoftSphere(epsilon, sigma, n float64) Potential {
	u := func(r float64) float64 { return epsilon * math.Pow(sigma/r, n) }
	curve := func(a float64) kernel.Curve {
		return kernel.Curve{Form: kernel.Power, A: float32(a), Rate: float32(-n / 2), Offset: float32(n * math.Log2(sigma))}
	}
	return Potential{
		sigma: sigma, decay: sigma * min(1, 12/n),
		energy: u, energyCurve: curve(epsilon),
		virial: func(r float64) float64 { return n * u(r) }, virialCurve: curve(n * epsilon),
		integral: func(r float64) float64 { return r * r * r * u(r) / (n - 3) },
	}
}

// Yukawa is u = ε(σ/r)·exp[−κ(r − σ)], optionally outside a hard core of
// diameter sigma. A negative epsilon attracts, and needs the core.
func Yukawa(epsilon, sigma, kappa float64, hardCore bool) Potential {
	u := func(r float64) float64 { return epsilon * sigma / r * math.Exp(-kappa*(r-sigma)) }
	energy := exponentialCurve(kappa, sigma)
	energy.C = float32(epsilon * sigma)
	virial := energy
	virial.A = float32(epsilon * sigma * kappa)
	p := Potential{
		sigma: sigma, depth: max(0, -epsilon), decay: min(sigma, 2/kappa),
		energy: u, energyCurve: energy,
		virial: func(r float64) float64 { return (1 + kappa*r) * u(r) }, virialCurve: virial,
		integral: func(r float64) float64 { return r * u(r) * (r + 1/kappa) / kappa },
	}
	if hardCore {
		p.core = sigma
	}
	return p
}

// Morse is u = ε(e² − 2e) with e = exp[−α(r − σ)], so its minimum is at sigma.
func Morse(epsilon, sigma, alpha float64) Potential {
	e := func(r float64) float64 { return math.Exp(-alpha * (r - sigma)) }
	energy, virial := exponentialCurve(alpha, sigma), exponentialCurve(alpha, sigma)
	energy.A, energy.D = float32(-2*epsilon), float32(epsilon)
	virial.B, virial.E = float32(-2*alpha*epsilon), float32(2*alpha*epsilon)
	return Potential{
		sigma: sigma, depth: epsilon, decay: min(sigma, 4/alpha),
		energy: func(r float64) float64 { return epsilon * e(r) * (e(r) - 2) }, energyCurve: energy,
		virial: func(r float64) float64 { return 2 * alpha * epsilon * r * e(r) * (e(r) - 1) }, virialCurve: virial,
		integral: func(r float64) float64 {
			moment := func(a float64) float64 { return (r*r + 2*r/a + 2/(a*a)) / a }
			return epsilon * e(r) * (e(r)*moment(2*alpha) - 2*moment(alpha))
		},
	}
}

// exponentialCurve has e = exp[−rate·(r − sigma)], and no terms yet.
func exponentialCurve(rate, sigma float64) kernel.Curve {
	return kernel.Curve{Form: kernel.Exponential, Rate: float32(-rate * math.Log2E), Offset: float32(rate * sigma * math.Log2E)}
}

// NeedsCutoff reports whether the potential has an infinite range.
func (p Potential) NeedsCutoff() bool { return p.energy != nil }

// Energy is the smooth part of the potential, which must have one.
func (p *Potential) Energy(r float64) float64 { return p.energy(r) }

// Integral is ∫ r²·u dr of that, from a distance to infinity.
func (p *Potential) Integral(r float64) float64 { return p.integral(r) }

// End is the distance beyond which a table is zero, or 0.
func (p *Potential) End() float64 { return p.end }

// Curve is the energy, for the kernels.
func (p *Potential) Curve() *kernel.Curve { return &p.energyCurve }

// Tabulated returns the potential of a profile that is level within the edge of a range. See
// [spline.Profile.Tabulate] for the scale.
func Tabulated(u spline.Profile, over spline.Range, sigma, scale float64) (p Potential, err error) {
	p = Potential{sigma: sigma, decay: sigma, shortest: over.Edge, rough: true, energy: u.Value, virial: u.Virial}
	p.energyCurve, p.virialCurve, err = u.Tabulate(over, scale)
	return p, err
}

// Sigma is the size of a particle.
func (p *Potential) Sigma() float64 { return p.sigma }

// Depth is that of the deepest attraction, or 0.
func (p *Potential) Depth() float64 { return p.depth }
