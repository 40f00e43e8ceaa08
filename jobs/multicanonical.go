package jobs

import (
	"slices"

	"github.com/binodal/binodal/algorithms/multicanonical"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/replica"
)

// multicanonical plans the sampling of a whole order parameter.
func (p *planner) multicanonical() (recipe, error) {
	key := &p.job.Method.OrderParameter
	usual := "particles"
	if p.model.spins != nil {
		usual = "energy"
	} else if p.job.State.Pressure.Given() {
		usual = "volume"
	}
	chosen := key.Or([]string{usual})
	var r recipe
	var o multicanonical.Options
	var err error
	name := chosen[0]
	o.Joint = len(chosen) > 1
	if o.Joint {
		others := slices.DeleteFunc(slices.Clone(chosen), func(name string) bool { return name == "energy" })
		if len(chosen) > 2 || len(others) != 1 || others[0] == "custom" {
			return r, key.Errorf(`a pair is "energy" with one of "particles", "volume" and "magnetization"`)
		}
		name = others[0]
		if p.model.athermal {
			return r, key.Errorf("the energy of this model is always 0")
		}
	}
	switch name {
	case "particles":
		r, err = p.inParticles(&o)
	case "volume":
		r, err = p.inVolume(&o)
	case "magnetization":
		r, err = p.inMagnetization(&o)
	case "energy":
		r, err = p.inEnergy(&o)
	default:
		r, err = p.inCustom(&o)
	}
	if err != nil {
		return r, err
	}
	if err := p.weights(r.setup, &o); err != nil {
		return r, err
	}
	if err := p.checkGuess(o); err != nil {
		return r, err
	}
	r.targets = multicanonical.Names(o)
	if err := p.planTension(&r); err != nil {
		return r, err
	}
	if r.tensionless {
		p.warnings = append(p.warnings, tailHasNoTension)
	}
	r.start = func(h *replica.Host, walkers int) (methods, error) {
		run, err := multicanonical.New(h, r.setup, o, walkers, p.guess)
		return methods{Multicanonical: run}, err
	}
	if o.Variable != replica.Custom { // which need not be extensive
		r.follow = func(h *replica.Host, walkers int, smaller methods) (methods, error) {
			run, err := multicanonical.New(h, r.setup, o, walkers, smaller.Multicanonical.Guess())
			return methods{Multicanonical: run}, err
		}
	}
	return r, nil
}

// builder reads method.weights.
func (p *planner) builder() multicanonical.Builder {
	switch p.job.Method.Weights.Or("transition-matrix") {
	case "wang-landau":
		return multicanonical.WangLandau
	case "visited-states":
		return multicanonical.VisitedStates
	}
	return multicanonical.TransitionMatrix
}

// weights reads the keys that all order parameters share.
func (p *planner) weights(setup replica.Setup, o *multicanonical.Options) error {
	k := &p.job.Method
	o.Builder = p.builder()
	given, ranged := k.Range.Auto()
	o.Range = slices.Clone(given)
	if ranged && (len(given) != 2 || given[0] >= given[1]) {
		return k.Range.Errorf("expected the lowest value and then the highest, such as [0, 400]")
	}
	if ranged && o.Variable == replica.BoxVolume && given[0] <= 0 {
		return k.Range.Errorf("a volume must be above 0")
	}
	if p.restored {
		return nil
	}
	if err := multicanonical.CheckWidth(setup, *o); err != nil {
		return k.BinWidth.Errorf("%w", err)
	}
	if err := multicanonical.Check(p.model.Model, setup, *o); err != nil {
		return k.Range.Errorf("%w", err)
	}
	return nil
}

// openBox is the setup for sampling the number of particles.
func (p *planner) openBox(f domain.Fields) (replica.Setup, error) {
	if p.model.spins != nil {
		return replica.Setup{}, p.job.Model.Potential.Errorf("a lattice has a fixed number of sites, and this method changes the number of particles")
	}
	return p.emptySetup(f)
}

func (p *planner) inParticles(o *multicanonical.Options) (r recipe, err error) {
	temperature, err := p.sampledTemperature(o)
	if err != nil {
		return r, err
	}
	f := domain.Fields{Beta: 1 / temperature}
	o.Variable, r.precision = replica.Particles, result.Precision{{Name: "ln_activity", Value: 1e-3}}
	f.LnActivity, o.Stated = p.job.State.LnActivity.Auto()
	if o.Stated {
		r.precision = append(r.precision, result.Target{Name: "density", Value: 1e-3, Relative: true})
	}
	r.setup, err = p.openBox(f)
	return r, err
}

// sampledTemperature is that of [state] or, for a pair of order parameters, the
// lowest of those wanted, whose range holds those of the others.
func (p *planner) sampledTemperature(o *multicanonical.Options) (temperature float64, err error) {
	if !o.Joint {
		return p.temperature()
	}
	const widest = 1.5 // the cells of the histogram are too coarse for more
	key := &p.job.Method.Temperatures
	if o.Temperatures, err = p.distinctTemperatures(); err != nil {
		return 0, err
	}
	if len(o.Temperatures) < 2 {
		return 0, key.Errorf("a pair of order parameters needs at least two, such as [1.2, 1.1]")
	}
	temperature = slices.Min(o.Temperatures)
	if slices.Max(o.Temperatures) > widest*temperature {
		return 0, key.Errorf(`the highest may be at most %g times the lowest; split the list, or use the method "track"`, widest)
	}
	return temperature, nil
}

