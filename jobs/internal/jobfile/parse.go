package jobfile

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/binodal/binodal/internal/text"
)

// A builder makes the tree of a document from the expressions of go-toml's
// parser, which unlike its decoder tell where each value stands.
type builder struct {
	document []byte
	from     origin // of its first line
	newlines []int  // their offsets

	root   *node
	table  *node    // that the latest header opened
	header []string // its path
	end    int      // the offset up to which expressions have been added
}

// parse returns the tree of a TOML document that starts at from.
func parse(document []byte, from origin) (*node, error) {
	root := &node{kind: tableNode}
	b := builder{document: document, from: from, root: root, table: root}
	for offset, c := range document {
		if c == '\n' {
			b.newlines = append(b.newlines, offset)
		}
	}

	var parser unstable.Parser
	keys := make(map[origin]string) // of the expression on each line
	for parser.Reset(document); parser.NextExpression(); {
		place, key, err := b.add(parser.Expression())
		if err != nil {
			return nil, err
		}
		keys[place] = key
	}
	if err, ok := errors.AsType[*unstable.ParserError](parser.Error()); ok {
		return nil, b.syntaxError(int(parser.Range(err.Highlight).Offset), err.Message)
	}

	// The decoder knows the rest of TOML's rules, such as which tables may be extended.
	err := toml.Unmarshal(document, new(map[string]any))
	if refusal, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := refusal.Position()
		place := from.below(line - 1)
		return nil, place.errorf(keys[place], "not valid TOML: %s", explainRule(refusal))
	}
	return root, err
}

// at returns the origin of an offset in the document.
func (b *builder) at(offset int) origin {
	lines, _ := slices.BinarySearch(b.newlines, offset)
	return b.from.below(lines)
}

// add takes a header or a key with its value, and returns its place and full key.
func (b *builder) add(expression *unstable.Node) (from origin, key string, err error) {
	path, start := keyPath(expression)
	from, key = b.at(start), strings.Join(path, ".")
	if expression.Kind == unstable.KeyValue {
		key = b.fullKey(key)
	}
	if len(key) > maxKeyLength {
		return from, key, from.errorf(key, "the key is longer than %d bytes", maxKeyLength)
	}
	switch expression.Kind {
	case unstable.Table:
		b.header, b.end = path, start
		b.table, err = b.root.open(path, from, key)
	case unstable.ArrayTable:
		b.header, b.end = path, start
		err = b.addEntry(from, key)
	default:
		b.end = int(expression.Raw.Offset + expression.Raw.Length)
		err = b.addPair(b.table, expression, key)
	}
	return from, key, err
}

// fullKey names a key under the latest header.
func (b *builder) fullKey(key string) string {
	return strings.Join(append(slices.Clip(b.header), key), ".")
}

// addEntry opens the table of a header such as [[model.species]].
func (b *builder) addEntry(from origin, key string) error {
	last := len(b.header) - 1
	parent, err := b.root.open(b.header[:last], from, key)
	if err != nil {
		return err
	}
	b.table = &node{kind: tableNode, from: from}
	if list := parent.child(b.header[last]); list != nil && list.kind == listNode {
		return list.push(b.table, key)
	}
	return parent.add(b.header[last], &node{kind: listNode, children: []*node{b.table}, from: from}, key)
}

func (b *builder) addPair(table *node, pair *unstable.Node, key string) error {
	path, start := keyPath(pair)
	value, err := b.value(pair.Value(), b.at(start), key)
	if err != nil {
		return err
	}
	return table.insert(path, value, key)
}

// value converts a value. Lists have no position, so they take that of their key.
func (b *builder) value(v *unstable.Node, from origin, key string) (*node, error) {
	switch v.Kind {
	case unstable.Array:
		return b.list(v, from, key)
	case unstable.InlineTable:
		return b.inlineTable(v, key)
	case unstable.String:
		return &node{kind: stringNode, text: string(v.Data), from: b.at(int(v.Raw.Offset))}, nil
	}
	return &node{kind: wordNode, text: string(v.Data), from: b.at(int(v.Raw.Offset))}, nil
}

func (b *builder) list(v *unstable.Node, from origin, key string) (*node, error) {
	list := &node{kind: listNode, from: from}
	for elements := v.Children(); elements.Next(); {
		element, err := b.value(elements.Node(), from, key)
		if err != nil {
			return nil, err
		}
		if err := list.push(element, key); err != nil {
			return nil, err
		}
	}
	return list, nil
}

func (b *builder) inlineTable(v *unstable.Node, key string) (*node, error) {
	table := &node{kind: tableNode, from: b.at(int(v.Raw.Offset))}
	for pairs := v.Children(); pairs.Next(); {
		path, start := keyPath(pairs.Node())
		inner := key + "." + strings.Join(path, ".")
		if len(inner) > maxKeyLength {
			return nil, b.at(start).errorf(inner, "the key is longer than %d bytes", maxKeyLength)
		}
		if err := b.addPair(table, pairs.Node(), inner); err != nil {
			return nil, err
		}
	}
	return table, nil
}

// keyPath returns the folded parts of a dotted key, and its offset.
func keyPath(expression *unstable.Node) (path []string, start int) {
	for parts := expression.Key(); parts.Next(); {
		if path == nil {
			start = int(parts.Node().Raw.Offset)
		}
		path = append(path, text.Fold(string(parts.Node().Data)))
	}
	return path, start
}

// syntaxError reports where the parser stopped, in the expression after those added.
func (b *builder) syntaxError(offset int, cause string) error {
	unread := b.document[min(b.end, offset):offset]
	if b.end > 0 {
		_, unread, _ = bytes.Cut(unread, []byte("\n"))
	}
	key := ""
	if match := leadingKey.FindSubmatch(unread); match != nil {
		key = b.fullKey(string(match[1]))
	}
	before := b.document[bytes.LastIndexByte(b.document[:offset], '\n')+1 : offset]
	after, _, _ := strings.Cut(strings.Replace(string(b.document[offset:]), "\r\n", "\n", 1), "\n")
	return b.at(offset).errorf(key, "not valid TOML: %s", explainSyntax(string(before), after, cause, key != ""))
}
