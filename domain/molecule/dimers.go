package molecule

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/ewald"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/root"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// dimers are the energies of two molecules alone, over their distance and a fixed sample of orientations. They
// give B₂ to a few percent, and the guesses from which methods start.
type dimers struct {
	shells   []shell
	tail     float64
	critical float64     // a guess at that temperature
	likeness *pair.Model // Lennard-Jones spheres that have about the same critical point
}

// A shell has the energies at about one distance: whole, and of the cores alone.
type shell struct {
	distance, volume float64
	whole, cores     spectrum
}

type spectrum []level

type level struct{ energy, share float64 }

// newSpectrum gathers some energies into levels that are a few percent apart.
func newSpectrum(energies []float64, depth float64) (s spectrum) {
	const spacing, finest, highest = 0.03, 2e-4, 1000 // the last two in depths
	slices.Sort(energies)
	lowest, share := math.Inf(-1), 1/float64(len(energies))
	for _, energy := range energies {
		energy = min(energy, highest*depth)
		if energy-lowest > spacing*math.Abs(energy)+finest*depth {
			lowest, s = energy, append(s, level{})
		}
		l := &s[len(s)-1]
		l.share += share
		l.energy += (energy - l.energy) * share / l.share
	}
	return s
}

// sampleDimers returns the energies of two species at each of some distances, in so many orientations.
func (m *Model) sampleDimers(a, b int, distances []float64, samples int) (dispersion, coulomb [][]float64) {
	for range distances {
		dispersion, coulomb = append(dispersion, make([]float64, samples)), append(coulomb, make([]float64, samples))
	}
	random := rand.NewPCG(1, 1)
	for sample := range samples {
		first, second := domain.RandomOrientation(random), domain.RandomOrientation(random)
		own, other := &m.kinds[a], &m.kinds[b]
		x, y := own.typical[sample%len(own.typical)], other.typical[(sample+1+sample/len(own.typical))%len(other.typical)]
		add := func(sums [][]float64, p, q int, energy func(r float64) float64) {
			d := minus(first.Rotate(x[p]), second.Rotate(y[q]))
			for i, r := range distances {
				sums[i][sample] += energy(max(domain.Length([3]float64{d[0] + r, d[1], d[2]}), ewald.Closest))
			}
		}
		m.between(a, b, func(between *pair.Model, p, q int) { add(dispersion, p, q, between.PairEnergy) })
		for i, p := range own.charges {
			for j, q := range other.charges {
				add(coulomb, own.charged[i], other.charged[j], func(r float64) float64 { return p.Value * q.Value / r })
			}
		}
	}
	return dispersion, coulomb
}

// depth is roughly that of the deepest attraction between two species.
func (m *Model) depth(a, b int, contact float64) (depth float64) {
	var distances []float64
	for r := 0.6; r < 1.5; r += 0.07 {
		distances = append(distances, r*contact)
	}
	dispersion, coulomb := m.sampleDimers(a, b, distances, m.samples()/16)
	for i, energies := range dispersion {
		floats.Add(energies, coulomb[i])
		depth = max(depth, -floats.Min(energies))
	}
	return depth
}

// samples are fewer for a large molecule.
func (m *Model) samples() int {
	sites := 0
	for _, s := range m.Species {
		sites += len(s.Sites)
	}
	return min(max(64_000/(sites*sites), 256), 4096)
}

func (m *Model) newDimers() *dimers {

	t, d := &m.traits, &dimers{tail: m.tails[0][0]}
	var distances []float64
	for inner := 0.0; inner < max(m.Cutoff+2*t.Arms[0], 8*t.Size); {
		outer := inner + max(t.Size/32, (inner-t.Size-t.Arms[0])/12)
		distances = append(distances, (inner+outer)/2)
		d.shells = append(d.shells, shell{distance: (inner + outer) / 2, volume: 4 * math.Pi / 3 * (outer*outer*outer - inner*inner*inner)})
		inner = outer
	}
	dispersion, coulomb := m.sampleDimers(0, 0, distances, m.samples())
	for i, whole := range coulomb {
		if distances[i] > 2*t.Arms[0] { // where neutral molecules have no mean Coulomb energy
			floats.AddConst(-stat.Mean(whole, nil), whole)
		}
		floats.Add(whole, dispersion[i])
		d.shells[i].whole, d.shells[i].cores = newSpectrum(whole, t.Depth), newSpectrum(dispersion[i], t.Depth)
	}
	d.liken(t.Depth, t.Size, m.Cutoff, m.Kernel)
	return d
}

// factor is the mean Boltzmann factor, none of which counts for more than exp(limit).
func (s spectrum) factor(temperature, limit float64) (mean float64) {
	for _, l := range s {
		mean += l.share * math.Exp(min(-l.energy/temperature, limit))
	}
	return mean
}

func (d *dimers) secondVirial(temperature, limit float64) (whole, repulsive float64) {
	whole = d.tail / temperature
	for i := range d.shells {
		term := d.shells[i].volume / 2 * (1 - d.shells[i].whole.factor(temperature, limit))
		whole, repulsive = whole+term, repulsive+max(term, 0)
	}
	return whole, repulsive
}

// liken goes by corresponding states. A hydrogen bond weighs heavily in B₂ and far less in a dense fluid, where
// each molecule has only so many, so no pair is allowed much more than kT. Such a liquid is also more open than its
// repulsion alone would have it, so the spheres lie between that and the size of the molecule.
func (d *dimers) liken(depth, size, cutoff float64, k domain.Kernel) {
	// Lennard-Jones spheres have their critical point at this kT/ε, where B₂ is this many times its repulsive part, and that is so many σ³.
	const spheres, ratio, core = 1.31, -1.85, 1.9
	const strongest = 1.05
	d.critical = math.Exp(root.Rising(math.Log(depth)-5, math.Log(depth)+5, func(ln float64) float64 {
		whole, repulsive := d.secondVirial(math.Exp(ln), strongest)
		return whole - ratio*repulsive
	}))
	_, repulsive := d.secondVirial(d.critical, strongest)
	d.likeness = pair.New(pair.LennardJones(d.critical/spheres, math.Sqrt(size*math.Cbrt(repulsive/core))), cutoff, pair.Tail, k)
}

// SecondVirial implements [domain.Substance].
func (m *Model) SecondVirial(temperature float64) (whole, repulsive float64) {
	return m.dimers().secondVirial(temperature, 500)
}

// PairEnergy implements [domain.Substance], as the free energy of the cores over their orientations, near the critical temperature.
func (m *Model) PairEnergy(r float64) float64 {
	d := m.dimers()
	i := slices.IndexFunc(d.shells, func(s shell) bool { return s.distance >= r })
	if i < 0 {
		return 0
	}
	return -d.critical * math.Log(d.shells[i].cores.factor(d.critical, 500))
}

// Tangent implements [domain.Substance].
func (m *Model) Tangent(distances []float64) (pair func(r float64) float64, constant float64) {
	return m.dimers().likeness.Tangent(distances)
}

// Scales implements [domain.Substance].
func (m *Model) Scales() domain.Scales {
	s := m.dimers().likeness.Scales()
	s.Sigma, s.Critical = m.traits.Size, m.dimers().critical
	return s
}
