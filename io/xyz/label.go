package xyz

import (
	"errors"
	"slices"

	"github.com/binodal/binodal/internal/text"
)

// A label function adds to a frame what an atom line says of its particle.
type label func(f *Frame, fields []string) error

// A labeler returns the label function for the lines of one frame.
type labeler func(layout) label

func pure(substance string) labeler {
	return func(l layout) label {
		var first []string
		columns, m := l.distinguishing(), newMatcher([]string{substance}, l)
		return func(_ *Frame, fields []string) error {
			if first == nil {
				first = slices.Clone(fields)
				if err := m.checkElement(fields); err != nil {
					return err
				}
			}
			return checkSameSpecies(columns, first, fields)
		}
	}
}

func mixture(species []string) labeler {
	return func(l layout) label {
		m := newMatcher(species, l)
		return func(f *Frame, fields []string) error {
			n, err := m.match(fields)
			f.Types = append(f.Types, n)
			return err
		}
	}
}

func polydisperse(l layout) label {
	return func(f *Frame, fields []string) error {
		diameter, err := l.diameter(fields)
		f.Diameters = append(f.Diameters, diameter)
		return err
	}
}

func byName(l layout) label {
	named := slices.IndexFunc(l.names, func(c nameColumn) bool { return !c.isType })
	return func(f *Frame, fields []string) error {
		if named < 0 {
			return errors.New("the atoms have no names; add species:S:1 to Properties")
		}
		f.Symbols = append(f.Symbols, l.names[named].name(fields))
		return nil
	}
}

// asWritten reads back the types or the diameters that [Append] wrote.
func asWritten(l layout) label {
	if len(l.sizes) > 0 && l.sizes[0].toDiameter == 1 {
		return polydisperse(l)
	}
	types := slices.IndexFunc(l.names, func(c nameColumn) bool { return c.isType })
	return func(f *Frame, fields []string) error {
		if types < 0 {
			return nil
		}
		n, err := text.ParseInt(l.names[types].name(fields))
		f.Types = append(f.Types, int32(n))
		return err
	}
}
