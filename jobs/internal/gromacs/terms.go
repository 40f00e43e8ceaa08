package gromacs

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	bonded "github.com/binodal/binodal/domain/topology"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/jobs/internal/forcefield"
)

type entry = forcefield.Entry

// A converter writes one molecule as a draft, in kJ/mol and Å, and keeps the first fault.
type converter struct {
	forcefield.Draft
	shared sections
	fault  error

	rule                int // of combination
	generates           bool
	dispersion, coulomb float64 // the shares of a 1–4 term

	atoms    []atom
	chemical []bonded.Bond // along which exclusions are counted
	excluded []bonded.Set
}

func (c *converter) fail(err error) { c.fault = cmp.Or(c.fault, err) }

// numbers reads the first so many of some words. Any more are of a second state, which is not sampled.
func (c *converter) numbers(l *line, words []string, count int) []float64 {
	values := make([]float64, count)
	if len(words) < count {
		c.fail(l.errorf("expected %d parameters, found %d", count, len(words)))
		return values
	}
	for i := range values {
		var err error
		if values[i], err = text.ParseFloat(words[i]); err != nil {
			c.fail(l.errorf("expected a number, found %s; is a #define missing?", text.Quote(words[i])))
		}
	}
	return values
}

func (c *converter) integer(l *line, word string) int {
	n, err := text.ParseInt(word)
	if err != nil {
		c.fail(l.errorf("expected a whole number, found %s", text.Quote(word)))
	}
	return int(n)
}

func convert(shared, molecule sections) (*forcefield.Draft, error) {
	c, defaults := &converter{shared: shared}, &shared["defaults"][0]
	words := slices.Concat(defaults.words, []string{"", "no", "1", "1"}[min(len(defaults.words)-1, 4):])
	shares := c.numbers(defaults, words[3:], 2)
	c.rule, c.generates, c.dispersion, c.coulomb = c.integer(defaults, words[1]), strings.HasPrefix(text.Fold(words[2]), "y"), shares[0], shares[1]
	if c.Mixing = map[int]string{1: "geometric", 2: "lorentz-berthelot", 3: "geometric"}[c.rule]; words[0] != "1" || c.Mixing == "" {
		c.fail(defaults.errorf("only Lennard-Jones terms, with nbfunc = 1 and a comb-rule from 1 to 3, are supported"))
	}
	head := &molecule["moleculetype"][0]
	if n := len(molecule["atoms"]); n == 0 || n > forcefield.MaxSites || len(head.words) < 2 {
		return nil, head.errorf("expected a name and nrexcl, and then from 1 to %d atoms; it has %d", forcefield.MaxSites, n)
	}
	for _, l := range molecule["atoms"] {
		c.addAtom(&l)
	}
	if c.fault != nil {
		return nil, c.fault
	}
	c.addExceptions()
	readers := map[string]func(*line){
		"moleculetype": func(*line) {}, "atoms": func(*line) {}, "bonds": c.addBond, "constraints": c.addConstraint, "settles": c.addSettle, "angles": c.addAngle,
		"dihedrals": c.addDihedral, "pairs": c.addPair, "exclusions": c.addExclusions, "virtual_sites2": c.addVirtual2, "virtual_sites3": c.addVirtual3,
	}
	for _, directive := range slices.Sorted(maps.Keys(molecule)) {
		if readers[directive] == nil {
			return nil, cmp.Or(c.fault, molecule[directive][0].errorf("[ %s ] is not supported", directive))
		}
		for _, l := range molecule[directive] {
			readers[directive](&l)
		}
	}
	c.exclude(c.integer(head, head.words[1]))
	if len(c.Bonds) == 0 && len(c.atoms) > 1 {
		c.fail(head.errorf("no bonds or constraints join its atoms"))
	}
	return &c.Draft, c.fault
}

