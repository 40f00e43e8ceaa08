package forcefield

import (
	"fmt"

	"github.com/binodal/binodal/internal/units"
)

const (
	beadSpringCitation = "Kremer and Grest, J. Chem. Phys. 92, 5057 (1990); the cutoff of Virnau, Müller, MacDowell and Binder, J. Chem. Phys. 121, 2169 (2004)"
	tangentCitation    = "Johnson, Müller and Gubbins, J. Phys. Chem. 98, 6413 (1994)"
)

// beadSpring is a chain of Lennard-Jones beads, of which even neighbors repel, on FENE springs. Its cutoff is twice the distance of least energy.
func beadSpring(beads int) *Draft {
	d := &Draft{Name: "bead-spring", Citation: beadSpringCitation, Cutoff: 2.244924, Truncation: "shift", ExcludedBonds: new(0)}
	return d.chain(beads, Entry{Form: "fene", Length: 1.5, Stiffness: 30})
}

// tangentChain is one whose beads touch, and are freely jointed.
func tangentChain(beads int) *Draft {
	d := &Draft{Name: "tangent-chain", Citation: tangentCitation, Cutoff: 3, Truncation: "tail", ExcludedBonds: new(1)}
	return d.chain(beads, Entry{Length: 1})
}

func (d *Draft) chain(beads int, bond Entry) *Draft {
	d.Name, d.Title, d.Units = fmt.Sprintf("%s/%d", d.Name, beads), fmt.Sprintf("%s of %d beads", d.Name, beads), units.Reduced
	for n := range beads {
		d.Sites = append(d.Sites, Entry{Name: "X", Sigma: 1, Epsilon: 1})
		if bond.Sites = []int{n, n + 1}; n > 0 {
			d.Bonds = append(d.Bonds, bond)
		}
	}
	return d
}
