package result

import (
	"math"
	"slices"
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

// Shortfall is the worst ratio of an error to its target, and the name that
// has it. What the findings lack does not count: a method says why it is missing.
func (p Precision) Shortfall(f *Findings) (ratio float64, name string) {
	for _, t := range p {
		for _, e := range f.estimates(t.Name) {
			wanted := t.Value
			if t.Relative {
				wanted *= math.Abs(e.Value)
			}
			if e.Valid() && e.Error > 0 && e.Error/wanted > ratio {
				ratio, name = e.Error/wanted, t.Name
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