// exclude lists every pair that does not act, since GROMACS counts along other bonds than a file of ours does.
func (c *converter) exclude(bonds int) {
	c.ExcludedBonds = new(0)
	for i, row := range bonded.Apart(len(c.atoms), c.chemical) {
		for j, apart := range row[:i] {
			if apart <= min(bonds, bonded.MaxSites-1) || slices.Contains(c.excluded, bonded.SetOf(i, j)) {
				c.Exclusions = append(c.Exclusions, entry{Sites: []int{j + 1, i + 1}})
			}
		}
	}
}

// A term is a line that lists some atoms, a function and perhaps its parameters.
type term struct {
	*line
	sites    []int // from 1
	function int
	given    []string
}

func (c *converter) term(l *line, atoms int) term {
	t := term{line: l, sites: slices.Repeat([]int{1}, atoms), function: 1, given: l.words[min(atoms+1, len(l.words)):]}
	for i := range t.sites {
		if i < len(l.words) {
			t.sites[i] = c.integer(l, l.words[i])
		}
		if n := t.sites[i]; i >= len(l.words) || n < 1 || n > len(c.atoms) || slices.Index(t.sites, n) < i {
			c.fail(l.errorf("expected %d different atoms, from 1 to %d", atoms, len(c.atoms)))
			t.sites[i] = 1
		}
	}
	if len(l.words) > atoms {
		t.function = c.integer(l, l.words[atoms])
	}
	return t
}

func (c *converter) refuse(t term, directive string) {
	c.fail(t.errorf("function %d of [ %s ] is not supported", t.function, directive))
}

func (t term) bond() bonded.Bond { return bonded.Bond{Sites: [2]int{t.sites[0] - 1, t.sites[1] - 1}} }

// join adds a bond, or only its energy if the two have one.
func (c *converter) join(e entry) {
	if i := slices.IndexFunc(c.Bonds, func(b entry) bool {
		return slices.Contains(b.Sites, e.Sites[0]) && slices.Contains(b.Sites, e.Sites[1])
	}); i < 0 {
		c.Bonds = append(c.Bonds, e)
	} else if e.Stiffness != nil {
		c.Springs = append(c.Springs, e)
	} else { // a constraint, which leaves any spring as it is
		c.Springs, c.Bonds[i] = append(c.Springs, c.Bonds[i]), e
	}
}

func (c *converter) addBond(l *line) {
	const connection, potential = 5, 6
	t := c.term(l, 2)
	form, known := map[int]string{1: "harmonic", 2: "quartic", potential: "harmonic", 7: "fene"}[t.function]
	if t.function != potential {
		c.chemical = append(c.chemical, t.bond())
	}
	if !known {
		if t.function != connection {
			c.refuse(t, "bonds")
		}
		return
	}
	p := c.parameters(t, "bondtypes", 2)
	e := entry{Sites: t.sites, Form: form, Length: angstroms(p[0]), Stiffness: p[1] / 100}
	switch {
	case p[1] == 0:
	case form == "quartic":
		e.Stiffness = p[1] / 1e4
		fallthrough
	case t.function != potential:
		c.join(e)
	default:
		c.Springs = append(c.Springs, e)
	}
}

func (c *converter) addConstraint(l *line) {
	t := c.term(l, 2)
	if t.function == 1 {
		c.chemical = append(c.chemical, t.bond())
	} else if t.function != 2 {
		c.refuse(t, "constraints")
	}
	c.join(entry{Sites: t.sites, Length: angstroms(c.parameters(t, "constrainttypes", 1)[0])})
}

func (c *converter) addSettle(l *line) {
	t := c.term(l, 1)
	p, o := c.numbers(l, t.given, 2), t.sites[0]
	c.join(entry{Sites: []int{o, o + 1}, Length: angstroms(p[0])})
	c.join(entry{Sites: []int{o, o + 2}, Length: angstroms(p[0])})
	c.join(entry{Sites: []int{o + 1, o + 2}, Length: angstroms(p[1])})
}

