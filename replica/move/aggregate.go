package move

import (
	"math"

	"github.com/binodal/binodal/domain"
)

// Aggregate is an aggregation-volume-bias move, which brings particles together and parts them. It takes
// one to a uniformly random point: with equal chances in the box, or in a ball about another.
type Aggregate struct {
	Share  float64 `store:"share"`
	Radius float64 `store:"radius"`
}

// Propose implements [Move]. A point has the density q = 1/2V, plus 1/2v
// if it lies in that ball of volume v. So the factor is q(from)/q(to).
func (m *Aggregate) Propose(c *Chain, change *domain.Change) float64 {
	config, n := c.Config, c.Config.Particles
	change.Kind = domain.Translate
	if n < 2 {
		return math.Inf(-1)
	}
	change.Index = c.Random.Below(n)
	c.Random.Scatter(&change.To)
	if c.Traits.Oriented() {
		change.Orientation = domain.RandomOrientation(c.Random)
	}
	center := config.Positions[(change.Index+1+c.Random.Below(n-1))%n]
	if c.Random.Below(2) == 0 {
		change.To = center.Plus(config.Box.Point(c.Random.InBall(m.Radius)))
	}
	density := func(p domain.Point) float64 {
		if domain.Square(config.Box.Separation(p, center)) < m.Radius*m.Radius {
			return 1/config.Volume + 3/(4*math.Pi*m.Radius*m.Radius*m.Radius)
		}
		return 1 / config.Volume
	}
	return math.Log(density(config.Positions[change.Index]) / density(change.To))
}

// AggregationRadius is the [Aggregate.Radius] that suits a model in some state. It is 0 but in a thin
// gas of sticky particles, which would seldom meet and seldom part.
func AggregationRadius(t *domain.Traits, beta, density float64) float64 {
	const sticky, thin = 4, 0.01
	if beta*t.Depth < sticky || density*t.Size*t.Size*t.Size > thin {
		return 0
	}
	return min(2*t.Size, t.MinWidth/2)
}
