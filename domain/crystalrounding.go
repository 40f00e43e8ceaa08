package domain

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"
)

// Rounding is the mean of the exact energy of a phase less that which is sampled, near its sites and
// for each particle. It also returns the standard error, which meets a tolerance if that is cheap.
//
// The kernels hold the box in single precision, which is as if the density were off by a part
// in 10⁷. That does not average out, and in a cold crystal under pressure it is many errors in βF.
func (m *CrystalModel) Rounding(phase int, tolerance float64) (mean, stdErr float64) {
	const leastSamples, mostParticles = 8, 1 << 18
	p, random := &m.phases[phase], rand.New(rand.NewPCG(1, 1))
	var losses []float64
	for samples := leastSamples; ; samples *= 2 {
		for len(losses) < samples {
			c := p.jiggled(random)
			system := m.energies(phase, &c)
			system.Prepare()
			losses = append(losses, (m.exactEnergy(p, &c)-system.Recompute().Energy)/float64(c.Particles))
		}
		mean, deviation := stat.MeanStdDev(losses, nil)
		stdErr := stat.StdErr(deviation, float64(samples))
		if stdErr < tolerance || 2*samples*len(p.Sites) > mostParticles {
			return mean, stdErr
		}
	}
}

// jiggled has the particles far enough from their sites for every pair to round in its own way.
func (p *phase) jiggled(random *rand.Rand) Configuration {
	const jiggle = 1e-3 // in spacings
	c := Configuration{Box: p.Box}
	for _, site := range p.Sites {
		var u [3]float64
		for k := range u {
			u[k] = jiggle * p.spacing * random.NormFloat64()
		}
		c.Positions = append(c.Positions, site.plus(p.Box.Point(u)))
	}
	c.Particles, c.Volume = len(c.Positions), c.Box.Volume()
	return c
}

// exactEnergy is that of a configuration of a phase, in double precision.
func (m *CrystalModel) exactEnergy(p *phase, c *Configuration) float64 {
	if p.lists == nil {
		totals := m.pairs.Totals
		if m.embedded != nil {
			totals = m.embedded.Totals
		}
		exact, _ := totals(c)
		return exact.Pair + exact.Tail + exact.Embedding
	}
	energy := p.lists.far.energy(c.Box)
	for i, position := range c.Positions {
		for _, j := range p.lists.neighbors(i) {
			energy += m.pairs.inside(math.Sqrt(square(c.Box.Separation(position, c.Positions[j])))) / 2
		}
	}
	return energy
}
