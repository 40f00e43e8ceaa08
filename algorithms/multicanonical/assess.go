package multicanonical

import (
	"fmt"
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/coexist"
	"github.com/binodal/binodal/algorithms/internal/flat"
	"github.com/binodal/binodal/algorithms/internal/scaling"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

// A reading is what the data say at one temperature.
type reading struct {
	result.Findings
	correlations []float64
	decided      float64 // the share of the trials made that it takes to tell one phase from two
	cramped      bool    // the range is too short for what was asked
}

// Assess returns the results so far.
func (r *Run) Assess(goal result.Precision) result.Assessment {
	a, ready := r.Sampler.Begin()
	if !ready {
		return a
	}
	found := reading{decided: math.Inf(1)}
	switch {
	case r.Options.Joint:
		r.tabulate(&found, "coexistence", "Coexistence at each temperature", r.readCoexistence)
	case len(r.Options.Temperatures) > 0:
		r.read(&found, r.sampled())
		r.tabulate(&found, "states", "Averages at each temperature", r.readAverages)
	default:
		r.read(&found, r.sampled())
	}
	if r.Sampler.Blocked != [2]bool{} && len(r.Options.Range) > 0 && !found.cramped {
		found.Warnings = append(found.Warnings, "the range falls short of method.range, because the walkers froze or jammed beyond it")
	}
	a.Findings = found.Findings
	if goal.Has("ln_probability") || goal.Has("ln_g") {
		a.Tables = append(a.Tables, r.distributionTables()...)
	}
	a.Measure(goal)
	a.Progress = min(a.Progress, found.decided)
	r.Sampler.Judge(&a, found.correlations)
	if found.cramped && a.Verdict == result.Sound && a.Progress >= 1 {
		a.Verdict = result.Hopeless
	}
	return a
}

// Form says how a result depends on the size of the system.
func (r *Run) Form(name string, s scaling.Size) scaling.Form {
	if r.Options.Variable == replica.Custom {
		return scaling.Form{} // nothing says how it grows
	}
	return scaling.Usual(name, s)
}

// read looks for two phases, and failing that takes the averages that were asked for.
func (r *Run) read(found *reading, at view) {
	if r.Sampler.Spec.Seek {
		r.readCoexistence(found, at)
	}
	if r.Options.Stated && len(found.Results) == 0 {
		r.readAverages(found, at)
	}
}

func (r *Run) readAverages(found *reading, at view) {
	if !r.Sampler.Holds(at.whole.Tilted(0), r.System.Ends) {
		found.refuse(r, fmt.Sprintf("the distribution at T = %.6g and the fields given", units.Temperature.Of(1/at.fields.Beta)))
		return
	}
	v := r.variable()
	spread := at.run(func(p flat.Profile) []float64 {
		return v.averages(p, at.fields, coexist.Phase{Weights: p.Tilted(0).Probabilities()})
	})
	found.Results, found.correlations = result.Name(v.alone, spread.Estimates), spread.Correlations
}

func (r *Run) readCoexistence(found *reading, at view) {
	v, ratio, temperature := r.variable(), r.Sampler.Spec.Ratio, 1/at.fields.Beta
	at = r.balanced(at)
	split, two := at.whole.Split(ratio)
	if !two || split.Barrier < 0.1 {
		split = coexist.Split{Distribution: at.whole.Tilted(at.whole.Widest())}
	}
	// A gas without attraction spreads ever wider, and no range can hold that.
	if !r.Sampler.Holds(split.Distribution, r.System.Ends) && (split.Barrier > 0.5 || r.confined()) {
		if split.Barrier > 0.5 || !r.Options.Stated {
			found.refuse(r, "the search for coexistence")
		}
		return
	}
	var spread block.Spread
	barrier := result.Estimate{Value: split.Barrier, Error: math.NaN()}
	if split.Barrier > 0 {
		spread = at.run(func(p flat.Profile) []float64 {
			if s, two := p.Split(ratio); two {
				return v.coexistence(p, at.fields, s)
			}
			return coexist.Unknown(len(v.coexisting))
		})
		barrier = spread.Estimates[slices.IndexFunc(v.coexisting, func(q result.Quantity) bool { return q.Name == "barrier" })]
	}
	critical := r.criticalBarrier()
	if barrier.Value > critical/2 {
		// Sample until the barrier is clearly on one side of the critical one, or known to 2%.
		found.decided = math.Pow(max(math.Abs(barrier.Value-critical)/4, 0.02*critical)/barrier.Error, 2)
		if math.IsNaN(found.decided) {
			found.decided = 0
		}
	}
	two, found.Warnings = r.twoPhases(temperature, barrier)
	if !two {
		return
	}
	found.Results, found.correlations = result.Name(v.coexisting, spread.Estimates), spread.Correlations
	if r.Options.Variable == replica.Particles && !found.Result("pressure").Valid() {
		found.Warnings = append(found.Warnings, "the pressure is left out, since it needs the range to start at N = 0")
	}
}

// criticalBarrier is the barrier that a periodic system keeps at a critical
// point, whatever its size. The square Ising model has 3.13 ± 0.01 on 24 × 24
// sites at its exact critical temperature. The energy keeps almost none.
func (r *Run) criticalBarrier() float64 {
	switch {
	case r.Options.Variable == replica.Energy:
		return 0.3
	case r.System.Dimensions == 2:
		return 3.1
	}
	return coexist.CriticalBarrier
}

// twoPhases reports whether a barrier shows two phases, with any warning about it.
func (r *Run) twoPhases(temperature float64, barrier result.Estimate) (bool, []string) {
	if r.Options.Variable != replica.Energy {
		return coexist.Subcritical(temperature, barrier, r.criticalBarrier())
	}
	switch {
	case !(barrier.Value-2*barrier.Error > r.criticalBarrier()):
		return false, []string{"there is no first-order transition at this size: the distribution of the energy has no clear second peak at any temperature"}
	case barrier.Value < 1.5:
		return true, []string{fmt.Sprintf("the barrier is only %.2f, so the peaks overlap and the transition "+
			"may even be continuous: compare with a larger system", barrier.Value)}
	}
	return true, nil
}

// confined reports whether something other than the model ended the range.
func (r *Run) confined() bool {
	return len(r.Options.Range) > 0 || r.Sampler.Blocked != [2]bool{} || r.Sampler.Pressed()
}

// refuse says that something needs more of the range than there is, and what to do.
func (found *reading) refuse(r *Run, what string) {
	remedy := "try a state further from freezing"
	switch {
	case r.Sampler.Blocked != [2]bool{}:
		remedy = "the walkers froze or jammed beyond it; " + remedy
	case len(r.Options.Range) > 0:
		remedy = "widen method.range, or leave it out"
	case r.Sampler.Pressed():
		remedy = "a smaller box would not fit the cutoff; use more particles"
	case r.Options.Variable == replica.BoxVolume:
		remedy = "start from a lower state.pressure"
	}
	found.cramped = true
	found.Warnings = append(found.Warnings, fmt.Sprintf("%s reaches an end of the range of the %s, %.6g to %.6g, so it gives no result: %s",
		what, r.variable().noun, r.Sampler.Center(0), r.Sampler.Center(len(r.Sampler.Land.Bins)-1), remedy))
}

// tabulate adds a table with a row for each temperature that has results.
func (r *Run) tabulate(found *reading, name, title string, read func(*reading, view)) {
	t := result.Temperature().Tabulate(name, title, r.Options.Temperatures, func(i int) []result.Quantity {
		row := reading{decided: math.Inf(1)}
		read(&row, r.at(r.Options.Temperatures[i]))
		found.Warnings, found.correlations = append(found.Warnings, row.Warnings...), append(found.correlations, row.correlations...)
		found.decided, found.cramped = min(found.decided, row.decided), found.cramped || row.cramped
		return row.Results
	})
	found.Tables = append(found.Tables, t)
}
