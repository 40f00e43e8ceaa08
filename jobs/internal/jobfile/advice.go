package jobfile

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"

	"github.com/binodal/binodal/internal/human"
	"github.com/binodal/binodal/internal/text"
)

// These patterns only word the parser's refusals. They accept nothing.
var (
	leadingKey  = regexp.MustCompile(`^(?:\s|#.*\n)*([\w."'-][\w."' -]*?)\s*=`)
	leadingZero = regexp.MustCompile(`^0[0-9]`)
	lastDigits  = regexp.MustCompile(`(?:^|[\s=\[,])([-+]?[0-9]+),$`)
	bareText    = regexp.MustCompile(`^(?:[\pL./~][^="'\[{]*|[0-9][\w.:%-]*|-?[0-9.]+ \pL[\w/]*)$`)
)

// explainSyntax says how to mend a line on which the parser stopped, between
// before and after. Where it knows no fix, it gives the parser's cause.
func explainSyntax(before, after, cause string, inValue bool) string {
	if strings.Contains(cause, "escape") {
		return text.BackslashAdvice
	}
	advice := ""
	if inValue {
		advice = adviseOnValue(before, after)
	}
	if advice == "" {
		advice = adviseOnCharacter(after)
	}
	if advice == "" {
		advice = fmt.Sprintf("%s, in %s", human.Line(cause), text.Quote(strings.TrimSpace(before+after)))
	}
	return advice
}

// adviseOnValue knows how other languages spell a value.
func adviseOnValue(before, after string) string {
	start, end := strings.LastIndexAny(before, "=[{,")+1, strings.IndexAny(after+"#", "]},#")
	word := strings.Trim(before[start:]+after[:end], " \t")
	digits := lastDigits.FindStringSubmatch(before[:start])
	x, err := text.ParseFloat(word)
	lower := strings.ToLower(word)
	switch {
	case strings.Contains(before[:start], "#"):
	case word == "" && strings.HasSuffix(before[:start], "="):
		return `no value after "="`
	case err == nil && digits != nil && (isTOML(word) || leadingZero.MatchString(word)):
		return adviseOnComma(digits[1] + "," + word)
	case err == nil && !isTOML(word):
		return fmt.Sprintf("write %s as %s", text.Quote(word), formatReal(x))
	case strings.HasPrefix(after, ",") && !strings.ContainsAny(before, "[{"):
		value, _, _ := strings.Cut(word+after, "#")
		return adviseOnComma(strings.TrimSpace(value))
	case lower != word && (lower == "true" || lower == "false"):
		return fmt.Sprintf("write %s as %s", text.Quote(word), lower)
	case err != nil && bareText.MatchString(word) && utf8.ValidString(word):
		return "text needs quotes; write " + text.Quote(word)
	}
	return ""
}

func adviseOnComma(value string) string {
	if _, err := text.ParseFloat(strings.Replace(value, ",", ".", 1)); err != nil {
		return "a list needs brackets; write it as [a, b]"
	}
	return text.Quote(value) + " has a decimal comma or a thousands separator; write numbers as 1.5 or 1500, and a list as [a, b]"
}

// adviseOnCharacter knows what editors and word processors put at the start of s.
func adviseOnCharacter(s string) string {
	r, size := utf8.DecodeRuneInString(s)
	switch {
	case s == "" || r == ' ' || r == '\t':
	case r == utf8.RuneError && size == 1:
		return text.ErrUndecodable.Error()
	case r == '\r':
		return "a line ends in a bare carriage return; save the file with Unix or Windows line endings"
	case text.Straighten(r) != r:
		return fmt.Sprintf("write %c in place of %c", text.Straighten(r), r)
	case r != '-' && unicode.Is(unicode.Pd, r):
		return fmt.Sprintf("write - in place of %c", r)
	case unicode.Is(unicode.Zs, r):
		return fmt.Sprintf("write a plain space in place of %U", r)
	case !unicode.IsGraphic(r):
		return fmt.Sprintf("remove the invisible character %U", r)
	}
	return ""
}

// explainRule words the refusal of a document whose syntax is right.
func explainRule(err *toml.DecodeError) string {
	cause := human.Line(strings.TrimPrefix(err.Error(), "toml: "))
	if strings.HasPrefix(cause, "table ") || strings.HasPrefix(cause, "key ") {
		return cause + "; put all its keys under one header, or within one pair of braces"
	}
	return cause
}

func isTOML(value string) bool { return toml.Unmarshal([]byte("v = "+value), new(any)) == nil }
