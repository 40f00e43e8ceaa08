package method

import (
	"github.com/binodal/binodal/algorithms/integration"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/jobs/internal/start"
	"github.com/binodal/binodal/replica"
)

// integration plans the path to the Einstein solid, for one crystal or two.
func (p *Planner) integration() (Recipe, error) {
	if err := p.LimitSize("the integration of a crystal", mostIntegrated(1)); err != nil {
		return Recipe{}, err
	}
	read := p.OnePhase
	if p.Job.Method.Phases.Given() {
		read = p.TwoPhases
	}
	r, phases, err := p.fixedVolume(read)
	if err != nil {
		return r, err
	}
	points, _ := p.Job.Method.Points.Auto()
	r.Targets, r.Untruncated = integration.Quantities(phases), true
	r.Start = func(h *replica.Host, walkers int, _ Method) (Method, error) {
		return p.completed(integration.New(h, r.Setup, phases, int(points), walkers))
	}
	return r, nil
}

// fluidIntegration plans the route from the ideal gas.
func (p *Planner) fluidIntegration() (r Recipe, err error) {
	ensemble, fields, err := p.State()
	switch {
	case err != nil:
		return r, err

	case ensemble != replica.NVT:
		return r, p.Job.Method.Name.Errorf("works at a fixed volume and number of particles; remove state.pressure or state.ln_activity")
	case p.Job.Run.TrajectoryEvery.Given():
		return r, p.Job.Run.TrajectoryEvery.Errorf(manyStates)
	}
	if err := p.LimitSize("the integration of a fluid", mostIntegrated(2)); err != nil {
		return r, err
	}
	if r.Setup, err = p.ReadSetup(ensemble, fields); err != nil {
		return r, err
	}
	points, _ := p.Job.Method.Points.Auto()
	r.Targets, r.Precision, r.Untruncated = integration.FluidQuantities(), result.Precision{{Name: "free_energy", Value: 1e-3}}, true
	r.Start = func(h *replica.Host, walkers int, _ Method) (Method, error) {
		return p.completed(integration.NewFluid(h, r.Setup, int(points), walkers))
	}
	return r, nil
}

// completed lets a run that has just begun add what sampling leaves out of the potential.
func (p *Planner) completed(r *integration.Run, err error) (Method, error) {
	if err == nil {
		r.Untruncated = p.Model.Longer != nil
	}
	return r, err
}

// mostIntegrated bounds the particles of a method that holds so many teams of an integration.
func mostIntegrated(teams int) int {
	return start.MaxHeld / (teams * integration.TeamSize(integration.MaxPoints, 1))
}
