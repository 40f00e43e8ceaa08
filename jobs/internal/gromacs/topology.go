// Package gromacs reads a molecule from a GROMACS topology, as the reference manual of GROMACS 2022 describes those.
// A term that the molecule has and that is not supported is refused. What belongs only to other molecules is not looked at.
package gromacs

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/jobs/internal/forcefield"
)

// sections have the lines under each directive.
type sections map[string][]line

// A topology is a file, sorted into sections.
type topology struct {
	shared    sections
	molecules map[string]sections
}

// Read returns the molecule of some name in a file or, for no name, the only one of its system.
func Read(path, name string) (forcefield.Molecule, error) {
	lines, err := preprocess(path)
	if err != nil {
		return forcefield.Molecule{}, err
	}
	t, err := sortLines(lines)
	if err != nil {
		return forcefield.Molecule{}, err
	}
	if name, err = t.choose(name); err != nil {
		return forcefield.Molecule{}, fmt.Errorf("%s: %w", path, err)
	}
	if len(t.shared["defaults"]) != 1 {
		return forcefield.Molecule{}, fmt.Errorf("%s: expected one line of [ defaults ]; give the .top file that includes the force field", path)
	}
	draft, err := convert(t.shared, t.molecules[name])
	if err != nil {
		return forcefield.Molecule{}, err
	}
	draft.Name = name
	return draft.Molecule()
}

// sortLines leaves aside any text before the first directive, as GROMACS does.
func sortLines(lines []line) (t topology, err error) {
	t = topology{sections{}, map[string]sections{}}
	var directive string
	var molecule sections
	for _, l := range lines {
		name, opens := strings.CutPrefix(strings.Join(l.words, ""), "[")
		switch {
		case opens:
			directive = strings.Replace(text.Fold(strings.TrimSuffix(name, "]")), "dummies", "virtual_sites", 1)
			if directive == "intermolecular_interactions" {
				return t, l.errorf("[ %s ] is not supported", directive)
			}
		case directive == "":
		case directive == "moleculetype":
			molecule = sections{directive: {l}}
			t.molecules[l.words[0]] = molecule
		case strings.HasSuffix(directive, "types") || strings.HasSuffix(directive, "_params") || slices.Contains([]string{"defaults", "system", "molecules"}, directive):
			t.shared[directive] = append(t.shared[directive], l)
		case molecule == nil:
			return t, l.errorf("[ %s ] comes before any [ moleculetype ]", directive)
		default:
			molecule[directive] = append(molecule[directive], l)
		}
	}
	return t, nil
}

// choose returns the name of the type that is wanted, as its definition spells it.
func (t *topology) choose(wanted string) (string, error) {
	var used []string
	for _, l := range t.shared["molecules"] {
		if !slices.Contains(used, l.words[0]) && l.words[len(l.words)-1] != "0" {
			used = append(used, l.words[0])
		}
	}
	all := slices.Sorted(maps.Keys(t.molecules))
	if len(used) == 0 {
		used = all
	}
	switch {
	case len(all) == 0:
		return "", fmt.Errorf("it has no [ moleculetype ]")
	case wanted == "" && len(used) > 1:
		return "", fmt.Errorf("it has the molecules %s; name one after the path, as in system.top#%s", strings.Join(used, ", "), used[0])
	case wanted == "":
		wanted = used[0]
	}
	if t.molecules[wanted] != nil {
		return wanted, nil
	}
	if i := slices.IndexFunc(all, func(name string) bool { return strings.EqualFold(name, wanted) }); i >= 0 {
		return all[i], nil
	}
	return "", fmt.Errorf("it has no [ moleculetype ] %s, but only %s", text.Quote(wanted), strings.Join(all, ", "))
}
