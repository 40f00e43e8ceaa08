package jobfile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/binodal/binodal/internal/text"
)

// Decode fills the options of into from the job file data, which messages call
// name, and then applies each setting, a text such as "run.seed=3". A setting
// replaces what its key holds, so "run.precision.energy=1e-3" keeps the other
// targets and "run.precision={energy=1e-3}" does not.
//
// Keys and choices match whatever their case, and "-" matches "_".
func Decode[T any](into *T, name string, data []byte, settings []string) error {
	root, err := parseFile(name, data)
	if err != nil {
		return err
	}
	return schema(fieldsOf(into)).fill(origin{file: name}, root, settings)
}

// DecodePart is [Decode] for some tables of a job. It passes over the others,
// unless one holds a key that belongs in those wanted.
func DecodePart[T any](into *T, name string, data []byte) error {
	root, err := parseFile(name, data)
	if err != nil {
		return err
	}
	fields := schema(fieldsOf(into))
	for _, table := range slices.Clone(root.children) {
		if table.kind != tableNode || len(fields.in(table)) > 0 {
			continue
		}
		for _, value := range table.children {
			if homes := fields.named(value.name); len(homes) > 0 {
				return value.from.errorf(table.name+"."+value.name, "belongs in %s", homes.places(value))
			}
		}
		root.remove(table)
	}
	return fields.fill(origin{file: name}, root, nil)
}

func parseFile(name string, data []byte) (*node, error) {
	file := origin{file: name}
	if len(data) > MaxSize {
		return nil, file.errorf("", "larger than the limit of %d bytes; is it a job file?", MaxSize)
	}
	document, err := text.Transcode(data)
	if err != nil {
		return nil, file.errorf("", "%w", err)
	}
	return parse(document, origin{file: name, line: 1})
}

// A schema is all the fields of a job.
type schema []field

// fill sets the options from the tree of a file, and then from the settings.
func (s schema) fill(file origin, root *node, settings []string) error {
	for _, f := range s {
		from := file
		if table := root.child(text.Fold(f.table)); table != nil {
			from = table.from
		}
		f.option.reset(f.key(), from)
	}
	for _, setting := range settings {
		if err := apply(root, setting); err != nil {
			return err
		}
	}
	for _, table := range root.children {
		if err := s.setTable(table); err != nil {
			return err
		}
	}
	return nil
}

// in returns the fields of a table.
func (s schema) in(table *node) schema {
	return s.where(func(f field) bool { return text.Fold(f.table) == table.name })
}

func (s schema) setTable(table *node) error {
	own := s.in(table)
	switch {
	case len(own) == 0:
		return table.from.errorf(table.name, "%s", s.unknownTable(table))
	case table.kind != tableNode:
		return table.from.errorf(table.name, "expected a table, [%s], with keys such as %s, found %s", own[0].table, own[0].key(), table.describe())
	}
	return s.setKeys(own, table)
}

// setKeys sets the fields own from the keys of their table.
func (s schema) setKeys(own schema, table *node) error {
	for _, value := range table.children {
		match := own.named(value.name)
		if len(match) == 0 {
			return value.from.errorf(own[0].table+"."+value.name, "%s", s.unknownKey(own, value))
		}
		f := match[0]
		if !value.isScalar() {
			f = match[len(match)-1]
		}
		if err := f.option.set(f, value); err != nil {
			return err
		}
	}
	return nil
}

// unknownTable explains a name at the top level that is not that of a table.
func (s schema) unknownTable(n *node) string {
	if homes := s.named(n.name); len(homes) > 0 {
		return "belongs in " + homes.places(n)
	}
	tables := slices.Compact(s.list(func(f field) string { return f.table }))
	if n.kind != tableNode {
		if name, ok := text.Nearest(n.name, s.names()); ok {
			return fmt.Sprintf("unknown key; did you mean %s in %s?", name, s.named(name).places(n))
		}
		return "unknown key, outside any table; the tables are " + strings.Join(tables, ", ")
	}
	if name, ok := text.Nearest(n.name, tables); ok {
		return fmt.Sprintf("unknown table; did you mean [%s]?", name)
	}
	return "unknown table; the tables are " + strings.Join(tables, ", ")
}

// unknownKey explains a key that is not among the fields own of its table.
func (s schema) unknownKey(own schema, n *node) string {
	if homes := s.named(n.name); len(homes) > 0 {
		return "belongs in " + homes.places(n)
	}
	name, ok := text.Nearest(n.name, append(own.names(), s.names()...))
	switch {
	case !ok:
		return fmt.Sprintf("unknown key; those of [%s] are %s", own[0].table, strings.Join(own.names(), ", "))
	case len(own.named(name)) > 0:
		return fmt.Sprintf("unknown key; did you mean %s?", name)
	default:
		return fmt.Sprintf("unknown key; did you mean %s in %s?", name, s.named(name).places(n))
	}
}

// places names the tables of the fields, and how to reach them from a setting
// if n comes from one.
func (s schema) places(n *node) string {
	tables := strings.Join(slices.Compact(s.list(func(f field) string { return "[" + f.table + "]" })), " or ")
	if n.from.file == "" {
		return fmt.Sprintf("%s, as %s", tables, s[0].key())
	}
	return tables
}

func (s schema) named(name string) schema {
	return s.where(func(f field) bool { return text.Fold(f.name) == text.Fold(name) })
}

func (s schema) names() []string {
	return slices.Compact(s.list(func(f field) string { return f.name }))
}

func (s schema) where(keep func(field) bool) schema {
	return slices.DeleteFunc(slices.Clone(s), func(f field) bool { return !keep(f) })
}

func (s schema) list(describe func(field) string) []string {
	list := make([]string, len(s))
	for i, f := range s {
		list[i] = describe(f)
	}
	return list
}
