package move

import "github.com/binodal/binodal/domain"

// Switch takes a system to its other phase.
type Switch struct {
	Share float64 `store:"share"`
}

// Propose implements [Move]. The map is linear and its own inverse, so the factor is its Jacobian, a
// constant. That is left out here, like any other bias between the phases, for the estimate to put back.
func (*Switch) Propose(_ *Chain, change *domain.Change) float64 {
	change.Kind = domain.Switch
	return 0
}
