package domain

import "slices"

// Interaction sums up how the particles of a model act on each other. That of an ideal gas is zero.
type Interaction struct {
	Size    float64 `store:"size"`    // of the largest particle
	Depth   float64 `store:"depth"`   // of the deepest attraction, or 0; for embedded atoms, their cohesion
	Thermal bool    `store:"thermal"` // some energies are neither zero nor infinite
}

// InteractionOf returns that of a model.
func InteractionOf(m Model) Interaction {
	switch m := m.(type) {
	case orderedModel:
		return InteractionOf(m.Model)
	case *SpinModel:
		return Interaction{Size: 1, Thermal: true}
	case *PairModel:
		if m.cutoff == 0 {
			return Interaction{}
		}
		return Interaction{m.Sigma(), m.Depth(), !m.Athermal()}
	case *MixtureModel:
		var most Interaction
		for _, pair := range slices.Concat(m.pairs...) {
			own := InteractionOf(pair)
			most = Interaction{max(most.Size, own.Size), max(most.Depth, own.Depth), most.Thermal || own.Thermal}
		}
		if m.sized() {
			most.Size *= m.largest
		}
		return most
	case *EmbeddedModel:
		return Interaction{m.Sigma(), max(m.size.cohesion, 0), true}
	}
	return Interaction{}
}
