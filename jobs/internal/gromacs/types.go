package gromacs

import (
	"slices"
	"strconv"
	"strings"
)

// lookUp returns the last line of a directive that begins with some words, or nil. All but the last of several are types, which may come in the other order.
func (c *converter) lookUp(directive string, words ...string) *line {
	backward := slices.Clone(words)
	slices.Reverse(backward[:len(words)-1])
	for _, l := range slices.Backward(c.shared[directive]) {
		if head := l.words[:min(len(words), len(l.words))]; slices.Equal(head, words) || slices.Equal(head, backward) {
			return &l
		}
	}
	return nil
}

func (c *converter) bonding(t term) (types []string) {
	for _, site := range t.sites {
		types = append(types, c.atoms[site-1].bonding)
	}
	return types
}

func (c *converter) lacks(t term, directive string) {
	c.fail(t.errorf("no [ %s ] has %s with function %d", directive, strings.Join(c.bonding(t), " "), t.function))
}

// parameters returns so many of a term, or of its type.
func (c *converter) parameters(t term, directive string, count int) []float64 {
	if len(t.given) == 0 {
		own := c.lookUp(directive, append(c.bonding(t), strconv.Itoa(t.function))...)
		if own == nil {
			c.lacks(t, directive)
			return make([]float64, count)
		}
		t.line, t.given = own, own.words[len(t.sites)+1:]
	}
	return c.numbers(t.line, t.given, count)
}

// dihedralType reads a line of [ dihedraltypes ]. If it has two types, they are the outer ones of a harmonic improper, and otherwise the inner ones.
func dihedralType(l *line) (types [4]string, own term) {
	const wildcard = "X"
	words := append(slices.Clone(l.words), "", "", "", "")
	named := 4
	if _, err := strconv.Atoi(words[2]); err == nil && len(words[2]) == 1 {
		named = 2
	}
	own.line, own.given = l, l.words[min(named+1, len(l.words)):]
	own.function, _ = strconv.Atoi(words[named])
	switch {
	case named == 4:
		return [4]string(words), own
	case own.function == harmonicImproper:
		return [4]string{words[0], wildcard, wildcard, words[1]}, own
	}
	return [4]string{wildcard, words[0], words[1], wildcard}, own
}

// dihedrals returns a term itself, or else those of its type. That is the first of the types with the fewest wildcards.
// A later line of the same type replaces it, unless it follows at once and has the function for repeated terms.
func (c *converter) dihedrals(t term) (found []term) {
	if len(t.given) > 0 {
		return []term{t}
	}

	atoms, most := c.bonding(t), -1
	var best, previous [4]string
	for _, l := range c.shared["dihedraltypes"] {
		types, own := dihedralType(&l)
		if family(own.function) != family(t.function) {
			continue
		}
		backward := types
		slices.Reverse(backward[:])
		switch named := max(matches(types, atoms), matches(backward, atoms)); {
		case named > most:
			best, most, found = types, named, []term{own}
		case named < 0 || types != best && backward != best:
		case own.function == repeated && types == previous:
			if !slices.ContainsFunc(found, func(earlier term) bool { return slices.Equal(earlier.given, own.given) }) {
				found = append(found, own)
			}
		default:
			found = []term{own}
		}
		previous = types
	}
	if found == nil {
		c.lacks(t, "dihedraltypes")
	}
	return found
}

// family is the function under whose types a dihedral is sought.
func family(function int) int {
	if function == repeated {
		return periodic
	}
	return function
}

// matches returns how many of some types are no wildcards, or −1 if they are not those of some atoms.
func matches(types [4]string, atoms []string) (named int) {
	for i, name := range types {
		switch name {
		case "X":
		case atoms[i]:
			named++
		default:
			return -1
		}
	}
	return named
}
