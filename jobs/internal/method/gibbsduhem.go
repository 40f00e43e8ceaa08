package method

import (
	"errors"
	"math"
	"strings"

	"github.com/binodal/binodal/algorithms/gibbsduhem"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/jobs/internal/keys"
	"github.com/binodal/binodal/jobs/internal/model"
	"github.com/binodal/binodal/jobs/internal/start"
	"github.com/binodal/binodal/replica"
)

// gibbsDuhem plans a boundary from one known point.
func (p *Planner) gibbsDuhem() (r Recipe, err error) {

	c := gibbsduhem.Course{Given: true}
	if c.Origin, err = p.origin(); err != nil {
		return r, err
	}
	if err := p.course(&c, &r); err != nil {
		return r, err
	}
	key := &p.Job.Method.Phases
	words, err := key.Require(`name two, such as ["vapor", "liquid"]`)
	if err != nil {
		return r, err
	}
	if len(words) != 2 || strings.EqualFold(words[0], words[1]) {
		return r, key.Errorf(`expected two different phases, such as ["vapor", "liquid"]`)
	}
	if integrates := !c.Origin.Established || p.Job.Method.AnchorEvery.Given(); integrates && !p.Saved {
		if err := p.LimitSize("the comparison of free energies that checks a line", mostIntegrated(3)); err != nil {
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
	if bothFluid(p) && !hasPhase("vapor")(p) {
		return r, key.Errorf(`"liquid" and "fluid" are the same phase; the thin one is "vapor"`)
	}
	r.Setup, r.Targets = c.Phases[0].Setup, c.Quantities()
	r.Precision = result.Precision{{Name: "pressure", Value: 5e-3, Relative: true}}
	r.Tail = p.lineTailCheck(&r, &c)
	every, anchored := p.Job.Method.AnchorEvery.Lookup()
	switch key := &p.Job.Method.AnchorEvery; {
	case !anchored:
	case c.Parameter.Name != "":
		return r, key.Errorf("anchors are for a line in temperature; remove it")
	case p.Job.Run.TrajectoryEvery.Given():
		return r, p.Job.Run.TrajectoryEvery.Errorf("the walkers of an anchor sample many states; remove it")
	case int(every) > len(c.Values):
		return r, key.Errorf("is more than the %d temperatures, so there would be no anchor", len(c.Values))
	}
	r.Start = func(h *replica.Host, walkers int, _ Method) (Method, error) {
		if anchored {
			return gibbsduhem.NewAnchored(h, c, int(every), walkers)
		}
		return gibbsduhem.New(h, c, walkers)
	}
	return r, nil
}

// A phaseSize is that of each phase of a line.
type phaseSize struct {
	particles int64
	lattice   crystal.Lattice // of the first crystal, if its cells are given
	cells     [3]int
	blame     model.Blame
}

func (p *Planner) phaseSize(phases []string) (s phaseSize, err error) {
	k := &p.Job.System
	if !k.Cells.Given() {
		s.particles, _ = k.Count()
		s.blame = k.Particles.Errorf
		return s, nil
	}
	for _, word := range phases {
		if lattice, ok := start.LatticeNamed(word); ok {
			s.lattice, s.blame = lattice, k.Cells.Errorf
			s.cells, err = p.Cells(lattice)
			s.particles = int64(start.Count(s.cells, lattice.SitesPerCell()))
			return s, err
		}
	}
	return s, k.Cells.Errorf("counts the unit cells of a crystal, and neither phase is one; give particles instead")
}

// phase returns how the walkers of a phase start.
func (p *Planner) phase(name string, f domain.Fields, size phaseSize) (replica.Setup, error) {
	s, err := p.LiquidOf(f, size.particles, size.blame)
	lattice, crystal := start.LatticeNamed(name)
	switch {
	case err != nil:
	case crystal:
		err = p.crystalAt(&s, lattice, size)
	case name == "vapor":
		s = start.Thinned(s)
	case name != "liquid" && name != "fluid":
		err = p.Job.Method.Phases.Errorf("%s is not one of vapor, liquid, fluid, fcc, hcp, bcc, sc", text.Quote(name))
	}
	if err == nil {
		err = p.Moves(&s)
	}
	p.BoxMoves(&s)
	p.hardMoves(&s, name == "vapor")
	return s, err
}

// hardMoves gives a phase of hard cores the moves that relax its volume soonest, unless the user
// has chosen. The slope of a line hangs on the volumes, so a dense one gets three gradual rescalings in a sweep.
func (p *Planner) hardMoves(s *replica.Setup, vapor bool) {
	switch m := &s.Moves; {
	case s.Mixed() || m.Rescale.Fixed:
	case p.Model.Stepwise && vapor:
		m.Translate.Short = true
	case p.Model.Stepwise:
		m.SetRescalings(3 / float64(s.Start.Particles+s.Scatter+12))
		m.Rescale.Gradual = true
	default:
		m.Translate.Short = p.Model.Core > 0 && !vapor
	}
}

// crystalAt turns a setup into a crystal of about as many particles. It starts at the
// density of least static enthalpy, from which heat can only expand it, or for a
// hard core 5% out from touching.
func (p *Planner) crystalAt(s *replica.Setup, lattice crystal.Lattice, size phaseSize) error {
	cells := lattice.Block(s.Scatter)
	if lattice == size.lattice {
		cells = size.cells
	}
	c := domain.Configuration{Positions: lattice.Sites(cells)}
	least := math.Inf(1)
	for density := 0.01 / p.Model.Volume(); ; density *= 1.03 {
		c.Box = lattice.Box(cells, density)
		if !c.Box.Fits(p.Model.Model) || density*p.Model.Volume() > start.MaxDensity {
			if s.Start.Volume < 1.1*c.Box.Volume() || math.IsInf(least, 0) {
				return size.blame("the %s crystal would be narrower than twice the range of the interactions; use more", lattice)
			}
			break
		}
		if structure := lattice.Structure(cells, c.Box); p.Model.Core > 0 && structure.Spacing() < 1.05*p.Model.Core {
			break
		}
		domain.Measure(p.Model.Model, &c)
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
func (p *Planner) course(c *gibbsduhem.Course, r *Recipe) (err error) {
	k := &p.Job.Method
	key := &k.Temperatures
	if name, ok := k.Parameter.Lookup(); ok {
		key = &k.Values
		c.Values, err = key.Require("list those of " + name + " at which coexistence is wanted")
		if err == nil {
			err = p.parameter(name, c, r)
		}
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
func (p *Planner) parameter(name string, c *gibbsduhem.Course, r *Recipe) error {
	type choice struct {
		key         *jobfile.Option[float64]
		used        bool
		above, most float64
	}
	of := func(k *keys.Model) choice {
		switch name {
		case "exponent":
			return choice{&k.Exponent, p.Model.Name == "soft-sphere" || p.Model.Name == "mie", 3, 200}
		case "kappa":
			return choice{&k.Kappa, p.Model.Name == "yukawa", 0, math.Inf(1)}
		case "alpha":
			return choice{&k.Alpha, p.Model.Name == "morse" || p.Model.Name == "buckingham", 0, math.Inf(1)}
		case "width":
			return choice{&k.Width, p.Model.Name == "square-well", 1, 100}
		}
		return choice{&k.Epsilon, p.Model.Thermal && !p.Model.Tabulated(), -1e6, 1e6}
	}
	k, own := &p.Job.Method, of(&p.Job.Model)
	if !own.used {
		return k.Parameter.Errorf("the %s potential has no %s", p.Model.Name, name)
	}
	c.Parameter = gibbsduhem.Parameter{Name: name, Dimension: model.ParameterDimension(name), Start: own.key.Or(1), Stepped: name == "width"}
	r.Vary = func(value float64) (domain.Model, error) {
		return p.Model.Varied(func(k *keys.Model) *jobfile.Option[float64] { return of(k).key }, value, &k.Values)
	}
	for _, value := range append([]float64{c.Parameter.Start}, c.Values...) {
		for _, near := range []float64{0.996 * value, 1.004 * value} { // for the derivative
			if near <= own.above || near > own.most || near*c.Parameter.Start <= 0 {
				return k.Values.Errorf("%s = %g is beyond or too near the limits of the model, or across 0 from its start", name, value)
			}
			if _, err := r.Vary(near); err != nil {
				return err
			}
		}
	}
	return nil
}

// origin reads the first point, unless it came from an earlier run.
func (p *Planner) origin() (o gibbsduhem.Origin, err error) {
	k := &p.Job.State
	if _, ok := p.Job.Method.StartFrom.Lookup(); ok {
		k.Temperature.Lookup() // which chose the row
		k.Pressure.Lookup()
		return *p.From, nil
	}
	const advice = "give a point of coexistence, or take one from another run with method.start_from"
	var noTemperature error
	o.Temperature.Value, noTemperature = k.Temperature.Require(advice)
	o.Pressure.Value, err = k.Pressure.Require(advice)
	o.Pressure.Error = p.Job.Method.PressureError.Or(0)
	if err == nil && o.Pressure.Value <= 0 {
		err = k.Pressure.Errorf("must be above 0, since the line is followed in ln P")
	}
	return o, errors.Join(noTemperature, err)
}
