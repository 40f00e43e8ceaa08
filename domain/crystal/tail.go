package crystal

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
)

// TailArtifact estimates how far a tail correction puts βF/N of one crystal, or the difference
// between two, from that of the untruncated potential. It is 0 for any other truncation.
//
// The correction takes the neighbors beyond the cutoff for uniform, but a crystal has them in
// shells. To first order the artifact is β times the energy that this misses, with each shell
// blurred by the vibrations. Their amplitude is only a guess, so this is the worst over a range.
func TailArtifact(s domain.Substance, temperature float64, crystals ...Structure) float64 {
	m, ok := s.(*pair.Model)
	if !ok || s.Scales().Tail == 0 {
		return 0
	}
	var missed [3]float64
	for _, c := range crystals {
		shells := c.shells(m.Cutoff + 2*tailSpan*c.Cell())
		displacement := vibration(m, shells, temperature)
		for k, factor := range [3]float64{0.8, 1, 1.2} {
			missed[k] = missedByTail(m, shells, c.Cell(), factor*displacement) - missed[k]
		}
	}
	return max(slices.Max(missed[:]), -slices.Min(missed[:])) / temperature
}

// A coordinationShell is the mean number of sites at some distance from another.
type coordinationShell struct {
	radius, sites float64
}

// shells returns those within a reach, from the nearest out.
func (s *Structure) shells(reach float64) []coordinationShell {
	const mostCenters, resolution = 512, 1e-4
	centers, grain := min(len(s.Sites), mostCenters), resolution*s.Cell()
	if s.Uniform {
		centers = 1
	}
	counts := map[float64]float64{}
	for center := range centers {
		for _, r := range s.images(center, reach) {
			counts[math.Round(r/grain)]++
		}
	}
	var list []coordinationShell
	for _, grains := range slices.Sorted(maps.Keys(counts)) {
		list = append(list, coordinationShell{grains * grain, counts[grains] / float64(centers)})
	}
	return list
}

// vibration guesses at the root mean square displacement. One particle among fixed neighbors
// has 3T/k for its square, which long waves raise by half. A core or melting bounds it.
func vibration(m *pair.Model, shells []coordinationShell, temperature float64) float64 {
	const step, atMelting, perGap = 1e-3, 0.15, 1.3
	u, spacing, stiffness := m.Potential().Energy, shells[0].radius, 0.0
	for _, s := range shells {
		// ∇²u is (r·u)″/r.
		laplacian := ((1+step)*u((1+step)*s.radius) - 2*u(s.radius) + (1-step)*u((1-step)*s.radius)) / (step * step * s.radius * s.radius)
		stiffness += s.sites * laplacian / 3
	}
	bound := min(atMelting*spacing, perGap*(spacing-m.Traits().Core))
	if !(stiffness > 0) {
		return bound
	}
	return min(bound, math.Sqrt(1.5*3*temperature/stiffness))
}

// The standard deviation and the half width, in cell edges, of the window that fades out the shells.
const (
	tailBlur = 0.7
	tailSpan = 4 * tailBlur
)

// missedByTail is the energy of each particle from beyond the cutoff, less that of a uniform
// medium. Far shells are as good as uniform, so both fade out in one smooth window.
func missedByTail(m *pair.Model, shells []coordinationShell, cell, displacement float64) float64 {
	window := distuv.Normal{Mu: m.Cutoff + tailSpan*cell, Sigma: tailBlur * cell}
	faded := func(r float64) float64 { return m.Potential().Energy(r) * window.Survival(r) }
	uniform := func(r float64) float64 { return 4 * math.Pi * r * r * faded(r) / (cell * cell * cell) }
	energy := -quad.Fixed(uniform, m.Cutoff, m.Cutoff+2*tailSpan*cell, 64, quad.Legendre{}, 0)
	for _, s := range shells {
		// The separation of a pair is Gaussian about that of its sites.
		blur := distuv.Normal{Mu: s.radius, Sigma: displacement * math.Sqrt(2.0/3)}
		from, to := max(m.Cutoff, s.radius-5*blur.Sigma), s.radius+5*blur.Sigma
		if from < to {
			pair := func(r float64) float64 { return r / s.radius * blur.Prob(r) * faded(r) }
			energy += s.sites * quad.Fixed(pair, from, to, 20, quad.Legendre{}, 0)
		}
	}
	return energy / 2
}
