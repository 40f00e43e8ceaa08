package page

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/io/internal/table"
)

const (
	mostRows    = 1000 // a longer table is cut short; its CSV has the rest
	paperWidth  = 110  // the characters of a table that fit across a sheet
	screenWidth = 135  // and across the page on a large screen
)

type tableView struct {
	Number      int
	Name, Title string
	Length      int  // of the whole table
	Long        bool // folded away
	Wide        bool // printed with each error under its value
	Wider       bool // shown that way on a screen too
	Measured    bool // whether it has errors
	Header      []string
	Rows        [][]number
}

// number is a rounded number, ready to be set.
type number struct {
	Value, Error string
	Power        string // of ten, which multiplies both
	ErrorWidth   int    // in digits; the same down a column
}

func newTableView(index int, t result.Table) tableView {
	length := table.Rows(t)
	v := tableView{
		Number: index, Name: t.Name, Title: cmp.Or(t.Title, t.Name),
		Length: length, Long: length > table.Short,
		Rows: make([][]number, min(length, mostRows)),
	}
	width := 0
	for _, column := range t.Columns {
		v.Header = append(v.Header, column.Name)
		cells := table.Cells(column, len(v.Rows))
		valueWidth, errorWidth := table.Widths(cells)
		for row, cell := range cells {
			n := typeset(cell)
			if column.Texts != nil {
				n = number{Value: cell.Value}
			}
			n.ErrorWidth = errorWidth
			v.Rows[row] = append(v.Rows[row], n)
		}
		v.Measured = v.Measured || errorWidth > 0
		width += max(valueWidth+errorWidth, len(column.Name)) + 3
	}
	v.Wide, v.Wider = width > paperWidth, width > screenWidth
	return v
}

// typeset gives a cell true minus signs, a true power of ten, and padding as
// wide as the digits that it stands for.
func typeset(cell table.Cell) number {
	const figureSpace = "\u2007"
	n := number{Value: cell.Value, Error: cell.Error}
	if digits, power, found := strings.Cut(cell.Error, "e"); found {
		n.Error, n.Power = digits, power
	} else if digits, power, found := strings.Cut(cell.Value, "e"); found && cell.Error == "" {
		n.Value, n.Power = digits, strings.TrimSpace(power)
	}
	n.Value = strings.ReplaceAll(strings.ReplaceAll(n.Value, "-", "−"), " ", figureSpace)
	if power, err := strconv.Atoi(n.Power); err == nil {
		n.Power = strings.Replace(strconv.Itoa(power), "-", "−", 1)
	}
	return n
}
