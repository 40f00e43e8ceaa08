package method

import (
	"slices"

	"github.com/binodal/binodal/algorithms/multicanonical"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/replica"
)

// orderParameters reads those of a multicanonical job.
func (p *Planner) orderParameters() []string {
	usual := "particles"
	if p.Model.Spins != nil {
		usual = "energy"
	} else if p.Job.State.Pressure.Given() {
		usual = "volume"
	}
	return p.Job.Method.OrderParameter.Or([]string{usual})
}

// multicanonical plans the sampling of a whole order parameter.
func (p *Planner) multicanonical() (Recipe, error) {
	key, chosen := &p.Job.Method.OrderParameter, p.orderParameters()
	var r Recipe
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
		if name != "magnetization" && p.Model.Spins != nil {
			return r, key.Errorf(`on a lattice the pair is "energy" with "magnetization"`)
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
	if err := p.weights(r.Setup, &o); err != nil {
		return r, err
	}
	if err := p.checkGuess(o); err != nil {
		return r, err
	}
	r.Targets = multicanonical.Quantities(o)
	if err := p.planTension(&r); err != nil {
		return r, err
	}
	if r.Tensionless {
		p.Warnings = append(p.Warnings, tailHasNoTension)
	}
	r.Start = func(h *replica.Host, walkers int, smaller Method) (Method, error) {
		if before, ok := smaller.(*multicanonical.Run); ok && o.Variable != replica.Custom { // which need not be extensive
			return multicanonical.New(h, r.Setup, o, walkers, before.Guess())
		}
		return multicanonical.New(h, r.Setup, o, walkers, p.Guess)
	}
	return r, nil
}

// builder reads method.weights.
func (p *Planner) builder() multicanonical.Builder {
	switch p.Job.Method.Weights.Or("transition-matrix") {
	case "wang-landau":
		return multicanonical.WangLandau
	case "visited-states":
		return multicanonical.VisitedStates
	}
	return multicanonical.TransitionMatrix
}

// weights reads the keys that all order parameters share.
func (p *Planner) weights(setup replica.Setup, o *multicanonical.Options) error {
	k := &p.Job.Method
	o.Builder = p.builder()
	given, ranged := k.Range.Auto()
	o.Range = slices.Clone(given)
	if ranged && (len(given) != 2 || given[0] >= given[1]) {
		return k.Range.Errorf("expected the lowest value and then the highest, such as [0, 400]")
	}
	if ranged && o.Variable == replica.BoxVolume && given[0] <= 0 {
		return k.Range.Errorf("a volume must be above 0")
	}
	if p.Saved {
		return nil
	}
	if err := multicanonical.CheckWidth(setup, *o); err != nil {
		return k.BinWidth.Errorf("%w", err)
	}
	if err := multicanonical.Check(p.Model.Model, setup, *o); err != nil {
		return k.Range.Errorf("%w", err)
	}
	return nil
}

func (p *Planner) inParticles(o *multicanonical.Options) (r Recipe, err error) {
	temperature, err := p.sampledTemperature(o)
	if err != nil {
		return r, err
	}
	f := domain.Fields{Beta: 1 / temperature}
	o.Variable, r.Precision = replica.Particles, result.Precision{{Name: "ln_activity", Value: 1e-3}}
	f.LnActivity, o.Stated = p.Job.State.LnActivity.Auto()
	if o.Stated {
		r.Precision = append(r.Precision, result.Target{Name: "density", Value: 1e-3, Relative: true})
	}
	r.Setup, err = p.EmptySetup(f)
	return r, err
}

// sampledTemperature is that of [state] or, for a pair of order parameters, the
// lowest of those wanted, whose range holds those of the others.
func (p *Planner) sampledTemperature(o *multicanonical.Options) (temperature float64, err error) {
	if !o.Joint {
		return p.Temperature()
	}
	const widest = 1.5 // the cells of the histogram are too coarse for more
	key := &p.Job.Method.Temperatures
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
func (p *Planner) stated(o *multicanonical.Options, want replica.Ensemble, need string) (replica.Setup, error) {
	temperature, err := p.sampledTemperature(o)
	if err != nil {
		return replica.Setup{}, err
	}
	ensemble, fields, err := p.StateAt(temperature)
	if err == nil && ensemble != want {
		err = p.Job.Method.OrderParameter.Errorf("needs %s", need)
	}
	if err != nil {
		return replica.Setup{}, err
	}
	return p.ReadSetup(ensemble, fields)
}

func (p *Planner) inVolume(o *multicanonical.Options) (r Recipe, err error) {
	o.Variable, o.Stated = replica.BoxVolume, true
	o.BinWidth, _ = p.Job.Method.BinWidth.Auto()
	r.Precision = result.Precision{{Name: "pressure", Value: 2e-3, Relative: true}, {Name: "density", Value: 1e-3, Relative: true}}
	r.Setup, err = p.stated(o, replica.NPT, "particles, and a first guess at state.pressure")
	if err == nil && r.Setup.Fields.Pressure <= 0 {
		err = p.Job.State.Pressure.Errorf("must be above 0, or the vapor has no density")
	}
	return r, err
}

func (p *Planner) inMagnetization(o *multicanonical.Options) (r Recipe, err error) {

	o.Variable, o.Stated = replica.Magnetization, true
	r.Precision = result.Precision{{Name: "barrier", Value: 0.02}, {Name: "magnetization", Value: 1e-3}}
	r.Setup, err = p.stated(o, replica.Spins, "a lattice")
	return r, err
}

// inEnergy needs no temperature on a lattice, whose states can be counted.
func (p *Planner) inEnergy(o *multicanonical.Options) (r Recipe, err error) {
	k := &p.Job.Method
	o.Variable, o.Stated = replica.Energy, p.Job.State.Temperature.Given()
	if o.Temperatures, err = p.distinctTemperatures(); err != nil {
		return r, err
	}
	r.Precision = result.Precision{{Name: "ln_g", Value: 0.03}}
	switch {
	case p.Model.Spins != nil && o.Stated:
		r.Precision = result.Precision{{Name: "temperature", Value: 1e-4, Relative: true}, {Name: "energy", Value: 1e-3}}
		r.Setup, err = p.stated(o, replica.Spins, "a lattice")
	case p.Model.Spins != nil:
		r.Setup, err = p.LatticeSetup(domain.Fields{})

	default:
		o.BinWidth, _ = k.BinWidth.Auto()
		r.Setup, err = p.stated(o, replica.NVT, "a fixed volume and number of particles: drop pressure and ln_activity")
	}
	if err == nil && r.Setup.Fields.Magnetic != 0 {
		err = p.Job.State.MagneticField.Errorf("must be 0 when the order parameter is the energy")
	}
	return r, err
}

// inCustom samples the order parameter that a Go program gives in its [jobs.Options].
func (p *Planner) inCustom(o *multicanonical.Options) (r Recipe, err error) {
	o.Variable, o.Stated = replica.Custom, true
	r.Custom, r.Precision = true, result.Precision{{Name: "ln_probability", Value: 0.05}}
	if o.BinWidth, err = p.Job.Method.BinWidth.Require("give about the change in the order parameter that one move makes"); err != nil {
		return r, err
	}
	ensemble, fields, err := p.State()
	if err == nil {
		r.Setup, err = p.ReadSetup(ensemble, fields)
	}
	return r, err
}

// maxTemperatures bounds a list in which each has a histogram of its own.
const maxTemperatures = 1000

// distinctTemperatures reads method.temperatures, which may be absent.
func (p *Planner) distinctTemperatures() ([]float64, error) {
	key := &p.Job.Method.Temperatures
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
			return key.Errorf("has %g twice", key.Dimension().Of(x))
		}
	}
	return nil
}

// checkGuess refuses the weights of another order parameter.
func (p *Planner) checkGuess(o multicanonical.Options) error {
	key := &p.Job.Method.WeightsFrom
	if path, given := key.Lookup(); given && p.Guess.Land.Axis.Variable != o.Variable {
		return key.Errorf("the run in %s has another order parameter", path)
	}
	return nil
}
