package method

import (
	"github.com/binodal/binodal/algorithms/multicanonical"
	"github.com/binodal/binodal/algorithms/track"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// track plans the liquid–vapor boundary at a list of temperatures.
func (p *Planner) track() (r Recipe, err error) {

	if _, err := p.Job.Method.Temperatures.Require("list them from the hottest down, such as [1.2, 1.1, 1.0]"); err != nil {
		return r, err
	}
	temperatures, err := p.distinctTemperatures()
	if err != nil {
		return r, err
	}
	if key := &p.Job.Method.OrderParameter; key.Given() {
		if chosen, _ := key.Lookup(); len(chosen) != 1 || chosen[0] != "particles" {
			return r, key.Errorf(`track follows the boundary in "particles" only`)
		}
	}
	if r.Setup, err = p.EmptySetup(domain.Fields{Beta: 1 / temperatures[0]}); err != nil {
		return r, err
	}
	o := multicanonical.Options{Variable: replica.Particles}
	r.Targets, r.Precision = multicanonical.Coexisting(o), result.Precision{{Name: "ln_activity", Value: 2e-3}}
	if err := p.planTension(&r); err != nil {
		return r, err
	}
	r.Start = func(h *replica.Host, walkers int, _ Method) (Method, error) {
		return track.New(h, r.Setup, o, temperatures, walkers)
	}
	err = p.weights(r.Setup, &o)
	return r, err
}
