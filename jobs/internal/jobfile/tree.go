package jobfile

import (
	"slices"

	"github.com/binodal/binodal/internal/text"
)

// MaxSize is the most bytes that a file or a setting may have.
const MaxSize = 4 << 20

// Limits far beyond any real job, which keep bad input from costing much.
const (
	maxKeyLength = 200   // bytes
	maxKeys      = 1000  // in one table
	maxElements  = 10000 // in one list
)

type kind int

const (
	tableNode  kind = iota
	listNode        // [a, b]
	stringNode      // "text"
	wordNode        // anything without quotes: 1.5, true, or cut in a setting
)

// A node is a value as it was written, before the type of its option is known.
type node struct {
	kind     kind
	name     string // its key within a table, folded
	text     string
	children []*node
	from     origin
}

func (n *node) child(name string) *node {
	for _, child := range n.children {
		if child.name == name {
			return child
		}
	}
	return nil
}

// describe names a value for a message that says what was found.
func (n *node) describe() string {
	switch n.kind {
	case tableNode:
		return "a table"
	case listNode:
		return "a list"
	case stringNode:
		return "the quoted text " + text.Quote(n.text)
	default:
		return text.Quote(n.text)
	}
}

// open returns the table under a dotted key, and makes those that are missing.
// As in TOML, a list of tables stands for its last. Messages name key.
func (n *node) open(path []string, from origin, key string) (*node, error) {
	for _, name := range path {
		next := n.child(name)
		if next != nil && next.kind == listNode && len(next.children) > 0 {
			next = next.children[len(next.children)-1]
		}
		if next == nil || next.kind != tableNode {
			next = &node{kind: tableNode, from: from}
			if err := n.add(name, next, key); err != nil {
				return nil, err
			}
		}
		n = next
	}
	return n, nil
}

// insert puts value into the table n under a dotted key.
func (n *node) insert(path []string, value *node, key string) error {
	last := len(path) - 1
	table, err := n.open(path[:last], value.from, key)
	if err != nil {
		return err
	}
	return table.add(path[last], value, key)
}

// add gives the table n a new key. Keys that TOML tells apart may fold to one.
func (n *node) add(name string, value *node, key string) error {
	old := n.child(name)
	switch {
	case old != nil && old.from.line > 0:
		return value.from.errorf(key, "given twice, first on line %d; remove one", old.from.line)
	case old != nil:
		return value.from.errorf(key, "%s is given twice; remove one", text.Quote(name))
	case len(n.children) == maxKeys:
		return value.from.errorf(key, "more than %d keys in one table", maxKeys)
	}
	value.name = name
	n.children = append(n.children, value)
	return nil
}

// push adds an element to the list n.
func (n *node) push(element *node, key string) error {
	if len(n.children) == maxElements {
		return n.from.errorf(key, "more than %d values in one list", maxElements)
	}
	n.children = append(n.children, element)
	return nil
}

func (n *node) remove(child *node) {
	n.children = slices.DeleteFunc(n.children, func(c *node) bool { return c == child })
}
