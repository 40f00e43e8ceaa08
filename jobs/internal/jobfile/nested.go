package jobfile

import (
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/binodal/binodal/internal/text"
)

// An Amount is a number under a name of the user's, which is folded like a key.
type Amount struct {
	Name  string
	Value float64
}

// A Spread is either a table of amounts, or a list of lists.
type Spread struct {
	Amounts []Amount
	Rows    [][]float64
}

// Tables is one inline table, or a list of them. [Records] reads their keys.
type Tables struct {
	nodes []*node
	list  bool
}

var entryName = regexp.MustCompile(`^[a-z][a-z0-9_]*$`)

// entry returns the field for a key of a table whose keys the user chooses.
func (f field) entry(n *node, noun string) (field, error) {
	if !entryName.MatchString(n.name) {
		return f, f.errorf(n, "%s is not the name of a %s", text.Quote(n.name), noun)
	}
	f.name += "." + n.name
	return f, nil
}

// amounts reads { A = 1, B = 2 }, and sorts it by name.
func (f field) amounts(table *node) (list []Amount, err error) {
	if table.kind != tableNode || len(table.children) == 0 {
		return nil, f.expected("a number for each species, as in { A = 1, B = 2 }", table)
	}
	for _, n := range table.children {
		entry, err := f.entry(n, "species")
		if err != nil {
			return nil, err
		}
		value, err := entry.real(n)
		if err != nil {
			return nil, err
		}
		list = append(list, Amount{n.name, value})
	}
	slices.SortFunc(list, func(a, b Amount) int { return strings.Compare(a.Name, b.Name) })
	return list, nil
}

func (f field) spread(n *node) (s Spread, err error) {
	if n.kind == listNode {
		s.Rows, err = rowsOf(f, n, f.row)
	} else {
		s.Amounts, err = f.amounts(n)
	}
	return s, err
}

func (f field) tables(n *node) (Tables, error) {
	nodes, err := listOf(f, n, func(n *node) (*node, error) {
		if n.kind != tableNode {
			return nil, f.expected("a table, as in { key = value }", n)
		}
		return n, nil
	})
	return Tables{nodes, n.kind == listNode}, err
}

// Records fills a struct of options from each of the tables of an option, with the
// same checks as the tables of a job. It marks the option as read.
func Records[T any](o *Option[Tables]) ([]*T, error) {
	tables, _ := o.Lookup()
	records := make([]*T, len(tables.nodes))
	for i, table := range tables.nodes {
		records[i] = new(T)
		fields := schema(fieldsIn(reflect.ValueOf(records[i]).Elem(), o.key))
		for _, f := range fields {
			f.option.reset(f.key(), table.from)
			f.option.state().measure = measure{f.dimension, o.measure.system, o.measure.known}
		}
		if err := fields.setKeys(fields, table); err != nil {
			return nil, err
		}
	}
	return records, nil
}

func formatAmounts(list []Amount) string {
	return "{ " + join(list, func(a Amount) string { return a.Name + " = " + formatReal(a.Value) }) + " }"
}

func (t Tables) format() string {
	if !t.list && len(t.nodes) == 1 {
		return formatNode(t.nodes[0])
	}
	return formatList(t.nodes, formatNode)
}

// formatNode writes a value so that equal ones look alike.
func formatNode(n *node) string {
	switch n.kind {
	case listNode:
		return formatList(n.children, formatNode)
	case tableNode:
		sorted := slices.SortedFunc(slices.Values(n.children), func(a, b *node) int { return strings.Compare(a.name, b.name) })
		return "{ " + join(sorted, func(n *node) string { return n.name + " = " + formatNode(n) }) + " }"
	}
	if x, err := text.ParseFloat(decimal(n.text)); err == nil && n.kind == wordNode {
		return formatReal(x)
	}
	return quote(n.text)
}
