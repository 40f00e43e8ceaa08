package method

import (
	"github.com/binodal/binodal/algorithms/polydisperse"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// polydisperse plans the search for the μ(σ) of a given distribution.
func (p *Planner) polydisperse() (r Recipe, err error) {
	k := &p.Job.System

	temperature, err := p.Temperature()
	if err != nil {
		return r, err
	}
	r.Setup = replica.Setup{Ensemble: replica.MuVT, Fields: domain.Fields{Beta: 1 / temperature}, Sigma: p.Model.Sigma, Spectrum: p.Model.Shape}
	if !k.Density.Given() && (!k.Box.Given() || !k.Particles.Given()) {
		return r, k.Density.Errorf("missing; give the number density to aim for")
	}
	if err := p.Fluid(&r.Setup); err != nil {
		return r, err
	}
	density, ok := k.Density.Lookup()
	if !ok {
		density = float64(r.Setup.Scatter) / r.Setup.Start.Volume
	}
	const fewest = 20
	if r.Setup.Scatter < fewest {
		return r, k.Density.Errorf("leaves %d particles in the box, and a distribution needs at least %d; make the box larger", r.Setup.Scatter, fewest)
	}
	r.Targets, r.Precision = polydisperse.Quantities(), result.Precision{{Name: "pressure", Value: 2e-3, Relative: true}}
	if p.Model.Thermal {
		r.Precision = result.Precision{{Name: "energy", Value: 2e-3 * temperature}}
	}
	r.Start = func(h *replica.Host, walkers int, _ Method) (Method, error) {
		return polydisperse.New(h, r.Setup, *p.Model.Shape, density, walkers)
	}
	err = p.Moves(&r.Setup)
	return r, err
}
