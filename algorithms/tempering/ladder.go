package tempering

import (
	"cmp"
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/replica"
)

// MaxRungs bounds a ladder, so that reweighting it takes some tens of megabytes.
const MaxRungs = 128

// Rung is a state. Its activity counts only on a path.
type Rung struct {
	Temperature, LnActivity float64 `store:"temperature,ln_activity"`
}

// Ladder says which states to sample.
type Ladder struct {
	Points []Rung `store:"points"` // at least two
	// Place asks for rungs of equal acceptance along the line through the points,
	// and not for the points themselves. There are Size of them or, if that is
	// zero, as many as are needed, up to Limit.
	Place       bool `store:"place"`
	Size, Limit int  `store:"size,limit"`
	// Path says that the activity changes too. Coexistence is then estimated at
	// the Temperatures.
	Path         bool      `store:"path"`
	Temperatures []float64 `store:"temperatures"`
}

const (
	surveys = 4
	// spacing is the distance wanted between rungs. It gives an acceptance of 40%.
	spacing = 1.2
)

func (l *Ladder) firstPlaces() []float64 {
	return floats.Span(make([]float64, cmp.Or(l.Size, min(8, l.Limit))), 0, float64(len(l.Points)-1))
}

// at returns the rungs at some places, where point k has place k. Temperatures
// are spaced by ratio. A path is straight in 1/T and ln z, as coexistence nearly is.
func (l *Ladder) at(places []float64) []Rung {
	rungs := make([]Rung, len(places))
	for i, place := range places {
		k, share := math.Modf(place)
		rungs[i] = l.Points[int(k)]
		if share == 0 {
			continue
		}
		a, b := rungs[i], l.Points[int(k)+1]
		rungs[i] = Rung{Temperature: a.Temperature * math.Pow(b.Temperature/a.Temperature, share)}
		if l.Path {
			rungs[i] = Rung{1 / ((1-share)/a.Temperature + share/b.Temperature), (1-share)*a.LnActivity + share*b.LnActivity}
		}
	}
	return rungs
}

// survey starts again on rungs at equal distances, once these have been sampled
// for long enough to tell. Each survey is twice as long as the last.
func (r *Run) survey(h *replica.Host) error {
	s, sweeps := &r.Sampler, int64(500)
	if r.Ladder.Path {
		sweeps *= 8
	}
	if len(s.Series.Blocks) < block.Enough || s.Counts[0].Trials < sweeps*s.Sweep<<r.Surveys {
		return nil
	}
	reach := make([]float64, len(r.Rungs)) // the distance from the first rung
	for pair := range len(reach) - 1 {
		reach[pair+1] = reach[pair] + r.distance(pair)
	}
	whole := reach[len(reach)-1]
	places := make([]float64, cmp.Or(r.Ladder.Size, int(min(math.Ceil(whole/spacing)+1, float64(r.Ladder.Limit)))))
	for i := 1; i < len(places)-1; i++ {
		wanted := whole * float64(i) / float64(len(places)-1)
		k := sort.SearchFloat64s(reach, wanted)
		places[i] = r.Places[k] - (r.Places[k]-r.Places[k-1])*(reach[k]-wanted)/(reach[k]-reach[k-1])
	}
	places[len(places)-1] = r.Places[len(r.Places)-1]
	r.Places, r.Rungs = places, r.Ladder.at(places)
	r.Surveys++
	if r.Surveys == surveys {
		r.Places = nil
	}
	return r.start(h)
}

// distance is the thermodynamic length d from a rung to the next: Δβ times the
// spread of the energy, if only the temperature changes. For normal fluctuations
// ln of the exchange ratio has the mean −d², and the acceptance is erfc(d/2).
// The acceptance is the better guide, wherever it is large enough to measure.
func (r *Run) distance(pair int) float64 {
	low, high := r.fields(pair), r.fields(pair+1)
	high.LnActivity += r.Internal.At(high.Beta) - r.Internal.At(low.Beta)
	var n, lnRatios, accepted float64
	for _, records := range r.Sampler.Series.Blocks {
		for i := range records[pair].Kept {
			a, b := &records[pair].Kept[i], &records[pair+1].Kept[i]
			lnRatio := low.LnRatio(b, a) + high.LnRatio(a, b)
			n, lnRatios, accepted = n+1, lnRatios+lnRatio, accepted+math.Exp(min(lnRatio, 0))
		}
	}
	const measurable, shortest = 0.05, 0.01
	d := 2 * math.Erfcinv(max(accepted/n, measurable))
	if accepted/n < measurable {
		d = max(d, math.Sqrt(-lnRatios/n))
	}
	return max(d, shortest)
}
