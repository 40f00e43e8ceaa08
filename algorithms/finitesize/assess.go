package finitesize

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/binodal/binodal/algorithms/internal/scaling"
	"github.com/binodal/binodal/algorithms/internal/scheduler"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
)

// Assess returns the limits so far, and the results at each size.
func (s *Series) Assess(goal result.Precision) result.Assessment {
	sizes := s.Turns.Assessments(scheduler.Members(s.Members), s.eased(goal))
	a := s.Turns.Summarize(sizes, len(s.Sizes), s.label)
	found, limits := s.extrapolate(sizes)
	a.Results, a.Tables = found.Results, found.Tables

	if budget := errorBudget(limits); len(budget) > 0 {
		a.Tables = append(a.Tables, result.BudgetTable(budget))
	}
	own := findings(sizes)
	if t := result.Tabulate("sizes", "Results at each size", s.keys(len(sizes)), own); len(t.Columns) > 1 {
		a.Tables = append(a.Tables, t)
	}
	if t := s.fitTable(limits); len(t.Columns[0].Values) > 0 {
		a.Tables = append(a.Tables, t)
	}
	s.addTables(&a.Findings, own)
	a.Warnings = append(a.Warnings, s.warnings(limits, goal)...)

	// What the members make of the goal is a floor. If that has been reached, it is the limits that count.
	if worst, ratio := furthest(limits, goal); ratio > 1 {
		a.Progress = min(a.Progress, 1/(ratio*ratio))
		if a.Verdict == result.Hopeless && !slices.ContainsFunc(worst.members, func(i int) bool { return sizes[i].Verdict == result.Hopeless }) {
			a.Verdict = result.Sound // it can do without the size that failed
		}
	}
	if len(goal) == 0 {
		a.Progress = 0
	}
	unmet := func(l limit) bool { return l.barred(goal) || l.state == "" && !l.fitted() && goal.Has(l.name) }
	if a.Settled() && slices.ContainsFunc(limits, unmet) {
		a.Verdict = result.Hopeless
	}
	return a
}

func (s *Series) keys(sizes int) result.Column {
	c := result.ExactColumn(s.Key, sizes, func(i int) float64 { return s.Sizes[i].Key })
	if s.Key == "box" {
		c.Dimension = units.Length
	}
	return c
}

// warnings has one for each kind of fault, since a fault seldom has one result alone.
func (s *Series) warnings(limits []limit, goal result.Precision) []string {
	const remedy = "add larger sizes, and drop the smallest"
	var list []string
	if s.caveat() != "" {
		list = append(list, s.caveat())
	}
	for _, fault := range []struct {
		has     func(l *limit) bool
		warning string
	}{
		{func(l *limit) bool { return !l.fitted() && len(s.Members) == len(s.Sizes) },
			fmt.Sprintf("there is no limit for %%s: a fit needs results at %d sizes, and only one has them", scaling.LeastSizes)},
		{func(l *limit) bool { return l.fitted() && l.Freedom == 0 && len(s.Members) == len(s.Sizes) },
			"two sizes cannot test the form for %s, so the error assumes that it holds: add a third"},
		{func(l *limit) bool { return l.Poor() && l.form.Power > 0 },
			"the sizes do not follow the form for %s, so the error is scaled by the root of χ² per degree of freedom: " + remedy},
		{func(l *limit) bool { return l.Poor() && l.form.Power == 0 },
			"the two largest sizes still differ in %s, so the error includes that difference: " + remedy},
		{func(l *limit) bool { return l.barred(goal) }, "more sampling at these sizes cannot bring %s to the precision asked for"},
	} {
		var names []string
		for i := range limits {
			if fault.has(&limits[i]) {
				names = append(names, limits[i].title())
			}
		}
		if most := 6; len(names) > most+1 {
			names = append(names[:most], fmt.Sprintf("and %d more", len(names)-most))
		}
		if len(names) > 0 {
			list = append(list, fmt.Sprintf(fault.warning, strings.Join(names, ", ")))
		}
	}
	return list
}

func (s *Series) fitTable(limits []limit) result.Table {
	limits = slices.DeleteFunc(slices.Clone(limits), func(l limit) bool { return !l.fitted() })
	number := func(name string, value func(l *limit) float64) result.Column {
		return result.ExactColumn(name, len(limits), func(row int) float64 { return value(&limits[row]) })
	}
	var titles, forms []string
	slopes := number("b", func(l *limit) float64 { return l.Slope })
	for _, l := range limits {
		titles, forms, slopes.ByRow = append(titles, l.title()), append(forms, l.form.Text), append(slopes.ByRow, l.unit)
	}
	return result.Table{Name: "fits", Title: "Extrapolations, whose limit is a", Columns: []result.Column{
		result.TextColumn("result", titles),
		result.TextColumn("form", forms),
		slopes,
		number("smallest_size", func(l *limit) float64 { return s.Sizes[l.members[l.First]].Key }).Of(s.keys(0).Dimension),
		number("chi_squared", func(l *limit) float64 { return l.ChiSquared }),
		number("degrees_of_freedom", func(l *limit) float64 { return float64(l.Freedom) }),
	}}
}

// errorBudget counts as the size's all that a poor fit adds to an error. Any rule of integration is within that of each size.
func errorBudget(limits []limit) (budget []result.Parts) {
	for _, l := range limits {
		if l.fitted() {
			size := math.Sqrt(max(l.Limit.Error*l.Limit.Error-l.Statistical*l.Statistical, 0))
			budget = append(budget, result.Parts{Quantity: result.Declare(l.title(), l.unit, ""), Sampling: l.Statistical, Size: size})
		}
	}
	return budget
}
