package gromacs

import (
	"cmp"
	"math"
	"slices"
	"unicode"

	"github.com/binodal/binodal/internal/element"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/jobs/internal/forcefield"
	"gonum.org/v1/gonum/floats/scalar"
)

// angstroms converts a length. The rounding keeps a file readable.
func angstroms(nanometers float64) float64 { return scalar.Round(10*nanometers, 12) }

// An atom has the types by which its terms are found.
type atom struct{ kind, bonding string }

// core converts the two parameters of a Lennard-Jones term, which under the first rule of combination are C₆ and C₁₂.
func (c *converter) core(l *line, words []string) (sigma, epsilon float64) {
	v := c.numbers(l, words, 2)
	switch {
	case min(v[0], v[1]) < 0 || c.rule == 1 && (v[0] == 0) != (v[1] == 0):
		c.fail(l.errorf("a Lennard-Jones term with only one of its two parts is not supported"))
	case v[0]*v[1] == 0:
	case c.rule == 1:
		return angstroms(math.Pow(v[1]/v[0], 1.0/6)), v[0] * v[0] / (4 * v[1])
	default:
		return angstroms(v[0]), v[1]
	}
	return 0, 0
}

// addAtom reads a line of [ atoms ], with that of its type. There the particle type is one letter, which a type for
// the bonds and an atomic number may come before.
func (c *converter) addAtom(l *line) {
	if len(l.words) < 5 || c.integer(l, l.words[0]) != len(c.atoms)+1 {
		c.fail(l.errorf("expected atom %d, with its type, residue number, residue and name", len(c.atoms)+1))
		return
	}
	own := c.lookUp("atomtypes", l.words[1])
	if own == nil {
		c.fail(l.errorf("no [ atomtypes ] has %s", text.Quote(l.words[1])))
		return
	}
	letter := slices.IndexFunc(own.words[min(3, len(own.words)):], func(word string) bool { return len(word) == 1 && unicode.IsLetter(rune(word[0])) }) + 3
	if letter < 3 || letter > 5 || text.Fold(own.words[letter]) == "s" {
		c.fail(own.errorf("expected a mass, a charge, the particle type A, V or D, and two parameters; shells are not supported"))
		return
	}
	a, number := atom{own.words[0], own.words[0]}, 0
	for i, word := range own.words[1 : letter-2] {
		if i == 0 && (letter == 5 || unicode.IsLetter(rune(word[0]))) {
			a.bonding = word
		} else {
			number = c.integer(own, word)
		}
	}
	usual := c.numbers(own, own.words[letter-2:], 2)
	mass, charge := usual[0], usual[1]
	if len(l.words) > 6 {
		charge = c.numbers(l, l.words[6:], 1)[0]
	}
	if len(l.words) > 7 {
		mass = c.numbers(l, l.words[7:], 1)[0]
	}
	site := forcefield.Entry{Name: l.words[4], Type: a.kind, Element: elementOf(number, mass), Mass: mass, Charge: charge}
	if sigma, epsilon := c.core(own, own.words[letter+1:]); epsilon > 0 {
		site.Sigma, site.Epsilon = sigma, epsilon
	}
	c.atoms, c.Sites = append(c.atoms, a), append(c.Sites, site)
}

// elementOf goes by an atomic number, or else by a mass. It is empty if neither tells.
func elementOf(number int, mass float64) string {
	symbols := element.Symbols()
	if number > 0 && number <= len(symbols) {
		return symbols[number-1]
	}
	for _, symbol := range symbols {
		if _, own := element.Find(symbol); own > 0 && math.Abs(own-mass) < 0.01 {
			return symbol
		}
	}
	return ""
}

// addExceptions takes the [ nonbond_params ] of the molecule's types with any other, which a mixture may have.
func (c *converter) addExceptions() {
	for _, l := range slices.Backward(c.shared["nonbond_params"]) {
		own := slices.DeleteFunc(slices.Clone(l.words[:min(2, len(l.words))]), func(kind string) bool {
			return !slices.ContainsFunc(c.atoms, func(a atom) bool { return a.kind == kind })
		})
		if len(own) == 0 || len(l.words) < 3 {
			continue
		}
		sigma, epsilon := c.core(&l, l.words[3:])
		coreless := slices.ContainsFunc(c.Sites, func(s forcefield.Entry) bool { return slices.Contains(own, s.Type) && s.Epsilon == nil })
		switch {
		case !coreless:
			c.Exceptions = append(c.Exceptions, forcefield.Entry{Types: l.words[:2], Sigma: cmp.Or(sigma, 1), Epsilon: epsilon})
		case epsilon > 0:
			c.fail(l.errorf("[ nonbond_params ] for a type that has no Lennard-Jones term of its own is not supported"))
		}
	}
}
