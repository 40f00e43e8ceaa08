package move

import (
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/replica/internal/chance"
)

// Insert adds a particle at a uniformly random point.
type Insert struct {
	Share float64 `store:"share"`

	// Cavity, if positive, aims at places about that far from every particle.
	// That of a walker holds throughout its window.
	Cavity float64 `store:"cavity"`

	// Wanted, if positive, is the share of all trials that should be exchanges which succeed.
	Wanted float64 `store:"wanted"`
}

// Propose implements [Move]. The reverse move picks one of the N+1 particles, so the
// factor is V/(N+1). If it is aimed, V is the volume of the cavities.
func (*Insert) Propose(c *Chain, change *domain.Change) float64 {
	change.Kind = domain.Insert
	lnVolume := c.lnVolume
	switch {
	case !c.cavities.Aimed():
		c.Random.Scatter(&change.To)
	case c.cavities.Room() == 0:
		return math.Inf(-1)
	default:
		c.cavities.Draw(&change.To, c.Random)
		lnVolume = chance.Log(c.cavities.Room())
	}
	lnFactor := lnVolume - chance.Log(float64(c.Config.Particles+1))
	if c.Spectrum != nil {
		change.Label = c.Spectrum.draw(c.Random)
		lnFactor += c.lnLabelFactor(change.Label)
	}
	if c.Traits.Oriented() {
		lnFactor += c.Orient(change)
	}
	return lnFactor
}

// lnLabelFactor is ln of what a label adds to the factor of an insertion: its
// activity, over the probability with which it was drawn.
func (c *Chain) lnLabelFactor(label float32) float64 {
	return c.Spectrum.lnActivity(label) + c.lnLabels
}

// Ceiling is the [domain.Change.Ceiling] at which an insertion has a ratio below exp(−80) before weights.
// One that is aimed seldom costs so much, so it is not worth a look.
func (c *Chain) Ceiling() float64 {
	if c.cavities.Aimed() {
		return 0
	}
	lnActivity := c.Fields.LnActivity
	if c.Spectrum != nil {
		lnActivity += slices.Max(c.Spectrum.LnActivities) + c.lnLabels
	}
	return (80 + max(0, lnActivity+c.lnVolume)) / c.Fields.Beta
}

// CavityRadius returns a good [Insert.Cavity] for a substance at a temperature, or 0.
// It is well inside the distance at which two particles repel by 4 kT. An eighth less costs
// a Lennard-Jones fluid a third more variance. A sixth more costs it half as much again, since
// many particles then cover each other and cannot leave.
func CavityRadius(s domain.Substance, beta float64) float64 {
	const steps = 200
	if s.Traits().Flexible() { // whose centroid says little of the room that it takes
		return 0
	}
	for k := float64(steps); k > 0; k-- {
		if r := s.Traits().MinWidth / 2 * k / steps; beta*s.PairEnergy(r) > 4 {
			return 0.87 * r
		}
	}
	return 0
}
