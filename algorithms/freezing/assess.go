package freezing

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/binodal/binodal/algorithms/integration"
	"github.com/binodal/binodal/algorithms/internal/scaling"
	"github.com/binodal/binodal/algorithms/phaseswitch"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
)

// Assess returns the point of coexistence so far.
func (r *Run) Assess(goal result.Precision) result.Assessment {
	members, s := r.assessments()
	a := r.Scheduler.Summarize(members, len(members), r.label)
	if r.Failure != "" {
		a.Abandon(r.Failure)
		return a
	}
	maturity := a.Progress
	if s == nil || !s.arrived {
		a.Progress = 0
		if a.Verdict == result.Sound || s != nil {
			a.Unfinished("the run stopped before it reached coexistence, so there are no results")
		}
		return a
	}
	quantities, estimates := r.quantities(), combine(s.values, s.parts)
	a.Results = result.Name(quantities, estimates)
	if r.Leap {
		a.Results = append(a.Results, members[1].Results[1:]...)
	}
	a.Tables = []result.Table{s.isotherm(members, estimates[len(quantities):]), s.slopes()}
	bulk, uncertain := s.bulk()
	a.Results = append(a.Results, result.Name(r.bulkQuantities(), bulk)...)
	if pressure := bulk[0]; pressure.Value < -3*pressure.Error {

		a.Warnings = append(a.Warnings, fmt.Sprintf("the pressure in the bulk is %v, so this is below the triple point, where both phases would evaporate", pressure.Of(units.Pressure)))
	}

	var floors []floor
	for k, q := range r.bulkQuantities() {
		floors = append(floors, floor{q.Name, uncertain[k], "the size of the system", "use more particles"})
	}
	for k, q := range quantities {
		floors = append(floors, floor{q.Name, s.quadrature(members, k), "the quadrature", "give more method.points"})
	}
	measure(&a, goal, floors, maturity)
	return a
}

// quadrature is the error in a value from the rules of integration, if those may not grow.
func (s *solution) quadrature(members []result.Assessment, value int) (sum float64) {
	for i, free := range s.Free {
		for k, phase := range free.Phases {
			if phase.Fixed || phase.Points == integration.MaxPoints {
				sum = math.Hypot(sum, s.parts[1+i][value]/s.errors[i]*members[1+i].Table("errors").Column("quadrature").Values[k])
			}
		}
	}
	return sum
}

// A floor is a part of the error of a result that no sampling removes.
type floor struct {
	name          string
	error         float64
	cause, advice string
}

// measure sets the progress. A result whose floor all but fills its precision is refined only until
// the rest of its error is half of that. If it then falls short, the run can do no more.
func measure(a *result.Assessment, goal result.Precision, floors []floor, maturity float64) {
	attainable := slices.Clone(goal)
	var reasons []string
	for _, f := range floors {
		if ratio := goal.Ratio(f.name, result.Estimate{Value: a.Result(f.name).Value, Error: math.Hypot(f.error, f.error/2)}); ratio > 1 {
			attainable[slices.IndexFunc(goal, func(t result.Target) bool { return t.Name == f.name })].Value *= ratio
			reasons = append(reasons, fmt.Sprintf("%s leaves more error in %s than its precision has room for: %s", f.cause, f.name, f.advice))
		}
	}
	a.Measure(attainable)
	a.Await(maturity)
	if ratio, _ := goal.Shortfall(&a.Findings); ratio > 1 && a.Verdict == result.Sound && a.Settled() {
		a.Verdict, a.Warnings = result.Hopeless, append(a.Warnings, reasons...)
	}
}

func (s *solution) isotherm(members []result.Assessment, differences []result.Estimate) result.Table {
	rows := make([]result.Findings, len(s.states))
	pressures := result.ExactColumn("sampled_pressure", len(rows), func(k int) float64 {
		rows[k].Results = append(slices.Clone(members[s.number(k)].Results), result.Quantity{Name: "free_energy_difference", Estimate: differences[k]})
		return s.Stops[k].Pair.Fields.Pressure
	})
	return result.Tabulate("isotherm", fmt.Sprintf("The equations of state, and β(G of %s − G of %s)/N", s.Phases[1].Name, s.Phases[0].Name), pressures.Of(units.Pressure), rows)
}

// slopes says how each result would follow a rise in βG/N of the second phase.
func (s *solution) slopes() result.Table {
	const nudge = 1e-5
	step := nudge
	if s.Leap {
		step *= s.states[0][0].particles * float64(2*s.solidSide()-1)
	}
	moved := *s
	moved.tied = slices.Clone(s.tied)
	moved.tied[len(s.tied)-1] += step
	values := moved.evaluate()
	t := result.Table{Name: "slopes", Title: "Derivatives of the results in βG/N of the " + s.Phases[1].Name}
	for k, q := range s.quantities() {
		t.Columns = append(t.Columns, result.Column{Name: "slope_" + q.Name, Values: []float64{(values[k] - s.values[k]) / nudge}, Dimension: q.Dimension})
	}
	return t
}

// Form says how the results depend on size.
//
// Against the bulk, βF/N has +ln N/(2N) in a fluid, from Stirling's series for N!,
// and −ln N/(2N) in a crystal, from its center of mass. The width of the distribution
// of volumes adds the same to each. So βG/N of the crystal is too low by (ln N)/N,
// and the fluid's is free of such a term.
func (r *Run) Form(name string, size scaling.Size) scaling.Form {
	switch {
	case name == phaseswitch.Switches || name == meltingTemperature || strings.HasSuffix(name, BulkSuffix):
		return scaling.Form{}
	case r.Bulk:
		return scaling.Usual(name, size)
	}
	return scaling.Form{Text: "a + b/N + c·(ln N)/N, with c known", Power: 3, Known: func(s scaling.Size, f *result.Findings) float64 {
		shift := -math.Log(s.Amount) / s.Amount
		slope := f.Table("slopes").Column("slope_" + name).Values[0]
		if r.solidSide() == 1 {
			return shift * slope
		}
		if name == "ln_activity" { // which is that of the crystal here
			slope--
		}
		return -shift * slope
	}}
}
