package jobfile

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/binodal/binodal/internal/text"
)

// set gives the option the value of n, if that meets what f declares.
func (o *Option[T]) set(f field, n *node) error {
	var err error
	f.measure = o.measure
	switch value := any(&o.value).(type) {
	case *string:
		*value, err = f.string(n)
	case *bool:
		*value, err = f.bool(n)
	case *float64:
		*value, err = f.real(n)
	case *int64:
		*value, err = f.whole(n)
	case *time.Duration:
		*value, err = f.duration(n)
	case *[]string:
		*value, err = listOf(f, n, f.string)
	case *[]float64:
		*value, err = f.reals(n)
	case *[]int64:
		*value, err = f.wholes(n)
	case *[][]float64:
		*value, err = rowsOf(f, n, f.row)
	case *[][]int64:
		*value, err = rowsOf(f, n, f.wholes)
	case *Grid:
		*value, err = f.grid(n)
	case *Route:
		*value, err = f.route(n)
	case *[]Target:
		*value, err = f.targets(n)
	case *[]Amount:
		*value, err = f.amounts(n)
	case *Spread:
		*value, err = f.spread(n)
	case *Tables:
		*value, err = f.tables(n)
	}
	o.source, o.from, o.node = given, n.from, n
	return err
}

func (f field) errorf(n *node, format string, args ...any) error {
	return n.from.errorf(f.key(), format, args...)
}

func (f field) expected(what string, n *node) error {
	return f.errorf(n, "expected %s, found %s", what, n.describe())
}

func (n *node) isScalar() bool { return n.kind == stringNode || n.kind == wordNode }

// checkQuoted refuses text that a file has without quotes, and shows it as it
// should be. A setting needs none, because shells remove them.
func (f field) checkQuoted(n *node, content string) error {
	if n.kind == wordNode && n.from.setting == "" {
		return f.errorf(n, "text needs quotes; write %s", text.Quote(content))
	}
	return nil
}

func (f field) string(n *node) (string, error) {
	if !n.isScalar() {
		return "", f.expected("text in quotes", n)
	}
	if f.choices == nil {
		return n.text, f.checkQuoted(n, n.text)
	}
	for _, choice := range f.choices {
		if text.Fold(choice) == text.Fold(n.text) {
			return choice, f.checkQuoted(n, choice)
		}
	}
	hint := ""
	if nearest, ok := text.Nearest(n.text, f.choices); ok {
		hint = "; did you mean " + quote(nearest) + "?"
	}
	return "", f.errorf(n, "%s is not one of %s%s", text.Quote(n.text), strings.Join(f.choices, ", "), hint)
}

// Choose is the tag oneof, for choices that are listed elsewhere.
func Choose(o *Option[string], choices []string) (err error) {
	if o.Given() {
		table, name, _ := strings.Cut(o.key, ".")
		o.value, err = field{table: table, name: name, choices: choices}.string(o.node)
		o.node = nil
	}
	return err
}

func (f field) bool(n *node) (bool, error) {
	word := strings.ToLower(n.text)
	if n.kind != wordNode || word != "true" && word != "false" {
		return false, f.expected("true or false", n)
	}
	return word == "true", nil
}

var (
	groupedDigits = regexp.MustCompile(`[0-9]+(_[0-9]+)+`)
	radixPrefix   = regexp.MustCompile(`^0[xob]`)
)

// decimal rewrites TOML's 1_000 and 0x10 in plain digits.
func decimal(word string) string {
	if radixPrefix.MatchString(word) {
		if i, err := strconv.ParseInt(word, 0, 64); err == nil {
			return strconv.FormatInt(i, 10)
		}
	}
	return groupedDigits.ReplaceAllStringFunc(word, func(digits string) string {
		return strings.ReplaceAll(digits, "_", "")
	})
}

// number reads an unquoted number with one of the parsers of package text.
func number[N any](f field, n *node, parse func(string) (N, error)) (N, error) {
	var zero N
	if n.kind != wordNode {
		return zero, f.expected("a number", n)
	}
	x, err := parse(decimal(n.text))
	if err != nil {
		return zero, f.errorf(n, "%w", err)
	}
	return x, nil
}

func (f field) real(n *node) (x float64, err error) {
	switch {
	case !n.hasUnit():
		x, err = number(f, n, text.ParseFloat)
	case !f.measure.known:
		return 0, nil
	default:
		x, err = f.quantity(n, false)
	}
	if err != nil {
		return 0, err
	}
	return x, f.checkBounds(n, x, formatReal)
}

func (f field) whole(n *node) (int64, error) {
	i, err := number(f, n, text.ParseInt)
	if err != nil {
		return 0, err
	}
	return i, f.checkBounds(n, float64(i), func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) })
}

func (f field) duration(n *node) (time.Duration, error) {
	if !n.isScalar() {
		return 0, f.expected(`a duration such as "10m"`, n)
	}
	d, err := ParseDuration(n.text)
	if err != nil {
		return 0, f.errorf(n, "%w", err)
	}
	if err := f.checkQuoted(n, n.text); err != nil {
		return 0, err
	}
	return d, f.checkBounds(n, d.Seconds(), func(x float64) string {
		return formatDuration(time.Duration(x * float64(time.Second)))
	})
}

// checkBounds compares x, the value of n, with the limits of the field.
func (f field) checkBounds(n *node, x float64, format func(float64) string) error {
	switch {
	case x <= f.above:
		return f.errorf(n, "must be above %s, found %s", format(f.above), text.Quote(n.text))
	case x < f.min:
		return f.errorf(n, "must be at least %s, found %s", format(f.min), text.Quote(n.text))
	case x > f.max:
		return f.errorf(n, "must be at most %s, found %s", format(f.max), text.Quote(n.text))
	}
	return nil
}
