package jobs

import (
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/freezing"
	"github.com/binodal/binodal/algorithms/phaseswitch"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/replica"
)

// fluidNamed reports whether a word of method.phases names a fluid.
func fluidNamed(word string) bool {
	return slices.Contains([]string{"fluid", "liquid", "vapor"}, text.Fold(word))
}

// freezing plans the coexistence of a fluid and a crystal, by a phase switch or by integration.
func (p *planner) freezing(leap bool) (r recipe, err error) {
	s := freezing.System{Leap: leap, PressureScale: p.model.units.scale("pressure")}
	solid, lattice, err := p.fluidAndCrystal(&s)
	if err != nil {
		return r, err
	}
	most := mostIntegrated(3)
	if leap {
		s.Builder, most = p.builder(), phaseswitch.MaxParticles
	} else {
		points, _ := p.job.Method.Points.Auto()
		s.Points = int(points)
	}
	if err := p.limitSize("this method", most); err != nil {
		return r, err
	}
	if err := p.freezingStart(&s, solid, lattice); err != nil {
		return r, err
	}
	r.setup, r.targets, r.unweighable = s.Phases[solid].Setup, s.Names(), true
	r.precision = result.Precision{{Name: "density_" + s.Phases[1-solid].Name, Value: 2e-3, Relative: true}}
	r.start = func(h *replica.Host, walkers int) (methods, error) {
		run, err := freezing.New(h, s, walkers)
		return methods{Freezing: run}, err
	}
	r.follow = func(h *replica.Host, walkers int, smaller methods) (methods, error) {
		next, a := s, smaller.Freezing.Assess(nil)
		if pressure := a.Result("pressure").Value; pressure > 0 {
			next.Fields.Pressure = pressure
		}
		run, err := freezing.New(h, next, walkers)
		return methods{Freezing: run}, err
	}
	return r, nil
}

// fluidAndCrystal names the phases of a system, and returns the crystal's side and lattice.
func (p *planner) fluidAndCrystal(s *freezing.System) (solid int, lattice crystal.Lattice, err error) {
	key, pairs := &p.job.Method.Phases, p.model.substance
	const example = `a fluid and a lattice, such as ["fluid", "fcc"]`
	words, err := key.Require("name " + example)
	switch {
	case err != nil:
		return 0, "", err
	case !p.model.freezes():
		return 0, "", p.noCrystal()
	case s.Leap && pairs.Traits().Core > 0 && pairs.Traits().Thermal:
		return 0, "", p.job.Model.Potential.Errorf("a phase switch takes hard spheres, or a potential with no hard core; use the method integration")
	case len(words) != 2:
		return 0, "", key.Errorf("expected %s", example)
	case p.job.Run.TrajectoryEvery.Given():
		return 0, "", p.job.Run.TrajectoryEvery.Errorf(manyStates)
	case p.job.System.Density.Given():
		return 0, "", p.job.System.Density.Errorf("the phases find their own; remove it, and give any first guess as state.pressure")
	}
	if fluidNamed(words[0]) {
		solid = 1
	}
	lattice, named := latticeNamed(words[solid])
	if !named || !fluidNamed(words[1-solid]) {
		return 0, "", key.Errorf("expected %s", example)
	}
	for side, word := range words {
		s.Phases[side].Name = text.Fold(word)
	}
	s.Bulk = s.Phases[1-solid].Name == "vapor"
	if s.Bulk && s.Leap {
		return 0, "", key.Errorf("a vapor is too far from a crystal for a switch; use the method integration")
	} else if s.Bulk {
		err = p.condensable()
	}
	return solid, lattice, err
}

// freezingStart reads the state and the size, and guesses the rest. The fluid starts
// thinner than the crystal, in a box of the same shape.
func (p *planner) freezingStart(s *freezing.System, solid int, lattice crystal.Lattice) error {
	temperature, err := p.temperature()
	if err != nil {
		return err
	}
	cells, err := p.cells(lattice)
	if err != nil {
		return err
	}
	density, pressure := freezing.Guess(p.model.substance, lattice, temperature, s.Bulk)
	if given, ok := p.job.State.Pressure.Auto(); ok && given <= 0 {
		return p.job.State.Pressure.Errorf("must be above 0, or the fluid may expand for ever; it is only a first guess, and may be left out")
	} else if ok {
		pressure = p.model.units.pressure(given)
	} else if !(pressure > 1e-300) || math.IsInf(pressure, 0) {
		return p.job.State.Pressure.Errorf("missing, and there is no guess at it for this model and temperature; give one")
	}
	const fewest = 30
	box, n, blame := lattice.Box(cells, density), count(cells, lattice.SitesPerCell()), p.sizeKey(nil)
	if n < fewest {
		return blame("a fluid and a crystal need at least %d particles, and there are %.0f", fewest, n)
	}
	if err := p.checkCount(replica.NVT, n, box, blame); err != nil {
		return err
	}
	structure := lattice.Structure(cells, box)
	if err := p.checkSites(&structure, blame); err != nil {
		return err
	}
	s.Fields = domain.Fields{Beta: 1 / temperature, Pressure: pressure}
	crystal := replica.Setup{Ensemble: replica.NPT, Fields: s.Fields, Sigma: p.model.sigma, Start: domain.Configuration{Box: box}}
	if err := p.moves(&crystal); err != nil {
		return err
	}
	fluid := crystal.Resized(box.Volume() / 0.8)
	fluid.Moves.Translate.Short, crystal.Moves.Translate.Short = p.model.stepwise() && !s.Bulk, p.model.stepwise()
	fluid.Scatter = len(structure.Sites)
	if s.Bulk {
		fluid = thinned(fluid)
	}
	crystal.Crystal, crystal.Start.Positions = true, structure.Sites
	p.boxMoves(&crystal)
	domain.Measure(p.model.Model, &crystal.Start)
	s.Phases[solid].Setup, s.Phases[1-solid].Setup = crystal, fluid
	return nil
}
