package jobs

import (
	"errors"
	"slices"
	"strings"

	"github.com/binodal/binodal/algorithms/freezing"
	"github.com/binodal/binodal/algorithms/gibbsduhem"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/replica"
)

// origin reads the first point, unless it came from an earlier run.
func (p *planner) origin() (o gibbsduhem.Origin, err error) {
	k := &p.job.State
	if _, ok := p.job.Method.StartFrom.Lookup(); ok {
		k.Temperature.Lookup() // which chose the row
		k.Pressure.Lookup()
		return *p.from, p.checkEarlier()
	}
	const advice = "give a point of coexistence, or take one from another run with method.start_from"
	var noTemperature error
	o.Temperature.Value, noTemperature = k.Temperature.Require(advice)
	o.Pressure.Value, err = k.Pressure.Require(advice)
	o.Pressure.Error = p.job.Method.PressureError.Or(0)
	if err == nil && o.Pressure.Value <= 0 {
		err = k.Pressure.Errorf("must be above 0, since the line is followed in ln P")
	}
	return o, errors.Join(noTemperature, err)
}

// checkEarlier refuses a first point that is of another model.
func (p *planner) checkEarlier() error {
	if p.earlier == nil {
		return nil
	}
	for _, d := range p.earlier.differences(p.job) {
		if strings.HasPrefix(d.Key, "model.") {
			return p.job.Method.StartFrom.Errorf("that run has another model: %s is %s there and %s here", d.Key, d.Old, d.New)
		}
	}
	return nil
}

// readOrigin reads the point of coexistence in the run that the job at jobPath names, if any.
func (p *planner) readOrigin(jobPath string) error {
	key := &p.job.Method.StartFrom
	if !key.Given() || p.job.Method.Name.Peek() != "gibbs-duhem" {
		return nil
	}
	path := key.Peek()
	earlier, err := load(beside(jobPath, path))
	if err != nil {
		return key.Errorf("%w", err)
	}
	a := earlier.active(earlier.plan).Assess(earlier.plan.goal)
	temperature, pressure := p.job.State.Temperature.Peek(), p.job.State.Pressure.Peek()
	var found []gibbsduhem.Origin
	var offered []float64
	for _, point := range points(&a.Findings) {
		o := p.originAt(&point, earlier)
		lacks := func(phase string) bool { return !point.Result("density_" + text.Fold(phase)).Valid() }
		if !(o.Temperature.Value > 0 && o.Pressure.Value > 0) || slices.ContainsFunc(p.job.Method.Phases.Peek(), lacks) {
			continue
		}
		offered = append(offered, o.Temperature.Value)
		if (temperature == 0 || temperature == o.Temperature.Value) && (pressure == 0 || pressure == o.Pressure.Value) {
			found = append(found, o)
		}
	}
	switch {
	case len(offered) == 0:
		return key.Errorf("the run in %s has no point at which these phases coexist, with a pressure above 0", path)
	case len(found) != 1:
		return key.Errorf("the run in %s has points at the temperatures %.6g; choose one by the state.temperature or the state.pressure "+
			"that was given there, and leave out the other", path, offered)
	case a.Verdict == result.Immature:
		return key.Errorf("the errors of the run in %s cannot be trusted yet; resume it first", path)
	}
	p.from, p.earlier = &found[0], earlier.plan.job
	return nil
}

// originAt turns a point of an earlier run into the origin of this one.
//
// Coexistence at one size is not that at another, so a change of size takes any estimate for the bulk.
// That needs no check, if the run converged and found it directly. Nor does a point of this very
// size, or of an open box that holds half as many particles: that has no terms in (ln N)/N.
func (p *planner) originAt(point *result.Findings, earlier record) gibbsduhem.Origin {
	o, was := gibbsduhem.Origin{Temperature: point.Result("temperature"), Pressure: point.Result("pressure")}, earlier.plan
	if !o.Temperature.Valid() && !was.job.Method.Parameter.Given() {
		o.Temperature = result.Estimate{Value: was.job.State.Temperature.Peek()}
	}
	particles, _ := p.requestedSize()
	suits := particles == float64(was.particles())
	switch bulk := point.Result("pressure" + freezing.BulkSuffix); {
	case was.setup.Ensemble == replica.MuVT:
		suits = 2*was.setup.Start.Volume*point.Result("density_liquid").Value >= particles
	case bulk.Valid() && (!suits || o.Pressure.Value <= 0):
		o.Pressure, suits = bulk, true
	}
	o.Established = suits && earlier.Status == result.Converged && was.job.Method.Name.Peek() != "gibbs-duhem"
	return o
}

// points returns the results of a run, and each row of its table of coexistence.
func points(f *result.Findings) []result.Findings {
	list := []result.Findings{{Results: f.Results}}
	for k, c := range f.Table("coexistence").Columns {
		for row, value := range c.Values {
			if k == 0 {
				list = append(list, result.Findings{})
			}
			q := result.Quantity{Name: c.Name, Estimate: result.Estimate{Value: value}}
			if c.Errors != nil {
				q.Estimate = c.At(row)
			}
			list[1+row].Results = append(list[1+row].Results, q)
		}
	}
	return list
}
