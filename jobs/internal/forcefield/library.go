package forcefield

import (
	"embed"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/binodal/binodal/domain/molecule"
	"github.com/binodal/binodal/internal/text"
)

//go:embed library/*.toml
var files embed.FS

// Library returns the built-in molecules, in order of their files.
func Library() (entries []Molecule) {
	// None of these calls can fail on the embedded files, as a test shows.
	paths, _ := fs.Glob(files, "library/*.toml")
	for _, path := range paths {
		data, _ := files.ReadFile(path)
		m, _ := Parse(path, data)
		entries = append(entries, m)
	}
	return entries
}

// Families describes the molecules that are built from their names.
func Families() []Molecule {
	family := func(name, title, citation string) Molecule {
		return Molecule{Species: molecule.Species{Name: name}, Title: title, Citation: citation}
	}
	return []Molecule{
		family("trappe/ALKANE", "such as dodecane, isobutane, 2,2,4-trimethylpentane or CC(C)CC", alkaneCitation),
		family("trappe/ALCOHOL", "such as ethanol, 2-propanol, octan-1-ol or CCCO", alcoholCitation),
		family("bead-spring/N", "N beads on FENE springs, in reduced units", beadSpringCitation),
		family("tangent-chain/N", "N Lennard-Jones beads that touch, in reduced units", tangentCitation),
	}
}

// draft builds a molecule of some family, or returns nil if the name is of none.
func draft(name string) (*Draft, error) {
	family, member, _ := strings.Cut(text.TrimSpace(name), "/")
	if chain := map[string]func(int) *Draft{"bead_spring": beadSpring, "tangent_chain": tangentChain}[text.Fold(family)]; chain != nil {
		beads, err := strconv.Atoi(member)
		if err != nil || beads < 1 || beads > MaxSites {
			return nil, fmt.Errorf("a chain has from 1 to %d beads, as in %s/10", MaxSites, family)
		}
		return chain(beads), nil
	}
	s, named := parseName(member)
	var err error
	switch smiles := len(member) <= 4*MaxSites && regexp.MustCompile(`^[CO\[]([^a-z]|[cnos]|Cl|Br)*$|^c1`).MatchString(member); {
	case text.Fold(family) != "trappe" || !named && !smiles:
		return nil, nil
	case !named:
		s, err = parseSMILES(member)
	}
	if err != nil {
		return nil, err
	}
	return (&trappe{s}).draft(member)
}

// Find returns the molecule of a name, whatever its letter case and its separators.
func Find(name string) (Molecule, error) {
	plain := func(name string) string { return strings.NewReplacer("/", "", "_", "").Replace(text.Fold(name)) }
	var names []string
	for _, m := range Library() {
		if plain(m.Name) == plain(name) {
			return m, nil
		}
		names = append(names, m.Name)
	}
	switch d, err := draft(name); {
	case err != nil:
		return Molecule{}, fmt.Errorf("%s: %w", text.Quote(name), err)
	case d != nil:
		return d.Molecule()
	}
	likely := append(slices.Clone(names), "trappe/isobutane", "trappe/neopentane", "trappe/isooctane")
	for _, stem := range strings.Fields(stems) {
		likely = append(likely, "trappe/"+stem+"ane", "trappe/"+stem+"anol")
	}
	if nearest, ok := text.Nearest(name, likely); ok {
		return Molecule{}, fmt.Errorf("the library has no molecule %s; did you mean %s?", text.Quote(name), nearest)
	}
	for _, m := range Families() {
		names = append(names, m.Name)
	}
	return Molecule{}, fmt.Errorf("the library has no molecule %s; it has %s, or give the path of a .toml or .top file", text.Quote(name), strings.Join(names, ", "))
}
