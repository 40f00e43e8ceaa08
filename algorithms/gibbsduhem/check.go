package gibbsduhem

import (
	"fmt"
	"math"
	"strings"

	"github.com/binodal/binodal/algorithms/freezing"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

// Check tests a given origin against the free energies of both phases, before a line starts
// from it. It is plain data.
//
// The origin may be the bulk's, or that of boxes of this size. So it passes if the phases
// balance there by either account or by one between them, to within three errors.
type Check struct {
	Free *freezing.Run `store:"free"` // until the origin has passed
	// Failure, if not empty, says why it will not.
	Failure string `store:"failure"`

	// What it passed by.
	Imbalance freezing.Imbalance `store:"imbalance"`
	Tolerance float64            `store:"tolerance"` // in βG/N
}

const (
	tolerated = 3 // errors
	// leastDoubt, in βG/N, is about how well points of coexistence are published. It bounds
	// the cost of a check at any size.
	leastDoubt = 0.002
)

func newCheck(h *replica.Host, c *Course, walkers int) (*Check, error) {
	fields := domain.Fields{Beta: 1 / c.Origin.Temperature.Value, Pressure: c.Origin.Pressure.Value}
	free, err := freezing.New(h, freezing.System{Phases: c.Phases, Fields: fields}, walkers)
	free.Pinned = true
	return &Check{Free: free}, err
}

// bars reports whether there is a check, which the origin has not passed.
func (c *Check) bars() bool { return c != nil && c.Free != nil }

// advance makes one epoch, and reports whether the assessment may have changed. The run stays at the
// origin for as long as that may pass. Otherwise it goes on to the pressure of coexistence, for the refusal.
func (c *Check) advance(h *replica.Host, o Origin) (bool, error) {
	defer func(every int64) { h.FrameEvery = every }(h.FrameEvery)
	h.FrameEvery = 0 // these walkers are no part of the line
	fresh, err := c.Free.Advance(h, nil)
	if !fresh || err != nil {
		return false, err
	}
	m, known := c.Free.Imbalance(o.Pressure.Value)
	miss, tolerance, precise := weigh(m, o)
	if known && precise && miss <= tolerance {
		*c = Check{Imbalance: m, Tolerance: tolerance}
		return true, nil
	}
	wrong, retreated := known && miss > tolerance, c.Free.Stops[0].Pair.Fields.Pressure != o.Pressure.Value
	c.Free.Pinned = !wrong && !retreated
	switch a := c.Free.Assess(nil); {
	case a.Verdict == result.Hopeless && wrong:
		c.Failure = refusal(o, fmt.Sprintf("βG/N of the phases differ there by %.2g, where %.2g is allowed, and no coexistence was found near it", miss, tolerance))
	case a.Verdict == result.Hopeless:
		c.Failure = "the first point could not be checked, so there is no line: " + strings.Replace(a.Warnings[0], ", so there are no results", "", 1)
	case !c.Free.Pinned && a.Verdict == result.Sound && len(a.Results) > 0 && (!known || precise || miss > 2*tolerance):
		c.Failure = refusal(o, coexistence(&a.Findings))
	}
	return true, nil
}

// weigh returns how far the phases are from a balance by the account that is nearest to one, how far
// they may be, and whether sampling has become the lesser part of that.
func weigh(m freezing.Imbalance, o Origin) (miss, tolerance float64, precise bool) {
	doubt := math.Hypot(max(m.Size, leastDoubt), math.Hypot(m.ByPressure*o.Pressure.Error, m.ByTemperature*o.Temperature.Error))
	miss = max(0, min(m.Finite, m.Partial, m.Bulk), -max(m.Finite, m.Partial, m.Bulk))
	return miss, tolerated * math.Hypot(doubt, m.Sampling), m.Sampling <= doubt
}

func refusal(o Origin, why string) string {
	return fmt.Sprintf("the first point, P = %.6g at T = %.6g, is not one of coexistence, so there is no line: %s", units.Pressure.Of(o.Pressure.Value), units.Temperature.Of(o.Temperature.Value), why)
}

// coexistence says where a line could start.
func coexistence(found *result.Findings) string {
	where := fmt.Sprintf("P = %v with this many particles", found.Result("pressure").Of(units.Pressure))
	if bulk := found.Result("pressure" + freezing.BulkSuffix); bulk.Valid() {
		where = fmt.Sprintf("P = %v in the bulk, and at %s", bulk.Of(units.Pressure), where)
	}
	return "by their free energies the phases of this model coexist at " + where + "; start from there, and give its error as method.pressure_error"
}

// assess is the assessment of a line whose check bars it.
func (c *Check) assess() result.Assessment {
	a := result.Assessment{Stage: "checking the first point"}
	if c.Failure != "" {
		a.Abandon(c.Failure)
	} else {
		a.Unfinished("the run stopped before it had checked the first point, so there is no line")
	}
	return a
}

// report adds what the origin passed by, if it was checked.
func (c *Check) report(a *result.Assessment, o Origin) {
	if c == nil {
		return
	}
	m := &c.Imbalance
	a.Tables = append(a.Tables, result.Table{Name: "first_point", Title: "The check of the first point, in βG/N of the second phase less the first", Columns: []result.Column{
		{Name: "given_pressure", Values: []float64{o.Pressure.Value}, Dimension: units.Pressure},
		result.NewColumn("imbalance", []result.Estimate{{Value: m.Finite, Error: m.Sampling}}),
		result.NewColumn("imbalance"+freezing.BulkSuffix, []result.Estimate{{Value: m.Bulk, Error: math.Hypot(m.Sampling, m.Size)}}),
		{Name: "tolerance", Values: []float64{c.Tolerance}},
	}})
	if margin := c.Tolerance / math.Abs(m.ByPressure); margin > o.Pressure.Value/4 {
		a.Warnings = append(a.Warnings, fmt.Sprintf("the free energies confirm the first point only to within about %.2g in the pressure, "+
			"so the line is no better than the source of that point", units.Pressure.Of(margin)))
	}
}

func (r *Run) describeOrigin() string {
	switch {
	case r.Origin.Established:
		return "An earlier run found that the chemical potentials are equal at the first point. "
	case r.Check == nil:
		return "Nothing checked that the chemical potentials are equal at the first point. "
	}
	return "The free energies of both phases were integrated at the first point, to check that the chemical potentials are equal. "
}
