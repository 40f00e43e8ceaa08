package latticeswitch

import (
	"fmt"
	"math"
	"slices"

	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

// Crossing seeks the temperature at which two crystals coexist at a pressure, as
// plain data. Since ∂(βΔG)/∂β = ΔH, each run says where to make the next, which
// is Newton's method. The last is near enough for its step to be the answer.
type Crossing struct {
	Run   *Run `store:"run"`
	Tries int  `store:"tries"`
	// β of the last run that gave a step, and of the last that failed; or 0.
	Held, Lost float64 `store:"held,lost"`
}

const (
	mostTries = 12
	// The errors by which the slope must differ from zero.
	clearToMove, clearToReport = 3, 4
	// leastLatentHeat, in kT for each particle, is a tenth of that between Lennard-Jones fcc and hcp.
	leastLatentHeat = 3e-4
)

// step returns the run's own assessment, and where it puts β. That means
// something only if the slope is clear of zero, by the errors that it returns.
func (c *Crossing) step() (a result.Assessment, beta result.Estimate, clearance float64) {
	all := formulas(c.Run.Specimen.Crystal.Phases, replica.NPT, true) // which leaves out Zwanzig's
	a = c.Run.assess(nil, all.With("beta", -units.Energy, "at which the difference would vanish", func(v reading) float64 {
		return v.Specimen.Setup.Fields.Beta - v.difference(v.lnRatio)/v.enthalpy()
	}))
	beta, slope := a.Result("beta"), a.Result(enthalpy)
	a.Results = slices.DeleteFunc(a.Results, func(q result.Quantity) bool { return q.Name == "beta" || q.Name == byBennett })
	if !beta.Valid() {
		return a, beta, 0
	}
	return a, beta, math.Abs(slope.Value) / slope.Error
}

// curvature is the error of a step in β, if the difference in enthalpy changes by
// twice itself when β does.
func (c *Crossing) curvature(beta float64) float64 {
	from := c.Run.Specimen.Setup.Fields.Beta
	return (beta - from) * (beta - from) / from
}

// Advance makes one epoch, and reports whether the assessment may have changed.
func (c *Crossing) Advance(h *replica.Host, goal result.Precision) (bool, error) {
	fresh, err := c.Run.Advance(h, goal)
	if !fresh || err != nil {
		return false, err
	}
	setup := c.Run.Specimen.Setup
	a, beta, clearance := c.step()
	here := setup.Fields.Beta
	next := min(max(beta.Value, here/2), 2*here)
	switch {
	case a.Verdict == result.Hopeless:
		c.Lost = here
		if c.Held == 0 || math.Abs(math.Log(c.Held/here)) < 0.1 {
			return true, nil
		}
		next = here
	case clearance < clearToMove || a.Verdict != result.Sound || math.Abs(beta.Value-here) < 3*beta.Error || c.curvature(beta.Value) < beta.Error/2:
		return true, nil
	default:
		c.Held = here
	}
	// A step goes at most half of the way to where a crystal was lost.
	if halfway := math.Sqrt(c.Held * c.Lost); c.Lost > 0 && (next-halfway)*(c.Lost-c.Held) > 0 {
		next = halfway
	}
	c.Tries++
	if c.Tries < mostTries {
		setup.Fields.Beta = next
		c.Run, err = New(h, setup, c.Run.Specimen.Crystal, c.Run.Builder, c.Run.Walkers)
	}
	return true, err
}

// Assess returns the temperature of coexistence, and the results of the last run.
func (c *Crossing) Assess(goal result.Precision) result.Assessment {
	sampled := 1 / c.Run.Specimen.Setup.Fields.Beta
	a, beta, clearance := c.step()
	switch {
	case a.Verdict == result.Hopeless:
		a.Abandon(fmt.Sprintf("the search reached T = %.4g, where %s", units.Temperature.Of(sampled), a.Warnings[0]))
	case c.Tries >= mostTries:
		a.Abandon(fmt.Sprintf("the same crystal is still the stable one at T = %.4g, so there is no coexistence to report", units.Temperature.Of(sampled)))
	case len(a.Results) == 0:
	case clearance < clearToReport && a.Verdict == result.Sound && a.Result(enthalpy).Error < leastLatentHeat*sampled/clearToReport:
		a.Abandon(fmt.Sprintf("at T = %.4g the crystals differ in enthalpy by less than %g kT for each particle, "+
			"which is too little to say where they coexist", units.Temperature.Of(sampled), leastLatentHeat))
	case clearance < clearToReport || math.Hypot(beta.Error, c.curvature(beta.Value)) > 0.1*beta.Value:
		a.Results, a.Progress = nil, 0
		a.Doubt("the two crystals cannot yet be told apart well enough to say where they coexist: run longer")
	default:
		t := result.Estimate{Value: 1 / beta.Value, Error: math.Hypot(beta.Error, c.curvature(beta.Value)) / (beta.Value * beta.Value)}
		a.Results = slices.Insert(a.Results, 0,
			result.Declare("temperature", units.Temperature, "of coexistence").Is(t),
			result.Declare("sampled_temperature", units.Temperature, "at which the other results hold").Is(result.Estimate{Value: sampled}))
		unmeasured := a.Progress // which says how mature the run is
		a.Measure(goal)
		a.Await(unmeasured)
	}
	return a
}

// CrossingQuantities lists the results of a [Crossing] that may be given a precision.
func CrossingQuantities(phases []crystal.Structure) []result.Quantity {
	return append(slices.Delete(Quantities(phases, replica.NPT, true), 1, 2), result.Declare("temperature", units.Temperature, ""))
}
