// Package gro reads GROMACS's files of coordinates, whose columns have fixed places:
//
//	One water
//	    3
//	    1SOL     OW    1   0.126   1.624   1.679
//	    1SOL    HW1    2   0.190   1.661   1.747
//	    1SOL    HW2    3   0.177   1.568   1.613
//	   1.82060   1.82060   1.82060
package gro

import (
	"errors"
	"fmt"
	"strings"

	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/io/xyz"
)

const (
	angstroms   = 10 // in a nanometer
	nameColumn  = 10
	firstNumber = 20 // the column at which the coordinates begin
)

// Parse returns the last frame of a file in Å, with the names of its atoms as Symbols. Errors read "name:line: cause".
func Parse(name string, data []byte) (frame xyz.Frame, err error) {
	content, err := text.Decode(data)
	if err != nil {
		return frame, fmt.Errorf("%s: %w", name, err)
	}
	lines := strings.Split(strings.TrimRightFunc(content, text.IsSpace), "\n")
	for done := 0; done < len(lines); {
		var read int
		frame, read, err = parseFrame(lines[done:])
		done += read
		if err != nil {
			return xyz.Frame{}, fmt.Errorf("%s:%d: %w", name, done, err)
		}
	}
	return frame, nil
}

// parseFrame also returns how many lines it read.
func parseFrame(lines []string) (f xyz.Frame, read int, err error) {
	if len(lines) < 2 {
		return f, 1, errors.New("expected a title, and then the number of atoms")
	}
	count, err := text.ParseInt(text.TrimSpace(lines[1]))
	switch {
	case err != nil || count < 0:
		return f, 2, fmt.Errorf("expected the number of atoms, found %s", text.Quote(lines[1]))
	case count > int64(len(lines)-3):
		return f, len(lines), fmt.Errorf("the file ends before its %d atoms and their box", count)
	}
	for i, line := range lines[2:][:count] {
		symbol, position, err := parseAtom([]rune(line))
		if err != nil {
			return f, i + 3, err
		}
		f.Symbols, f.Positions = append(f.Symbols, symbol), append(f.Positions, position)
	}
	f.Cell, err = parseBox(lines[count+2])
	return f, int(count) + 3, err
}

// parseAtom takes the width of a number from the distance between two decimal points, as GROMACS does.
func parseAtom(line []rune) (name string, position [3]float64, err error) {
	var points []int
	for i := firstNumber; i < len(line); i++ {
		if line[i] == '.' {
			points = append(points, i)
		}
	}
	if len(points) < 3 {
		return "", position, fmt.Errorf("expected three coordinates from column %d on, found %s", firstNumber+1, text.Quote(string(line)))
	}
	width := points[1] - points[0]
	for k := range position {
		x, err := text.ParseFloat(text.TrimSpace(string(line[min(firstNumber+k*width, len(line)):min(firstNumber+(k+1)*width, len(line))])))
		if err != nil {
			return "", position, fmt.Errorf("%w; the columns of a .gro file have fixed places", err)
		}
		position[k] = angstroms * x
	}
	return text.TrimSpace(string(line[nameColumn : nameColumn+5])), position, nil
}

// parseBox reads the diagonal, and then any other components.
func parseBox(line string) (cell [3][3]float64, err error) {
	fields := strings.FieldsFunc(line, text.IsSpace)
	if len(fields) != 3 && len(fields) != 9 {
		return cell, fmt.Errorf("expected the box as three numbers or nine, found %s; is the number of atoms right?", text.Quote(line))
	}
	places := [9][2]int{{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 0}, {1, 2}, {2, 0}, {2, 1}}
	for i, field := range fields {
		x, err := text.ParseFloat(field)
		if err != nil {
			return cell, err
		}
		cell[places[i][0]][places[i][1]] = angstroms * x
	}
	if min(cell[0][0], cell[1][1], cell[2][2]) <= 0 {
		err = errors.New("the box has no volume")
	}
	return cell, err
}
