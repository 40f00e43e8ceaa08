package method

import (
	"slices"

	"github.com/binodal/binodal/algorithms/gibbs"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/jobs/internal/start"
	"github.com/binodal/binodal/replica"
)

// gibbs plans two boxes at one state, or at each of a list.
func (p *Planner) gibbs() (r Recipe, err error) {
	k := &p.Job.Method

	fields, values, err := p.gibbsFields()
	if err != nil {
		return r, err
	}
	system, err := p.gibbsSystem(fields)
	if err != nil {
		return r, err
	}
	r.Setup = system.Setup
	r.Targets, r.Precision = system.Quantities(), result.Precision{{Name: "density_liquid", Value: 2e-3, Relative: true}}
	r.Start = func(h *replica.Host, walkers int, _ Method) (Method, error) {
		if len(values) > 0 {
			return gibbs.NewLine(h, system, k.Pressures.Given(), values, walkers)
		}
		return gibbs.New(h, system, walkers)
	}
	return r, nil
}

// gibbsFields returns the first state, and any list of temperatures or pressures.
func (p *Planner) gibbsFields() (f domain.Fields, values []float64, err error) {
	k, state := &p.Job.Method, &p.Job.State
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
		temperature, err = p.Temperature()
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
	case !p.Model.Mixture:
		err = blame("two phases of a pure fluid choose their own pressure; remove it, and give an overall density between theirs")
	case slices.Min(pressures) <= 0:
		err = blame("must be above 0, or the vapor expands for ever")
	}
	return f, values, err
}

// gibbsSystem reads [system] and [moves], for both boxes together.
func (p *Planner) gibbsSystem(f domain.Fields) (g gibbs.System, err error) {
	if f.Pressure > 0 {
		g.Setup, err = p.Liquid(f)
	} else {
		g.Setup = replica.Setup{Ensemble: replica.NVT, Fields: f, Sigma: p.Model.Sigma}
		err = p.Fluid(&g.Setup)
	}
	if err != nil {
		return g, err
	}
	const fewest = 60
	blame := p.Job.System.Particles.Errorf
	if g.Setup.Scatter < fewest {
		return g, blame("two boxes need at least %d particles, and there are %d", fewest, g.Setup.Scatter)
	}
	if p.Model.Mixture {
		g.Masses = p.Model.Masses
	}
	if p.Model.Flexible() {
		g.Thrift = 2
	}
	g.Species, g.Dense = p.Model.Species, p.Model.LiquidDensity(g.Setup.Labels)
	for _, box := range g.Boxes() {
		if !box.Start.Box.Fits(p.Model.Model) {
			return g, blame("one of the two boxes would start %.4g wide and must be at least %.4g, twice the range of the interactions; "+
				"use more particles, or an overall density nearer the critical one", box.Start.Box.Widths()[0], p.Model.MinWidth)
		}
		if !p.Fits(&box) {
			return g, blame("there is no room for them in the denser box; lower the overall density")
		}
	}
	return g, p.Mix(&g.Setup, start.Changes{Number: true, Volume: true, Identity: len(g.Species) > 0})
}
