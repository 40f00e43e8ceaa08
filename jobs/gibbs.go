package jobs

import (
	"slices"

	"github.com/binodal/binodal/algorithms/gibbs"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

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
func (p *planner) gibbsFields() (f domain.Fields, values []float64, err error) {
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
	f.Pressure = pressures[0]
	switch {
	case p.model.mixture == nil:
		err = blame("two phases of a pure fluid choose their own pressure; remove it, and give an overall density between theirs")
	case slices.Min(pressures) <= 0:
		err = blame("must be above 0, or the vapor expands for ever")
	}
	return f, values, err
}

// gibbsSystem reads [system] and [moves], for both boxes together.
func (p *planner) gibbsSystem(f domain.Fields) (g gibbs.System, err error) {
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
				"use more particles, or an overall density nearer the critical one", box.Start.Box.Widths()[0], p.model.Traits().MinWidth)
		}
		if !p.fits(&box) {
			return g, blame("there is no room for them in the denser box; lower the overall density")
		}
	}
	return g, p.mix(&g.Setup, changes{number: true, volume: true, identity: len(g.Species) > 0})
}
