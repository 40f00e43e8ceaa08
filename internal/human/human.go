// Package human words counts, durations and untrusted text for people to read.
package human

import (
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// Count gives n to three digits, as in "412 million", and in full below a million.
func Count(n float64) string {
	if n < 999_999.5 {
		return strconv.FormatFloat(n, 'f', 0, 64)
	}
	scaled := n / 1e6
	for _, unit := range []string{"million", "billion", "trillion"} {
		if scaled < 999.5 {
			return fmt.Sprintf("%.3g %s", scaled, unit)
		}
		scaled /= 1000
	}
	return fmt.Sprintf("%.3g", n)
}

// Duration gives d in its two largest units, as in "3 min 12 s" or "26 h 05 min".
func Duration(d time.Duration) string {
	if seconds := int64(d.Round(time.Second).Seconds()); seconds < 60 {
		return fmt.Sprintf("%d s", seconds)
	} else if seconds < 3600 {
		return fmt.Sprintf("%d min %02d s", seconds/60, seconds%60)
	}
	minutes := int64(d.Round(time.Minute).Minutes())
	return fmt.Sprintf("%d h %02d min", minutes/60, minutes%60)
}

// Line turns control characters into spaces, so that text from a user, such as
// a file name, stays on one line and cannot steer a terminal.
func Line(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// Plural counts some things.
func Plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
