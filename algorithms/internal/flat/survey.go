package flat

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/transition"
	"github.com/binodal/binodal/algorithms/internal/weights"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/replica"
	"github.com/binodal/binodal/replica/move"
)

// warm lets a fluid forget its start, under Boltzmann weights, and then begins
// the survey where the first walker stands.
func (s *Sampler) warm(h *replica.Host) error {
	const sweeps, rounds = 20, 20
	type state struct {
		Value     float64
		Particles int
		Moves     move.Mix
	}
	trials := func(i int) int64 { return s.Posts[i].UnitTrials }
	if s.Team.Midway() {
		return s.Team.SamplePart(h, trials)
	}
	states := replica.Pool(h, &s.Team, func(w *replica.Walker) state {
		w.Tune()
		return state{s.Spec.Axis.Value(&w.Config.Macrostate), w.Config.Particles, w.Moves}
	})
	if first := states[0]; s.Setup.Ensemble != replica.Spins && first.Particles > 0 && s.Epochs < rounds {
		s.Epochs++
		for i := range s.Posts {
			s.Posts[i].UnitTrials = sweeps * int64(first.Particles)
		}
		return s.Team.SamplePart(h, trials)
	}
	s.Moves.Translate.Step = states[0].Moves.Translate.Step
	if !s.Moves.Rescale.Fixed {
		s.Moves.Rescale.Step, s.Moves.Rescale.Fixed = states[0].Moves.Rescale.Step, true
	}
	for _, w := range s.Team.Local(h) {
		w.Moves = s.Moves
	}
	for i := range s.Posts {
		s.Posts[i].Value = states[i].Value
	}
	if s.Informed {
		s.proceed()
		return nil
	}
	axis := s.Spec.Axis
	start := axis.Bin(min(max(states[0].Value, s.Spec.Limits[0]), s.Spec.Limits[1]))
	axis.Origin += float64(start) * axis.Width
	s.Land = Landscape{Axis: axis, Bins: []Bin{{Mobility: 1, Work: 50, Step: s.Moves.Translate.Step}}}
	if s.room(1) == 0 {
		s.Side = 0
	}
	s.explore(s.Side)
	return nil
}

// proceed takes the survey a step further, or ends it.
func (s *Sampler) proceed() {
	if side, lacks := s.lacking(s.Land.distribution(), plannedFall); lacks {
		s.explore(side)
		return
	}
	s.Passes = 0
	s.beginPass()
}

// explore adds bins on one side, and sends all walkers there.
func (s *Sampler) explore(side int) {
	n, fresh := len(s.Land.Bins), min(s.Spec.Stride, s.room(side))
	shared := min(2*s.Land.Axis.Reach, n)
	low, high := n-shared, n-1+fresh
	if side == 0 {
		s.Land.span(-fresh, n-1, s.Spec.Stride)
		low, high = 0, fresh+shared-1
	} else {
		s.Land.span(0, high, s.Spec.Stride)
	}
	s.Stage, s.Side, s.Epochs, s.Units, s.Work = surveying, side, 0, 0, 0
	s.Effort = make([]float64, len(s.Land.Bins))
	s.aim(low, high)
}

// aim sends all walkers to the bins from low to high, under the fields that level them.
func (s *Sampler) aim(low, high int) {
	s.Tilt = -s.Land.slope(low, high)
	s.restart(0.2)
	far := 0
	for i := range s.Posts {
		p := &s.Posts[i]
		p.assign(low, high, block.UnitTrials(s.Land.Bins[low].Work))
		far = max(far, p.distance(s.Land.Axis.Bin(p.Value)))
	}
	if len(s.Land.Bins)+far > maxBins {
		s.fail(fmt.Sprintf("the range needs more than the limit of %d bins: use a smaller system, or give a range near the start", maxBins))
	}
}

func (s *Sampler) survey(h *replica.Host) error {
	reports, err := s.epoch(h)
	if err != nil || s.Team.Midway() {
		return err
	}
	low, high := s.Posts[0].Low, s.Posts[0].High
	s.Learned = weights.Fit(weights.Transitions(&s.Tally), s.Evidence)
	switch known := s.surveyed(low, high); {
	case s.frozen() >= 0:
		s.Land.correct(s.Learned, &s.Tally)
		return s.thaw(h)
	case known > high-low && s.settled():
		s.Land.correct(s.Learned, &s.Tally)
		for bin := low; bin <= high && reports[0] != nil; bin++ {
			s.Land.Bins[bin].Step = min(reports[0].Step, s.Spec.LongestStep)
		}
		s.proceed()
	case known <= high-low && s.barred(low, high):
		s.Land.correct(s.Learned, &s.Tally)
		if s.retreat(s.Side, high-low-known) {
			s.proceed()
		}
	case bits.OnesCount64(uint64(s.Epochs)) == 1 && steepest(s.Learned[low:high+1]) > 1.5:
		// Counts in so poor a gauge say little.
		s.Land.correct(s.Learned, &s.Tally)
		s.aim(low, high)
	default:
		s.reweigh(h)
	}
	return nil
}

// surveyed counts the bins of a window, from its inner end, whose steps are
// known well enough to build on. Where jumps are long, the outermost few are
// left to the next window.
func (s *Sampler) surveyed(low, high int) int {
	margin, enough := s.Land.Axis.Reach-1, s.evidenceWanted()
	for known := margin; known < high-low-margin; known++ {
		below := low + known
		if s.Side == 0 {
			below = high - 1 - known
		}
		if transition.Across(&s.Tally, below) < enough {
			return known
		}
	}
	return high - low + 1
}

// settled reports whether the walkers have stayed long enough to form the
// droplets or domains that belong here. Hurried on, they would follow a
// metastable branch. Where particles come and go freely, that takes few sweeps.
func (s *Sampler) settled() bool {
	const sweeps, renewals = 1000, 8
	var trials, particles float64
	for bin := s.Posts[0].Low; bin <= s.Posts[0].High; bin++ {
		if s.Tally.Samples(bin) > 0 {
			trials, particles = trials+s.Tally.Trials(bin), max(particles, s.Tally.Particles(bin))
		}
	}
	walkers, removed := float64(len(s.Posts)), float64(s.Total().Changes[domain.Remove].Accepted)
	return trials > sweeps*particles*walkers || removed > renewals*max(particles, 100)*walkers
}

func steepest(values []float64) float64 {
	steepest := 0.0
	for i := 1; i < len(values); i++ {
		steepest = max(steepest, math.Abs(values[i]-values[i-1]))
	}
	return steepest
}
