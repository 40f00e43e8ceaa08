// Package table writes tables: in full as CSV, and rounded for people.
package table

import (
	"bytes"
	"encoding/csv"
	"math"
	"strings"

	"github.com/binodal/binodal/internal/human"
	"github.com/binodal/binodal/internal/result"
)

// CSV returns the table with a header line, and the errors of column x in the
// column x_error after it. A value and its error are given together or not at all.
func CSV(t result.Table) []byte {
	var (
		out    bytes.Buffer
		record []string
	)
	// Writing to a buffer cannot fail.
	w := csv.NewWriter(&out)
	for _, column := range t.Columns {
		record = append(record, inert(column.Name))
		if column.Errors != nil {
			record = append(record, inert(column.Name)+"_error")
		}
	}
	_ = w.Write(record)
	for row := range Rows(t) {
		record = record[:0]
		for _, column := range t.Columns {
			var value, err string
			if e := estimate(column, row); e.Valid() {
				value, err = human.Exact(e.Value), human.Exact(e.Error)
			} else if row < len(column.Texts) {
				value = inert(column.Texts[row])
			}
			record = append(record, value)
			if column.Errors != nil {
				record = append(record, err)
			}
		}
		_ = w.Write(record)
	}
	w.Flush()
	return out.Bytes()
}

// Rows returns the length of the longest column.
func Rows(t result.Table) int {
	rows := 0
	for _, column := range t.Columns {
		rows = max(rows, len(column.Values))
	}
	return rows
}

// estimate returns one cell, which is not valid if it is missing.
func estimate(c result.Column, row int) result.Estimate {
	switch {
	case row < len(c.Values) && c.Errors == nil:
		return result.Estimate{Value: c.Values[row]}
	case row < len(c.Values) && row < len(c.Errors):
		return result.Estimate{Value: c.Values[row], Error: c.Errors[row]}
	}
	return result.Estimate{Value: math.NaN()}
}

// inert keeps a spreadsheet from running a name as a formula.
func inert(name string) string {
	if strings.IndexAny(name, "=+-@\t\r") == 0 {
		return "'" + name
	}
	return name
}
