package jobs

import (
	"math"

	"github.com/binodal/binodal/internal/result"
)

// A history shows how a run converged.
type history []milestone

// A milestone is the assessment after some number of trials.
type milestone struct {
	Trials    int64           `store:"trials"`
	Name      string          `store:"name"` // of the headline, or empty if there was none
	Estimate  result.Estimate `store:"estimate"`
	Shortfall float64         `store:"shortfall"` // the worst ratio of an error to its target, or 0
}

// headline is the result to watch: the first with a target, or else the first
// with an error.
func headline(f *result.Findings, goal result.Precision) (watched result.Quantity) {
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

// add records an assessment. Milestones lie at least 4% apart in trials, so
// even the longest run has only a few hundred.
func (h *history) add(trials int64, f *result.Findings, goal result.Precision) {
	if n := len(*h); n > 0 && trials < (*h)[n-1].Trials+(*h)[n-1].Trials/25 {
		return
	}
	q := headline(f, goal)
	if shortfall, _ := goal.Shortfall(f); q.Name != "" || shortfall > 0 {
		*h = append(*h, milestone{trials, q.Name, q.Estimate, shortfall})
	}
}

// plots draws the fall of the errors, and the headline as it settled, unless
// the final findings withhold it.
func (h history) plots(final *result.Findings) []result.Plot {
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
	if final.Result(last.Name).Valid() {
		plots = append(plots, result.Plot{
			Name: "convergence", Title: "Convergence", XLabel: "trials", YLabel: last.Name, LogX: true,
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
