package jobs

import (
	"github.com/binodal/binodal/algorithms/multicanonical"
	"github.com/binodal/binodal/algorithms/track"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// track plans the liquid–vapor boundary at a list of temperatures, unless there
// are two crystals to compare.
func (p *planner) track() (r recipe, err error) {
	if p.job.Method.Phases.Given() {
		return p.trackSolids()
	}
	if _, err := p.job.Method.Temperatures.Require("list them from the hottest down, such as [1.2, 1.1, 1.0]"); err != nil {
		return r, err
	}
	temperatures, err := p.distinctTemperatures()
	if err != nil {
		return r, err
	}
	if key := &p.job.Method.OrderParameter; key.Given() {
		if chosen, _ := key.Lookup(); len(chosen) != 1 || chosen[0] != "particles" {
			return r, key.Errorf(`track follows the boundary in "particles" only`)
		}
	}
	if r.setup, err = p.openBox(domain.Fields{Beta: 1 / temperatures[0]}); err != nil {
		return r, err
	}
	o := multicanonical.Options{Variable: replica.Particles}
	r.targets, r.precision = multicanonical.Coexisting(o), result.Precision{{Name: "ln_activity", Value: 2e-3}}
	if err := p.planTension(&r); err != nil {
		return r, err
	}
	r.start = func(h *replica.Host, walkers int) (methods, error) {
		run, err := track.New(h, r.setup, o, temperatures, walkers)
		return methods{Track: run}, err
	}
	err = p.weights(r.setup, &o)
	return r, err
}
