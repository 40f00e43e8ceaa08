package method

import (
	"github.com/binodal/binodal/algorithms/testparticle"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/jobs/internal/start"
	"github.com/binodal/binodal/replica"
)

// testParticle plans the search for equal chemical potentials.
func (p *Planner) testParticle() (r Recipe, err error) {

	temperature, err := p.Temperature()
	if err != nil {
		return r, err
	}
	key := &p.Job.State.Pressure
	pressure := key.Or(0.02 * temperature / p.Model.Volume())
	if pressure <= 0 {
		return r, key.Errorf("must be above 0, or the vapor expands for ever")
	}
	if r.Setup, err = p.Liquid(domain.Fields{Beta: 1 / temperature, Pressure: pressure}); err != nil {
		return r, err
	}
	r.Targets, r.Precision = testparticle.Quantities(), result.Precision{{Name: "pressure", Value: 5e-3, Relative: true}}
	r.Start = func(h *replica.Host, walkers int, _ Method) (Method, error) {
		return testparticle.New(h, start.Thinned(r.Setup), r.Setup, walkers)
	}
	err = p.Moves(&r.Setup)
	return r, err
}
