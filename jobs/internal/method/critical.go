package method

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/binodal/binodal/algorithms/critical"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

// critical plans the search for a critical point.
func (p *Planner) critical() (r Recipe, err error) {
	if p.Model.Mixture {
		return p.demixing()
	}
	lattice := p.Model.Spins != nil
	temperature, err := p.criticalGuess()
	if err != nil {
		return r, err
	}
	if lattice {
		r.Setup, err = p.criticalLattice(domain.Fields{Beta: 1 / temperature})
	} else {
		r.Setup, err = p.criticalBox(domain.Fields{Beta: 1 / temperature})
	}
	if err != nil {
		return r, err
	}
	untruncated := p.OneOfSeries && p.Model.HasTail()
	if untruncated {
		r.Vary, err = p.longerTails(r.Setup.Start.Box)
	} else if !p.OneOfSeries {
		p.warnOfOneBox()
	}
	if err != nil {
		return r, err
	}
	builder := p.builder()
	r.Untruncated = untruncated
	r.Targets = critical.Quantities(lattice)
	r.Hottest = 1.5 * temperature
	r.Precision = result.Precision{{Name: "temperature", Value: 1e-3, Relative: true}}
	r.Start = func(h *replica.Host, walkers int, smaller Method) (Method, error) {
		before, _ := smaller.(*critical.Run)
		return critical.New(h, r.Setup, builder, walkers, before, untruncated)
	}
	return r, nil
}

// demixing plans that for two species.
func (p *Planner) demixing() (r Recipe, err error) {
	m := &p.Model
	switch {
	case len(m.Species) != 2:
		return r, p.Job.Model.Species.Errorf("has %d, and critical-point takes two", len(m.Species))
	case m.Depth > 0:
		return r, p.Job.Method.Name.Errorf("critical-point is not yet written for species that attract; phase-diagram maps their phases up to near one")
	case m.HasTail():
		return r, p.Job.Model.Truncation.Errorf(`a tail is a force of infinite range, which the Ising form does not describe; choose "shift", with a long cutoff`)
	}
	temperature, err := p.Temperature()
	if err != nil {
		return r, err
	}
	if r.Setup, err = p.EmptySetup(domain.Fields{Beta: 1 / temperature}); err != nil {
		return r, err
	}
	if !p.OneOfSeries {
		p.warnOfOneBox()
	}
	r.Targets, r.Precision = critical.DemixingQuantities(m.Species), result.Precision{{Name: "density", Value: 5e-3, Relative: true}}
	r.Start = func(h *replica.Host, walkers int, smaller Method) (Method, error) {
		before, _ := smaller.(*critical.Demixing)
		return critical.NewDemixing(h, r.Setup, m.Species, walkers, before)
	}
	return r, p.checkCube(r.Setup.Start.Box)
}

func (p *Planner) checkCube(box domain.Box) error {
	if edge := box.Edges[0][0]; box != domain.Cuboid(edge, edge, edge) {
		return p.Job.System.Box.Errorf(needsCube)
	}
	return nil
}

// criticalGuess is the temperature at which the search starts.
func (p *Planner) criticalGuess() (float64, error) {
	// Much colder the fluid freezes, and much hotter its range of density has no end.
	const latitude = 1.3
	estimate, attracts := critical.FirstGuess(p.Model.Model)
	if !attracts {
		return 0, p.Job.Model.Potential.Errorf("these particles do not attract, so they have no liquid–vapor critical point")
	}
	given, ok := p.Job.State.Temperature.Auto()
	switch {
	case !ok:
		return estimate, nil
	case given > estimate*latitude || given < estimate/latitude:
		p.Warnings = append(p.Warnings, fmt.Sprintf("state.temperature = %g is far from where this model can be critical, "+
			"so the search starts at %.3g instead", units.Temperature.Of(given), units.Temperature.Of(estimate)))
		return estimate, nil
	}
	return given, nil
}

const needsCube = "critical-point needs a cube, since the universal distribution depends on the shape"

func (p *Planner) criticalLattice(f domain.Fields) (replica.Setup, error) {
	s, err := p.LatticeSetup(f)
	switch key, shape := &p.Job.System.Cells, s.Start.Shape; {
	case err != nil:
	case len(shape) != 3:
		err = key.Errorf("critical-point matches the 3D Ising form, and a 2D lattice is in another class; give three edges, such as [8, 8, 8]")
	case slices.Min(shape) != slices.Max(shape):
		err = key.Errorf(needsCube)
	}
	return s, err
}

func (p *Planner) criticalBox(f domain.Fields) (replica.Setup, error) {
	reader := *p.Reader
	if _, shorter := critical.SmallestEdge(p.Model.Substance, p.OneOfSeries && p.Model.HasTail()); shorter.Traits().MinWidth < p.Model.MinWidth {
		reader.Model.Model = shorter // since the box will have a cutoff of its own
	}
	s, err := reader.EmptySetup(f)
	return s, cmp.Or(err, p.checkCube(s.Start.Box))
}

func (p *Planner) warnOfOneBox() {
	aim := "to extrapolate"
	if p.Model.HasTail() {
		aim += " to the untruncated potential, which a larger box with this cutoff and its tail correction would not approach"
	}
	p.Warnings = append(p.Warnings, "this is the apparent critical point of one box, which differs from the true one by more "+
		"than its error shows: list a few sizes in [finite_size] "+aim)
}

// longerTails returns the model by the cutoff beyond which it has its tail correction. It
// refuses a table that cannot be followed as far as a cube needs.
func (p *Planner) longerTails(cube domain.Box) (vary func(cutoff float64) (domain.Model, error), err error) {
	vary = func(cutoff float64) (domain.Model, error) {
		m, err := p.Model.Substance.WithTailFrom(cutoff)
		if err != nil {
			return nil, p.Job.Model.Potential.Errorf("the critical point under a tail correction needs the potential out to half the box, %.4g, and %w", cutoff, err)
		}
		return m, nil
	}
	if !p.Saved {
		_, err = vary(critical.LongestCutoff(cube))
	}
	return vary, err
}
