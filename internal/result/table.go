package result

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/binodal/binodal/internal/units"
)

// Column returns the named column, or an empty one.
func (t Table) Column(name string) Column {
	for _, c := range t.Columns {
		if c.Name == name {
			return c
		}
	}
	return Column{}
}

// Of returns the column with a dimension.
func (c Column) Of(d units.Dimension) Column {
	c.Dimension = d
	return c
}

// At returns one cell of a column with errors.
func (c Column) At(row int) Estimate { return Estimate{c.Values[row], c.Errors[row]} }

// NewColumn lays out estimates. One that is not valid becomes a missing cell.
func NewColumn(name string, estimates []Estimate) Column {
	c := Column{Name: name, Values: make([]float64, len(estimates)), Errors: make([]float64, len(estimates))}
	for row, e := range estimates {
		if !e.Valid() {
			e = Missing()
		}
		c.Values[row], c.Errors[row] = e.Value, e.Error
	}
	return c
}

// ExactColumn returns a column without errors.
func ExactColumn(name string, rows int, value func(row int) float64) Column {
	c := Column{Name: name, Values: make([]float64, rows)}
	for row := range rows {
		c.Values[row] = value(row)
	}
	return c
}

// TextColumn returns a column of words.
func TextColumn(name string, texts []string) Column {
	return Column{Name: name, Values: slices.Repeat([]float64{math.NaN()}, len(texts)), Texts: texts}
}

// Tabulate returns a table with one row for each set of findings: the key
// column, and a column for each name that any of them has a result for.
func Tabulate(name, title string, key Column, rows []Findings) Table {
	t := Table{Name: name, Title: title, Columns: []Column{key}}
	for _, row := range rows {
		for _, q := range row.Results {
			if t.Column(q.Name).Name != "" {
				continue
			}
			cells := make([]Estimate, len(rows))
			for i := range rows {
				cells[i] = rows[i].Result(q.Name)
			}
			t.Columns = append(t.Columns, NewColumn(q.Name, cells).Of(q.Dimension))
		}
	}
	return t
}

// Stack joins tables with the same columns into one with the name of the first.
// It starts with a key column, which has one value for each table.
func Stack(title string, key Column, tables []Table) Table {
	t := Table{Name: tables[0].Name, Title: title, Columns: []Column{{Name: key.Name, Dimension: key.Dimension}}}
	for i, part := range tables {
		t.Columns[0].Values = append(t.Columns[0].Values, slices.Repeat(key.Values[i:i+1], len(part.Columns[0].Values))...)
		for k, c := range part.Columns {
			if i == 0 {
				t.Columns = append(t.Columns, Column{Name: c.Name, Dimension: c.Dimension})
			}
			into := &t.Columns[k+1]
			into.Values, into.Errors = append(into.Values, c.Values...), append(into.Errors, c.Errors...)
		}
	}
	return t
}

// A Row looks up the results at one state. It returns [Missing] for one that it lacks.
type Row func(name string) Estimate

// Or returns the value of a result, if there is one.
func (r Row) Or(name string, otherwise float64) float64 {
	if e := r(name); e.Valid() {
		return e.Value
	}
	return otherwise
}

// Row returns one of a table's. An exact cell has no error.
func (t Table) Row(n int) Row {
	return func(name string) Estimate {
		switch column := t.Column(name); {
		case column.Name == "":
			return Missing()
		case column.Errors == nil:
			return Estimate{Value: column.Values[n]}
		default:
			return column.At(n)
		}
	}
}

// Rows returns those of a table.
func (t Table) Rows() (rows []Row) {
	for n := 0; len(t.Columns) > 0 && n < len(t.Columns[0].Values); n++ {
		rows = append(rows, t.Row(n))
	}
	return rows
}

// Results returns the measured cells of a row.
func (t Table) Results(row int) (list []Quantity) {
	for _, c := range t.Columns {
		if c.Errors != nil && c.At(row).Valid() {
			list = append(list, Quantity{Name: c.Name, Estimate: c.At(row), Dimension: c.Dimension})
		}
	}
	return list
}

// A Variable is what tells the rows of a table apart.
type Variable struct {
	Name, Symbol string
	Dimension    units.Dimension
}

// Temperature is one.
func Temperature() Variable { return Variable{"temperature", "T", units.Temperature} }

// Pressure is another.
func Pressure() Variable { return Variable{"pressure", "P", units.Pressure} }

// Label is that of an axis.
func (v Variable) Label() string { return strings.TrimSuffix(v.Name+" "+v.Symbol, " "+v.Name) }

// Is words one value.
func (v Variable) Is(value float64) string {
	return fmt.Sprintf("%s = %.6g", v.Symbol, v.Dimension.Of(value))
}

// Column holds some values.
func (v Variable) Column(values []float64) Column {
	return Column{Name: v.Name, Values: values, Dimension: v.Dimension}
}

// Tabulate returns a table with a row at each of some values that has results.
func (v Variable) Tabulate(name, title string, values []float64, results func(row int) []Quantity) Table {
	var kept []float64
	var rows []Findings
	for i, value := range values {
		if own := results(i); len(own) > 0 {
			kept, rows = append(kept, value), append(rows, Findings{Results: own})
		}
	}
	return Tabulate(name, title, v.Column(kept), rows)
}
