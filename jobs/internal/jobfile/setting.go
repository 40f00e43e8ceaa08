package jobfile

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/binodal/binodal/internal/text"
)

// apply overrides the tree of a document with a setting, table.key=value.
func apply(root *node, setting string) error {
	from := origin{setting: setting}
	key, written, ok := strings.Cut(setting, "=")
	path := strings.Split(key, ".")
	switch {
	case setting == "":
		return origin{file: "--set"}.errorf("", "expected table.key=value, as in run.seed=3")
	case !ok || text.TrimSpace(key) == "":
		return from.errorf("", "expected table.key=value, as in run.seed=3")
	case len(setting) > MaxSize:
		return from.errorf("", "longer than the limit of %d bytes", MaxSize)
	case len(key) > maxKeyLength:
		return from.errorf("", "the key is longer than %d bytes", maxKeyLength)
	case !utf8.ValidString(setting):
		return from.errorf("", "a character is not in UTF-8")
	}
	value, err := settingValue(text.TrimSpace(written), from)
	if err != nil {
		return err
	}
	for i := range path {
		path[i] = text.Fold(path[i])
	}

	parent := root
	for depth, name := range path {
		old := parent.child(name)
		if old == nil {
			break
		}
		if old.kind != tableNode || depth == len(path)-1 {
			parent.remove(old)
			break
		}
		if depth > 0 {
			old.from.setting = setting // an option that is changed in part
		}
		parent = old
	}
	return root.insert(path, value, "")
}

// settingValue reads the value of a setting. A shell removes quotes, so all that
// starts with neither a quote nor a bracket is one word, "#" and "\" included,
// and text within brackets gets its quotes back.
func settingValue(written string, from origin) (*node, error) {
	switch {
	case written == "":
		return nil, from.errorf("", `no value after "="`)
	case !strings.ContainsAny(written[:1], `[{"'`):
		return &node{kind: wordNode, text: written, from: from}, nil
	}
	if value, err := parseValue(written, from); err == nil {
		return value, nil
	}
	return parseValue(betweenMarks.ReplaceAllStringFunc(written, requote), from)
}

// betweenMarks matches a string, a key with its "=", or a word.
var betweenMarks = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|'[^']*'|[^][{},="']+=?`)

// requote writes a match of betweenMarks as TOML. A leading zero stays, since it
// may follow a decimal comma.
func requote(match string) string {
	word := text.TrimSpace(match)
	x, err := text.ParseFloat(decimal(word))
	switch {
	case word == "" || strings.ContainsAny(word, `="'`):
		return match
	case err != nil:
		return quote(word)
	case isTOML(word) || leadingZero.MatchString(word):
		return word
	}
	return formatReal(x)
}

// parseValue reads a TOML value on its own.
func parseValue(written string, from origin) (*node, error) {
	document, err := parse([]byte("value = "+written), from)
	if err != nil {
		return nil, err
	}
	if len(document.children) > 1 {
		return nil, from.errorf("", "expected one value; give each key a setting of its own")
	}
	return document.children[0], nil
}
