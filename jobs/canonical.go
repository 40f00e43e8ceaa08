package jobs

import (
	"github.com/binodal/binodal/algorithms/canonical"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// canonical plans the averages at one state point.
func (p *planner) canonical() (recipe, error) {
	setup, err := p.canonicalSetup()
	if err != nil {
		return recipe{}, err
	}
	p.boxMoves(&setup)
	ensemble, fields := setup.Ensemble, setup.Fields
	setup.Moves.Translate.Short = ensemble == replica.NPT && (p.model.name == "hard-sphere" || p.model.stepwise()) && !setup.Crystal
	observer, err := p.observer(&setup)
	if err != nil {
		return recipe{}, err
	}
	// The default goal is on something that fluctuates and is not near zero.
	goal := result.Target{Name: "energy", Value: 1e-3 / fields.Beta}
	switch {
	case ensemble == replica.NPT || ensemble == replica.MuVT:
		goal = result.Target{Name: "density", Value: 1e-3, Relative: true}
	case p.model.athermal:
		goal = result.Target{Name: "pressure", Value: 2e-3, Relative: true}
	}
	open := p.openStart(&setup)
	return recipe{
		setup:       setup,
		targets:     names(canonical.Quantities(ensemble, p.model.Model, observer)),
		unweighable: p.model.mixture != nil,
		precision:   result.Precision{goal},
		start: func(h *replica.Host, walkers int) (methods, error) {
			run, err := canonical.NewOpen(h, setup, open, observer, walkers)
			return methods{Canonical: run}, err
		},
	}, nil
}

func (p *planner) canonicalSetup() (s replica.Setup, err error) {
	if s.Ensemble, s.Fields, err = p.state(); err != nil {
		return s, err
	}
	if p.model.spins != nil {
		return p.setup(s.Ensemble, s.Fields)
	}
	if s.Spectrum, err = p.activities(&s.Ensemble, &s.Fields); err != nil {
		return s, err
	}
	return p.fill(s)
}

// leavesDensityOpen reports whether the density of a fluid's start is left to the program.
func (k *systemKeys) leavesDensityOpen(e replica.Ensemble) bool {
	return (e == replica.NPT && !k.Box.Given() || e == replica.MuVT && !k.counted()) && !k.Density.Given()
}

// openStart says what the job leaves to the program in the start of a mixture.
func (p *planner) openStart(s *replica.Setup) canonical.Open {
	k := &p.job.System
	if p.model.mixture == nil || k.Configuration.Given() {
		return canonical.Open{}
	}
	return canonical.Open{
		Density:     k.leavesDensityOpen(s.Ensemble),
		Composition: s.Spectrum != nil && !k.Counts.Given() && !k.Composition.Given(),
	}
}

// observer reads what is measured besides the usual averages.
func (p *planner) observer(s *replica.Setup) (c canonical.Observer, err error) {
	c.Species, c.Shifting = p.model.species, s.Spectrum != nil
	if p.model.shape != nil {
		c.Diameters.Smallest, c.Diameters.Largest = p.model.finest, p.model.sigma
	}
	key := &p.job.Method.TestParticles
	if p.model.spins != nil || !key.Given() {
		return c, nil
	}
	c.TestParticles = key.Or(false)
	switch {
	case !c.TestParticles:
	case s.Ensemble == replica.MuVT:
		err = key.Errorf("would measure the activity that state.ln_activity gives; remove one of the two")
	case p.model.shape != nil:
		err = key.Errorf("needs species, not diameters; the method polydisperse gives μ(σ)")
	case s.Crystal:
		err = key.Errorf("would measure interstitials, not the chemical potential of a crystal; use the method integration")
	}
	return c, err
}
