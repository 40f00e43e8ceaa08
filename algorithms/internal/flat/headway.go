package flat

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/transition"
)

// patience is the counted work for which any stage waits for its next step: some minutes. In the survey
// the walkers share it, but no more than a crowd of them, since each needs time to arrive.
const patience, crowd = block.UnitWork * (1 << 19), 16

// evidenceWanted is what the survey needs for each step between bins.
func (s *Sampler) evidenceWanted() float64 { return max(30, 3*float64(s.Spec.Stride)) }

// barred reports whether a step of the survey has run out of patience, or gathers evidence so slowly
// that it plainly will. It asks that only when the walkers have had time to arrive, and the counts
// cover half of the step or more. The way to a gateway opens in rare bursts, which foretell nothing.
func (s *Sampler) barred(low, high int) bool {
	const leastShare, leastSweeps = 1.0 / 128, 2e4
	waited := s.Work * float64(min(len(s.Posts), crowd)) / patience / float64(max(1, s.Spec.Stride/10))
	sweeps := float64(s.Units*s.Posts[0].UnitTrials) / max(s.Spec.Size, float64(s.Setup.Start.Particles+s.Setup.Scatter))
	_, gateway := s.Gateway()
	if gateway || waited > 1 || waited < leastShare || sweeps < leastSweeps || bits.OnesCount64(uint64(s.Epochs)) > 1 {
		return waited > 1
	}
	least, margin := math.Inf(1), s.Land.Axis.Reach-1
	for bin := low + margin; bin < high-margin; bin++ {
		least = min(least, transition.Across(&s.Tally, bin))
	}
	return least < s.evidenceWanted()*waited/4
}

// checkHeadway ends a pass of learning, or production, if a walker takes more than all patience to cross
// its window, and thousands of times longer than its width explains. Errors need tens of crossings.
func (s *Sampler) checkHeadway() {
	const worstDrag = 3000
	limit := patience
	if _, gateway := s.Gateway(); gateway { // a large crystal takes hours to reach it, by modes that no acceptance shows
		limit *= 256
	}
	for _, p := range s.Posts {
		if !p.Placed {
			p.Counts.Trials, p.Counts.Work = s.Units*p.UnitTrials, s.Work
		}
		if p.Counts.Work/p.passages() > limit && s.drag(p) > worstDrag {
			s.fail(fmt.Sprintf("a walker makes no headway between the order parameters %.6g and %.6g, which it crossed %d times in %d trials, "+
				"so there are no results: a barrier that weights cannot level lies there; try a smaller system, a warmer state or a shorter range",
				s.Center(p.Low), s.Center(p.High), p.Counts.Crossings, p.Counts.Trials))
			return
		}
	}
}
