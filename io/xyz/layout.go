package xyz

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/binodal/binodal/internal/text"
)

const defaultProperties = "species:S:1:pos:R:3"

// A layout says what the columns of an atom line hold.
type layout struct {
	form  Form
	width int // the number of columns
	x     int // the first of the three coordinates

	names []nameColumn
	sizes []sizeColumn
}

// A sizeColumn holds diameters or radii.
type sizeColumn struct {
	index      int
	toDiameter float64
}

// parseLayout reads the value of Properties: name:type:columns, repeated.
func parseLayout(properties string) (layout, error) {
	malformed := func() error {
		return fmt.Errorf("expected Properties in the form %s, found %s", defaultProperties, text.Quote(properties))
	}
	l := layout{x: -1}
	parts := strings.Split(text.Fold(properties), ":")
	for property := range slices.Chunk(parts, 3) {
		if len(property) < 3 || !slices.Contains([]string{"s", "r", "i", "l"}, property[1]) {
			return layout{}, malformed()
		}
		columns, err := strconv.ParseUint(property[2], 10, 16)
		if err != nil || columns == 0 {
			return layout{}, malformed()
		}
		switch property[0] {
		case "pos", "position", "positions":
			if columns != 3 || l.x >= 0 {
				return layout{}, malformed()
			}
			l.x = l.width
		case "species", "element", "symbols":
			l.names = append(l.names, nameColumn{index: l.width})
		case "type", "types", "atom_type", "atom_types":
			l.names = append(l.names, nameColumn{index: l.width, isType: true})
		case "z", "numbers":
			l.names = append(l.names, nameColumn{index: l.width, atomicNumber: true})
		case "diameter":
			l.sizes = append(l.sizes, sizeColumn{l.width, 1})
		case "radius":
			l.sizes = append(l.sizes, sizeColumn{l.width, 2})
		}
		l.width += int(columns)
	}
	if l.x < 0 {
		return layout{}, errors.New("no positions: Properties must include pos:R:3")
	}
	return l, nil
}

// position reads the coordinates of an atom line. A line with spare columns is
// refused, since nothing says which three of them are the coordinates.
func (l layout) position(fields []string) ([3]float64, error) {
	var position [3]float64
	if len(fields) != l.width {
		return position, fmt.Errorf("expected %d columns, found %d in %s; separate them with spaces, and list each in Properties",
			l.width, len(fields), text.Quote(strings.Join(fields, " ")))
	}
	for i := range position {
		var err error
		if position[i], err = text.ParseFloat(fields[l.x+i]); err != nil {
			return position, err
		}
	}
	return position, nil
}

// diameter reads the size of a particle, on which all columns must agree.
func (l layout) diameter(fields []string) (diameter float64, err error) {
	if len(l.sizes) == 0 {
		return 0, errors.New("there is no diameter; add diameter:R:1 or radius:R:1 to Properties")
	}
	const rounding = 1e-4
	for i, c := range l.sizes {
		size, err := text.ParseFloat(fields[c.index])
		size *= c.toDiameter
		switch {
		case err != nil:
			return 0, err
		case i == 0:
			diameter = size
		case math.Abs(size-diameter) > rounding*diameter:
			return 0, fmt.Errorf("the diameter is %g by column %d, but %g by column %d; remove the one that is wrong", diameter, l.sizes[0].index+1, size, c.index+1)
		}
	}
	return diameter, nil
}

// distinguishing returns the columns that would tell one species from another.
func (l layout) distinguishing() (columns []int) {
	for _, c := range l.names {
		columns = append(columns, c.index)
	}
	for _, c := range l.sizes {
		columns = append(columns, c.index)
	}
	return columns
}

func checkSameSpecies(columns []int, first, fields []string) error {
	for _, i := range columns {
		if strings.ContainsRune(fields[i], text.Undecodable) {
			return text.ErrUndecodable // two such names could differ and look alike
		}
		if !strings.EqualFold(unquote(first[i]), unquote(fields[i])) {
			return fmt.Errorf("more than one species (%s and %s in column %d); a mixture needs species or diameters in its model",
				text.Quote(first[i]), text.Quote(fields[i]), i+1)
		}
	}
	return nil
}
