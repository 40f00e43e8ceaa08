package finitesize

import (
	"math"
	"slices"

	"github.com/binodal/binodal/internal/result"
)

func tableNames(sizes []result.Findings) []string {
	var names []string
	for _, f := range sizes {
		for _, t := range f.Tables {
			if !slices.Contains(names, t.Name) {
				names = append(names, t.Name)
			}
		}
	}
	return names
}

// tablesOf returns each size's table of a name, or an empty one.
func tablesOf(sizes []result.Findings, name string) []result.Table {
	tables := make([]result.Table, len(sizes))
	for i := range sizes {
		tables[i] = sizes[i].Table(name)
	}
	return tables
}

// addTables joins the members' tables of each name into one, NAME_by_size,
// unless the findings have that already.
func (s *Series) addTables(f *result.Findings, sizes []result.Findings) {
	for _, name := range tableNames(sizes) {
		if t := s.stack(tablesOf(sizes, name)); t.Name != "" && f.Table(t.Name).Name == "" {
			f.Tables = append(f.Tables, t)
		}
	}
}

// stack leaves a gap where a size lacks a column.
func (s *Series) stack(sizes []result.Table) result.Table {
	var all result.Table
	for _, t := range slices.Backward(sizes) {
		for _, c := range t.Columns {
			if all.Column(c.Name).Name == "" {
				all.Title, all.Columns = t.Title, append(all.Columns, c)
			}
		}
	}
	key := s.keys(0)
	var parts []result.Table
	for i, t := range sizes {
		if len(t.Columns) == 0 {
			continue
		}
		part := result.Table{Name: t.Name + "_by_size"}
		for _, like := range all.Columns {
			c := t.Column(like.Name)
			if c.Name == "" {
				c = result.Column{Name: like.Name, Dimension: like.Dimension, Values: slices.Repeat([]float64{math.NaN()}, len(t.Columns[0].Values))}
				if like.Errors != nil {
					c.Errors = c.Values
				}
			}
			part.Columns = append(part.Columns, c)
		}
		key.Values, parts = append(key.Values, s.Sizes[i].Key), append(parts, part)
	}
	if len(parts) == 0 {
		return result.Table{}
	}
	return result.Stack(all.Title+", by size", key, parts)
}
