package move

import "github.com/binodal/binodal/domain"

// Swap lets two particles trade numbers, and so sites.
type Swap struct {
	Share float64 `store:"share"`
}

// Propose implements [Move]. The same pair undoes it, so the factor is one.
func (m *Swap) Propose(c *Chain, change *domain.Change) float64 {
	n := c.Config.Particles
	change.Kind, change.Index, change.Other = domain.Swap, c.Random.Below(n), c.Random.Below(n)
	return 0
}
