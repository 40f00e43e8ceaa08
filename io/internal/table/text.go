package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/binodal/binodal/internal/human"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
)

const gutter = "   "

// Text lays the table out in aligned columns. One wider than width is split
// into blocks of similar width, each of which repeats the first column.
func Text(t result.Table, width int) string {
	if len(t.Columns) == 0 {
		return ""
	}
	rows := Rows(t)
	columns := make([][]string, len(t.Columns))
	for i, column := range t.Columns {
		columns[i] = headed(human.Line(column.Name), Align(Cells(column, rows)))
	}
	blocks := split(columns, width)
	for width > 0 && len(split(columns, width-1)) == len(blocks) {
		width--
		blocks = split(columns, width)
	}

	var out strings.Builder
	for i, block := range blocks {
		if i > 0 {
			out.WriteString("\n")
		}
		for row := range rows + 1 {
			line := ""
			for _, column := range block {
				line += gutter + column[row]
			}
			out.WriteString(strings.TrimRight(line[1:], " ") + "\n")
		}
	}
	return out.String()
}

// Align returns the cells as lines of equal width, with the signs ± in a column.
func Align(cells []Cell) []string {
	valueWidth, errorWidth := Widths(cells)
	lines := make([]string, len(cells))
	for i, cell := range cells {
		lines[i] = fmt.Sprintf("%*s", valueWidth, cell.Value)
		if errorWidth > 0 {
			lines[i] += fmt.Sprintf(" %-*s", errorWidth, cell.Error)
		}
	}
	return lines
}

// headed puts a name above the lines, and right-aligns them all.
func headed(name string, lines []string) []string {
	lines = append([]string{name}, lines...)
	width := max(utf8.RuneCountInString(name), utf8.RuneCountInString(lines[len(lines)-1]))
	for i, line := range lines {
		lines[i] = fmt.Sprintf("%*s", width, line)
	}
	return lines
}

// split deals the columns into blocks that start with the first column and
// hold as many others as fit, but at least one.
func split(columns [][]string, width int) [][][]string {
	size := func(column []string) int { return len(gutter) + utf8.RuneCountInString(column[0]) }
	key := columns[0]
	var blocks [][][]string
	block, used := [][]string{key}, size(key)
	for _, column := range columns[1:] {
		if len(block) > 1 && used+size(column) > width {
			blocks = append(blocks, block)
			block, used = [][]string{key}, size(key)
		}
		block, used = append(block, column), used+size(column)
	}
	return append(blocks, block)
}

// Headed returns the table with its units in the names of the columns, for people.
func Headed(t result.Table, u units.System) result.Table {
	t.Columns = slices.Clone(t.Columns)
	for i, c := range t.Columns {
		t.Columns[i].Name = result.Labeled(c.Name, u, c.Dimension)
	}
	return t
}
