package lammps

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/binodal/binodal/internal/text"
)

// Section is one potential of a table file. Its distances are positive, and rise.
type Section struct {
	Keyword   string    `store:"keyword"`
	R, Energy []float64 `store:"r,energy"`
}

// An Entry is a section as it was found. One that has a fault does not keep the others
// from being used.
type Entry struct {
	Section
	Fault error
}

// ReadTables returns the sections of a file for pair_style table, and the units that
// it declares, if any. The forces must be there, but are not kept.
func ReadTables(path string, data []byte) (entries []Entry, units string, err error) {
	l, err := newLines(path, data)
	if err != nil {
		return nil, "", err
	}
	places := make(map[string]int)
	for words := l.next(); len(words) > 0 || len(entries) == 0; words = l.next() {
		switch row := len(words) > 1 && numeric(words[0]) && numeric(words[1]); {
		case row && len(entries) > 0:
			return nil, "", l.errorf("the section %s has more rows than its N says", text.Quote(entries[len(entries)-1].Keyword))
		case row || len(words) == 0 || len(words) > 1 && words[0] == "N" && numeric(words[1]):
			return nil, "", l.expected(`the keyword of a section, such as "LJ", and below it a line such as "N 1000"`, words)
		}
		header := *l
		e, err := l.entry(words[0])
		if err != nil {
			return nil, "", err
		}
		switch k, seen := places[e.Keyword]; {
		case !seen:
			places[e.Keyword], entries = len(entries), append(entries, e)
		case !slices.Equal(entries[k].R, e.R) || !slices.Equal(entries[k].Energy, e.Energy):
			entries[k].Fault = header.errorf("there is another section %s above, with other values, as when pair_write adds to an old file; remove one", text.Quote(e.Keyword))
		}
	}
	return entries, l.units, nil
}

// A grid is what the second line of a section says.
type grid struct {
	rows      int
	style     string // "R", "RSQ", "BITMAP", or empty if the rows give the distances
	low, high float64
}

func (g *grid) at(row int) float64 {
	t := float64(row) / float64(g.rows-1)
	if g.style == "R" {
		return (1-t)*g.low + t*g.high
	}
	return math.Sqrt((1-t)*g.low*g.low + t*g.high*g.high)
}

func (l *lines) grid(keyword string) (g grid, err error) {
	all := l.next()
	malformed := l.expected(fmt.Sprintf(`a line such as "N 1000" or "N 1000 R 0.5 3.0" below the keyword %s`, text.Quote(keyword)), all)
	for words := all; len(words) > 0; {
		switch name := strings.ToUpper(words[0]); {
		case name == "N" && len(words) >= 2:
			g.rows, err = l.count("N", words[1], 2)
			words = words[2:]
		case (name == "R" || name == "RSQ" || name == "BITMAP") && len(words) >= 3:
			var ends []float64
			if ends, err = l.reals(name, words[1:3]); err != nil {
				break
			}
			g.style, g.low, g.high, words = name, ends[0], ends[1], words[3:]
			if g.low < 0 || g.high <= g.low {
				err = l.errorf("%s needs two distances, from 0 up, with the lower first", name)
			}
		case (name == "FPRIME" || name == "FP") && len(words) >= 3:
			_, err = l.reals(name, words[1:3])
			words = words[3:]
		default:
			err = malformed
		}
		if err != nil {
			return g, err
		}
	}
	if g.rows == 0 {
		return g, malformed
	}
	return g, nil
}

// entry reads a section, below its keyword. It fails only if it cannot find where that ends.
func (l *lines) entry(keyword string) (Entry, error) {
	g, err := l.grid(keyword)
	if err != nil {
		return Entry{}, err
	}
	header, e := *l, Entry{Section: Section{Keyword: keyword}}
	if g.style == "BITMAP" {
		e.Fault = l.errorf("a BITMAP table cannot be read; write it with the style r or rsq")
	}
	var c columns
	for row := range g.rows {
		words, place := l.next(), fmt.Sprintf("row %d of %d", row+1, g.rows)
		if len(words) < 4 {
			return Entry{}, l.expected(place+", with an index, a distance, an energy and a force", words)
		}
		if e.Fault == nil {
			e.Fault = l.row(&c, &g, place, words)
		}
	}
	if e.Fault != nil {
		return e, nil
	}
	if c.r[0] == 0 {
		c.r, c.energy, c.force = c.r[1:], c.energy[1:], c.force[1:]
	}
	if c.exchanged() {
		e.Fault = header.errorf("in the section %s the third column is the slope of the fourth, so the energies and the forces "+
			"are exchanged; a row has an index, a distance, an energy and a force", text.Quote(keyword))
	}
	e.R, e.Energy = c.r, c.energy
	return e, nil
}

// row adds the next one to the columns. Any words after the force are left alone.
func (l *lines) row(c *columns, g *grid, place string, words []string) error {
	values, err := l.reals(place, words[:4])
	if err != nil {
		return err
	}
	row, r, width := len(c.r), values[1], 4
	for width < len(words) && numeric(words[width]) {
		width++
	}
	if row > 0 && width != c.width { // as when a space sets off the thousands
		return l.errorf("%s has %d numbers, and the rows above have %d", place, width, c.width)
	}
	if g.style != "" { // the header has more digits
		step := math.Abs(g.at(row) - g.at(max(row-1, 1-row)))
		if math.Abs(r-g.at(row)) > max(step/4, 1e-5*r) {
			return l.errorf("%s has the distance %g, but %s in the header puts it at %.8g; "+
				"correct one of them, or keep only N there", place, r, g.style, g.at(row))
		}
		r = g.at(row)
	}
	if r < 0 || row > 0 && r <= c.r[row-1] {
		return l.errorf("%s has the distance %g, and distances must rise from 0 or more", place, r)
	}
	c.r, c.energy, c.force, c.width = append(c.r, r), append(c.energy, values[2]), append(c.force, values[3]), width
	return nil
}
