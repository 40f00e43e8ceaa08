package jobfile

import (
	"fmt"
	"strings"

	"github.com/binodal/binodal/internal/text"
)

// An origin is where something was written: in a file, in a setting, or, for a
// table that a setting changes in part, in both.
type origin struct {
	file    string
	line    int // zero for the file as a whole
	setting string
}

// below returns the origin some lines further down. A setting has no lines.
func (o origin) below(lines int) origin {
	if o.line > 0 {
		o.line += lines
	}
	return o
}

// errorf returns an error that starts with the origin and the key, which may
// be empty. A setting shows its own key.
func (o origin) errorf(key, format string, args ...any) error {
	var place []string
	if o.setting == "" || o.file != "" {
		place = append(place, o.file)
		if o.line > 0 {
			place[0] = fmt.Sprintf("%s:%d", o.file, o.line)
		}
		if key != "" {
			place = append(place, show(key))
		}
	}
	if o.setting != "" {
		place = append(place, "--set "+show(o.setting))
	}
	return fmt.Errorf("%s: %w", strings.Join(place, ": "), fmt.Errorf(format, args...))
}

// show returns a user's key or setting as it is if that is short and
// printable, and otherwise quoted and clipped.
func show(s string) string {
	quoted := text.Quote(s)
	if s != "" && quoted == `"`+escaper.Replace(s)+`"` {
		return s
	}
	return quoted
}
