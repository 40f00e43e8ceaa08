package expanded

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// leaveOut withdraws the estimates that should fluctuate and hardly did, and returns the names of their columns.
func (r *Run) leaveOut(spread *block.Spread) (unseen []string) {
	n, ensemble := len(r.Options.Temperatures), r.Sampler.Setup.Ensemble
	varies := []bool{r.Thermal, r.Thermal, true}
	for column, name := range Names(ensemble) {
		for rung := range n {
			k := column*n + rung
			if k > 0 && (spread.Rare[k] && varies[column] || !spread.Estimates[k].Valid()) {
				spread.Estimates[k], unseen = result.Missing(), append(unseen, name)
			}
		}
	}
	if ensemble == replica.MuVT && !slices.ContainsFunc(spread.Estimates[2*n:], result.Estimate.Valid) { // the box stayed empty
		copy(spread.Estimates[1:n], spread.Estimates[2*n:])
		unseen = slices.Insert(unseen, 0, Names(ensemble)[0])
	}
	return slices.Compact(unseen)
}

// judgeGaps says why some columns have gaps. If the goal needs one, the run goes on for a while.
func (r *Run) judgeGaps(a *result.Assessment, unseen []string, goal result.Precision) {
	if len(unseen) == 0 {
		return
	}
	warning := fmt.Sprintf("some rungs have no %s, since too little happened there to give an error", strings.Join(unseen, ", "))
	patience := sampler.Patience(int64(r.Sampler.Setup.Start.Particles + r.Sampler.Setup.Scatter))
	spent := float64(r.Sampler.Posts[0].Counts.Trials) / float64(patience)
	switch {
	case !slices.ContainsFunc(unseen, goal.Has):
		a.Warnings = append(a.Warnings, warning)
	case spent > 1:
		a.Warnings, a.Verdict = append(a.Warnings, warning+": choose states with more events, or a larger system"), result.Hopeless
	default:
		a.Progress = min(a.Progress, spent)
		a.Doubt(warning + ": run longer")
	}
}

// judgeEnds gives up if the walkers carried one phase into the other's part of the ladder.
func (r *Run) judgeEnds(a *result.Assessment, energies []result.Estimate) {
	const leastGap = 0.05 // of a latent heat
	for _, end := range r.Ends {
		if math.Abs(energies[end.Rung].Value-end.Mean) > max(5*end.Deviation, leastGap) {
			a.Abandon(fmt.Sprintf("at T = %g the walkers stayed in a metastable phase, with the energy %.3g and not %.3g, so there are no results: "+
				"across a first-order transition use the method multicanonical", r.Options.Temperatures[end.Rung], energies[end.Rung].Value, end.Mean))
		}
	}
}
