package method

import (
	"github.com/binodal/binodal/algorithms/canonical"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/jobs/internal/model"
	"github.com/binodal/binodal/replica"
)

// canonical plans the averages at one state point.
func (p *Planner) canonical() (Recipe, error) {
	setup, err := p.canonicalSetup()
	if err != nil {
		return Recipe{}, err
	}
	p.BoxMoves(&setup)
	ensemble, fields := setup.Ensemble, setup.Fields
	setup.Moves.Translate.Short = ensemble == replica.NPT && (!p.Model.Thermal && p.Model.Core > 0 || p.Model.Stepwise) && !setup.Crystal
	observer, err := p.observer(&setup)
	if err != nil {
		return Recipe{}, err
	}
	// The default goal is on something that fluctuates and is not near zero.
	goal := result.Target{Name: "energy", Value: 1e-3 / fields.Beta}
	switch {
	case ensemble == replica.NPT || ensemble == replica.MuVT:
		goal = result.Target{Name: "density", Value: 1e-3, Relative: true}
	case !p.Model.Thermal:
		goal = result.Target{Name: "pressure", Value: 2e-3, Relative: true}
	}
	open := p.openStart(&setup)
	return Recipe{
		Setup:     setup,
		Targets:   canonical.Quantities(ensemble, p.Model.Model, observer),
		Precision: result.Precision{goal},
		Start: func(h *replica.Host, walkers int, _ Method) (Method, error) {
			return canonical.NewOpen(h, setup, open, observer, walkers)
		},
	}, nil
}

func (p *Planner) canonicalSetup() (s replica.Setup, err error) {
	if s.Ensemble, s.Fields, err = p.State(); err != nil {
		return s, err
	}
	if p.Model.Spins != nil {
		return p.ReadSetup(s.Ensemble, s.Fields)
	}
	if s.Spectrum, err = p.Activities(&s.Ensemble, &s.Fields); err != nil {
		return s, err
	}
	return p.Fill(s)
}

// openStart says what the job leaves to the program in the start of a mixture.
func (p *Planner) openStart(s *replica.Setup) canonical.Open {
	k := &p.Job.System
	if !p.Model.Mixture || k.Configuration.Given() {
		return canonical.Open{}
	}
	return canonical.Open{
		Density:     k.LeavesDensityOpen(s.Ensemble),
		Composition: s.Spectrum != nil && !k.Counts.Given() && !k.Composition.Given(),
	}
}

// observer reads what is measured besides the usual averages.
func (p *Planner) observer(s *replica.Setup) (c canonical.Observer, err error) {
	c.Species, c.Shifting = p.Model.Species, s.Spectrum != nil
	if p.Model.Mixture {
		c.Masses = p.Model.Masses
	}
	if p.Model.Shape != nil {
		c.Diameters.Smallest, c.Diameters.Largest = p.Model.Finest, p.Model.Sigma
	}
	key := &p.Job.Method.TestParticles
	if p.Model.Spins != nil || !key.Given() {
		return c, nil
	}
	c.TestParticles = key.Or(false)
	switch {
	case !c.TestParticles:
	case s.Ensemble == replica.MuVT:
		err = key.Errorf("would measure the activity that state.ln_activity gives; remove one of the two")
	case p.Model.Shape != nil:
		err = key.Errorf("needs species, not diameters; the method polydisperse gives μ(σ)")
	case p.Model.Ions:
		err = key.Errorf("%s; remove it", model.LoneIons)
	case s.Crystal:
		err = key.Errorf("would measure interstitials, not the chemical potential of a crystal; use the method integration")
	}
	return c, err
}
