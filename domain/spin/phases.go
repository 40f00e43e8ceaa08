package spin

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/binodal/binodal/domain"
)

// Stable implements [domain.Spins]. It is a ground state or, beyond a transition that may be of first order, random spins.
func (m *Model) Stable(shape []int, f domain.Fields) domain.Configuration {
	c, favored := m.Ordered(shape), uint8(0)
	if f.Magnetic < 0 {
		favored = 1
	}
	// The bound on β is the transition of a square lattice in no field. Any other lies at a higher temperature.
	random, disordered := rand.New(rand.NewPCG(0, 0)), len(c.Spins)
	if m.states == 2 || f.Beta >= math.Log1p(math.Pow(float64(m.states), 1/float64(len(shape)))) || m.orderGrows(shape, f, favored, random) {
		disordered = 0
	}
	m.fill(&c, favored, disordered, random)
	return c
}

// fill makes so many of the first spins random, and gives the rest one value.
func (m *Model) fill(c *domain.Configuration, value uint8, disordered int, random *rand.Rand) {
	for site := range c.Spins {
		c.Spins[site] = value
		if site < disordered {
			c.Spins[site] = uint8(random.IntN(m.states))
		}
	}
	domain.Measure(m, c)
}

// StableEnergy implements [domain.Spins], by a short run of a few thousand sites.
func (m *Model) StableEnergy(shape []int, f domain.Fields) (mean, deviation float64) {
	const sweeps = 600
	c, energies := m.Stable(reduced(shape), f), make([]float64, sweeps)
	system, random := m.NewSystem(&c), rand.New(rand.NewPCG(0, 1))
	for i := range energies {
		sweep(system, &c, f, random)
		energies[i] = c.Energy / float64(len(c.Spins))
	}
	return stat.MeanStdDev(energies[sweeps/3:], nil)
}

// orderGrows samples a lattice of which half starts in order. No phase then has to nucleate, so the
// one of lower free energy takes over.
func (m *Model) orderGrows(shape []int, f domain.Fields, value uint8, random *rand.Rand) bool {
	const sweeps = 20_000
	c := m.Ordered(reduced(shape))
	m.fill(&c, value, len(c.Spins)/2, random)
	system, order := m.NewSystem(&c), 0.5
	for done := 0; done < sweeps && order > 0.15 && order < 0.8; done++ {
		sweep(system, &c, f, random)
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
func sweep(system domain.System, c *domain.Configuration, f domain.Fields, random *rand.Rand) {
	change := domain.Change{Kind: domain.Flip}
	for range c.Spins {
		change.Index, change.To[0] = random.IntN(len(c.Spins)), random.Uint32()
		system.Try(&change)
		if -f.LnRatio(&change.Next, &c.Macrostate) < random.ExpFloat64() {
			system.Apply(&change)
		}
	}
}
