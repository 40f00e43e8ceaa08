package jobs

import (
	"math"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/replica"
)

// liquidDensity is that of a warm liquid, to start from. The sigma of a Morse
// potential is its minimum, which lies further out than its size.
func (m *model) liquidDensity(labels []float32) float64 {
	cube := m.volume()
	if len(labels) > 0 {
		sum := 0.0
		for _, label := range labels {
			sum += math.Pow(m.mixture.Traits().SizeOf(label), 3)
		}
		cube = max(sum/float64(len(labels)), cube/4)
	}
	if m.name == "morse" {
		return 1 / cube
	}
	return 0.7 / cube
}

// liquid reads system.particles into a setup, as a liquid at fixed pressure.
func (p *planner) liquid(f domain.Fields) (replica.Setup, error) {
	n, _ := p.job.System.count()
	return p.liquidOf(f, n, p.job.System.Particles.Errorf)
}

func (p *planner) liquidOf(f domain.Fields, n int64, blame errorf) (replica.Setup, error) {
	const fewest = 30
	s := replica.Setup{Ensemble: replica.NPT, Fields: f, Sigma: p.model.sigma, Start: domain.Configuration{Box: domain.Cuboid(1, 1, 1)}}
	if n < fewest || n > replica.MaxParticles {
		return s, blame("give from %d to %d particles, such as 500", fewest, replica.MaxParticles)
	}
	s.Scatter = int(n)
	if err := p.label(&s); err != nil {
		return s, err
	}
	s = s.Resized(float64(n) / p.model.liquidDensity(s.Labels))
	return s, p.model.checkBox(s.Start.Box, blame)
}

// thinned turns the start of a liquid into the densest at which a vapor may start.
func thinned(liquid replica.Setup) replica.Setup { return liquid.Resized(7 * liquid.Start.Volume) }

// condensable refuses a pure model that cannot have two fluid phases.
func (p *planner) condensable() error {
	if p.model.spins != nil || p.model.mixture == nil && !p.model.cohesive {
		return p.job.Model.Potential.Errorf("%s has no liquid and vapor, which takes particles that attract", p.model.name)
	}
	return nil
}
