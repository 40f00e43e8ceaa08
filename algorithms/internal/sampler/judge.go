package sampler

import (
	"fmt"
	"math"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/thermo"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
	"github.com/binodal/binodal/replica/move"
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
	} else if round := block.Least * s.UnitTrials << s.Series.Level; round > Patience(s.Sweep) && s.Series.Level > block.LeastLevel(len(s.Team.Walkers))+5 {
		a.Abandon(fmt.Sprintf("the averages still show a trend after %d sweeps, so there are no results: "+
			"the system may be glassy, jammed or separating into two phases", s.Warming/s.Sweep))
		return a, false
	}
	a.Unfinished("the run stopped before it had enough data in equilibrium, so there are no results")
	return a, false
}

// Patience is how many trials a walker may make with no headway, given those of a sweep. What has not happened
// once in a million sweeps will not happen the hundreds of times that an error needs.
func Patience(sweep int64) int64 { return max(1e6*sweep, 1e8) }

// Overdue reports whether production has gone on so long that what it still lacks is taken never to come.
func (s *Sampler) Overdue() bool { return s.Counts[0].Trials > Patience(s.Sweep) }

// Withhold takes the numbers out of an assessment, for now or for good. Its
// warning replaces the others, which were about those numbers, unless those say why the run ends.
func Withhold(a *result.Assessment, forGood bool, warning string) {
	if a.Verdict == result.Hopeless && len(a.Results)+len(a.Tables) == 0 && !forGood {
		return
	}
	a.Findings, a.Progress = result.Findings{}, 0
	a.Doubt(warning)
	if forGood {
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
	for _, o := range []replica.Observable{replica.E, replica.N, replica.Enthalpy} {
		mean := block.Jackknife(blocks, func(sums []float64) []float64 { return []float64{replica.Sums(sums).Mean(o)} }).Estimates[0]
		if mean.Error > 0 && total.Variance(o) > 0 {
			least = min(least, total.Variance(o)/(mean.Error*mean.Error))
		}
	}
	return least
}

// Demand doubts an assessment whose blocks hold too few independent samples. Many short
// runs cannot stand in for a long one, so beyond a few walkers the demand grows with them.
func (s *Sampler) Demand(a *result.Assessment, blocks [][]float64, least float64) {
	n := Independent(blocks)
	if n < least/20 && s.Overdue() {
		a.Abandon(fmt.Sprintf("%d sweeps hold only about %.0f independent samples, so there are no results: "+
			"the system may be glassy, or passing between two phases", s.Counts[0].Trials/s.Sweep, n))
		return
	}
	s.demand(a, n, least, "independent samples")
}

func (s *Sampler) demand(a *result.Assessment, n, least float64, what string) {
	const few = 8
	least *= max(1, float64(len(s.Counts))/few)
	if n < least {
		a.Doubt(fmt.Sprintf("the run holds only about %.0f %s, so the errors may be too small: run longer", n, what))
		a.Progress = min(a.Progress, n/least)
	}
}

// Ordered reports whether audits found a crystal more often than chance explains in a fluid.
func Ordered(audits move.Rate) bool { return audits.Accepted > max(2, audits.Tried/50) }

// Disordered reports the reverse: that they found none too often for a crystal.
func Disordered(audits move.Rate) bool {
	return Ordered(move.Rate{Tried: audits.Tried, Accepted: audits.Tried - audits.Accepted})
}

// Compare looks for walkers that are stuck in different phases, whose pooled
// average would be steady and meaningless. It takes every stride-th from the
// first, and goes by their density, their energy and any other marks.
func (s *Sampler) Compare(a *result.Assessment, first, stride int, marks thermo.Formulas, advice string) {
	averages := thermo.Averages(replica.NVT)
	marks = append(thermo.Formulas{averages[1], averages[0]}, marks...)
	var walkers [][]result.Estimate
	for i := first; i < len(s.Counts); i += stride {
		walkers = append(walkers, thermo.Jackknife(marks, s.Of(i), 0).Estimates)
	}
	for k, mark := range marks {
		one := walkers[0][k]
		for _, other := range walkers[1:] {
			distance := math.Abs(one.Value-other[k].Value) / math.Hypot(one.Error, other[k].Error)
			if !(distance > 7) || math.IsInf(distance, 0) {
				continue
			}
			Withhold(a, distance > 100 || s.Overdue(), fmt.Sprintf("walkers disagree on the %s (%v against %v), so there are no results: "+
				"they may be in different phases; %s", mark.Name, one.Of(mark.Dimension), other[k].Of(mark.Dimension), advice))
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
	order := total.Crystalline
	if crystal && order.Accepted < order.Tried {
		a.Warnings = append(a.Warnings, "the starting crystal melted: the results are not those of a crystal")
	}
	if !crystal {
		s.demand(a, s.renewals(), leastRenewals, "renewals of the fluid's structure")
		s.JudgeArrest(a)
	}
	warnOfRoom(a, &total)
	s.judgeAcceptance(a)
	JudgeRoom(a, &total)
	switch {
	case !crystal && Ordered(order):
		a.Abandon("the fluid crystallized, so there are no results: " + crystalAdvice)
	case crystal && Disordered(order) && s.Steps[0].Rescale.Anisotropic:
		a.Abandon("the starting crystal melted, and nothing holds the shape of a fluid's box, so there are no results: to study the fluid, start from one")
	}
}

const crystalAdvice = "to study a crystal, start from system.lattice or, for a mixture, system.configuration"

// JudgeRoom withholds the results if they are shifted by the least box that the cutoff allows.
func JudgeRoom(a *result.Assessment, c *replica.Counts) {
	const certain = 100 // more than one excursion makes
	if c.Hemmed() {
		Withhold(a, c.AtLimit > certain, "the box keeps shrinking to twice the cutoff, and that limit would shift the averages, "+
			"so there are no results: use more particles or a shorter cutoff")
	}
}

// warnOfRoom tells of volume moves that the cutoff forbade, though they left no mark.
func warnOfRoom(a *result.Assessment, c *replica.Counts) {
	if c.TooSmall > 0 && !c.Hemmed() {
		a.Warnings = append(a.Warnings, fmt.Sprintf("%.2g%% of the volume moves were refused because the box would have been narrower "+
			"than twice the cutoff: a denser state needs more particles or a shorter cutoff", 100*float64(c.TooSmall)/float64(c.Changes[domain.Rescale].Tried)))
	}
}

// JudgeArrest withholds the results of a fluid whose particles do not get anywhere.
func (s *Sampler) JudgeArrest(a *result.Assessment) {
	if s.arrested() {
		Withhold(a, s.Overdue(), fmt.Sprintf("the particles have not left their places in %d sweeps, so there are no results: "+
			"the system may be jammed or glassy; %s", s.Counts[0].Trials/s.Sweep, crystalAdvice))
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

// judgeAcceptance wants every kind of move to have succeeded often. It gives up on one whose
// acceptance is clearly below the least that is of any use.
func (s *Sampler) judgeAcceptance(a *result.Assessment) {
	total, room := s.Total(), "the fluid is too dense or too cold for them"
	if replica.Sums(block.Sum(s.Pooled())).Mean(replica.N) < 1 {
		room = "the box is all but empty; raise the activity, or make the box larger"
	}
	for _, move := range []struct {
		kind         domain.ChangeKind
		least        float64
		name, advice string
	}{
		{domain.Translate, 2e-6, "translations", "the system is jammed, or moves.max_step is too long"},
		{domain.Insert, 2e-6, "insertions", room},
		{domain.Rescale, 1e-3, "volume moves", "the system is jammed, or moves.max_volume_step is too long"},
		{domain.Relabel, 2e-6, "changes of identity", "the activities or the sizes differ too much"},
		{domain.Flip, 2e-6, "flips", "the lattice stays in its ground state; the method multicanonical reaches its excitations"},
	} {
		rate := total.Changes[move.kind]
		if rate.Tried == 0 || rate.Accepted >= 200 {
			continue
		}
		Withhold(a, float64(rate.Accepted+10) < move.least*float64(rate.Tried),
			fmt.Sprintf("only %d of %d %s were accepted, too few to trust any average, so there are no results: %s",
				rate.Accepted, rate.Tried, move.name, move.advice))
	}
}
