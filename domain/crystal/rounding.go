package crystal

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"github.com/binodal/binodal/domain"
)

// Rounding is the mean of the exact energy of a phase less that which is sampled, near its sites and
// for each particle. It also returns the standard error, which meets a tolerance if that is cheap.
//
// The kernels hold the box in single precision, which is as if the density were off by a part
// in 10⁷. That does not average out, and in a cold crystal under pressure it is many errors in βF.
func (m *Model) Rounding(phase int, tolerance float64) (mean, stdErr float64) {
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
func (p *phase) jiggled(random *rand.Rand) domain.Configuration {
	const jiggle = 1e-3 // in spacings
	c := domain.Configuration{Box: p.Box}
	for _, site := range p.Sites {
		var u [3]float64
		for k := range u {
			u[k] = jiggle * p.spacing * random.NormFloat64()
		}
		c.Positions = append(c.Positions, site.Plus(p.Box.Point(u)))
	}
	c.Particles, c.Volume = len(c.Positions), c.Box.Volume()
	return c
}

// exactEnergy is that of a configuration of a phase, in double precision.
func (m *Model) exactEnergy(p *phase, c *domain.Configuration) float64 {
	if p.lists == nil {
		exact, _ := m.substance.Totals(c)
		return exact.Energy()
	}
	energy := p.lists.far.energy(c.Box)
	for i, position := range c.Positions {
		for _, j := range p.lists.neighbors(i) {
			energy += m.pairs.Inside(domain.Length(c.Box.Separation(position, c.Positions[j]))) / 2
		}
	}
	return energy
}
