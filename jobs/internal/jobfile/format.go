package jobfile

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

const (
	notSet = "not set"

	// maxAligned is the widest line that may push the comments to the right.
	maxAligned = 44
)

// Format returns a job as TOML 1.0: every option that was given or has a default,
// with its help as a comment. Decoding the text gives exactly the same values.
func Format[T any](job *T) string {
	fields := fieldsOf(job)
	lines := make([]string, len(fields))
	width := 0
	for i, f := range fields {
		switch value := f.effective(); {
		case value != "":
			lines[i] = f.name + " = " + value
		case f.option.state().source == automatic:
			lines[i] = "# " + f.name + ": automatic"
		case f.option.state().source == defaulted:
			lines[i] = "# " + f.name + ": " + notSet
		}
		if n := utf8.RuneCountInString(lines[i]); n <= maxAligned {
			width = max(width, n)
		}
	}

	var out strings.Builder
	table := ""
	for i, f := range fields {
		if lines[i] == "" {
			continue
		}
		if f.table != table {
			table = f.table
			fmt.Fprintf(&out, "\n[%s]\n", table)
		}
		if f.help == "" {
			fmt.Fprintln(&out, lines[i])
		} else {
			fmt.Fprintf(&out, "%-*s  # %s\n", width, lines[i], f.help)
		}
	}
	return strings.TrimPrefix(out.String(), "\n")
}

// A Difference is a key whose value differs between two jobs.
type Difference struct {
	Key      string
	Old, New string // as TOML, or "not set"
}

// Differences compares the values, given or default, of two jobs, in the order
// of their declaration.
func Differences[T any](before, after *T) []Difference {
	var differences []Difference
	afterFields := fieldsOf(after)
	for i, f := range fieldsOf(before) {
		if a, b := f.effective(), afterFields[i].effective(); a != b {
			differences = append(differences, Difference{Key: f.key(), Old: cmp.Or(a, notSet), New: cmp.Or(b, notSet)})
		}
	}
	return differences
}

// effective returns the value of the option as TOML, or "" if it has none. A
// default that no file could give, such as 0 for "no limit", counts as none.
func (f field) effective() string {
	switch f.option.state().source {
	case given:
		return f.option.toml()
	case defaulted:
		value := f.option.toml()
		if n, err := parseValue(value, origin{}); err == nil && f.option.accepts(f, n) {
			return value
		}
	}
	return ""
}

func (o *Option[T]) toml() string {
	switch value := any(o.value).(type) {
	case string:
		return quote(value)
	case float64:
		return formatReal(value)
	case time.Duration:
		return quote(formatDuration(value))
	case []string:
		return formatList(value, quote)
	case []float64:
		return formatList(value, formatReal)
	case []int64:
		return formatList(value, formatWhole)
	case [][]float64:
		return formatList(value, formatRow)
	case [][]int64:
		return formatList(value, func(row []int64) string { return formatList(row, formatWhole) })
	case Grid:
		return formatGrid(value)
	case Route:
		if value.Name != "" {
			return quote(value.Name)
		}
		return formatList(value.Points, formatRow)
	case []Target:
		return formatTargets(value)
	case []Amount:
		return formatAmounts(value)
	case Spread:
		if value.Rows == nil {
			return formatAmounts(value.Amounts)
		}
		return formatList(value.Rows, formatRow)
	case Tables:
		return value.format()
	default:
		return fmt.Sprint(value)
	}
}

var (
	escaper          = strings.NewReplacer(`\`, `\\`, `"`, `\"`)
	controlCharacter = regexp.MustCompile(`\p{Cc}`)
)

// quote returns s as a TOML string.
func quote(s string) string {
	return `"` + controlCharacter.ReplaceAllStringFunc(escaper.Replace(s), func(c string) string {
		return fmt.Sprintf(`\u%04X`, []rune(c)[0])
	}) + `"`
}

func formatRow(row []float64) string { return formatList(row, formatReal) }

func formatGrid(g Grid) string {
	switch {
	case len(g) != 1:
		return formatList(g, formatRow)
	case len(g[0]) != 1:
		return formatRow(g[0])
	}
	return formatReal(g[0][0])
}

func formatWhole(i int64) string { return strconv.FormatInt(i, 10) }

// formatReal writes the shortest TOML float that reads back as x.
func formatReal(x float64) string {
	s := strconv.FormatFloat(x, 'g', -1, 64)
	if !strings.ContainsAny(s, ".e") {
		return s + ".0"
	}
	return strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(s)
}

func formatList[E any](list []E, format func(E) string) string {
	return "[" + join(list, format) + "]"
}

func join[E any](list []E, format func(E) string) string {
	texts := make([]string, len(list))
	for i, element := range list {
		texts[i] = format(element)
	}
	return strings.Join(texts, ", ")
}
