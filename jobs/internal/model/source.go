package model

import (
	"cmp"
	"slices"
	"strings"

	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/jobs/internal/lammps"
)

// A Source is what a job takes of a user's potential, from a file or from a function.
// A checkpoint holds it.
type Source struct {
	Sections  []lammps.Section `store:"sections"`
	HardCore  bool             `store:"hard_core"` // a function is infinite within its first distance
	Element   *lammps.Element  `store:"element"`
	Molecules []MoleculeFile   `store:"molecules"` // by species
	Units     string           `store:"units"`     // that the file declares
	Shortest  float64          `store:"shortest"`  // of an element: see [manybody.New]
}

// ReadSource reads the potential that the job at jobPath names, if it is a user's.
func (k *Builder) ReadSource(jobPath string, function func(r float64) float64) (err error) {
	p := k.potential
	switch {
	case p.name == "custom":
		k.Source, err = k.sample(function)
		return err
	case function != nil:
		return k.Potential.Errorf(`must be "custom", since the program supplies a potential`)
	case p.name == molecular:
		return k.readMolecules(jobPath)
	case p.read == nil:
		return nil
	}
	path, err := k.File.Require("give the path of the file, as LAMMPS would read it")
	if err != nil {
		return err
	}
	path = lammps.Locate(path, Beside(jobPath, path))
	data, err := text.ReadFile(path, lammps.MaxSize)
	if err != nil {
		return k.File.Errorf("%w", err)
	}
	k.Source = new(Source)
	return p.read(k, path, data)
}

// choose returns the part of a file that a key names, or else the only one. Letter
// case counts only where it tells two apart.
func choose[T any](key *jobfile.Option[string], parts []T, nameOf func(T) string) (part T, err error) {
	var names, quoted []string
	var alike []T
	wanted, given := key.Lookup()
	for _, p := range parts {
		names, quoted = append(names, nameOf(p)), append(quoted, text.Quote(nameOf(p)))
		if !given || strings.EqualFold(nameOf(p), wanted) {
			alike = append(alike, p)
		}
	}
	switch exact := slices.Index(names, wanted); {
	case exact >= 0:
		return parts[exact], nil
	case len(alike) == 1:
		key.Or(nameOf(alike[0]))
		return alike[0], nil
	case !given:
		return part, key.Errorf("missing; the file has %s, so name one", strings.Join(quoted, ", "))
	}
	return part, key.Errorf("the file has no %s, but only %s", text.Quote(wanted), strings.Join(quoted, ", "))
}

// Same reports whether two sources give the same energies.
func (s *Source) Same(other *Source) bool {
	a, b := cmp.Or(s.Element, new(lammps.Element)).EmbeddedAtom, cmp.Or(other.Element, new(lammps.Element)).EmbeddedAtom
	return s.HardCore == other.HardCore && sameAtom(&a, &b) && s.sameMolecules(other) && slices.EqualFunc(s.Sections, other.Sections, func(a, b lammps.Section) bool {
		return slices.Equal(a.R, b.R) && slices.Equal(a.Energy, b.Energy)
	})
}
