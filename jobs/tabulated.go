package jobs

import (
	"fmt"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/manybody"
	"github.com/binodal/binodal/internal/text"
)

// embedded builds an embedded-atom potential.
func (k *modelKeys) embedded(name string, kernel domain.Kernel) (model, error) {
	k.File.Lookup()
	k.Element.Lookup()
	e := k.source.Element
	atoms, err := manybody.New(e.Interpolate(), k.source.Shortest, kernel)
	if err != nil {
		return model{}, k.File.Errorf("the potential of %s cannot be used: %w", text.Quote(e.Name), err)
	}
	return model{
		Model: atoms, substance: atoms, name: name,
		summary: fmt.Sprintf("%s (%s)", e.Name, name), sigma: atoms.Scales().Sigma, cohesive: atoms.Traits().Depth > 0,
	}, nil
}

// checkMethod refuses the methods that would mistake a model or its units.
func (p *planner) checkMethod(name string) error {
	const others = "canonical, integration, lattice-switch and fast-growth"
	switch k := &p.job.Model; {
	case slices.Contains([]string{"canonical", "integration", "lattice-switch", "fast-growth"}, name):
	case manyBody(p.model.name):
		return k.Potential.Errorf("the method %s takes a pair potential, and %s is a many-body one; its methods are %s", name, p.model.name, others)
	case p.model.units.metal:
		return k.Units.Errorf(`the method %s works in reduced units, and only %s take "metal"; with "reduced", `+
			"give k_B·T in the potential's unit of energy, and the pressure in that over a volume", name, others)
	}
	return nil
}
