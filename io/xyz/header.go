package xyz

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/binodal/binodal/internal/text"
)

const (
	quoted    = `"(?:\\.|[^"\\])*"`
	bracketed = `\{[^}]*\}|\[(?:[^\[\]]|\[[^\]]*\])*\]`
)

// pairPattern matches key=value. It also matches quoted text on its own, so
// that nothing inside a remark is taken for a key.
var pairPattern = regexp.MustCompile(
	`(` + quoted + `|[^\s=",;]+) ?= ?(` + quoted + `|'[^']*'|` + bracketed + `|\S*)|` + quoted)

// parseHeader reads the second line of a frame. Keys other than those of the
// cell and the columns are free for any program's use, so a step or
// temperature that is not a plain number is ignored.
func parseHeader(line string) (Frame, layout, error) {
	var (
		frame      Frame
		properties = defaultProperties
		seen       []string
	)
	for _, pair := range pairPattern.FindAllStringSubmatch(strings.Map(text.Straighten, line), -1) {
		key, value := text.Fold(unquote(pair[1])), unquote(pair[2])
		var err error
		switch key {
		case "lattice":
			frame.Cell, err = parseCell(value)
		case "properties":
			properties = value
		case "pbc":
			err = checkPeriodic(value)
		case "step":
			frame.Step, _ = text.ParseInt(value)
			continue
		case "temperature":
			frame.Temperature, _ = text.ParseFloat(value)
			continue
		default:
			continue
		}
		if slices.Contains(seen, key) {
			err = fmt.Errorf("%s is given twice; remove one", text.Quote(unquote(pair[1])))
		}
		if err != nil {
			return Frame{}, layout{}, err
		}
		seen = append(seen, key)
	}
	if !slices.Contains(seen, "lattice") {
		return Frame{}, layout{}, errors.New(`no Lattice; the line after the count must give the cell's edges, as Lattice="8 0 0 0 8 0 0 0 8"`)
	}
	columns, err := parseLayout(properties)
	columns.form = FormOf(line)
	return frame, columns, err
}

func unquote(s string) string { return strings.Trim(s, `"' `) }

// elements splits a list on spaces, brackets and any further separators.
func elements(list, separators string) []string {
	return strings.FieldsFunc(list, func(r rune) bool {
		return strings.ContainsRune(" []{}", r) || strings.ContainsRune(separators, r)
	})
}

func parseCell(value string) ([3][3]float64, error) {
	var cell [3][3]float64
	// Commas with no space after them separate numbers only if they do so
	// throughout each edge. Otherwise they are decimal commas, and are refused.
	numbers := elements(strings.NewReplacer(", ", " ", "],", " ").Replace(value), "")
	if len(numbers) == 1 || len(numbers) == 3 {
		numbers = elements(value, ",")
	}
	if len(numbers) != 9 {
		return cell, fmt.Errorf("expected 9 numbers within quotes for Lattice, three for each edge, found %s", text.Quote(value))
	}
	for i, number := range numbers {
		x, err := text.ParseFloat(number)
		if err != nil {
			return cell, fmt.Errorf("in Lattice: %w", err)
		}
		cell[i/3][i%3] = x
	}
	a, b, c := cell[0], cell[1], cell[2]
	if a[0]*(b[1]*c[2]-b[2]*c[1])+a[1]*(b[2]*c[0]-b[0]*c[2])+a[2]*(b[0]*c[1]-b[1]*c[0]) == 0 {
		return cell, errors.New("the edges in Lattice enclose no volume")
	}
	return cell, nil
}

func checkPeriodic(value string) error {
	flags := elements(strings.ToLower(value), ",")
	valid := len(flags) == 1 || len(flags) == 3
	for _, flag := range flags {
		switch strings.Trim(flag, ".") { // Fortran writes .true.
		case "t", "true", "1":
		case "f", "false", "0":
			return fmt.Errorf(`pbc is %s, but only cells that are periodic along every edge, pbc="T T T", are supported`, text.Quote(value))
		default:
			valid = false
		}
	}
	if !valid {
		return fmt.Errorf(`expected pbc="T T T", found %s`, text.Quote(value))
	}
	return nil
}
