package jobs

import (
	"github.com/binodal/binodal/algorithms/testparticle"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// testParticle plans the search for equal chemical potentials.
func (p *planner) testParticle() (r recipe, err error) {
	if err := p.condensable(); err != nil {
		return r, err
	}
	temperature, err := p.temperature()
	if err != nil {
		return r, err
	}
	key := &p.job.State.Pressure
	pressure := key.Or(0.02 * temperature / p.model.volume())
	if pressure <= 0 {
		return r, key.Errorf("must be above 0, or the vapor expands for ever")
	}
	if r.setup, err = p.liquid(domain.Fields{Beta: 1 / temperature, Pressure: pressure}); err != nil {
		return r, err
	}
	r.targets, r.precision, r.unweighable = testparticle.Names(), result.Precision{{Name: "pressure", Value: 5e-3, Relative: true}}, true
	r.start = func(h *replica.Host, walkers int) (methods, error) {
		run, err := testparticle.New(h, thinned(r.setup), r.setup, walkers)
		return methods{TestParticle: run}, err
	}
	err = p.moves(&r.setup)
	return r, err
}
