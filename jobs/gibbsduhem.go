package jobs

import (
	"math"
	"strings"

	"github.com/binodal/binodal/algorithms/gibbsduhem"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/replica"
)

// gibbsDuhem plans a boundary from one known point.
func (p *planner) gibbsDuhem() (r recipe, err error) {
	if p.model.spins != nil || p.model.name == "ideal-gas" {
		return r, p.job.Model.Potential.Errorf("%s has no two phases at a pressure", p.model.name)
	}
	c := gibbsduhem.Course{Given: true}
	if c.Origin, err = p.origin(); err != nil {
		return r, err
	}
	if err := p.course(&c, &r); err != nil {
		return r, err
	}
	key := &p.job.Method.Phases
	words, err := key.Require(`name two, such as ["vapor", "liquid"]`)
	if err != nil {
		return r, err
	}
	if len(words) != 2 || strings.EqualFold(words[0], words[1]) {
		return r, key.Errorf(`expected two different phases, such as ["vapor", "liquid"]`)
	}
	if integrates := !c.Origin.Established || p.job.Method.AnchorEvery.Given(); integrates && !p.restored {
		if err := p.limitSize("the comparison of free energies that checks a line", mostIntegrated(3)); err != nil {
			return r, err
		}
	}
	fields := domain.Fields{Beta: 1 / c.Origin.Temperature.Value, Pressure: c.Origin.Pressure.Value}
	size, err := p.phaseSize(words)
	if err != nil {
		return r, err
	}
	for i, word := range words {
		c.Phases[i].Name = text.Fold(word)
		if c.Phases[i].Setup, err = p.phase(c.Phases[i].Name, fields, size); err != nil {
			return r, err
		}
	}
	if a, b := &c.Phases[0], &c.Phases[1]; !a.Setup.Crystal && !b.Setup.Crystal {
		if err := p.condensable(); err != nil {
			return r, err
		}
		if a.Name != "vapor" && b.Name != "vapor" {
			return r, key.Errorf(`"liquid" and "fluid" are the same phase; the thin one is "vapor"`)
		}
	}
	r.setup, r.targets, r.unweighable = c.Phases[0].Setup, c.Names(), true
	r.precision = result.Precision{{Name: "pressure", Value: 5e-3, Relative: true}}
	r.tail = p.lineTailCheck(&r, &c)
	every, anchored := p.job.Method.AnchorEvery.Lookup()
	switch key := &p.job.Method.AnchorEvery; {
	case !anchored:
	case c.Parameter.Name != "":
		return r, key.Errorf("anchors are for a line in temperature; remove it")
	case p.job.Run.TrajectoryEvery.Given():
		return r, p.job.Run.TrajectoryEvery.Errorf("the walkers of an anchor sample many states; remove it")
	case int(every) > len(c.Values):
		return r, key.Errorf("is more than the %d temperatures, so there would be no anchor", len(c.Values))
	}
	r.start = func(h *replica.Host, walkers int) (m methods, err error) {
		if anchored {
			m.Anchored, err = gibbsduhem.NewAnchored(h, c, int(every), walkers)
		} else {
			m.GibbsDuhem, err = gibbsduhem.New(h, c, walkers)
		}
		return m, err
	}
	return r, nil
}

// A phaseSize is that of each phase of a line.
type phaseSize struct {
	particles int64
	lattice   crystal.Lattice // of the first crystal, if its cells are given
	cells     [3]int
	blame     errorf
}

func (p *planner) phaseSize(phases []string) (s phaseSize, err error) {
	k := &p.job.System
	if !k.Cells.Given() {
		s.particles, _ = k.count()
		s.blame = k.Particles.Errorf
		return s, nil
	}
	for _, word := range phases {
		if lattice, ok := latticeNamed(word); ok {
			s.lattice, s.blame = lattice, k.Cells.Errorf
			s.cells, err = p.cells(lattice)
			s.particles = int64(count(s.cells, lattice.SitesPerCell()))
			return s, err
		}
	}
	return s, k.Cells.Errorf("counts the unit cells of a crystal, and neither phase is one; give particles instead")
}

// phase returns how the walkers of a phase start.
func (p *planner) phase(name string, f domain.Fields, size phaseSize) (replica.Setup, error) {
	s, err := p.liquidOf(f, size.particles, size.blame)
	lattice, crystal := latticeNamed(name)
	switch {
	case err != nil:
	case crystal:
		err = p.crystalAt(&s, lattice, size)
	case name == "vapor":
		s = thinned(s)
	case name != "liquid" && name != "fluid":
		err = p.job.Method.Phases.Errorf("%s is not one of vapor, liquid, fluid, fcc, hcp, bcc, sc", text.Quote(name))
	}
	if err == nil {
		err = p.moves(&s)
	}
	p.boxMoves(&s)
	p.hardMoves(&s, name == "vapor")
	return s, err
}

