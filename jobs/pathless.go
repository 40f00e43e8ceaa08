package jobs

import (
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/gibbs"
	"github.com/binodal/binodal/algorithms/integration"
	"github.com/binodal/binodal/algorithms/testparticle"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// liquidDensity is that of a warm liquid, to start from. The sigma of a Morse
// potential is its minimum, which lies further out than its size.
func (m *model) liquidDensity(labels []float32) float64 {
	cube := m.volume()
	if len(labels) > 0 {
		sum := 0.0
		for _, label := range labels {
			sum += math.Pow(m.mixture.Sigma(label), 3)
		}
		cube = max(sum/float64(len(labels)), cube/4)
	}
	if m.name == "morse" {
		return 1 / cube
	}
	return 0.7 / cube
}

// liquid reads system.particles into a setup, as a liquid at fixed pressure.
func (p *planner) liquid(f replica.Fields) (replica.Setup, error) {
	n, _ := p.job.System.count()
	return p.liquidOf(f, n, p.job.System.Particles.Errorf)
}

func (p *planner) liquidOf(f replica.Fields, n int64, blame errorf) (replica.Setup, error) {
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

// condensable refuses a pure model that cannot have two fluid phases.
func (p *planner) condensable() error {
	if p.model.spins != nil || p.model.mixture == nil && !p.model.cohesive {
		return p.job.Model.Potential.Errorf("%s has no liquid and vapor, which takes particles that attract", p.model.name)
	}
	return nil
}

// gibbs plans two boxes at one state, or at each of a list.
func (p *planner) gibbs() (r recipe, err error) {
	k := &p.job.Method
	if err := p.condensable(); err != nil {
		return r, err
	}
	fields, values, err := p.gibbsFields()
	if err != nil {
		return r, err
	}
	system, err := p.gibbsSystem(fields)
	if err != nil {
		return r, err
	}
	r.setup, r.unweighable = system.Setup, true
	r.targets, r.precision = system.Names(), result.Precision{{Name: "density_liquid", Value: 2e-3, Relative: true}}
	r.start = func(h *replica.Host, walkers int) (m methods, err error) {
		if len(values) == 0 {
			m.Gibbs, err = gibbs.New(h, system, walkers)
		} else {
			m.GibbsLine, err = gibbs.NewLine(h, system, k.Pressures.Given(), values, walkers)
		}
		return m, err
	}
	return r, nil
}

// gibbsFields returns the first state, and any list of temperatures or pressures.
func (p *planner) gibbsFields() (f replica.Fields, values []float64, err error) {
	k, state := &p.job.Method, &p.job.State
	switch {
	case k.Pressures.Given() && k.Temperatures.Given():
		return f, nil, k.Pressures.Errorf("a line is of temperatures or of pressures; drop one of the two")
	case k.Pressures.Given() && state.Pressure.Given():
		return f, nil, state.Pressure.Errorf("the pressures are in [method] already; remove it")
	case k.Temperatures.Given() && state.Temperature.Given():
		return f, nil, state.Temperature.Errorf("the temperatures are in [method] already; remove it")
	case k.Temperatures.Given():
		values, err = p.distinctTemperatures()
		f.Beta = 1 / values[0]
	default:
		var temperature float64
		temperature, err = p.temperature()
		f.Beta = 1 / temperature
	}
	if err != nil {
		return f, nil, err
	}
	pressures, blame := []float64{0}, state.Pressure.Errorf
	if pressure, ok := state.Pressure.Lookup(); ok {
		pressures[0] = pressure
	} else if pressures, ok = k.Pressures.Lookup(); ok {
		values, blame, err = pressures, k.Pressures.Errorf, checkDistinct(&k.Pressures, pressures)
	} else {
		return f, values, nil
	}
	switch f.Pressure = pressures[0]; {
	case p.model.mixture == nil:
		err = blame("two phases of a pure fluid choose their own pressure; remove it, and give an overall density between theirs")
	case slices.Min(pressures) <= 0:
		err = blame("must be above 0, or the vapor expands for ever")
	}
	return f, values, err
}

// gibbsSystem reads [system] and [moves], for both boxes together.
func (p *planner) gibbsSystem(f replica.Fields) (g gibbs.System, err error) {
	if f.Pressure > 0 {
		g.Setup, err = p.liquid(f)
	} else {
		g.Setup = replica.Setup{Ensemble: replica.NVT, Fields: f, Sigma: p.model.sigma}
		err = p.fluid(&g.Setup)
	}
	if err != nil {
		return g, err
	}
	const fewest = 60
	blame := p.job.System.Particles.Errorf
	if g.Setup.Scatter < fewest {
		return g, blame("two boxes need at least %d particles, and there are %d", fewest, g.Setup.Scatter)
	}
	g.Species, g.Dense = p.model.species, p.model.liquidDensity(g.Setup.Labels)
	for _, box := range g.Boxes() {
		if !box.Start.Box.Fits(p.model.Model) {
			return g, blame("one of the two boxes would start %.4g wide and must be at least %.4g, twice the range of the interactions; "+
				"use more particles, or an overall density nearer the critical one", box.Start.Box.Widths()[0], p.model.MinWidth())
		}
		if !p.fits(&box) {
			return g, blame("there is no room for them in the denser box; lower the overall density")
		}
	}
	return g, p.mix(&g.Setup, changes{number: true, volume: true, identity: len(g.Species) > 0})
}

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
	if r.setup, err = p.liquid(replica.Fields{Beta: 1 / temperature, Pressure: pressure}); err != nil {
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

// thinned turns the start of a liquid into the densest at which a vapor may start.
func thinned(liquid replica.Setup) replica.Setup { return liquid.Resized(7 * liquid.Start.Volume) }

// fluidIntegration plans the route from the ideal gas.
func (p *planner) fluidIntegration() (r recipe, err error) {
	ensemble, fields, err := p.state()
	switch {
	case err != nil:
		return r, err
	case p.model.spins != nil:
		return r, p.job.Model.Potential.Errorf("%s has no ideal gas to start from; use the method expanded-ensemble", p.model.name)
	case ensemble != replica.NVT:
		return r, p.job.Method.Name.Errorf("works at a fixed volume and number of particles; remove state.pressure or state.ln_activity")
	case p.job.Run.TrajectoryEvery.Given():
		return r, p.job.Run.TrajectoryEvery.Errorf(manyStates)
	}
	if r.setup, err = p.setup(ensemble, fields); err != nil {
		return r, err
	}
	if most := mostIntegrated(2); r.setup.Scatter > most {
		return r, p.job.Method.Name.Errorf("holds a fluid at each of its points, so the limit is %d particles", most)
	}
	points, _ := p.job.Method.Points.Auto()
	r.targets, r.precision, r.unweighable = integration.FluidNames(), result.Precision{{Name: "free_energy", Value: 1e-3}}, true
	r.start = func(h *replica.Host, walkers int) (methods, error) {
		run, err := integration.NewFluidOf(h, p.model.substance, r.setup, int(points), walkers)
		return methods{Integration: run}, err
	}
	return r, nil
}
