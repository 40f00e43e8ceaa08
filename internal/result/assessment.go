package result

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Target is the standard error wanted for a result, or for each row of the
// table columns of that name.
type Target struct {
	Name     string
	Value    float64
	Relative bool
}

// Precision is a set of targets.
type Precision []Target

// Has reports whether a name has a target.
func (p Precision) Has(name string) bool {
	return slices.ContainsFunc(p, func(t Target) bool { return t.Name == name })
}

// Allowed is the error that the target allows in some value.
func (t Target) Allowed(value float64) float64 {
	if t.Relative {
		return t.Value * math.Abs(value)
	}
	return t.Value
}

// Ratio is that of the error of a result to its target, or 0 if it has none.
func (p Precision) Ratio(name string, e Estimate) (ratio float64) {
	for _, t := range p {
		if t.Name == name && e.Valid() && e.Error > 0 {
			ratio = max(ratio, e.Error/t.Allowed(e.Value))
		}
	}
	return ratio
}

// Shortfall is the worst such ratio, and the name that has it. What the findings lack does not count: a method says
// why it is missing.
func (p Precision) Shortfall(f *Findings) (ratio float64, name string) {
	for _, t := range p {
		for _, e := range f.estimates(t.Name) {
			if own := p.Ratio(t.Name, e); own > ratio {
				ratio, name = own, t.Name
			}
		}
	}
	return ratio, name
}

// Missing names the targets that have no estimate, as a result or in any row of a table.
func (p Precision) Missing(f *Findings) (names []string) {
	for _, t := range p {
		if !slices.ContainsFunc(f.estimates(t.Name), Estimate.Valid) {
			names = append(names, t.Name)
		}
	}
	return names
}

// estimates returns the result of a name or, failing that, its table cells.
func (f *Findings) estimates(name string) []Estimate {
	if e := f.Result(name); e.Valid() {
		return []Estimate{e}
	}
	var cells []Estimate
	for _, table := range f.Tables {
		c := table.Column(name)
		for row := range c.Errors {
			cells = append(cells, c.At(row))
		}
	}
	return cells
}

// Verdict says how far a method's findings can be trusted.
type Verdict int

// The verdicts.
const (
	Immature Verdict = iota // it needs more sampling, whatever its errors say
	Sound                   // its errors can be taken at their word
	Hopeless                // more sampling will not help
)

// Assessment is a method's view of its own state.
type Assessment struct {
	Findings
	Verdict Verdict
	Stage   string
	// Progress is the share of the trials needed for the goal that have been
	// made, as far as can be told: 1 or more when it is met, and 0 if unknown.
	Progress float64
}

// Settled reports whether there is no reason to go on sampling.
func (a *Assessment) Settled() bool {
	return a.Verdict == Hopeless || a.Verdict == Sound && a.Progress >= 1
}

// Doubt adds a warning that more sampling should remove.
func (a *Assessment) Doubt(warning string) {
	a.Warnings = append(a.Warnings, warning)
	if a.Verdict == Sound {
		a.Verdict = Immature
	}
}

// Unfinished is [Assessment.Doubt] for work that is still to come. The run may have been
// interrupted, or have spent its budget.
func (a *Assessment) Unfinished(warning string) {
	a.Doubt(warning + ": resume it, with a larger budget if that ran out")
}

// Abandon withdraws the results, and says why.
func (a *Assessment) Abandon(warning string) {
	a.Findings, a.Verdict = Findings{Warnings: []string{warning}}, Hopeless
}

// Measure sets the progress from the errors, which fall as the root of the trials.
// Having nothing to measure, and no reason for it, is no progress: every estimate
// is lost when leaving out one block of data leaves too little for any.
func (a *Assessment) Measure(goal Precision) {
	if len(a.Results)+len(a.Tables)+len(a.Warnings) == 0 {
		a.Progress = 0
		a.Doubt("part of the data rests on a single block, so there are no errors and no results: run longer")
		return
	}
	ratio, _ := goal.Shortfall(&a.Findings)
	a.Progress = 1 / max(ratio*ratio, 1e-9)
}

// Await holds the progress down to that of something else which the run needs, until that is done.
func (a *Assessment) Await(progress float64) {
	if progress < 1 {
		a.Progress = min(a.Progress, progress)
	}
}

// LeaveOut says why some quantities, if any, are missing. If the goal needs one, the run goes on until its
// patience is spent, and then gives some advice.
func (a *Assessment) LeaveOut(unseen []string, goal Precision, spent float64, why, advice string) {
	switch warning := fmt.Sprintf(why, strings.Join(unseen, ", ")); {
	case len(unseen) == 0:
	case !slices.ContainsFunc(unseen, goal.Has):
		a.Warnings = append(a.Warnings, warning)
	case spent > 1:
		a.Warnings, a.Verdict = append(a.Warnings, warning+": "+advice), Hopeless
	default:
		a.Progress = min(a.Progress, spent)
		a.Doubt(warning + ": run longer")
	}
}
