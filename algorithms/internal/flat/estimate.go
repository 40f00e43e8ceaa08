package flat

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/coexist"
	"github.com/binodal/binodal/algorithms/internal/transition"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// Profile is the estimate of ln Π under the sampler's Fields, up to a constant.
// X is the mean of the order parameter in each bin.
type Profile struct {
	coexist.Distribution
	// The means in each bin. A profile from a [Joint] has only the total energy.
	Energy, Particles, Density []float64
	Tally                      *replica.Tally // that it was made from, if not from a [Joint]
}

// Valid reports whether the counts tie the bins together.
func (p Profile) Valid() bool { return len(p.X) > 0 }

// LnRatio is ln of the weight of the bins from one on, over that of those below.
func (p Profile) LnRatio(bin int) float64 {
	return floats.LogSumExp(p.LnP[bin:]) - floats.LogSumExp(p.LnP[:bin])
}

func (s *Sampler) tally(sums []float64) *replica.Tally {
	t := replica.NewTally(0, 0, s.Land.Axis)
	t.Sums = sums
	return &t
}

func (s *Sampler) profile(sums []float64) Profile {
	t := s.tally(sums)
	lnP, linked := transition.Stationary(t)
	if !linked {
		return Profile{}
	}
	_, tilt := s.tilted()
	zeros := func() []float64 { return make([]float64, len(lnP)) }
	p := Profile{coexist.Distribution{X: zeros(), LnP: lnP, Levels: s.Land.levels()}, zeros(), zeros(), zeros(), t}
	for bin := range lnP {
		// Taking a block from the total can leave a rounding error where nothing is.
		p.X[bin] = s.Land.Axis.Center(bin)
		if t.Samples(bin) < 0.5 {
			lnP[bin] = math.Inf(-1)
			continue
		}
		if mean := t.Value(bin); math.Abs(mean-p.X[bin]) > 1e-7*s.Land.Axis.Width {
			p.X[bin] = mean
		}
		lnP[bin] -= s.gauge(bin) + tilt*p.X[bin]
		p.Energy[bin], p.Particles[bin], p.Density[bin] = t.Energy(bin), t.Particles(bin), t.Density(bin)
	}
	return p
}

func (s *Sampler) blocks() [][]float64 {
	sums := make([][]float64, len(s.Series.Blocks))
	for i, b := range s.Series.Blocks {
		sums[i] = b.Sums
	}
	return sums
}

// Profile returns the estimate from all blocks. With an energy bias it is only rough:
// use [Sampler.Joint].
func (s *Sampler) Profile() Profile { return s.profile(block.Sum(s.blocks())) }

// Jackknife gives errors to the values of an estimator. The profile must be valid.
func (s *Sampler) Jackknife(estimator func(Profile) []float64) block.Spread {
	return s.jackknife(estimator(s.Profile()), func(_ int, p Profile) []float64 { return estimator(p) })
}

// jackknife gives errors to some values, from an estimator that takes the profile without each block.
func (s *Sampler) jackknife(values []float64, estimator func(without int, p Profile) []float64) block.Spread {
	total, replicates := block.Sum(s.blocks()), make([][]float64, len(s.Series.Blocks))
	for i, b := range s.Series.Blocks {
		if p := s.profile(block.Without(total, b.Sums)); p.Valid() {
			replicates[i] = estimator(i, p)
		} else {
			replicates[i] = coexist.Unknown(len(values))
		}
	}
	block.Widen(replicates, s.stretches())
	return block.FromReplicates(values, replicates)
}

// stretches is the number of parts of production that each last a round trip of the slowest window, but
// no fewer than a sound run has. That is how long droplets and slabs live. It is 0 if there are none of those.
func (s *Sampler) stretches() int {
	if !s.Spec.Seek {
		return 0
	}
	crossings, _ := s.crossings()
	return int(max(crossings, ampleCrossings) / 2)
}

// Crossings of every window that results need, that sound errors need, and below
// which an error is too rough to stop on without a margin. Droplets, slabs and
// other hidden variables change only as a walker travels, so between two phases only ample ones are sound.
const (
	leastCrossings = 2
	soundCrossings = 10
	ampleCrossings = 16
)

// shortRun is the counted work of a walker, some seconds, within which a fluid must make twice
// the ample crossings. With fewer, a run now and then ends many errors from the truth.
const shortRun = 2e9

// crossings returns the fewest crossings of any window, and that window's walker.
func (s *Sampler) crossings() (int64, *Post) {
	fewest := slices.MinFunc(s.Posts, func(a, b Post) int { return int(a.Counts.Crossings - b.Counts.Crossings) })
	return fewest.Counts.Crossings, &fewest
}

// Begin returns an assessment without results, and whether the data are enough
// for any.
func (s *Sampler) Begin() (result.Assessment, bool) {
	a := result.Assessment{Stage: [...]string{"equilibrating", "finding the range", "learning weights", "sampling", "stopped"}[s.Stage]}
	crossings, _ := s.crossings()
	switch {
	case s.Stage == failed:
		a.Abandon(s.Failure)
	case s.Stage != producing:
		a.Unfinished(fmt.Sprintf("the run stopped while %s, so there are no results", a.Stage))
	case len(s.Series.Blocks) < block.Enough || crossings < leastCrossings || !s.Profile().Valid():
		a.Unfinished("the walkers have not yet crossed their windows and come back, so there are no results")
	default:
		a.Verdict = result.Sound
		return a, true
	}
	return a, false
}

// Judge adds what the sampling says about an assessment whose progress is measured.
func (s *Sampler) Judge(a *result.Assessment, correlations []float64) {
	block.Judge(a, len(s.Series.Blocks), correlations)

	crossings, p := s.crossings()
	a.Progress *= min(1, float64(crossings)/ampleCrossings)
	least := int64(soundCrossings)
	if s.Spec.Seek {
		least = ampleCrossings
	}
	if s.Spec.Seek && s.sluggish() {
		a.Progress = min(a.Progress, max(float64(crossings)/(2*ampleCrossings), p.Counts.Work/shortRun))
	}
	if crossings < least {
		a.Progress = min(a.Progress, float64(crossings)/float64(least))
		a.Doubt(fmt.Sprintf("the window from %.6g to %.6g saw only %d round trips, so the errors may be too small: "+
			"run longer, or start again with more walkers", s.Center(p.Low), s.Center(p.High), crossings/2))
	}
	for i, p := range s.Posts[:len(s.Posts)-1] {
		if rate := p.Counts.Exchanges; rate.Tried > 1000 && rate.Accepted == 0 {
			a.Doubt(fmt.Sprintf("the windows that share %.6g to %.6g never exchanged in %d tries, so a walker may be stuck: "+
				"run longer, or start again with another number of walkers", s.Center(s.Posts[i+1].Low), s.Center(p.High), rate.Tried))
		}
	}
	d := s.Profile().Distribution
	if s.astray(d) {
		a.Unfinished("the pressure that was sampled is too far from that of the results, and has yet to be corrected")
	}
	if _, lacks := s.lacking(d, leastFall); lacks {
		a.Unfinished("the distribution comes close to an end of the range, which has yet to be extended")
	}
}

// Pressed reports whether volume moves ran into the least box that the cutoff allows.
func (s *Sampler) Pressed() bool { return s.Total().TooSmall > 0 }

// Rate is the share of attempts that would pass between a bin and the next, under flat weights.
func (s *Sampler) Rate(bin int) float64 {
	return transition.Rate(s.tally(block.Sum(s.blocks())), bin, bin+1)
}
