package solid

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
)

// Einstein is the path from a crystal, at t = 0, to independent springs, at t = 1.
// It samples exp(−β(t)·U − λ(t)·Σ|u − ū|²), with β falling to zero in a straight line.
//
// Without a hard core λ rises in a straight line too, to a spring about as stiff
// as the crystal. A core cannot be faded out, so then λ grows exponentially until
// the spheres hardly touch.
type Einstein struct {
	Beta   float64 `store:"beta"`
	Spring float64 `store:"spring"` // the scale c of λ
	Growth float64 `store:"growth"` // g in λ = c·(exp(g·t) − 1), or 0 for λ = c·t
	// End is βF at t = 1. Its error is that of the correction for contacts.
	End, Contacts result.Estimate `store:"end,contacts"`
}

// NewEinstein plans the path for a specimen of one phase, given its mean Σ|u − ū|².
func NewEinstein(s *Specimen, spread float64) Einstein {
	structure, n := &s.Crystal.Phases[0], float64(s.Particles())
	// Springs of this stiffness would give the same spread.
	e := Einstein{Beta: s.Setup.Fields.Beta, Spring: 1.5 * (n - 1) / spread}
	if s.Core == 0 {
		// The spread is mostly that of the softest modes, and the path is
		// shortest to a spring as stiff as the typical one.
		e.Spring *= 1.5
	} else {
		// The chance of no overlap is exp(−Σp) to first order, for the chances p of
		// the pairs. Pairs that share a particle alter that by about 1% of Σp.
		const perParticle, uncertain = 1e-4, 0.05
		bonds := structure.Distances(1.5 * structure.Spacing())
		for e.Growth = 1; contacts(bonds, s.Core, e.At(1).Spring) > perParticle*n; {
			e.Growth += 0.1
		}
		e.Contacts.Value = contacts(bonds, s.Core, e.At(1).Spring)
		e.Contacts.Error = uncertain * e.Contacts.Value
	}
	e.End = result.Estimate{Value: structure.Einstein(e.At(1).Spring).FreeEnergy(1) + e.Contacts.Value, Error: e.Contacts.Error}
	return e
}

// contacts is the mean number of pairs that overlap among ideal springs. The
// separation of a pair is Gaussian about that of its sites, with the variance 1/λ
// along each axis, and this is its integral over the core.
func contacts(bonds []float64, core, spring float64) (sum float64) {
	s, normal := 1/math.Sqrt(spring), distuv.UnitNormal
	for _, r := range bonds {
		near, far := (core-r)/s, (-core-r)/s
		sum += normal.CDF(near) - normal.CDF(far) - s/r*(normal.Prob(near)-normal.Prob(far))
	}
	return sum
}

// At returns the fields at a point of the path.
func (e *Einstein) At(t float64) domain.Fields {
	f := domain.Fields{Beta: e.Beta * (1 - t), Spring: e.Spring * t}
	if e.Growth > 0 {
		f.Spring = e.Spring * math.Expm1(e.Growth*t)
	}
	return f
}

// Slope is d(βF)/dt, given the means of U and of Σ|u − ū|² there.
func (e *Einstein) Slope(t, energy, spread float64) float64 {
	stiffening := e.Spring
	if e.Growth > 0 {
		stiffening *= e.Growth * math.Exp(e.Growth*t)
	}
	return stiffening*spread - e.Beta*energy
}

// Narrowing is about how much shorter the displacements are than at the start.
func (e *Einstein) Narrowing(t float64) float64 { return math.Exp(-e.Growth * t / 2) }

// Crowd turns a rule in x into one in t = 3x² − 2x³. That smooths the integrand where it is steepest: where the
// long waves of the crystal first feel the springs, and where its cores vanish.
func Crowd(points, weights []float64) {
	for i, x := range points {
		points[i], weights[i] = x*x*(3-2*x), weights[i]*6*x*(1-x)
	}
}
