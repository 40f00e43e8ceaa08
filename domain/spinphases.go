package domain

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Symmetric is a lattice whose bonds keep their energy when two values of a spin trade
// places on all sites. Only a magnetic field tells its ordered phases apart.
type Symmetric interface {
	// TryPermutation fills in c.Next for trading the value 0 with another, which c.To[0] picks uniformly.
	TryPermutation(c *Change)
	// ApplyPermutation makes that change.
	ApplyPermutation(c *Change)
}

func (s *spins) TryPermutation(c *Change) {
	c.Next, c.Spin = s.config.Macrostate, s.model.other(0, c.To[0])
	c.Next.Magnetization = s.model.magnetization(count(s.config.Spins, c.Spin), len(s.config.Spins))
}

func (s *spins) ApplyPermutation(c *Change) {
	values := s.config.Spins
	for site, spin := range values {
		values[site] ^= c.Spin * uint8(same(spin, 0)+same(spin, c.Spin))
	}
	s.zeros, s.config.Macrostate = count(values, 0), c.Next
}

func count(spins []uint8, value uint8) int { return bytes.Count(spins, []uint8{value}) }

// Stable returns a start in the phase that is stable at an inverse temperature and a
// magnetic field: a ground state or, beyond a transition that may be of first order, random spins.
func (m *SpinModel) Stable(shape []int, beta, field float64) Configuration {
	c, favored := m.Ordered(shape), uint8(0)
	if field < 0 {
		favored = 1
	}
	// The bound on β is the transition of a square lattice in no field. Any other lies at a higher temperature.
	random, disordered := rand.New(rand.NewPCG(0, 0)), len(c.Spins)
	if m.states == 2 || beta >= math.Log1p(math.Pow(float64(m.states), 1/float64(len(shape)))) || m.orderGrows(shape, beta, field, favored, random) {
		disordered = 0
	}
	m.fill(&c, favored, disordered, random)
	return c
}

// fill makes so many of the first spins random, and gives the rest one value.
func (m *SpinModel) fill(c *Configuration, value uint8, disordered int, random *rand.Rand) {
	for site := range c.Spins {
		c.Spins[site] = value
		if site < disordered {
			c.Spins[site] = uint8(random.IntN(m.states))
		}
	}
	Measure(m, c)
}

// StableEnergy returns the mean and the deviation of the energy of a site in the stable phase. It
// is rough, since it comes from a short run of a few thousand sites.
func (m *SpinModel) StableEnergy(shape []int, beta, field float64) (mean, deviation float64) {
	const sweeps = 600
	c, energies := m.Stable(reduced(shape), beta, field), make([]float64, sweeps)
	system, random := m.NewSystem(&c), rand.New(rand.NewPCG(0, 1))
	for i := range energies {
		sweep(system, &c, beta, field, random)
		energies[i] = c.Energy / float64(len(c.Spins))
	}
	return stat.MeanStdDev(energies[sweeps/3:], nil)
}

// orderGrows samples a lattice of which half starts in order. No phase then has to nucleate, so the
// one of lower free energy takes over.
func (m *SpinModel) orderGrows(shape []int, beta, field float64, value uint8, random *rand.Rand) bool {
	const sweeps = 20_000
	c := m.Ordered(reduced(shape))
	m.fill(&c, value, len(c.Spins)/2, random)
	system, order := m.NewSystem(&c), 0.5
	for done := 0; done < sweeps && order > 0.15 && order < 0.8; done++ {
		sweep(system, &c, beta, field, random)
		var counts [256]int
		for _, spin := range c.Spins {
			counts[spin]++
		}
		order = m.magnetization(slices.Max(counts[:]), len(c.Spins)) / float64(len(c.Spins))
	}
	return order > 0.4
}

// reduced cuts a shape down to a few thousand sites, with its longest axis last.
func reduced(shape []int) (small []int) {
	const sites = 4096
	for _, n := range slices.Sorted(slices.Values(shape)) {
		small = append(small, min(n, int(math.Round(math.Pow(sites, 1/float64(len(shape)))))))
	}
	return small
}

// sweep makes as many Metropolis trials as there are spins.
func sweep(system System, c *Configuration, beta, field float64, random *rand.Rand) {
	change := Change{Kind: Flip}
	for range c.Spins {
		change.Index, change.To[0] = random.IntN(len(c.Spins)), random.Uint32()
		system.Try(&change)
		if beta*(change.Next.Energy-c.Energy-field*(change.Next.Magnetization-c.Magnetization)) < random.ExpFloat64() {
			system.Apply(&change)
		}
	}
}
