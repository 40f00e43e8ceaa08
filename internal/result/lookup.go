package result

import (
	"math"
	"slices"

	"github.com/binodal/binodal/internal/units"
)

// Missing stands for an estimate that the data cannot support.
func Missing() Estimate { return Estimate{math.NaN(), math.NaN()} }

// Name pairs quantities with their estimates, leaving out those that are not valid.
func Name(quantities []Quantity, estimates []Estimate) []Quantity {
	var named []Quantity
	for i, q := range quantities {
		q.Estimate = estimates[i]
		if q.Valid() {
			named = append(named, q)
		}
	}
	return named
}

// Result returns the named result, or [Missing].
func (f *Findings) Result(name string) Estimate {
	for _, q := range f.Results {
		if q.Name == name {
			return q.Estimate
		}
	}
	return Missing()
}

// Omit drops the result and the table columns of a name. It leaves copies of the findings as they are.
func (f *Findings) Omit(name string) {
	f.Results = slices.DeleteFunc(slices.Clone(f.Results), func(q Quantity) bool { return q.Name == name })
	f.Tables = slices.Clone(f.Tables)
	for i, t := range f.Tables {
		f.Tables[i].Columns = slices.DeleteFunc(slices.Clone(t.Columns), func(c Column) bool { return c.Name == name })
	}
}

// Table returns the named table, or an empty one.
func (f *Findings) Table(name string) Table {
	for _, t := range f.Tables {
		if t.Name == name {
			return t
		}
	}
	return Table{}
}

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