// stated is the setup for the fields of [state], which must choose an ensemble.
func (p *planner) stated(o *multicanonical.Options, want replica.Ensemble, need string) (replica.Setup, error) {
	temperature, err := p.sampledTemperature(o)
	if err != nil {
		return replica.Setup{}, err
	}
	ensemble, fields, err := p.stateAt(temperature)
	if err == nil && ensemble != want {
		err = p.job.Method.OrderParameter.Errorf("needs %s", need)
	}
	if err != nil {
		return replica.Setup{}, err
	}
	return p.setup(ensemble, fields)
}

func (p *planner) inVolume(o *multicanonical.Options) (r recipe, err error) {
	o.Variable, o.Stated = replica.BoxVolume, true
	o.BinWidth, _ = p.job.Method.BinWidth.Auto()
	r.precision = result.Precision{{Name: "pressure", Value: 2e-3, Relative: true}, {Name: "density", Value: 1e-3, Relative: true}}
	r.setup, err = p.stated(o, replica.NPT, "particles, and a first guess at state.pressure")
	if err == nil && r.setup.Fields.Pressure <= 0 {
		err = p.job.State.Pressure.Errorf("must be above 0, or the vapor has no density")
	}
	return r, err
}

func (p *planner) inMagnetization(o *multicanonical.Options) (r recipe, err error) {
	if p.model.spins == nil || p.model.spins.States() != 2 {
		return r, p.job.Method.OrderParameter.Errorf(`magnetization needs spins with two states, as in the "ising" model`)
	}
	o.Variable, o.Stated = replica.Magnetization, true
	r.precision = result.Precision{{Name: "barrier", Value: 0.02}, {Name: "magnetization", Value: 1e-3}}
	r.setup, err = p.stated(o, replica.Spins, "a lattice")
	return r, err
}

// inEnergy needs no temperature on a lattice, whose states can be counted.
func (p *planner) inEnergy(o *multicanonical.Options) (r recipe, err error) {
	k := &p.job.Method
	o.Variable, o.Stated = replica.Energy, p.job.State.Temperature.Given()
	if o.Temperatures, err = p.distinctTemperatures(); err != nil {
		return r, err
	}
	r.precision = result.Precision{{Name: "ln_g", Value: 0.03}}
	switch {
	case p.model.spins != nil && o.Stated:
		r.precision = result.Precision{{Name: "temperature", Value: 1e-4, Relative: true}, {Name: "energy", Value: 1e-3}}
		r.setup, err = p.stated(o, replica.Spins, "a lattice")
	case p.model.spins != nil:
		r.setup, err = p.latticeSetup(domain.Fields{})
	case p.model.athermal:
		err = k.OrderParameter.Errorf("the energy of this model is always 0")
	default:
		o.BinWidth, _ = k.BinWidth.Auto()
		r.setup, err = p.stated(o, replica.NVT, "a fixed volume and number of particles: drop pressure and ln_activity")
	}
	if err == nil && r.setup.Fields.Magnetic != 0 {
		err = p.job.State.MagneticField.Errorf("must be 0 when the order parameter is the energy")
	}
	return r, err
}

// inCustom samples the order parameter that a Go program gives in its [Options].
func (p *planner) inCustom(o *multicanonical.Options) (r recipe, err error) {
	o.Variable, o.Stated = replica.Custom, true
	r.custom, r.precision = true, result.Precision{{Name: "ln_probability", Value: 0.05}}
	if o.BinWidth, err = p.job.Method.BinWidth.Require("give about the change in the order parameter that one move makes"); err != nil {
		return r, err
	}
	ensemble, fields, err := p.state()
	if err == nil {
		r.setup, err = p.setup(ensemble, fields)
	}
	return r, err
}

const needsProgram = `"custom" needs a Go program that passes the function in jobs.Options.OrderParameter`

// checkOrder requires a custom order parameter to be both asked for and given, or neither.
func (p *plan) checkOrder(order domain.OrderParameter) error {
	switch key := &p.job.Method.OrderParameter; {
	case p.custom && order == nil:
		return badInput(key.Errorf(needsProgram))
	case !p.custom && order != nil:
		return badInput(key.Errorf(`must be "custom", in a multicanonical job, to use the function in jobs.Options.OrderParameter`))
	}
	return nil
}

// maxTemperatures bounds a list in which each has a histogram of its own.
const maxTemperatures = 1000

// distinctTemperatures reads method.temperatures, which may be absent.
func (p *planner) distinctTemperatures() ([]float64, error) {
	key := &p.job.Method.Temperatures
	list, _ := key.Lookup()
	return slices.Clone(list), checkDistinct(key, list)
}

// checkDistinct refuses a list of states that is too long, or repeats one.
func checkDistinct(key *jobfile.Option[[]float64], list []float64) error {
	if len(list) > maxTemperatures {
		return key.Errorf("has %d values, more than the limit of %d", len(list), maxTemperatures)
	}
	for i, x := range list {
		if slices.Contains(list[:i], x) {
			return key.Errorf("has %g twice", x)
		}
	}
	return nil
}