// hardMoves gives a phase of hard cores the moves that relax its volume soonest, unless the user
// has chosen. The slope of a line hangs on the volumes, so a dense one gets three gradual rescalings in a sweep.
func (p *planner) hardMoves(s *replica.Setup, vapor bool) {
	switch m := &s.Moves; {
	case s.Mixed() || m.Rescale.Fixed:
	case p.model.stepwise() && vapor:
		m.Translate.Short = true
	case p.model.stepwise():
		m.SetRescalings(3 / float64(s.Start.Particles+s.Scatter+12))
		m.Rescale.Gradual = true
	default:
		m.Translate.Short = p.model.substance.Traits().Core > 0 && !vapor
	}
}

// crystalAt turns a setup into a crystal of about as many particles. It starts at the
// density of least static enthalpy, from which heat can only expand it, or for a
// hard core 5% out from touching.
func (p *planner) crystalAt(s *replica.Setup, lattice crystal.Lattice, size phaseSize) error {
	cells := lattice.Block(s.Scatter)
	if lattice == size.lattice {
		cells = size.cells
	}
	c := domain.Configuration{Positions: lattice.Sites(cells)}
	least := math.Inf(1)
	for density := 0.01 / p.model.volume(); ; density *= 1.03 {
		c.Box = lattice.Box(cells, density)
		if !c.Box.Fits(p.model.Model) || density*p.model.volume() > maxDensity {
			if s.Start.Volume < 1.1*c.Box.Volume() || math.IsInf(least, 0) {
				return size.blame("the %s crystal would be narrower than twice the range of the interactions; use more", lattice)
			}
			break
		}
		if structure := lattice.Structure(cells, c.Box); p.model.substance.Traits().Core > 0 && structure.Spacing() < 1.05*p.model.substance.Traits().Core {
			break
		}
		domain.Measure(p.model.Model, &c)
		if enthalpy := c.Energy + s.Fields.Pressure*c.Volume; enthalpy < least {
			least, s.Start = enthalpy, c
		} else if c.Volume < 0.6*s.Start.Volume && c.Energy > s.Start.Energy+s.Fields.Pressure*s.Start.Volume {
			break
		}
	}
	s.Scatter, s.Crystal = 0, true
	return nil
}

// course reads what varies along the line.
func (p *planner) course(c *gibbsduhem.Course, r *recipe) (err error) {
	k := &p.job.Method
	key := &k.Temperatures
	if name, ok := k.Parameter.Lookup(); ok {
		key = &k.Values
		c.Values, err = key.Require("list those of " + name + " at which coexistence is wanted")
		if err == nil {
			err = p.parameter(name, c, r)
		}
	} else if p.model.athermal {
		err = p.job.Model.Potential.Errorf("%s depends on P/T alone, so there is no line to follow", p.model.name)
	} else {
		c.Values, err = key.Require("list those at which coexistence is wanted, such as [1.0, 0.9, 0.8], or name a parameter")
	}
	switch {
	case err != nil:
		return err
	case len(c.Values) > gibbsduhem.MaxValues:
		return key.Errorf("has %d values, more than the limit of %d", len(c.Values), gibbsduhem.MaxValues)
	}
	return checkDistinct(key, c.Values)
}

// parameter plans a line in one of the keys of [model].
func (p *planner) parameter(name string, c *gibbsduhem.Course, r *recipe) error {
	type choice struct {
		key         *jobfile.Option[float64]
		used        bool
		above, most float64
	}
	of := func(k *modelKeys) choice {
		switch name {
		case "exponent":
			return choice{&k.Exponent, p.model.name == "soft-sphere", 3, 200}
		case "kappa":
			return choice{&k.Kappa, p.model.name == "yukawa", 0, math.Inf(1)}
		case "alpha":
			return choice{&k.Alpha, p.model.name == "morse", 0, math.Inf(1)}
		case "width":
			return choice{&k.Width, p.model.name == "square-well", 1, 100}
		}
		return choice{&k.Epsilon, !p.model.athermal && !tabulated(p.model.name), -1e6, 1e6}
	}
	k, own := &p.job.Method, of(&p.job.Model)
	if !own.used {
		return k.Parameter.Errorf("the %s potential has no %s", p.model.name, name)
	}
	c.Parameter = gibbsduhem.Parameter{Name: name, Start: own.key.Or(1), Stepped: name == "width"}
	r.vary = func(value float64) (domain.Model, error) {
		variant := p.job.Model
		jobfile.Lend(of(&variant).key, value, &k.Values)
		m, err := variant.plan(p.kernel)
		return m.Model, err
	}
	for _, value := range append([]float64{c.Parameter.Start}, c.Values...) {
		for _, near := range []float64{0.996 * value, 1.004 * value} { // for the derivative
			if near <= own.above || near > own.most || near*c.Parameter.Start <= 0 {
				return k.Values.Errorf("%s = %g is beyond or too near the limits of the model, or across 0 from its start", name, value)
			}
			if _, err := r.vary(near); err != nil {
				return err
			}
		}
	}
	return nil
}
