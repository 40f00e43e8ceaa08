package jobs

import (
	"fmt"
	"slices"

	"github.com/binodal/binodal/algorithms/critical"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// critical plans the search for a critical point.
func (p *planner) critical() (r recipe, err error) {
	lattice := p.model.spins != nil
	if p.model.name == "potts" {
		return r, p.job.Model.Potential.Errorf(`critical-point matches the 3D Ising form, so the only lattice that it takes is "ising"; ` +
			`for a first-order transition use the method "multicanonical"`)
	}
	temperature, err := p.criticalGuess()
	if err != nil {
		return r, err
	}
	if lattice {
		r.setup, err = p.criticalLattice(domain.Fields{Beta: 1 / temperature})
	} else {
		r.setup, err = p.criticalBox(domain.Fields{Beta: 1 / temperature})
	}
	if err != nil {
		return r, err
	}
	untruncated := p.oneOfSeries && p.hasTail()
	if untruncated {
		r.vary, err = p.longerTails(r.setup.Start.Box)
	} else if !p.oneOfSeries {
		p.warnOfOneBox()
	}
	if err != nil {
		return r, err
	}
	builder := p.builder()
	r.targets = names(critical.Quantities(lattice))
	r.precision = result.Precision{{Name: "temperature", Value: 1e-3, Relative: true}}
	r.follow = func(h *replica.Host, walkers int, smaller methods) (methods, error) {
		run, err := critical.New(h, r.setup, builder, walkers, smaller.Critical)
		return methods{Critical: run}, err
	}
	r.start = func(h *replica.Host, walkers int) (methods, error) {
		if !untruncated {
			return r.follow(h, walkers, methods{})
		}
		run, err := critical.NewUntruncated(h, r.setup, builder, walkers)
		return methods{Critical: run}, err
	}
	return r, nil
}

// criticalGuess is the temperature at which the search starts.
func (p *planner) criticalGuess() (float64, error) {
	// Much colder the fluid freezes, and much hotter its range of density has no end.
	const latitude = 1.3
	estimate, attracts := critical.FirstGuess(p.model.Model)
	if !attracts {
		return 0, p.job.Model.Potential.Errorf("these particles do not attract, so they have no liquid–vapor critical point")
	}
	given, ok := p.job.State.Temperature.Auto()
	switch {
	case !ok:
		return estimate, nil
	case given > estimate*latitude || given < estimate/latitude:
		p.warnings = append(p.warnings, fmt.Sprintf("state.temperature = %g is far from where this model can be critical, "+
			"so the search starts at %.3g instead", given, estimate))
		return estimate, nil
	}
	return given, nil
}

const needsCube = "critical-point needs a cube, since the universal distribution depends on the shape"

func (p *planner) criticalLattice(f domain.Fields) (replica.Setup, error) {
	s, err := p.latticeSetup(f)
	switch key, shape := &p.job.System.Cells, s.Start.Shape; {
	case err != nil:
	case len(shape) != 3:
		err = key.Errorf("critical-point matches the 3D Ising form, and a 2D lattice is in another class; give three edges, such as [8, 8, 8]")
	case slices.Min(shape) != slices.Max(shape):
		err = key.Errorf(needsCube)
	}
	return s, err
}

func (p *planner) criticalBox(f domain.Fields) (replica.Setup, error) {
	s, err := p.emptySetup(f)
	if edge := s.Start.Box.Edges[0][0]; err == nil && s.Start.Box != domain.Cuboid(edge, edge, edge) {
		err = p.job.System.Box.Errorf(needsCube)
	}
	return s, err
}

func (p *planner) warnOfOneBox() {
	aim := "to extrapolate"
	if p.hasTail() {
		aim += " to the untruncated potential, which a larger box with this cutoff and its tail correction would not approach"
	}
	p.warnings = append(p.warnings, "this is the apparent critical point of one box, which differs from the true one by more "+
		"than its error shows: list a few sizes in [finite_size] "+aim)
}

// longerTails returns the model by the cutoff beyond which it has its tail correction. It
// refuses a table that cannot be followed as far as a cube needs.
func (p *planner) longerTails(cube domain.Box) (vary func(cutoff float64) (domain.Model, error), err error) {
	vary = func(cutoff float64) (domain.Model, error) {
		m, err := p.model.substance.WithTailFrom(cutoff)
		if err != nil {
			return nil, p.job.Model.Potential.Errorf("the critical point under a tail correction needs the potential out to half the box, %.4g, and %w", cutoff, err)
		}
		return m, nil
	}
	if !p.restored {
		_, err = vary(critical.LongestCutoff(cube))
	}
	return vary, err
}

// grownCutoff is that of the largest box of a series so far, or 0 if it has the job's own.
func (s *state) grownCutoff() float64 {
	if len(s.Sizes) == 0 || s.Sizes[len(s.Sizes)-1].Critical == nil {
		return 0
	}
	return s.Sizes[len(s.Sizes)-1].Critical.Cutoff
}
