package jobs

import (
	"cmp"
	"slices"
	"strings"

	"github.com/binodal/binodal/domain/manybody"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/jobs/internal/lammps"
)

// A source is what a job takes of a user's potential, from a file or from a function.
// A checkpoint holds it.
type source struct {
	Sections []lammps.Section `store:"sections"`
	HardCore bool             `store:"hard_core"` // a function is infinite within its first distance
	Element  *lammps.Element  `store:"element"`
	Units    string           `store:"units"`    // that the file declares
	Shortest float64          `store:"shortest"` // of an element: see [manybody.New]
}

func tabulated(potential string) bool { return potential == "table" || potential == "custom" }

func manyBody(potential string) bool { return potential == "eam/alloy" || potential == "eam/fs" }

// readSource reads the potential that the job at jobPath names, if it is a user's.
func (k *modelKeys) readSource(jobPath string, function func(r float64) float64) (err error) {
	name := k.Potential.Peek()
	switch {
	case name == "custom":
		k.source, err = k.sample(function)
		return err
	case function != nil:
		return k.Potential.Errorf(`must be "custom", since the program supplies a potential`)
	case !tabulated(name) && !manyBody(name):
		return nil
	}
	path, err := k.File.Require("give the path of the file, as LAMMPS would read it")
	if err != nil {
		return err
	}
	path = lammps.Locate(path, beside(jobPath, path))
	data, err := text.ReadFile(path, lammps.MaxSize)
	if err != nil {
		return k.File.Errorf("%w", err)
	}
	k.source = new(source)
	if manyBody(name) {
		return k.readElement(path, data, name == "eam/fs")
	}
	return k.readSections(path, data)
}

func (k *modelKeys) readElement(path string, data []byte, finnisSinclair bool) error {
	elements, units, err := lammps.ReadSetfl(path, data, finnisSinclair)
	if err != nil {
		return k.File.Errorf("%w", err)
	}
	element, err := choose(&k.Element, elements, func(e lammps.Element) string { return e.Name })
	k.source.Element, k.source.Units = &element, units
	return err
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

// same reports whether two sources give the same energies.
func (s *source) same(other *source) bool {
	a, b := cmp.Or(s.Element, new(lammps.Element)).EmbeddedAtom, cmp.Or(other.Element, new(lammps.Element)).EmbeddedAtom
	return s.HardCore == other.HardCore && sameAtom(&a, &b) && slices.EqualFunc(s.Sections, other.Sections, func(a, b lammps.Section) bool {
		return slices.Equal(a.R, b.R) && slices.Equal(a.Energy, b.Energy)
	})
}

func sameAtom(a, b *manybody.EmbeddedAtom) bool {
	return a.DensityStep == b.DensityStep && a.Step == b.Step && a.Cutoff == b.Cutoff &&
		slices.Equal(a.Embedding, b.Embedding) && slices.Equal(a.Density, b.Density) && slices.Equal(a.Pair, b.Pair)
}

// differences compares two jobs. The name of a potential's file does not count, but its values do.
func (j *job) differences(other *job) []jobfile.Difference {
	list := jobfile.Differences(j, other)
	a, b := j.Model.source, other.Model.source
	if a == nil || b == nil {
		return list
	}
	list = slices.DeleteFunc(list, func(d jobfile.Difference) bool { return d.Key == "model.file" })
	if !a.same(b) {
		list = append(list, jobfile.Difference{Key: "model.potential", Old: "one table of values", New: "a different one"})
	}
	return list
}
