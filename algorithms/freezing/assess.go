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
	quantities, estimates, slopes := r.quantities(), combine(s.values, s.parts), s.slopes()
	a.Tables = []result.Table{s.equationsOfState(members, estimates[len(quantities):]), slopes}
	var floors []floor
	for k, q := range quantities {
		floors = append(floors, floor{q.Name, s.fromRules(members, k, true), "the quadrature", "give more method.points"})
	}
	if r.Infinite {
		budget := make([]result.Parts, len(quantities))
		for k, q := range quantities {
			b := result.Parts{Quantity: q, Size: math.Abs(slopes.Columns[k].Values[0]) * s.sizeError(), Cutoff: s.cutoff[k], Steps: s.fromRules(members, k, false)}
			b.Sampling = math.Sqrt(max(estimates[k].Error*estimates[k].Error-b.Cutoff*b.Cutoff-b.Steps*b.Steps, 0))
			budget[k], estimates[k].Error = b, b.Total()
		}
		a.Tables = slices.Insert(a.Tables, 0, result.BudgetTable(budget))
	}
	a.Results = result.Name(quantities, estimates)
	if r.Leap {
		a.Results = append(a.Results, members[1].Results[1:]...)
	}
	bulkPressure := result.Missing()
	if r.Infinite {
		bulkPressure = a.Result("pressure")
	} else if list := r.bulkQuantities(); len(list) > 0 {
		bulk, uncertain := s.bulk()
		a.Results, bulkPressure = append(a.Results, result.Name(list, bulk)...), bulk[0]
		for k, q := range list {
			floors = append(floors, floor{q.Name, uncertain[k], "the size of the system", "use more particles, or leave the size out"})
		}
	}
	if bulkPressure.Value < -3*bulkPressure.Error {
		a.Warnings = append(a.Warnings, fmt.Sprintf("the pressure in the bulk is %v, so this is below the triple point, where both phases would evaporate",
			bulkPressure.Of(units.Pressure)))
	}
	measure(&a, r.eased(goal, &a.Findings), floors, maturity)
	return a
}

// eased is a goal that can be met. A melting pressure passes through zero near a triple point, so a relative
// target on it is also met at a small error in βG/N.
func (s *System) eased(goal result.Precision, f *result.Findings) result.Precision {
	const gibbs = 0.002
	goal = slices.Clone(goal)
	for i, t := range goal {
		slope := f.Table("slopes").Column("slope_pressure").Values
		if t.Name == "pressure" && t.Relative && !s.hasVapor() && len(slope) > 0 {
			goal[i] = result.Target{Name: t.Name, Value: max(t.Allowed(f.Result(t.Name).Value), gibbs*math.Abs(slope[0]))}
		}
	}
	return goal
}

// fromRules is the error in a value that comes from the rules of integration: all of them, or only those that may not grow.
func (s *solution) fromRules(members []result.Assessment, value int, fixed bool) (sum float64) {
	for i, free := range s.Free {
		for k, phase := range free.Phases {
			if !fixed || phase.Fixed || phase.Points == integration.MaxPoints {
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

func (s *solution) equationsOfState(members []result.Assessment, differences []result.Estimate) result.Table {
	rows := make([]result.Findings, len(s.states))
	fields := result.ExactColumn("sampled_"+s.variable().Name, len(rows), func(k int) float64 {
		rows[k].Results = append(slices.Clone(members[s.number(k)].Results), result.Quantity{Name: "free_energy_difference", Estimate: differences[k]})
		return s.value(s.Stops[k].Pair.Fields)
	})
	return result.Tabulate(s.line(), fmt.Sprintf("The equations of state, and β(G of %s − G of %s)/N", s.Phases[1].Name, s.Phases[0].Name), fields.Of(s.variable().Dimension), rows)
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
