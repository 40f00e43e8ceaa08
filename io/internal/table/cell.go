package table

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/binodal/binodal/internal/human"
	"github.com/binodal/binodal/internal/result"
)

// Short is the most rows that people are shown without asking for them.
const Short = 40

// Cell is a rounded number, in the two parts that line up down a column. Both
// are empty if the number is missing.
type Cell struct {
	Value string // such as "-3.0307", padded on the right to align decimal points
	Error string // such as "± 0.0031"; empty for an exact number
}

// Cells rounds the first rows of a column.
func Cells(c result.Column, rows int) []Cell {
	cells := make([]Cell, rows)
	if c.Texts != nil {
		for row := range min(rows, len(c.Texts)) {
			cells[row].Value = c.Texts[row]
		}
		return cells
	}
	// Zeros would claim digits that a measured or abridged number does not have.
	longest, pad := 0, "0"
	for row := range cells {
		switch e := estimate(c, row); {
		case !e.Valid():
		case e.Error == 0:
			cells[row].Value = abridged(e.Value)
		default:
			cells[row] = Round(e)
		}
		if text := cells[row].Value; c.Errors != nil || text != "" && !complete(text, c.Values[row]) {
			pad = " "
		}
		longest = max(longest, len(fraction(cells[row].Value)))
	}
	for row, cell := range cells {
		missing := longest - len(fraction(cell.Value))
		if cell.Value == "" || missing == 0 {
			continue
		}
		if pad == "0" && fraction(cell.Value) == "" {
			cell.Value += "."
			missing--
		}
		cells[row].Value = cell.Value + strings.Repeat(pad, missing)
	}
	return cells
}

// Widths returns those of the widest value and of the widest error.
func Widths(cells []Cell) (value, err int) {
	for _, cell := range cells {
		value, err = max(value, len(cell.Value)), max(err, utf8.RuneCountInString(cell.Error))
	}
	return value, err
}

// Round rounds one valid estimate.
func Round(e result.Estimate) Cell {
	value, err, uncertain := strings.Cut(e.String(), " ± ")
	if !uncertain {
		return Cell{Value: value}
	}
	return Cell{Value: value, Error: "± " + err}
}

// abridged gives a whole number in full and any other to six digits, which
// hides the noise in a sum such as 0.1 + 0.2.
func abridged(x float64) string {
	if x == math.Trunc(x) {
		return human.Exact(x)
	}
	return strconv.FormatFloat(x, 'g', 6, 64)
}

// complete reports whether text is a plain decimal with all the digits of x.
func complete(text string, x float64) bool {
	return !strings.Contains(text, "e") && text == strconv.FormatFloat(x, 'g', 12, 64)
}

// fraction returns what follows the whole part of a number, with the point.
func fraction(number string) string {
	return strings.TrimLeft(number, "(-0123456789")
}
