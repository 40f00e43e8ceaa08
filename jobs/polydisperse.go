package jobs

import (
	"github.com/binodal/binodal/algorithms/polydisperse"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// polydisperse plans the search for the μ(σ) of a given distribution.
func (p *planner) polydisperse() (r recipe, err error) {
	k := &p.job.System
	if p.model.shape == nil {
		return r, p.job.Model.Diameters.Errorf(`missing; give the target, such as { distribution = "uniform", min = 0.7, max = 1.3 }`)
	}
	temperature, err := p.temperature()
	if err != nil {
		return r, err
	}
	r.setup = replica.Setup{Ensemble: replica.MuVT, Fields: domain.Fields{Beta: 1 / temperature}, Sigma: p.model.sigma, Spectrum: p.model.shape}
	if !k.Density.Given() && (!k.Box.Given() || !k.Particles.Given()) {
		return r, k.Density.Errorf("missing; give the number density to aim for")
	}
	if err := p.fluid(&r.setup); err != nil {
		return r, err
	}
	density, ok := k.Density.Lookup()
	if !ok {
		density = float64(r.setup.Scatter) / r.setup.Start.Volume
	}
	const fewest = 20
	if r.setup.Scatter < fewest {
		return r, k.Density.Errorf("leaves %d particles in the box, and a distribution needs at least %d; make the box larger", r.setup.Scatter, fewest)
	}
	r.targets, r.precision, r.unweighable = names(polydisperse.Quantities()), result.Precision{{Name: "pressure", Value: 2e-3, Relative: true}}, true
	if !p.model.athermal {
		r.precision = result.Precision{{Name: "energy", Value: 2e-3 * temperature}}
	}
	r.start = func(h *replica.Host, walkers int) (methods, error) {
		run, err := polydisperse.New(h, r.setup, *p.model.shape, density, walkers)
		return methods{Polydisperse: run}, err
	}
	err = p.moves(&r.setup)
	return r, err
}
