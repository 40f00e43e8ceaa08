package move

import (
	"math"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/replica/internal/chance"
)

// Remove deletes one of the N particles. It needs the share of [Insert].
type Remove struct {
	Share float64 `store:"share"`
}

// Propose implements [Move]. It is an insertion backwards, so the factor
// is N/V, where V may be that of the cavities once the particle has gone.
func (m *Remove) Propose(c *Chain, change *domain.Change) float64 {
	lnFactor := m.Pick(c, change)
	if lnFactor > math.Inf(-1) && c.Traits.Oriented() {
		lnFactor += c.Retrace(change)
	}
	return lnFactor
}

// Pick is Propose without [Chain.Retrace], which may be costly.
func (*Remove) Pick(c *Chain, change *domain.Change) float64 {
	change.Kind = domain.Remove
	if c.Config.Particles == 0 {
		return math.Inf(-1)
	}
	change.Index = c.candidateForRemoval()
	lnFactor := chance.Log(float64(c.Config.Particles))
	if !c.cavities.Aimed() {
		lnFactor -= c.lnVolume
	} else if room := c.cavities.RoomWithout(&c.Config.Positions[change.Index]); room > 0 {
		lnFactor -= chance.Log(room)
	} else {
		return math.Inf(-1)
	}
	if c.Spectrum != nil {
		lnFactor -= c.lnLabelFactor(c.Config.Labels[change.Index])
	}

	return lnFactor
}

// candidateForRemoval returns a particle, each as likely as any other. If one was picked for
// a translation, that will do, and a system may know its energy. The pick is as random as
// ever, since a translation keeps the distribution whichever particle it takes, and an
// insertion fails whichever was picked. It lapses once it is used, or N changes.
func (c *Chain) candidateForRemoval() int {
	i := c.picked
	c.picked = none
	if i == none {
		return c.Random.Below(c.Config.Particles)
	}
	return i
}
