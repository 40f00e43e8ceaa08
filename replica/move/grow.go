package move

import "github.com/binodal/binodal/domain"

// Grow takes a fractional particle, which is the last, to the rung above or below. Or it
// shifts it by one of several steps, since the room that it has depends on its size.
type Grow struct {
	Share float64 `store:"share"`
	Step  float64 `store:"step"` // that suits a whole particle
}

// Propose implements [Move]. Each is as likely as the way back, so the factor is one.
func (m *Grow) Propose(c *Chain, change *domain.Change) float64 {
	choice := c.Random.Below(8)
	if choice < 4 {
		change.Kind, change.Index = domain.Grow, c.Config.Rung+2*(choice%2)-1
		return 0
	}
	change.Kind, change.Index = domain.Translate, c.Config.Particles-1
	c.shift(change, m.Step*[]float64{0.2, 0.6, 2, 8}[choice%4])
	return 0
}
