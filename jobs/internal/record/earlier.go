package record

import (
	"slices"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/binodal/binodal/algorithms/freezing"
	"github.com/binodal/binodal/algorithms/gibbsduhem"
	"github.com/binodal/binodal/algorithms/multicanonical"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/jobs/internal/keys"
	"github.com/binodal/binodal/jobs/internal/model"
	"github.com/binodal/binodal/jobs/internal/plan"
	"github.com/binodal/binodal/replica"
)

// readOrigin reads the point of coexistence in the run that the job at jobPath names, if any.
func readOrigin(p *plan.Plan, jobPath string) error {
	key := &p.Job.Method.StartFrom
	if !key.Given() || p.Job.Method.Name.Peek() != "gibbs-duhem" {
		return nil
	}
	path := key.Peek()
	earlier, err := Load(model.Beside(jobPath, path))
	if err != nil {
		return key.Errorf("%w", err)
	}
	a := earlier.Active().Assess(earlier.Plan.Goal)
	temperature, pressure := p.Job.State.Temperature.Peek(), p.Job.State.Pressure.Peek()
	var found []gibbsduhem.Origin
	var offered []units.Value
	same := func(given, value float64) bool { return given == 0 || scalar.EqualWithinRel(given, value, 1e-12) }
	for _, point := range append(a.Table("coexistence").Rows(), a.Result) {
		o := earlier.OriginAt(point, p)
		lacks := func(phase string) bool { return !point("density_" + text.Fold(phase)).Valid() }
		if !(o.Temperature.Value > 0 && o.Pressure.Value > 0) || slices.ContainsFunc(p.Job.Method.Phases.Peek(), lacks) {
			continue
		}
		offered = append(offered, units.Temperature.Of(o.Temperature.Value))
		if same(temperature, o.Temperature.Value) && same(pressure, o.Pressure.Value) {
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
	p.From, p.Earlier = &found[0], earlier.Plan
	return nil
}

// OriginAt turns a point of a run into the origin of the line that is planned.
//
// Coexistence at one size is not that at another, so a change of size takes any estimate for the bulk.
// That needs no check, if the run converged and found it directly. Nor does a point of this very
// size, or of an open box that holds half as many particles: that has no terms in (ln N)/N.
func (r Record) OriginAt(point result.Row, p *plan.Plan) gibbsduhem.Origin {
	o, was := gibbsduhem.Origin{Temperature: point("temperature"), Pressure: point("pressure")}, r.Plan
	if !o.Temperature.Valid() && !was.Job.Method.Parameter.Given() {
		o.Temperature = result.Estimate{Value: was.Job.State.Temperature.Peek()}
	}
	if !o.Pressure.Valid() && was.Setup.Ensemble == replica.NPT && was.Job.Method.Phases.Given() && point("temperature").Error > 0 {
		o.Pressure = result.Estimate{Value: was.Job.State.Pressure.Peek()}
	}
	particles, _ := p.RequestedSize()
	suits := was.Bulk || particles == float64(was.Particles())
	switch bulk := point("pressure" + freezing.BulkSuffix); {
	case was.Setup.Ensemble == replica.MuVT:
		suits = 2*was.Setup.Start.Volume*point("density_liquid").Value >= particles
	case bulk.Valid() && (!suits || o.Pressure.Value <= 0):
		o.Pressure, suits = bulk, true
	}
	o.Established = suits && r.Status == result.Converged && was.Job.Method.Name.Peek() != "gibbs-duhem"
	return o
}

// readGuess reads the weights of the run that the job at jobPath names, if any.
func readGuess(k *keys.Method, jobPath string) (*multicanonical.Guess, error) {
	if !k.WeightsFrom.Given() || k.Name.Peek() != "multicanonical" {
		return nil, nil // any other method refuses the key as unused
	}
	path := k.WeightsFrom.Peek()
	earlier, err := Load(model.Beside(jobPath, path))
	switch {
	case err != nil:
		return nil, k.WeightsFrom.Errorf("%w", err)
	case earlier.Method.Multicanonical == nil:
		return nil, k.WeightsFrom.Errorf("%s does not hold a multicanonical run of one size", path)
	}
	guess := earlier.Method.Multicanonical.Guess()
	if guess == nil {
		return nil, k.WeightsFrom.Errorf("the run in %s has no results yet, and so no weights; resume it first", path)
	}
	return guess, nil
}
