package progress

import (
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/binodal/binodal/internal/human"
)

// State is how far a run has come.
type State struct {
	Stage    string
	Fraction float64       // 0…1, or negative when unknown
	Left     time.Duration // negative when unknown
	AtMost   bool          // Left is that of the budget, and the run may end at any time before
	Elapsed  time.Duration
	Trials   int64
	Headline string // such as "ln_activity = -3.0307 ± 0.0009"
}

// String gives the state as one plain line.
func (s State) String() string {
	done := join(", ", s.percent(), s.left(), human.Count(float64(s.Trials))+" trials in "+human.Duration(s.Elapsed))
	return human.Line(join("; ", join(": ", s.Stage, done), s.Headline))
}

// bar gives the state in at most width characters. Where room is short the
// headline goes first, then the bar itself, and the time left last.
func (s State) bar(width int) string {
	const gap = "  "
	clock := s.left()
	if clock == "" {
		clock = human.Duration(s.Elapsed) + " so far"
	}
	stage, headline := human.Line(s.Stage), human.Line(s.Headline)
	for _, line := range []string{
		join(gap, s.meter(24), s.percent(), clock, stage, headline),
		join(gap, s.meter(12), s.percent(), clock, stage, headline),
		join(gap, s.meter(24), s.percent(), clock, stage),
		join(gap, s.meter(12), s.percent(), clock, stage),
	} {
		if utf8.RuneCountInString(line) <= width {
			return line
		}
	}
	line := []rune(join(gap, s.percent(), clock, stage))
	return string(line[:min(len(line), width)])
}

// meter fills up as the run goes on. While the fraction is unknown, a block
// slides through it to show that the run is alive.
func (s State) meter(cells int) string {
	const block = 3
	var from, to int
	if s.Fraction >= 0 {
		to = int(min(s.Fraction, 1) * float64(cells))
	} else {
		to = int(s.Elapsed.Abs()/redrawEvery) % (cells + block)
		from, to = max(0, to-block), min(to, cells)
	}
	return strings.Repeat("░", from) + strings.Repeat("█", to-from) + strings.Repeat("░", cells-to)
}

// percent rounds down, so that only a finished run shows 100%.
func (s State) percent() string {
	if s.Fraction >= 0 {
		return fmt.Sprintf("%d%%", int(100*min(s.Fraction, 1)+1e-9))
	}
	return ""
}

func (s State) left() string {
	switch {
	case s.Left < 0:
		return ""
	case s.AtMost:
		return "at most " + human.Duration(s.Left) + " left"
	}
	return human.Duration(s.Left) + " left"
}

// join joins the parts that are not empty.
func join(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}
