// Package plan checks a whole job, and says what to run and when to stop.
package plan

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/binodal/binodal/algorithms/gibbsduhem"
	"github.com/binodal/binodal/algorithms/multicanonical"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/jobs/internal/fault"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/jobs/internal/keys"
	"github.com/binodal/binodal/jobs/internal/method"
	"github.com/binodal/binodal/jobs/internal/model"
	"github.com/binodal/binodal/jobs/internal/start"
	"github.com/binodal/binodal/jobs/internal/state"
)

// A Plan is a job that has been checked, and is ready to run. Its job remembers
// the defaults, and must not be shared between goroutines.
type Plan struct {
	start.Reader
	method.Recipe
	Schedule
	Series series // empty without [finite_size]

	File    string                // that the job was read from; empty for a saved one
	Source  *model.Source         // of a user's potential, or nil
	Guess   *multicanonical.Guess // as read from method.weights_from, or nil
	From    *gibbsduhem.Origin    // as read from method.start_from, or nil
	Earlier *Plan                 // of that run, until the job is saved
}

// An inherit reads what a job at some path takes from earlier runs.
type inherit func(p *Plan, jobPath string) error

// Read plans the job in a file. The function is that of a custom potential, or nil.
func Read(path string, settings []string, function func(r float64) float64, kernel domain.Kernel, fromEarlier inherit) (*Plan, error) {
	data, err := text.ReadFile(path, jobfile.MaxSize)
	if err != nil {
		return nil, err
	}
	p := &Plan{File: path}
	b, err := p.decode(path, data, settings, kernel)
	if err != nil {
		return nil, err
	}
	if err := b.ReadSource(path, function); err != nil {
		return nil, err
	}
	if err := p.convert(b); err != nil {
		return nil, err
	}
	if err := p.ReadFiles(path, b); err != nil {
		return nil, err
	}
	if err := fromEarlier(p, path); err != nil {
		return nil, err
	}
	if err := p.read(b); err != nil {
		return nil, err
	}
	return p, p.checkEarlier()
}

// Restore plans the job in a checkpoint.
func Restore(s *state.State, settings []string, kernel domain.Kernel) (*Plan, error) {
	p := &Plan{Reader: start.Reader{Configuration: s.Start, Phases: s.Phases, StableDensity: s.StableDensity, Saved: true}, Source: s.Source, Guess: s.Guess, From: s.From}
	b, err := p.decode("the saved job", []byte(s.Job), settings, kernel)
	if err == nil {
		err = p.convert(b)
	}
	if err == nil {
		err = p.read(b)
	}
	return p, fault.BadInput(err)
}

// decode reads the text of a job, and returns the builder of its model.
func (p *Plan) decode(name string, data []byte, settings []string, kernel domain.Kernel) (*model.Builder, error) {
	p.Job = new(keys.Job)
	if err := jobfile.Decode(p.Job, name, data, settings); err != nil {
		return nil, err
	}
	b, err := model.NewBuilder(&p.Job.Model, p.Source, kernel)
	return b, cmp.Or(err, jobfile.Choose(&p.Job.Method.Name, method.Names(nil)))
}

// convert applies the units, once the builder has the source of the potential.
func (p *Plan) convert(b *model.Builder) error {
	err := b.ReadUnits()
	if err == nil {
		err = b.Convert(p.Job)
	}
	p.Source, b.Saved = b.Source, p.Saved
	b.Hottest, b.Coldest, b.Pressure = p.Job.Hottest(), p.Job.Coldest(), p.Job.State.Pressure.Peek()
	return err
}

// read checks all keys, and makes the model, the recipe and the schedule.
func (p *Plan) read(b *model.Builder) (err error) {
	if err := method.ChooseSizes(p.Job, b.Fork().Build); err != nil {
		return err
	}
	if p.Job.FiniteSize.Given() {
		return p.readSeries(b)
	}
	return p.readOne(b, false)
}

func (p *Plan) readOne(b *model.Builder, oneOfSeries bool) (err error) {
	if p.Model, err = b.Build(); err != nil {
		return err
	}
	if err := p.LimitWalkers(); err != nil {
		return err
	}
	planner := method.Planner{Reader: &p.Reader, Guess: p.Guess, From: p.From, OneOfSeries: oneOfSeries}
	if p.Recipe, err = planner.Recipe(); err != nil {
		return err
	}
	p.Warnings = append(p.Warnings, p.Model.Warnings...)
	p.checkReach()
	if p.Model.OnSites && !p.OnSites {
		return p.Job.Model.Truncation.Errorf(model.NeedsSites)
	}
	if p.Model.Untruncated() && !p.Untruncated && (!oneOfSeries || !method.GrowsCutoff(p.Job)) {
		return p.Job.Model.Truncation.Errorf(model.NeedsTruncation)
	}
	if err := p.readSchedule(); err != nil {
		return err
	}
	if err := planner.CheckTail(p.Tail, p.Goal); err != nil {
		return err
	}
	return jobfile.Unread(p.Job, fmt.Sprintf("this %s job for the %s potential", p.Job.Method.Name.Peek(), p.Model.Name))
}

