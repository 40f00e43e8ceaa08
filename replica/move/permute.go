package move

import "github.com/binodal/binodal/domain"

// Permute lets two values of a spin trade places on all sites, which takes a lattice
// from one ordered phase to another.
type Permute struct {
	Share float64 `store:"share"`
}

// Propose implements [Move]. It is its own reverse, so the factor is one.
func (m *Permute) Propose(c *Chain, change *domain.Change) float64 {
	change.Kind = domain.Permute
	c.Random.Scatter(&change.To)
	return 0
}
