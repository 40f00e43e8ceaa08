package pair

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/root"
)

// A sharp cutoff cuts through the shells of a crystal, which a tail correction takes for uniform. So the
// untruncated potential is split smoothly: the short part fades out before the cutoff, and is sampled. The
// rest hardly changes from one shell to the next, so it is all but right to take the neighbors for uniform in that.
// What is still missing is [domain.Remainder].

// fadeFrom is the share of the cutoff at which the short part begins to fade.
const fadeFrom = 0.55

// untruncated returns the model of the short part, with the rest as its tail.
func untruncated(p Potential, cutoff float64, k domain.Kernel) (*Model, error) {
	m, err := faded(p, cutoff, k)
	if err != nil {
		return nil, err
	}
	longer, err := faded(p, 2*cutoff, k)
	if err != nil {
		return nil, err
	}
	longer.potential.core = 0 // whose contacts the copies may round into overlaps
	m.traits.Longer = longer
	return m, nil
}

func faded(whole Potential, cutoff float64, k domain.Kernel) (*Model, error) {
	from := max(fadeFrom*cutoff, whole.core)
	gone := func(r float64) (share, slope float64) {
		x := min(max((r-from)/(cutoff-from), 0), 1)
		return x * x * x * (10 - 15*x + 6*x*x), 30 * x * x * (1 - x) * (1 - x) / (cutoff - from)
	}
	m, err := Truncate(whole.following(func(r float64) (float64, float64) {
		share, slope := gone(r)
		return (1 - share) * whole.energy(r), -(1-share)*whole.virial(r)/r - slope*whole.energy(r)
	}), cutoff, Cut, k)
	if err != nil {
		return nil, err
	}
	lost := func(r float64) float64 {
		share, _ := gone(r)
		return r * r * share * whole.energy(r)
	}
	m.whole, m.tail = whole, 2*math.Pi*(quad.Fixed(lost, from, cutoff, 64, quad.Legendre{}, 0)+whole.integral(cutoff))
	return m, nil
}

// Reach is a good cutoff for the truncation [None], down to some k_B·T. It is three shells of neighbors and a
// little, or less if the energy of the rest is a trifle.
func (p *Potential) Reach(temperature float64) float64 {
	const shells, trifle = 3.2, 2e-3
	size := p.sigma
	if p.depth == 0 && p.energy(max(p.core, 1e-3*size)) > temperature {
		_, size = root.Bisect(max(p.core, 1e-3*size), 1e3*size, 1e-3*size, func(r float64) bool { return p.energy(r) < temperature })
	}
	cutoff := shells * size
	for cutoff > 2*size && 2*math.Pi*math.Abs(p.integral(0.99*cutoff*(1+fadeFrom)/2)) < trifle*temperature*size*size*size {
		cutoff *= 0.99
	}
	return cutoff
}
