package xyz

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/binodal/binodal/internal/element"
	"github.com/binodal/binodal/internal/text"
)

// ASE accepts only chemical symbols, and X.
const (
	Placeholder = "Ar" // a particle of a model that is no element
	Unknown     = "X"  // an atom of an element that nobody has named
)

// periodicTable starts from the atomic number 1.
var periodicTable = element.Symbols()

// Elements returns names as chemical symbols, or nil unless all are such: the B
// of a mixture of A and B is not boron.
func Elements(names ...string) (symbols []string) {
	for _, name := range names {
		i := indexFold(periodicTable, name)
		if i < 0 {
			return nil
		}
		symbols = append(symbols, periodicTable[i])
	}
	return symbols
}

func indexFold(names []string, name string) int {
	return slices.IndexFunc(names, func(known string) bool { return strings.EqualFold(known, name) })
}

// A nameColumn tells one species from another: by symbol, type or atomic number.
type nameColumn struct {
	index        int
	isType       bool
	atomicNumber bool
}

// name returns what the column calls an atom, with a symbol for an atomic number.
func (c nameColumn) name(fields []string) string {
	name := unquote(fields[c.index])
	if !c.atomicNumber {
		return name
	}
	z, err := text.ParseInt(name)
	if err != nil || z < 1 || z > int64(len(periodicTable)) {
		return Unknown
	}
	return periodicTable[z-1]
}

// A matcher finds the species of a model in the atom lines of one frame. No
// column overrules another: all that name a species must agree.
type matcher struct {
	species  []string
	elements bool // the species are chemical elements, so no other element is among them
	columns  []nameColumn
	silent   string            // a symbol that says nothing in this frame
	symbols  map[[2]int]string // the first that each column gave each species
}

func newMatcher(species []string, l layout) *matcher {
	m := &matcher{species: species, elements: Elements(species...) != nil, columns: l.names, symbols: map[[2]int]string{}}
	if l.form == Plain || l.form == Full && !m.elements {
		m.silent = Placeholder
	}
	return m
}

// checkElement refuses an atom of another element than the only species.
func (m *matcher) checkElement(fields []string) error {
	for _, c := range m.columns {
		name := c.name(fields)
		if m.isOtherElement(name) {
			return fmt.Errorf("the atom is %s, but the model is of %s; choose the right element in the job, or correct column %d", name, m.species[0], c.index+1)
		}
	}
	return nil
}

func (m *matcher) isOtherElement(name string) bool {
	return m.elements && name != m.silent && indexFold(m.species, name) < 0 && Elements(name) != nil
}

// match returns the species of an atom, counted from 1.
func (m *matcher) match(fields []string) (int32, error) {
	if len(m.columns) == 0 {
		return 0, errors.New("there is no species; add species:S:1 or type:I:1 to Properties")
	}
	found, by := -1, nameColumn{}
	for _, c := range m.columns {
		name := c.name(fields)
		species := m.lookUp(name)
		switch {
		case species < 0 && (c.isType || m.isOtherElement(name)):
			return 0, m.unknown(name)
		case species < 0:
		case found >= 0 && species != found:
			return 0, fmt.Errorf("the atom is %s by column %d, but %s by column %d, since types count the model's species (%s) from 1; "+
				"list those in the file's order, or remove the column that is wrong",
				m.species[found], by.index+1, m.species[species], c.index+1, strings.Join(m.species, ", "))
		default:
			found, by = species, c
		}
	}
	if found < 0 {
		return 0, m.unknown(m.columns[0].name(fields))
	}
	return int32(found + 1), m.checkUnmixed(found, fields)
}

// lookUp returns the place of a species, given its name or its number, or −1.
func (m *matcher) lookUp(name string) int {
	if name == m.silent {
		return -1
	}
	place := indexFold(m.species, name)
	if place >= 0 {
		return place
	}
	n, err := text.ParseInt(name)
	if err != nil || n < 1 || n > int64(len(m.species)) {
		return -1
	}
	return int(n - 1)
}

func (m *matcher) unknown(name string) error {
	return fmt.Errorf("there is no species %s; they are %s", text.Quote(name), strings.Join(m.species, ", "))
}

// checkUnmixed refuses two symbols, unknown to the model, for one of its species.
func (m *matcher) checkUnmixed(species int, fields []string) error {
	for _, c := range m.columns {
		name, key := c.name(fields), [2]int{c.index, species}
		if m.lookUp(name) >= 0 {
			continue
		}
		m.symbols[key] = cmp.Or(m.symbols[key], name)
		if !strings.EqualFold(m.symbols[key], name) {
			return fmt.Errorf("both %s and %s in column %d would be the species %s; give them different types, or the same symbol",
				text.Quote(m.symbols[key]), text.Quote(name), c.index+1, m.species[species])
		}
	}
	return nil
}
