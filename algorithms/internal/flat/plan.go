package flat

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/coexist"
)

// demand returns ln of the trials that each bin deserves.
//
// With n trials in a bin whose mobility is m, the step in ln Π there has a
// variance of about 1/(n·m). The balance of the two phases depends on that step
// with a sensitivity s: one between the peaks, and fading beyond them. For a
// given cost Σ n·work, the variance Σ s²/(n·m) is least when n ∝ s/√(m·work).
func (s *Sampler) demand(split *coexist.Split) []float64 {
	demand := s.Land.smoothed(func(bin int) float64 {
		b := &s.Land.Bins[bin]
		return (b.Drag - math.Log(s.diffusivity(bin)*b.Work)) / 2
	})
	if split == nil || s.Spec.Even {
		return demand
	}
	sensitivity := 0.0
	for bin := range demand {
		sensitivity += split.Low.Weights[bin] - split.High.Weights[bin]
		if !s.Spec.Keep[0] || bin > split.High.Peak {
			demand[bin] += math.Log(max(sensitivity, 0.1))
		}
	}
	return demand
}

// diffusivity is that of a walker whose trials are independent, in bins² per trial.
func (s *Sampler) diffusivity(bin int) float64 {
	m := s.moves(bin)
	return s.Land.Bins[bin].Mobility * s.Land.Axis.Share(&m)
}

// passages counts the crossings, and half of one for the way from inside to the first mark.
func (p *Post) passages() float64 { return float64(p.Counts.Crossings) + 0.5 }

// drag compares the time that a window took to cross with that of free
// diffusion. A cold fluid is many times slower where it has to change from
// a droplet to a slab, which no acceptance rate shows.
func (s *Sampler) drag(p Post) float64 {
	var stay, resistance float64
	for bin := p.Low; bin <= p.High; bin++ {
		if !s.Land.Bins[bin].Seen {
			continue
		}
		share := math.Exp(s.Effort[bin])
		stay += share
		if p.Marks[0] <= bin && bin < p.Marks[1] {
			resistance += 1 / (share * s.diffusivity(bin))
		}
	}
	return float64(p.Counts.Trials) / p.passages() / (stay*resistance/2 + 1)
}

// measureDrag gives each bin the mean drag of the windows that hold it.
func (s *Sampler) measureDrag() {
	drags, windows := make([]float64, len(s.Land.Bins)), make([]float64, len(s.Land.Bins))
	for _, p := range s.Posts {
		floats.AddConst(math.Log(max(s.drag(p), 1)), drags[p.Low:p.High+1])
		floats.AddConst(1, windows[p.Low:p.High+1])
	}
	for bin := range drags {
		s.Land.Bins[bin].Drag = drags[bin] / windows[bin]
	}
}

// narrowest is the least width of a window, in jumps.
const narrowest = 16

// divide gives each walker an equal part of the cost. Each window reaches a fifth
// of a part into its neighbors', so that they can exchange.
func (s *Sampler) divide(demand []float64) {
	n, walkers := len(demand), float64(len(s.Posts))
	cost := make([]float64, n)
	for bin, b := range s.Land.Bins {
		if b.Seen {
			cost[bin] = math.Exp(demand[bin]) * b.Work
		}
	}
	floats.CumSum(cost, cost)
	at := func(parts float64) int {
		bin, _ := slices.BinarySearch(cost, cost[n-1]*parts/walkers)
		return bin
	}
	reach := s.Land.Axis.Reach
	for i := range s.Posts {
		low, high := at(float64(i)-0.2)-reach, at(float64(i)+1.2)+reach
		if s.Spec.Whole {
			low, high = 0, n-1
		}
		extra := max(narrowest*reach-(min(high, n-1)-max(low, 0)), 0)
		low = max(min(low-extra/2, n-1-narrowest*reach), 0)
		high = min(max(high+extra/2, narrowest*reach), n-1)
		if i > 0 { // widening must not change the order
			low, high = max(low, s.Posts[i-1].Low), max(high, s.Posts[i-1].High)
		}
		s.Posts[i].assign(low, high, 0)
	}
}

// apportion shares each bin's demand among the windows that hold it, and gives
// every walker the trials that take the same time. It also marks what must be crossed.
func (s *Sampler) apportion(demand []float64, split *coexist.Split) {
	windows := make([]float64, len(demand))
	for _, p := range s.Posts {
		floats.AddConst(1, windows[p.Low:p.High+1])
	}
	s.Effort = make([]float64, len(demand))
	for bin := range demand {
		s.Effort[bin] = demand[bin] - math.Log(windows[bin])
	}
	for i := range s.Posts {
		p := &s.Posts[i]
		var trials, work float64
		for bin := p.Low; bin <= p.High; bin++ {
			trials += math.Exp(s.Effort[bin])
			work += math.Exp(s.Effort[bin]) * s.Land.Bins[bin].Work
		}
		p.UnitTrials = block.UnitTrials(work / trials)
		low, high := p.Low, p.High
		if split != nil && !s.Spec.Even { // the tails are visited too rarely to wait for
			half := (high - low) / 2
			high = max(min(high, split.High.Peak), low+half)
			if !s.Spec.Keep[0] {
				low = min(max(low, split.Low.Peak), high-half)
			}
		}
		p.Marks[0], p.Marks[1] = s.Land.seen(low, high)
	}
}
