package state

import (
	"math"
	"slices"

	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
)

// A history shows how a run converged.
type history []milestone

// A milestone is the assessment after some number of trials.
type milestone struct {
	Trials    int64           `store:"trials"`
	Name      string          `store:"name"`      // of the headline, or empty if there was none
	Estimate  result.Estimate `store:"estimate"`  // in the units of the job
	Shortfall float64         `store:"shortfall"` // the worst ratio of an error to its target, or 0
}

// Headline is the result to watch: the first with a target, or else the first
// with an error.
func Headline(f *result.Findings, goal result.Precision) (watched result.Quantity) {
	for _, q := range f.Results {
		if goal.Has(q.Name) {
			return q
		}
		if watched.Name == "" && q.Error > 0 {
			watched = q
		}
	}
	return watched
}

// Add records an assessment. Milestones lie at least 4% apart in trials, so
// even the longest run has only a few hundred.
func (h *history) Add(trials int64, f *result.Findings, goal result.Precision, u units.System) {
	if n := len(*h); n > 0 && trials < (*h)[n-1].Trials+(*h)[n-1].Trials/25 {
		return
	}
	q := Headline(f, goal)
	if shortfall, _ := goal.Shortfall(f); q.Name != "" || shortfall > 0 {
		*h = append(*h, milestone{trials, q.Name, q.Scaled(u.Scale(q.Dimension)), shortfall})
	}
}

// Plots draws the fall of the errors, and the headline as it settled, unless
// the final findings withhold it.
func (h history) Plots(final *result.Findings) []result.Plot {
	if len(h) < 2 {
		return nil
	}
	last := h[len(h)-1]
	var trials, values, errs, shortfalls []float64
	for _, m := range h {
		if m.Name != last.Name {
			m.Estimate = result.Missing()
		}
		if m.Shortfall == 0 {
			m.Shortfall = math.NaN()
		}
		trials, shortfalls = append(trials, float64(m.Trials)), append(shortfalls, m.Shortfall)
		values, errs = append(values, m.Estimate.Value), append(errs, m.Estimate.Error)
	}

	var plots []result.Plot
	if i := slices.IndexFunc(final.Results, func(q result.Quantity) bool { return q.Name == last.Name }); i >= 0 {
		plots = append(plots, result.Plot{
			Name: "convergence", Title: "Convergence", XLabel: "trials", YLabel: result.Labeled(last.Name, final.Units, final.Results[i].Dimension), LogX: true,
			Caption: "The estimate as the run went on, with one standard error. Each point includes the data of those before it.",
			Series:  []result.Series{{Style: result.Line, X: trials, Y: values, YError: errs}},
		})
	}
	if last.Shortfall > 0 {
		plots = append(plots, result.Plot{
			Name: "precision", Title: "Approach to the precision", XLabel: "trials", YLabel: "error / target", LogX: true, LogY: true,
			Caption: "The largest ratio of an error to its target at the time. At one state it should fall as the inverse root of the trials.",
			Series: []result.Series{
				{Style: result.Dashed, Color: 1, Label: "target", X: []float64{trials[0], trials[len(trials)-1]}, Y: []float64{1, 1}},
				{Style: result.Line, X: trials, Y: shortfalls},
			},
		})
	}
	return plots
}
