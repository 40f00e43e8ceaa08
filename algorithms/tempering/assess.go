package tempering

import (
	"fmt"
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/algorithms/reweight"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
)

// poorAcceptance is the share of exchanges below which a pair splits the ladder.
const poorAcceptance = 0.01

// patience is the multiple of the round trips that a result needs, after which
// what is still missing is taken never to come.
const patience = 10

// roundTrips is the number in the blocks that are held.
func (r *Run) roundTrips() float64 { return tripsIn(&r.Sampler) }

func tripsIn(s *sampler.Sampler) float64 {
	held := float64(int64(len(s.Series.Blocks)) * s.UnitTrials << s.Series.Level)
	return math.Floor(float64(s.Counts[0].Crossings) * min(1, held/float64(max(s.Counts[0].Trials, 1))))
}

// tripsToMix is about one for each configuration.
func (r *Run) tripsToMix() float64 { return float64(max(10, len(r.Rungs))) }

// tripsNeeded is a few for each block, and for each configuration.
func (r *Run) tripsNeeded() float64 { return float64(max(64, 4*len(r.Rungs))) }

// Assess returns the estimates so far.
func (r *Run) Assess(goal result.Precision) result.Assessment {
	s := r.trusted()
	a, ready := s.Begin()
	if r.Places != nil && a.Verdict != result.Hopeless {
		a = result.Assessment{Stage: "placing the rungs"}
		a.Unfinished("the run stopped while it was placing the rungs, so there are no results")
		return a
	}
	if !s.Producing {
		return a
	}
	if !r.Mixed {
		a.Stage = "mixing"
	}
	trips, stuck := tripsIn(s), false
	if ready && r.judgeExchanges(&a) && r.judgeTrips(&a, trips) {
		stuck = r.estimate(&a, s, goal, trips >= patience*r.tripsNeeded())
		a.Progress = min(a.Progress, trips/r.tripsNeeded())
		s.Judge(&a, s.Pooled(), r.Setup.Crystal)
		for i := range s.Counts {
			sampler.JudgeRoom(&a, &s.Counts[i])
		}
	}
	var warnings []string // each temperature may have the same doubts
	for _, warning := range a.Warnings {
		if !slices.Contains(warnings, warning) {
			warnings = append(warnings, warning)
		}
	}
	a.Warnings = warnings
	if stuck && a.Settled() {
		a.Verdict = result.Hopeless
	}
	if s.Counts[len(r.Rungs)-2].Exchanges.Tried > 0 && s.Counts[0].Exchanges.Tried > 0 {
		a.Tables = append(a.Tables, r.exchanges())
		a.Results = append(a.Results, result.Quantity{
			Name: "round_trips", Meaning: "of configurations, from the first rung to the last and back", Estimate: result.Estimate{Value: trips},
		})
	}
	return a
}

// estimate adds the tables. It reports whether something that was asked for is
// missing, and will be however long the run goes on.
func (r *Run) estimate(a *result.Assessment, s *sampler.Sampler, goal result.Precision, late bool) (stuck bool) {
	var d *reweight.Density
	if r.joins(s) {
		var err error
		if d, err = reweight.Combine(r.source(s)); err != nil {
			d = nil
			if r.Ladder.Path {
				sampler.Withhold(a, late, "the rungs have too few samples in common to be joined, so there are no results: add points to the path")
				return false
			}
		}
	}
	share := math.Inf(1) // of the sampling that is needed whatever the errors say
	if r.Ladder.Path {
		share, stuck = r.coexistence(a, s, d, late)
		if share < leastShare {
			return false
		}
	} else if n := slowest(s); n < sampler.LeastIndependent {
		a.Doubt(fmt.Sprintf("one rung holds only about %.0f independent samples, so the errors may be too small: run longer", n))
		share = n / sampler.LeastIndependent
	}
	// The samples that coexistence rests on are bounded, and so is its precision.
	if ratio, name := goal.Shortfall(&a.Findings); ratio > 1 && slowest(s) > 2*kept(s) {
		a.Warnings = append(a.Warnings, fmt.Sprintf("the error of %s at coexistence is %.2f times its target, and the samples "+
			"kept for reweighting allow little better: the method track has no such limit", name, ratio))
		a.Verdict = result.Hopeless
	}
	states, correlations, unseen := r.states(a, s, d)
	a.Tables = append(a.Tables, states)
	a.Measure(goal)
	s.LeaveOut(a, unseen, goal)
	a.Progress = min(a.Progress, share)
	block.Judge(a, len(s.Series.Blocks), correlations)
	return stuck
}

// judgeExchanges reports whether every pair of rungs exchanges.
func (r *Run) judgeExchanges(a *result.Assessment) bool {
	linked := true
	for pair := range len(r.Rungs) - 1 {
		rate := r.Sampler.Counts[pair].Exchanges
		if rate.Tried < 200 || rate.Fraction() >= poorAcceptance {
			continue
		}
		advice := "add rungs between them, or give only the ends of the ladder"
		if r.Ladder.Place {
			advice = "give more rungs or a shorter ladder; across a first-order transition use the multicanonical method"
		}
		a.Doubt(fmt.Sprintf("the rungs at T = %.6g and %.6g overlap too little, with %d of %d exchanges accepted, so there are no results: %s",
			units.Temperature.Of(r.Rungs[pair].Temperature), units.Temperature.Of(r.Rungs[pair+1].Temperature), rate.Accepted, rate.Tried, advice))
		// Exchanges come in bursts if the phases take turns, so a gap takes long to prove.
		linked = false
		if rate.Tried > 2000 && rate.Fraction() < poorAcceptance/2 || rate.Tried > 20000 {
			a.Verdict = result.Hopeless
		}
	}
	return linked
}

// judgeTrips reports whether there have been enough round trips for any result.
// Without them a rung may still hold the phase in which it began.
func (r *Run) judgeTrips(a *result.Assessment, trips float64) bool {
	const advice = "run longer, or add rungs where the acceptance is low"
	switch {
	case !r.Mixed || trips < r.tripsToMix():
		a.Doubt(fmt.Sprintf("configurations have made only %.0f round trips of the ladder, so the rungs may not be "+
			"in equilibrium and there are no results: %s", trips, advice))
		// A configuration that walks freely takes about 2n exchanges for each round trip of the n on the ladder.
		counts := r.Sampler.Counts[0]
		if tried := counts.Exchanges.Tried; tried > 1e6 || r.Sampler.Overdue() && tried > 200*int64(len(r.Rungs))*(counts.Crossings+1) {
			a.Warnings = append(a.Warnings, fmt.Sprintf("%d exchanges have not mixed the ladder: "+
				"across a first-order transition use the multicanonical method", tried))
			a.Verdict = result.Hopeless
		}
		return false
	case trips < r.tripsNeeded():
		a.Doubt(fmt.Sprintf("configurations have made only %.0f round trips of the ladder, and the errors need %.0f: %s", trips, r.tripsNeeded(), advice))
	}
	return true
}

func (r *Run) exchanges() result.Table {
	pairs, counts := len(r.Rungs)-1, r.Sampler.Counts
	return result.Table{Name: "exchanges", Title: "Exchanges between neighboring rungs", Columns: append(
		append(r.keys(r.Rungs[:pairs], ""), r.keys(r.Rungs[1:], "next_")...),
		result.ExactColumn("attempts", pairs, func(i int) float64 { return float64(counts[i].Exchanges.Tried) }),
		result.ExactColumn("acceptance", pairs, func(i int) float64 { return counts[i].Exchanges.Fraction() }),
	)}
}
