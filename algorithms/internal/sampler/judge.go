package sampler

import (
	"fmt"
	"math"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/thermo"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// Begin returns an assessment without results, and whether the data are enough
// for any.
func (s *Sampler) Begin() (result.Assessment, bool) {
	if s.Producing && len(s.Series.Blocks) >= block.Enough {
		return result.Assessment{Stage: "sampling", Verdict: result.Sound}, true
	}
	a := result.Assessment{Stage: "equilibrating"}
	if s.Producing {
		a.Stage = "sampling"
	}
	a.Unfinished("the run stopped before it had enough data in equilibrium, so there are no results")
	return a, false
}

// Withhold takes the numbers out of an assessment, for now or for good. Its
// warning replaces the others, which were about those numbers.
func Withhold(a *result.Assessment, forGood bool, warning string) {
	a.Findings, a.Progress = result.Findings{}, 0
	if a.Doubt(warning); forGood {
		a.Abandon(warning)
	}
}

// Total adds up the walkers' counts.
func (s *Sampler) Total() replica.Counts { return s.Subtotal(0, 1) }

// Subtotal is Total over every stride-th walker from the first.
func (s *Sampler) Subtotal(first, stride int) (total replica.Counts) {
	for i := first; i < len(s.Counts); i += stride {
		total.Add(s.Counts[i])
	}
	return total
}

// LeastIndependent is the number of independent samples that a run needs. A
// liquid has slow modes of small amplitude, which shorter runs take for
// constants: with 100 samples, the errors are 30% too small.
const LeastIndependent = 400

// leastRenewals makes each block last some five times as long as the structure of a fluid.
const leastRenewals = 5 * block.Least

// Independent estimates the number of independent samples, as the variance of
// one sample over that of the mean. Hard spheres at fixed volume have no
// fluctuating macrovariable to tell by, so it is at most one in 25 sweeps.
func Independent(blocks [][]float64) float64 {
	total := replica.Sums(block.Sum(blocks))
	least := total[replica.Count] / observationsPerSweep / 25
	for _, o := range [][2]replica.Observable{
		{replica.E, replica.ESquared}, {replica.N, replica.NSquared}, {replica.Enthalpy, replica.EnthalpySquared},
	} {
		mean := block.Jackknife(blocks, func(sums []float64) []float64 { return []float64{replica.Sums(sums).Mean(o[0])} }).Estimates[0]
		if mean.Error > 0 {
			least = min(least, (total.Mean(o[1])-mean.Value*mean.Value)/(mean.Error*mean.Error))
		}
	}
	return least
}

// Demand doubts an assessment whose blocks hold too few independent samples. Many short
// runs cannot stand in for a long one, so beyond a few walkers the demand grows with them.
func (s *Sampler) Demand(a *result.Assessment, blocks [][]float64, least float64) {
	s.demand(a, Independent(blocks), least, "independent samples")
}

func (s *Sampler) demand(a *result.Assessment, n, least float64, what string) {
	const few = 8
	if least *= max(1, float64(len(s.Counts))/few); n < least {
		a.Doubt(fmt.Sprintf("the run holds only about %.0f %s, so the errors may be too small: run longer", n, what))
		a.Progress = min(a.Progress, n/least)
	}
}

// Ordered reports whether audits found a crystal more often than chance explains in a fluid.
func Ordered(audits replica.Rate) bool { return audits.Accepted > max(2, audits.Tried/50) }

// Disordered reports the reverse: that they found none too often for a crystal.
func Disordered(audits replica.Rate) bool {
	return Ordered(replica.Rate{Tried: audits.Tried, Accepted: audits.Tried - audits.Accepted})
}

// Compare looks for walkers that are stuck in different phases, whose pooled
// average would be steady and meaningless. It takes every stride-th from the
// first, and goes by their density, their energy and any other marks.
func (s *Sampler) Compare(a *result.Assessment, first, stride int, marks thermo.Formulas, advice string) {
	averages := thermo.Averages(replica.NVT)
	marks = append(thermo.Formulas{averages[1], averages[0]}, marks...)
	var walkers [][]result.Estimate
	for i := first; i < len(s.Counts); i += stride {
		walkers = append(walkers, block.Jackknife(s.Of(i), func(sums []float64) []float64 { return marks.Values(sums, 0) }).Estimates)
	}
	for k, mark := range marks {
		one := walkers[0][k]
		for _, other := range walkers[1:] {
			distance := math.Abs(one.Value-other[k].Value) / math.Hypot(one.Error, other[k].Error)
			if !(distance > 7) || math.IsInf(distance, 0) {
				continue
			}
			Withhold(a, distance > 100, fmt.Sprintf("walkers disagree on the %s (%v against %v), so there are no results: "+
				"they may be in different phases; %s", mark.Name, one, other[k], advice))
			return
		}
	}
}

// Judge adds what the sampling itself says about an assessment, given the sums of all
// walkers in the blocks that suit an error. The walkers began as a crystal, or not.
func (s *Sampler) Judge(a *result.Assessment, blocks [][]float64, crystal bool) {
	s.judgeDrift(a)
	s.Demand(a, blocks, LeastIndependent)
	total := s.Total()
	if total.TooSmall > 0 {
		a.Warnings = append(a.Warnings, fmt.Sprintf("%.2g%% of the volume moves were refused because the box would have been "+
			"narrower than twice the cutoff, which biases the density downward: use more particles or a shorter cutoff",
			100*float64(total.TooSmall)/float64(total.Moves[domain.Rescale].Tried)))
	}
	order := total.Crystalline
	if crystal && order.Accepted < order.Tried {
		a.Warnings = append(a.Warnings, "the starting crystal melted: the results are not those of a crystal")
	}
	if !crystal {
		s.demand(a, s.renewals(), leastRenewals, "renewals of the fluid's structure")
		s.JudgeArrest(a)
	}
	s.judgeAcceptance(a)
	if flips := total.Moves[domain.Flip]; flips.Tried > 0 && flips.Accepted < 200 {
		warning := fmt.Sprintf("only %d of %d flips were accepted: the averages are those of the ground state, "+
			"and the errors miss its rare excitations", flips.Accepted, flips.Tried)
		if flips.Tried < 1e8 {
			a.Doubt(warning)
		} else {
			a.Warnings = append(a.Warnings, warning)
		}
	}
	if !crystal && Ordered(order) {
		a.Abandon("the fluid crystallized, so there are no results: to study a crystal, start from system.lattice")
	}
}

// JudgeArrest withholds the results of a fluid whose particles do not get anywhere.
func (s *Sampler) JudgeArrest(a *result.Assessment) {
	if sweeps := s.Counts[0].Trials / s.Sweep; s.arrested() {
		Withhold(a, sweeps > 1e7, fmt.Sprintf("the particles have not left their places in %d sweeps, so there are no results: "+
			"the system may be jammed or glassy; run longer, or start a crystal from system.lattice", sweeps))
	}
}

// JudgeMoves is as much of Judge as suits walkers under different fields.
func (s *Sampler) JudgeMoves(a *result.Assessment) {
	s.judgeDrift(a)
	s.judgeAcceptance(a)
}

func (s *Sampler) judgeDrift(a *result.Assessment) {
	if s.drifting() {
		a.Doubt("the averages were still drifting, so the system may not be in equilibrium: run longer")
	}
}

func (s *Sampler) judgeAcceptance(a *result.Assessment) {
	total := s.Total()
	for kind, name := range []string{domain.Translate: "translations", domain.Insert: "insertions", domain.Rescale: "volume moves", domain.Relabel: "changes of identity"} {
		rate := total.Moves[kind]
		if name == "" || rate.Tried == 0 || rate.Accepted >= 200 {
			continue
		}
		Withhold(a, rate.Tried > 1e8 && rate.Accepted < 20, fmt.Sprintf("only %d of %d %s were accepted, too few to trust "+
			"any average: check the state and any step set by hand, or run longer", rate.Accepted, rate.Tried, name))
	}
}
