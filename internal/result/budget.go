package result

import (
	"github.com/binodal/binodal/internal/units"
	"gonum.org/v1/gonum/floats"
)

// Parts splits the error of a result for the bulk. They add in quadrature.
type Parts struct {
	Quantity
	Sampling, Size, Cutoff, Steps float64
}

func (p Parts) list() []float64 { return []float64{p.Sampling, p.Size, p.Cutoff, p.Steps} }

// Total is the whole error.
func (p Parts) Total() float64 { return floats.Norm(p.list(), 2) }

// ErrorBudget is the name of a [BudgetTable].
const ErrorBudget = "error_budget"

// BudgetTable has a row for each result.
func BudgetTable(results []Parts) Table {
	var names []string
	var dimensions []units.Dimension
	for _, p := range results {
		names, dimensions = append(names, p.Name), append(dimensions, p.Dimension)
	}
	t := Table{Name: ErrorBudget, Title: "The parts of each error, which add in quadrature", Columns: []Column{TextColumn("result", names)}}
	for k, name := range []string{"total", "sampling", "size", "cutoff", "integration_steps"} {
		c := ExactColumn(name, len(results), func(row int) float64 { return append([]float64{results[row].Total()}, results[row].list()...)[k] })
		c.ByRow = dimensions
		t.Columns = append(t.Columns, c)
	}
	return t
}

// BudgetOf reads back the table of some findings.
func BudgetOf(f *Findings) (results []Parts) {
	t := f.Table(ErrorBudget)
	for row, at := range t.Rows() {
		name := t.Columns[0].Texts[row]
		q := Declare(name, t.Columns[1].ByRow[row], "").Is(f.Result(name))
		results = append(results, Parts{q, at("sampling").Value, at("size").Value, at("cutoff").Value, at("integration_steps").Value})
	}
	return results
}