// checkEarlier refuses a first point that is of another model.
func (p *Plan) checkEarlier() error {
	if p.Earlier == nil {
		return nil
	}
	for _, d := range p.Earlier.Differences(p) {
		if strings.HasPrefix(d.Key, "model.") {
			return p.Job.Method.StartFrom.Errorf("that run has another model: %s is %s there and %s here", d.Key, d.Old, d.New)
		}
	}
	return nil
}

// NeedsProgram is a refusal of method.order_parameter.
const NeedsProgram = `"custom" needs a Go program that passes the function in jobs.Options.OrderParameter`

// CheckOrder requires a custom order parameter to be both asked for and given, or neither.
func (p *Plan) CheckOrder(order domain.OrderParameter) error {
	switch key := &p.Job.Method.OrderParameter; {
	case p.Custom && order == nil:
		return fault.BadInput(key.Errorf(NeedsProgram))
	case !p.Custom && order != nil:
		return fault.BadInput(key.Errorf(`must be "custom", in a multicanonical job, to use the function in jobs.Options.OrderParameter`))
	}
	return nil
}

// checkReach warns if particles may come closer than a table goes, by their heat or
// by the density at the start.
func (p *Plan) checkReach() {
	const rare, squeezed = 1e-7, 0.8
	hottest, spacing := p.Job.Hottest(), math.Inf(1)
	if beta := p.Setup.Fields.Beta; beta > 0 {
		hottest = max(hottest, 1/beta)
	}
	if p.Model.Substance != nil && p.Setup.Start.Volume > 0 { // that of close packing
		spacing = math.Cbrt(math.Sqrt2 * p.Setup.Start.Volume / float64(p.Particles()))
	}
	for _, s := range p.Model.Partial {
		r := s.Scales().Shortest
		// Beside the nearest neighbors, it is only the energy above theirs that keeps a pair out.
		rise := s.PairEnergy(r) - max(s.PairEnergy(spacing), 0)
		if math.Pow(r/s.Scales().Sigma, 3)*math.Exp(-rise/hottest) > rare || r > squeezed*spacing {
			p.Warnings = append(p.Warnings, fmt.Sprintf("particles may come closer than r = %.4g, where the usable part of the potential begins and the energy "+
				"is only %.3g kT; below that it is extrapolated, which no error bar includes: start the table further in", r, s.PairEnergy(r)/hottest))
		}
	}
}

// Particles is how many a walker has at the start.
func (p *Plan) Particles() int64 { return int64(p.Setup.Start.Particles + p.Setup.Scatter) }

// Differences compares the jobs of two plans. The names of the files that they
// read do not count, but their content does.
func (p *Plan) Differences(other *Plan) []jobfile.Difference {
	list := jobfile.Differences(p.Job, other.Job)
	byContent := func(key string, same bool, was, now string) {
		list = slices.DeleteFunc(list, func(d jobfile.Difference) bool { return d.Key == key })
		if !same {
			list = append(list, jobfile.Difference{Key: key, Old: was, New: now})
		}
	}
	if p.Source != nil && other.Source != nil {
		list = slices.DeleteFunc(list, func(d jobfile.Difference) bool { return d.Key == "model.file" || d.Key == "model.molecule" })
		switch {
		case p.Source.Same(other.Source):
		case p.Model.Oriented():
			list = append(list, jobfile.Difference{Key: "model.molecule", Old: "one force field", New: "a different one"})
		default:
			list = append(list, jobfile.Difference{Key: "model.potential", Old: "one table of values", New: "a different one"})
		}
	}
	if p.Configuration != nil && other.Configuration != nil {
		byContent("system.configuration", model.SameStart(p.Configuration, other.Configuration), "one configuration", "a different one")
	}
	if p.Setup.Scatter == other.Setup.Scatter && p.Setup.Start.Volume == other.Setup.Start.Volume {
		// A start that was given is no different from the same one chosen.
		list = slices.DeleteFunc(list, func(d jobfile.Difference) bool {
			return (d.Key == "system.density" || d.Key == "system.particles") && d.New == "not set"
		})
	}
	if p.From != nil && other.From != nil {
		scale := p.Model.Units.Scale(units.Pressure)
		same := p.From.Pressure == other.From.Pressure && p.From.Temperature == other.From.Temperature
		byContent("method.start_from", same, "P = "+p.From.Pressure.Scaled(scale).String(), "P = "+other.From.Pressure.Scaled(scale).String())
	}
	if len(p.Phases) > 0 && len(other.Phases) > 0 {
		same := slices.EqualFunc(p.Phases, other.Phases, func(a, b domain.Configuration) bool { return model.SameStart(&a, &b) })
		byContent("method.phases", same, "one configuration", "a different one")
	}
	return list
}
