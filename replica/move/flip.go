package move

import "github.com/binodal/binodal/domain"

// Flip gives one spin one of its other values.
type Flip struct {
	Share float64 `store:"share"`
}

// Propose implements [Move]. Each is as likely as the way back, so the factor is one.
func (m *Flip) Propose(c *Chain, change *domain.Change) float64 {
	bits := c.Random.Uint64()
	change.Kind, change.Index, change.To[0] = domain.Flip, c.Random.Below(c.Config.Particles), uint32(bits)
	return 0
}
