package move

import (
	"math"

	"github.com/binodal/binodal/domain"
)

// Hop goes to the rung above or below, on a ladder of fields.
type Hop struct {
	Share float64 `store:"share"`
	Open  bool    `store:"open"` // particles come and go
}

// Propose implements [Move]. The configuration stays, so the factor
// is the ratio of its Boltzmann factors under the two sets of fields.
func (m *Hop) Propose(c *Chain, change *domain.Change) float64 {
	change.Kind, change.Index = domain.Hop, c.Config.Rung+2*c.Random.Below(2)-1
	if change.Index < 0 || change.Index >= len(c.Ladder) {
		return math.Inf(-1)
	}
	change.Next = c.Config.Macrostate
	change.Next.Rung = change.Index
	var zero domain.Macrostate
	to := c.Ladder[change.Index]
	if m.Open {
		to.LnActivity += c.Traits.InternalAt(to.Beta) - c.Traits.InternalAt(c.Fields.Beta)
	}
	return to.LnRatio(&change.Next, &zero) - c.Fields.LnRatio(&change.Next, &zero)
}
