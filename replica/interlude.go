package replica

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/domain"
)

// An interlude is a pause in the trials, at a fixed count of them, for the moves that pass a barrier
// which no ordinary move would. Those are not counted, and no step is tuned on them.

// interludeEvery returns the trials between the walker's interludes, or 0 if it has none.
func (w *Walker) interludeEvery() int64 {
	if w.Moves.Aggregation == 0 && !w.permutes() {
		return 0
	}
	return int64(max(len(w.Config.Spins), 64))
}

func (w *Walker) interlude() {
	const aggregations = 16
	if w.permutes() {
		w.permute()
	}
	if w.Moves.Aggregation > 0 && w.Config.Particles > 1 {
		translations := w.Counts.Moves[domain.Translate]
		for range aggregations {
			w.decide(w.aggregate(w.Moves.Aggregation, &w.change))
		}
		w.Counts.Moves[domain.Translate] = translations
	}
}

// permutes reports whether the walker holds spins in a field, and has no window on their magnetization.
func (w *Walker) permutes() bool {
	_, symmetric := w.system.(domain.Symmetric)
	return symmetric && w.Fields.Magnetic != 0 && (w.Window == nil || w.Window.Axis.Variable == Energy || w.Window.Axis.Variable == Rung)
}

// permute lets two values of a spin trade places on all sites, which takes the lattice from one
// ordered phase to another. It is its own reverse, so the factor is one.
func (w *Walker) permute() {
	system, c := w.system.(domain.Symmetric), domain.Change{To: w.Random.point()}
	system.TryPermutation(&c)
	if w.Random.accepts(w.Fields.LnRatio(&c.Next, &w.Config.Macrostate)) {
		system.ApplyPermutation(&c)
	}
}

// AggregationRadius is the [Moves.Aggregation] that suits a model in some state. It is 0 but in a thin
// gas of sticky particles, which would seldom meet and seldom part.
func AggregationRadius(m domain.Model, beta, density float64) float64 {
	const sticky, thin = 4, 0.01
	own := domain.InteractionOf(m)
	if beta*own.Depth < sticky || density*own.Size*own.Size*own.Size > thin {
		return 0
	}
	return min(2*own.Size, m.MinWidth()/2)
}

// aggregate is an aggregation-volume-bias move. It takes one particle to a uniformly random point: with equal
// chances in the box, or in the ball of some radius about another. So a point has the density q = 1/2V, plus 1/2v
// if it lies in that ball of volume v, and the factor is q(from)/q(to).
func (w *Walker) aggregate(radius float64, c *domain.Change) float64 {
	config, n := &w.Config, w.Config.Particles
	c.Kind, c.Index, c.To = domain.Translate, w.Random.below(n), w.Random.point()
	center := config.Positions[(c.Index+1+w.Random.below(n-1))%n]
	if w.Random.below(2) == 0 {
		for k, offset := range config.Box.Point(w.Random.inBall(radius)) {
			c.To[k] = center[k] + offset
		}
	}
	density := func(p domain.Point) float64 {
		d := config.Box.Separation(p, center)
		if floats.Dot(d[:], d[:]) < radius*radius {
			return 1/config.Volume + 3/(4*math.Pi*radius*radius*radius)
		}
		return 1 / config.Volume
	}
	return math.Log(density(config.Positions[c.Index]) / density(c.To))
}

func (r *Random) inBall(radius float64) (v [3]float64) {
	for {
		for k := range v {
			v[k] = radius * (2*r.uniform() - 1)
		}
		if floats.Dot(v[:], v[:]) < radius*radius {
			return v
		}
	}
}
