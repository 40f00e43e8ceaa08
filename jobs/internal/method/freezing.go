package method

import (
	"math"

	"github.com/binodal/binodal/algorithms/freezing"
	"github.com/binodal/binodal/algorithms/phaseswitch"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/jobs/internal/start"
	"github.com/binodal/binodal/replica"
)

func (p *Planner) phaseSwitch() (Recipe, error) { return p.freezing(true) }

func (p *Planner) freezingByIntegration() (Recipe, error) { return p.freezing(false) }

// freezing plans the coexistence of a fluid and a crystal, by a phase switch or by integration.
func (p *Planner) freezing(leap bool) (r Recipe, err error) {
	s := freezing.System{Leap: leap}
	solid, lattice, err := p.fluidAndCrystal(&s)
	if err != nil {
		return r, err
	}
	most := mostIntegrated(3)
	if leap {
		s.Builder, most = p.builder(), phaseswitch.MaxParticles
	} else {
		points, _ := p.Job.Method.Points.Auto()
		s.Points = int(points)
	}
	if err := p.LimitSize("this method", most); err != nil {
		return r, err
	}
	if err := p.freezingStart(&s, solid, lattice); err != nil {
		return r, err
	}
	r.Setup, r.Targets = s.Phases[solid].Setup, s.Quantities()
	r.Precision = result.Precision{{Name: "density_" + s.Phases[1-solid].Name, Value: 2e-3, Relative: true}}
	r.Start = func(h *replica.Host, walkers int, smaller Method) (Method, error) {
		if smaller != nil {
			if a := smaller.Assess(nil); a.Result("pressure").Value > 0 {
				s.Fields.Pressure = a.Result("pressure").Value
			}
		}
		return freezing.New(h, s, walkers)
	}
	return r, nil
}

// fluidAndCrystal names the phases of a system, and returns the crystal's side and lattice.
func (p *Planner) fluidAndCrystal(s *freezing.System) (solid int, lattice crystal.Lattice, err error) {
	key := &p.Job.Method.Phases
	const example = `a fluid and a lattice, such as ["fluid", "fcc"]`
	words, err := key.Require("name " + example)
	switch {
	case err != nil:
		return 0, "", err

	case len(words) != 2:
		return 0, "", key.Errorf("expected %s", example)
	case p.Job.Run.TrajectoryEvery.Given():
		return 0, "", p.Job.Run.TrajectoryEvery.Errorf(manyStates)
	case p.Job.System.Density.Given():
		return 0, "", p.Job.System.Density.Errorf("the phases find their own; remove it, and give any first guess as state.pressure")
	}
	if start.FluidNamed(words[0]) {
		solid = 1
	}
	lattice, named := start.LatticeNamed(words[solid])
	if !named || !start.FluidNamed(words[1-solid]) {
		return 0, "", key.Errorf("expected %s", example)
	}
	for side, word := range words {
		s.Phases[side].Name = text.Fold(word)
	}
	s.Bulk = s.Phases[1-solid].Name == "vapor"
	if s.Bulk && s.Leap {
		return 0, "", key.Errorf("a vapor is too far from a crystal for a switch; use the method integration")
	}
	return solid, lattice, err
}

// freezingStart reads the state and the size, and guesses the rest. The fluid starts
// thinner than the crystal, in a box of the same shape.
func (p *Planner) freezingStart(s *freezing.System, solid int, lattice crystal.Lattice) error {
	temperature, err := p.Temperature()
	if err != nil {
		return err
	}
	cells, err := p.Cells(lattice)
	if err != nil {
		return err
	}
	density, pressure := freezing.Guess(p.Model.Substance, lattice, temperature, s.Bulk)
	if given, ok := p.Job.State.Pressure.Auto(); ok && given <= 0 {
		return p.Job.State.Pressure.Errorf("must be above 0, or the fluid may expand for ever; it is only a first guess, and may be left out")
	} else if ok {
		pressure = given
	} else if !(pressure > 1e-300) || math.IsInf(pressure, 0) {
		return p.Job.State.Pressure.Errorf("missing, and there is no guess at it for this model and temperature; give one")
	}
	const fewest = 30
	box, n, blame := lattice.Box(cells, density), start.Count(cells, lattice.SitesPerCell()), p.SizeKey(nil)
	if n < fewest {
		return blame("a fluid and a crystal need at least %d particles, and there are %.0f", fewest, n)
	}
	if err := p.CheckCount(replica.NVT, n, box, blame); err != nil {
		return err
	}
	structure := lattice.Structure(cells, box)
	if err := p.CheckSites(&structure, blame); err != nil {
		return err
	}
	s.Fields = domain.Fields{Beta: 1 / temperature, Pressure: pressure}
	crystal := replica.Setup{Ensemble: replica.NPT, Fields: s.Fields, Sigma: p.Model.Sigma, Start: domain.Configuration{Box: box}}
	if err := p.Moves(&crystal); err != nil {
		return err
	}
	fluid := crystal.Resized(box.Volume() / 0.8)
	fluid.Moves.Translate.Short, crystal.Moves.Translate.Short = p.Model.Stepwise && !s.Bulk, p.Model.Stepwise
	fluid.Scatter = len(structure.Sites)
	if s.Bulk {
		fluid = start.Thinned(fluid)
	}
	crystal.Crystal, crystal.Start.Positions = true, structure.Sites
	p.BoxMoves(&crystal)
	domain.Measure(p.Model.Model, &crystal.Start)
	s.Phases[solid].Setup, s.Phases[1-solid].Setup = crystal, fluid
	return nil
}
