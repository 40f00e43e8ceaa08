package text

import (
	"strconv"
	"strings"
	"unicode"
)

// maxQuoted is the number of characters of a user's text that a message shows.
const maxQuoted = 60

// IsSpace reports whether r looks blank. That includes the no-break and
// zero-width spaces that come with text pasted from a web page or a PDF.
func IsSpace(r rune) bool {
	return unicode.IsSpace(r) || r == '\u200B' || r == '\u2060'
}

// TrimSpace removes what [IsSpace] accepts from both ends of s.
func TrimSpace(s string) string { return strings.TrimFunc(s, IsSpace) }

// Straighten returns the ASCII form of a typographic quotation mark, and any
// other rune as it is.
func Straighten(r rune) rune {
	switch r {
	case '“', '”', '„', '«', '»':
		return '"'
	case '‘', '’', '‚':
		return '\''
	}
	return r
}

// isDash reports whether r is a hyphen, dash or minus sign.
func isDash(r rune) bool {
	return r == '-' || '\u2010' <= r && r <= '\u2014' || r == '\u2212'
}

// Fold returns the form in which names are compared: trimmed, in lower case,
// and with "_" for each dash or space.
func Fold(name string) string {
	return strings.Map(func(r rune) rune {
		if isDash(r) || IsSpace(r) {
			return '_'
		}
		return unicode.ToLower(r)
	}, TrimSpace(name))
}

// Quote makes a user's text fit for a message: clipped, in quotation marks,
// and with control characters escaped.
func Quote(s string) string {
	count := 0
	for i := range s {
		count++
		if count > maxQuoted {
			return strconv.Quote(s[:i] + "…")
		}
	}
	return strconv.Quote(s)
}

// Nearest returns the valid name that word most likely is a misspelling or an
// abbreviation of, and false if none is close. Ties go to the first.
func Nearest(word string, valid []string) (string, bool) {
	const shortestPart = 3 // fewer letters are part of too many names
	word = Fold(word)
	typed := []rune(word)
	if len(typed) > maxQuoted {
		return "", false
	}

	best, fewest := "", -1
	for _, name := range valid {
		folded := Fold(name)
		letters := []rune(folded)
		n := edits(typed, letters)
		misspelled := n <= (max(len(typed), len(letters))+1)/3
		partial := min(len(typed), len(letters)) >= shortestPart &&
			(strings.Contains(folded, word) || strings.Contains(word, folded))
		if (misspelled || partial) && (fewest < 0 || n < fewest) {
			best, fewest = name, n
		}
	}
	return best, fewest >= 0
}

// edits counts the insertions, deletions, replacements and swaps of neighbors
// that turn a into b.
func edits(a, b []rune) int {
	cost := make([][]int, len(a)+1) // cost[i][j] turns a[:i] into b[:j]
	for i := range cost {
		cost[i] = make([]int, len(b)+1)
		for j := range cost[i] {
			switch {
			case i == 0 || j == 0:
				cost[i][j] = i + j
			case a[i-1] == b[j-1]:
				cost[i][j] = cost[i-1][j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				cost[i][j] = 1 + min(cost[i-1][j], cost[i][j-1], cost[i-2][j-2])
			default:
				cost[i][j] = 1 + min(cost[i-1][j], cost[i][j-1], cost[i-1][j-1])
			}
		}
	}
	return cost[len(a)][len(b)]
}
