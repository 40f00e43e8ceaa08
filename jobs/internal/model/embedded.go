package model

import (
	"fmt"
	"slices"

	"github.com/binodal/binodal/domain/manybody"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/jobs/internal/lammps"
)

// embedded builds an embedded-atom potential.
func (k *Builder) embedded() (Model, error) {
	k.File.Lookup()

	e := k.Source.Element
	atoms, err := manybody.New(e.Interpolate(), k.Source.Shortest, k.kernel)
	if err != nil {
		return Model{}, k.File.Errorf("the potential of %s cannot be used: %w", text.Quote(e.Name), err)
	}
	return Model{
		Model: atoms, Atoms: atoms,
		Summary: fmt.Sprintf("%s (%s)", e.Name, k.Potential.Peek()), Sigma: atoms.Scales().Sigma,
	}, nil
}

// readElement returns the reader of a setfl file.
func readElement(finnisSinclair bool) func(*Builder, string, []byte) error {
	return func(k *Builder, path string, data []byte) error {
		elements, units, err := lammps.ReadSetfl(path, data, finnisSinclair)
		if err != nil {
			return k.File.Errorf("%w", err)
		}
		element, err := choose(&k.Element, elements, func(e lammps.Element) string { return e.Name })
		k.Source.Element, k.Source.Units = &element, units
		return err
	}
}

func sameAtom(a, b *manybody.EmbeddedAtom) bool {
	return a.DensityStep == b.DensityStep && a.Step == b.Step && a.Cutoff == b.Cutoff &&
		slices.Equal(a.Embedding, b.Embedding) && slices.Equal(a.Density, b.Density) && slices.Equal(a.Pair, b.Pair)
}

// DensityWarning ends a sentence about a density that has left its table.
func DensityWarning(atoms *manybody.Model, subject string) string {
	return fmt.Sprintf("%s beyond the table of the embedding energy F, which goes from 0 to %.6g; F is extrapolated there as in LAMMPS, "+
		"so the energy is not one that the file gives", subject, atoms.DensityLimit())
}

// ExcursionWarnings describe the excursion of one configuration.
func ExcursionWarnings(atoms *manybody.Model, e manybody.Excursion) (warnings []string) {
	if e.Density != 0 {
		warnings = append(warnings, DensityWarning(atoms, fmt.Sprintf("the density at an atom, %.6g, lies", e.Density)))
	}
	if e.Collapsed {
		warnings = append(warnings, "the atoms have collapsed: they are far denser, or one is far lower in energy, than in the crystal of this potential")
	}
	if e.TooClose {
		warnings = append(warnings, fmt.Sprintf("atoms are closer than r = %.4g, within which a run holds the tables level; "+
			"the energy is the file's own, and the kernel's is not", atoms.Scales().Shortest))
	}
	return warnings
}