func (c *converter) addAngle(l *line) {
	const cosine, ureyBradley = 2, 5
	t := c.term(l, 3)
	count := map[int]int{1: 2, cosine: 2, ureyBradley: 4}[t.function]
	if count == 0 {
		c.refuse(t, "angles")
		return
	}
	p := c.parameters(t, "angletypes", count)
	c.Bends = append(c.Bends, entry{Sites: t.sites, Form: map[int]string{cosine: "cosine"}[t.function], Angle: p[0], Stiffness: p[1]})
	if t.function == ureyBradley && p[3] != 0 {
		c.Springs = append(c.Springs, entry{Sites: []int{t.sites[0], t.sites[2]}, Length: angstroms(p[2]), Stiffness: p[3] / 100})
	}
}

// The functions of [ dihedrals ].
const (
	periodic, harmonicImproper, ryckaert, periodicImproper, fourier, repeated = 1, 2, 3, 4, 5, 9
)

func (c *converter) addDihedral(l *line) {
	t := c.term(l, 4)
	count := map[int]int{periodic: 3, harmonicImproper: 2, ryckaert: 6, periodicImproper: 3, fourier: 4, repeated: 3}[t.function]
	if count == 0 {
		c.refuse(t, "dihedrals")
		return
	}
	for _, own := range c.dihedrals(t) {
		p, e := c.numbers(own.line, own.given, count), entry{Sites: t.sites, Improper: t.function == harmonicImproper || t.function == periodicImproper}
		switch t.function {
		case harmonicImproper:
			e.Angle, e.Stiffness = p[0], p[1]
		case ryckaert:
			e.Powers = p
		case fourier:
			e.Cosines = []float64{0, p[0] / 2, p[1] / 2, p[2] / 2, p[3] / 2}
		default:
			e.Angle, e.Amplitude, e.Multiplicity = p[0], p[1], int(p[2])
		}
		c.Torsions = append(c.Torsions, e)
	}
}

func (c *converter) addPair(l *line) {
	t := c.term(l, 2)
	if t.function != 1 {
		c.refuse(t, "pairs")
	}
	e := entry{Sites: t.sites, Coulomb: c.coulomb}
	if own := c.lookUp("pairtypes", c.atoms[t.sites[0]-1].kind, c.atoms[t.sites[1]-1].kind, "1"); len(t.given) == 0 && own != nil {
		t.line, t.given = own, own.words[3:]
	}
	switch {
	case len(t.given) > 0:
		sigma, epsilon := c.core(t.line, t.given)
		e.Sigma, e.Epsilon = cmp.Or(sigma, 1), epsilon
	case c.generates:
		e.Dispersion = c.dispersion
	default:
		c.fail(l.errorf("no [ pairtypes ] has this pair, and [ defaults ] generates none"))
	}
	c.Pairs = append(c.Pairs, e)
}

func (c *converter) addExclusions(l *line) {
	for _, word := range l.words[1:] {
		if word != l.words[0] {
			b := c.term(&line{[]string{l.words[0], word}, l.path, l.number}, 2).bond()
			c.excluded = append(c.excluded, bonded.SetOf(b.Sites[:]...))
		}
	}
}

func (c *converter) addVirtual2(l *line) {
	t := c.term(l, 3)
	p := c.numbers(l, t.given, 1)
	e := entry{Sites: t.sites, Parameters: p}
	if t.function == 2 {
		e.Form, e.Parameters = "distance", []float64{0, angstroms(p[0])}
	} else if t.function != 1 {
		c.refuse(t, "virtual_sites2")
	}
	c.VirtualSites = append(c.VirtualSites, e)
}

func (c *converter) addVirtual3(l *line) {
	const outOfPlane = 4
	t := c.term(l, 4)
	form, known := map[int]string{1: "combination", 2: "distance", 3: "angle", outOfPlane: "combination"}[t.function]
	p := c.numbers(l, t.given, 2)
	switch {
	case !known:
		c.refuse(t, "virtual_sites3")
	case t.function == outOfPlane:
		p = append(p, c.numbers(l, t.given, 3)[2]/10)
	case form != "combination":
		p[1] = angstroms(p[1])
	}
	c.VirtualSites = append(c.VirtualSites, entry{Sites: t.sites, Form: form, Parameters: p})
}
