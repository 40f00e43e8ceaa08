package xyz

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/binodal/binodal/internal/text"
)

const (
	maxAtoms      = 100_000_000
	maxLineLength = 1 << 20
)

// Parse returns the last frame of a user's file, which may be in any common
// encoding. It refuses cells that are not periodic along all three edges, and
// mixtures. If the substance is named as a chemical element, it refuses any other.
// Errors read "name:line: cause".
func Parse(name string, data []byte, substance string) (Frame, error) {
	return parse(name, data, reader{labeler: pure(substance)})
}

// ParseMixture is [Parse] for particles of the named species, and fills Types.
func ParseMixture(name string, data []byte, species []string) (Frame, error) {
	return parse(name, data, reader{labeler: mixture(species)})
}

// ParsePolydisperse is [Parse] for particles that differ in size, and fills Diameters.
func ParsePolydisperse(name string, data []byte) (Frame, error) {
	return parse(name, data, reader{labeler: polydisperse})
}

// ParseAtoms is [Parse] for the atoms of molecules, and fills Symbols.
func ParseAtoms(name string, data []byte) (Frame, error) {
	return parse(name, data, reader{labeler: byName})
}

func parse(name string, data []byte, in reader) (Frame, error) {
	content, err := text.Decode(data)
	if err != nil {
		return Frame{}, fmt.Errorf("%s: %w", name, err)
	}
	if text.TrimSpace(content) == "" {
		return Frame{}, fmt.Errorf("%s:1: the file is empty; expected the number of atoms", name)
	}
	// Editors often leave out the last newline, which Frames insists on.
	if !strings.HasSuffix(content, "\n") {
		content += "\n"
	}
	var last Frame
	for frame, err := range in.frames(name, strings.NewReader(content)) {
		if err != nil {
			return Frame{}, err
		}
		last = frame
	}
	return last, nil
}

// Frames yields the frames that [Append] wrote to a stream, each with positions of its own,
// and ends at the first error. A last line without a newline is an error,
// because an interrupted write may have cut its last number short.
func Frames(name string, from io.Reader) iter.Seq2[Frame, error] {
	return (&reader{labeler: asWritten}).frames(name, from)
}

func (r *reader) frames(name string, from io.Reader) iter.Seq2[Frame, error] {
	return func(yield func(Frame, error) bool) {
		r.lines = bufio.NewScanner(from)
		r.lines.Buffer(nil, maxLineLength)
		r.lines.Split(wholeLines)
		for r.nextFields() {
			frame, err := r.frame()
			if err != nil {
				yield(Frame{}, r.locate(name, err))
				return
			}
			if !yield(frame, nil) {
				return
			}
		}
		if err := r.lines.Err(); err != nil {
			yield(Frame{}, r.locate(name, err))
		}
	}
}

func wholeLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	if atEOF && len(bytes.TrimSpace(data)) > 0 && bytes.IndexByte(data, '\n') < 0 {
		return 0, nil, errors.New("the file ends in the middle of a line")
	}
	return bufio.ScanLines(data, atEOF)
}

type reader struct {
	labeler labeler

	lines  *bufio.Scanner
	line   int      // the number of the current line
	fields []string // the words of the current line
	start  int      // the line on which the latest frame starts
}

// nextFields moves to the next line that is not blank.
func (r *reader) nextFields() bool {
	for r.lines.Scan() {
		r.line++
		r.fields = slices.AppendSeq(r.fields[:0], strings.FieldsFuncSeq(r.lines.Text(), text.IsSpace))
		if len(r.fields) > 0 {
			return true
		}
	}
	return false
}

// locate gives an error its place. A failure to read comes first, since it is
// the cause of whatever then seems to be missing.
func (r *reader) locate(name string, err error) error {
	switch failure := r.lines.Err(); {
	case errors.Is(failure, bufio.ErrTooLong):
		return fmt.Errorf("%s:%d: the line is longer than the limit of %d bytes", name, r.line+1, maxLineLength)
	case failure != nil:
		return fmt.Errorf("%s:%d: %w", name, r.line+1, failure)
	}
	return fmt.Errorf("%s:%d: %w", name, r.line, err)
}

// frame reads the frame that starts on the current line.
func (r *reader) frame() (Frame, error) {
	count, err := r.count()
	if err != nil {
		return Frame{}, err
	}
	r.start = r.line
	if !r.nextFields() {
		return Frame{}, errors.New("the file ends before the line with the Lattice")
	}
	frame, columns, err := parseHeader(strings.Join(r.fields, " "))
	if err != nil {
		return Frame{}, err
	}

	label := r.labeler(columns)

	// Positions grow with the lines that exist, so a false count costs nothing.
	for len(frame.Positions) < count {
		if !r.nextFields() || r.atCount() {
			return Frame{}, fmt.Errorf("too few atom lines: line %d announces %d, found %d", r.start, count, len(frame.Positions))
		}
		position, err := columns.position(r.fields)
		if err != nil {
			return Frame{}, err
		}
		if err := label(&frame, r.fields); err != nil {
			return Frame{}, err
		}
		frame.Positions = append(frame.Positions, position)
	}
	return frame, nil
}

// atCount reports whether the current line looks like the start of a frame.
func (r *reader) atCount() bool {
	return len(r.fields) == 1 && strings.Trim(r.fields[0], "0123456789") == ""
}

func (r *reader) count() (int, error) {
	if r.start > 0 && len(r.fields) >= 3 {
		return 0, fmt.Errorf("too many atom lines: the count on line %d ends the frame before this one", r.start)
	}
	line := strings.Join(r.fields, " ")
	count, err := text.ParseInt(line)
	if err != nil || count < 0 || count > maxAtoms {
		return 0, fmt.Errorf("expected the number of atoms, from 0 to %d, found %s", maxAtoms, text.Quote(line))
	}
	return int(count), nil
}
