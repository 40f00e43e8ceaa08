package start

import (
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/jobs/internal/model"
	"github.com/binodal/binodal/replica"
)

// Liquid reads system.particles into a setup, as a liquid at fixed pressure.
func (p *Reader) Liquid(f domain.Fields) (replica.Setup, error) {
	n, _ := p.Job.System.Count()
	return p.LiquidOf(f, n, p.Job.System.Particles.Errorf)
}

// LiquidOf is [Reader.Liquid] for a number that another key gives.
func (p *Reader) LiquidOf(f domain.Fields, n int64, blame model.Blame) (replica.Setup, error) {
	const fewest = 30
	s := replica.Setup{Ensemble: replica.NPT, Fields: f, Sigma: p.Model.Sigma, Start: domain.Configuration{Box: domain.Cuboid(1, 1, 1)}}
	if n < fewest || n > replica.MaxParticles {
		return s, blame("give from %d to %d particles, such as 500", fewest, replica.MaxParticles)
	}
	s.Scatter = int(n)
	if err := p.label(&s); err != nil {
		return s, err
	}
	s = s.Resized(float64(n) / p.Model.LiquidDensity(s.Labels))
	return s, p.Model.CheckBox(s.Start.Box, blame)
}

// Thinned turns the start of a liquid into the densest at which a vapor may start.
func Thinned(liquid replica.Setup) replica.Setup { return liquid.Resized(7 * liquid.Start.Volume) }
