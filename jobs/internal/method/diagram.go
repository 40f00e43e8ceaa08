package method

import (
	"fmt"
	"slices"

	"github.com/binodal/binodal/algorithms/diagram"
	"github.com/binodal/binodal/algorithms/gibbsduhem"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

// phaseDiagram plans the whole diagram over a list of temperatures.
func (p *Planner) phaseDiagram() (r Recipe, err error) {
	const fewest, usual, usualHard, most = 100, 500, 256, 100_000
	k := &p.Job.Method
	switch {

	case p.OneOfSeries:
		return r, k.Name.Errorf("phase-diagram chooses its own sizes; remove [finite_size], and compare runs with different system.particles")
	case p.Job.Run.TrajectoryEvery.Given():
		return r, p.Job.Run.TrajectoryEvery.Errorf(manyStates)
	}
	if _, err := k.Temperatures.Require("give a range, such as { from = 0.5, to = 2.0, step = 0.1 }"); err != nil {
		return r, err
	}
	temperatures, err := p.distinctTemperatures()
	if err != nil {
		return r, err
	}
	if len(temperatures) < 2 || len(temperatures) > gibbsduhem.MaxValues {
		return r, k.Temperatures.Errorf("give from 2 to %d; for one, use the method integration or multicanonical", gibbsduhem.MaxValues)
	}
	var lattices []crystal.Lattice
	for _, word := range k.Crystals.Or([]string{"fcc", "hcp", "bcc"}) {
		if slices.Contains(lattices, crystal.Lattice(word)) {
			return r, k.Crystals.Errorf("has %s twice", word)
		}
		lattices = append(lattices, crystal.Lattice(word))
	}
	particles := int64(usual)
	if p.Model.Core > 0 { // whose volume is several times slower
		particles = usualHard
	}
	particles = p.Job.System.Particles.Or(particles)
	if particles < fewest || particles > most {
		return r, p.Job.System.Particles.Errorf("give from %d to %d for each phase, or leave it out", fewest, most)
	}
	s := diagram.NewSystem(p.Model.Substance, p.HasTail(), temperatures, lattices, int(particles))
	if s.Particles > most {
		return r, p.Job.Model.Cutoff.Errorf("needs %d particles in each phase at T = %.4g, and the limit is %d: shorten it, or the range", s.Particles, units.Temperature.Of(s.Top), most)
	}
	if 10*int64(s.Particles) > 11*particles {
		p.Warnings = append(p.Warnings, fmt.Sprintf("each phase has about %d particles and not %d, since the densest must be twice the cutoff wide", s.Particles, particles))
	}
	if s.Untruncated {
		r.Vary, err = p.longerTails(s.LargestCube())
	}
	if err != nil {
		return r, err
	}
	r.Setup = replica.Setup{Ensemble: replica.NPT, Scatter: s.Particles} // which only describes the system
	r.Targets, r.Precision, r.Hottest = s.Quantities(), s.Precision(), max(s.Top, 1.3*s.Guess)
	r.Start = func(h *replica.Host, walkers int, _ Method) (Method, error) {
		return diagram.New(h, s, walkers), nil
	}
	return r, nil
}
