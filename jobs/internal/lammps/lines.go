// Package lammps reads the files in which LAMMPS keeps potentials: the tables of
// pair_style table, and the setfl files of eam/alloy and eam/fs.
//
// It takes what LAMMPS takes, except where LAMMPS would skip part of a file or
// overrule it in silence. Its errors start with the path and the line.
package lammps

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/binodal/binodal/internal/text"
)

// MaxSize bounds a file, in bytes.
const MaxSize = 256 << 20

// lines walks through a file.
type lines struct {
	path   string
	rest   string
	number int    // of the last line that was taken
	units  string // that the first line declares
}

func newLines(path string, data []byte) (*lines, error) {
	content, err := text.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	l := &lines{path: path, rest: content}
	first, _, _ := strings.Cut(content, "\n")
	_, declared, _ := strings.Cut(first, "UNITS:")
	if words := fields(declared); len(words) > 0 {
		l.units = text.Fold(words[0])
	}
	return l, nil
}

func fields(line string) []string { return strings.FieldsFunc(line, text.IsSpace) }

// take returns the next line as it is.
func (l *lines) take() (line string) {
	if l.rest != "" || l.number == 0 {
		l.number++
	}
	line, l.rest, _ = strings.Cut(l.rest, "\n")
	return line
}

// next returns the words of the next line that has any outside a comment, or none at the end.
func (l *lines) next() (words []string) {
	for len(words) == 0 && l.rest != "" {
		line, _, _ := strings.Cut(l.take(), "#")
		words = fields(line)
	}
	return words
}

func (l *lines) errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", l.path, max(l.number, 1), fmt.Errorf(format, args...))
}

// expected says that a line is not what it should be.
func (l *lines) expected(what string, words []string) error {
	if len(words) == 0 {
		return l.errorf("expected %s, but the file ends", what)
	}
	return l.errorf("expected %s, found %s", what, text.Quote(strings.Join(words, " ")))
}

// pointedExponent is the end of a number such as 1.5E+2.0.
var pointedExponent = regexp.MustCompile(`[eE][-+]?\d+\.0*$`)

// reals reads words of the last line, whose place in the file is what.
func (l *lines) reals(what string, words []string) (values []float64, err error) {
	const largest = 1e150 // whose square is finite
	values = make([]float64, len(words))
	for i, word := range words {
		values[i], err = text.ParseFloat(word)
		if err != nil && pointedExponent.MatchString(word) {
			values[i], err = text.ParseFloat(word[:strings.LastIndex(word, ".")])
		}
		if err != nil {
			return nil, l.errorf("in %s: %w", what, err)
		}
		if max(values[i], -values[i]) > largest {
			return nil, l.errorf("in %s: %s is too large", what, text.Quote(word))
		}
	}
	return values, nil
}

// count reads a number of things.
func (l *lines) count(what, word string, least int) (int, error) {
	n, err := text.ParseInt(word)
	switch {
	case err != nil:
		return 0, l.errorf("in %s: %w", what, err)
	case n < int64(least) || n > MaxSize:
		return 0, l.errorf("%s is %d, and must be from %d to %d", what, n, least, MaxSize)
	}
	return int(n), nil
}

func numeric(word string) bool {
	_, err := text.ParseFloat(word)
	return err == nil
}

func whole(word string) bool {
	_, err := text.ParseInt(word)
	return err == nil
}
