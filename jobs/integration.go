package jobs

import (
	"slices"

	"github.com/binodal/binodal/algorithms/integration"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// integration plans the path to the Einstein solid, for one crystal or two, unless
// a phase is fluid.
func (p *planner) integration() (recipe, error) {
	k := &p.job.System
	if sites := k.Lattice.Given() || k.Configuration.Given() || k.Cells.Given() || k.ClosePacked.Given(); !sites && !p.job.Method.Phases.Given() {
		return p.fluidIntegration()
	}
	if slices.ContainsFunc(p.job.Method.Phases.Peek(), fluidNamed) {
		return p.freezing(false)
	}
	if err := p.limitSize("the integration of a crystal", mostIntegrated(1)); err != nil {
		return recipe{}, err
	}
	read := p.onePhase
	if p.job.Method.Phases.Given() {
		read = p.twoPhases
	}
	r, phases, err := p.fixedVolume(read)
	if err != nil {
		return r, err
	}
	points, _ := p.job.Method.Points.Auto()
	r.targets = integration.Names(phases)
	r.start = func(h *replica.Host, walkers int) (methods, error) {
		run, err := integration.New(h, r.setup, phases, int(points), walkers)
		return methods{Integration: run}, err
	}
	return r, nil
}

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
	if err := p.limitSize("the integration of a fluid", mostIntegrated(2)); err != nil {
		return r, err
	}
	if r.setup, err = p.setup(ensemble, fields); err != nil {
		return r, err
	}
	points, _ := p.job.Method.Points.Auto()
	r.targets, r.precision, r.unweighable = integration.FluidNames(), result.Precision{{Name: "free_energy", Value: 1e-3}}, true
	r.start = func(h *replica.Host, walkers int) (methods, error) {
		run, err := integration.NewFluid(h, r.setup, int(points), walkers)
		return methods{Integration: run}, err
	}
	return r, nil
}
