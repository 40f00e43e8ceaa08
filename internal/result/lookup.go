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
		if estimates[i].Valid() {
			named = append(named, q.Is(estimates[i]))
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

// Declare returns a quantity that has no estimate yet.
func Declare(name string, d units.Dimension, meaning string) Quantity {
	return Quantity{Name: name, Meaning: meaning, Dimension: d}
}

// Is returns the quantity with an estimate.
func (q Quantity) Is(e Estimate) Quantity {
	q.Estimate = e
	return q
}

// Minus is the difference of two independent estimates.
func (e Estimate) Minus(other Estimate) Estimate {
	return Estimate{e.Value - other.Value, math.Hypot(e.Error, other.Error)}
}

// A Formula is a quantity, and how to get it from a reading of the data.
type Formula[T any] struct {
	Quantity
	From func(T) float64
}

// Formulas is a list of those.
type Formulas[T any] []Formula[T]

// With returns the list with one more.
func (list Formulas[T]) With(name string, d units.Dimension, meaning string, from func(T) float64) Formulas[T] {
	return append(slices.Clip(list), Formula[T]{Declare(name, d, meaning), from})
}

// Values evaluates them.
func (list Formulas[T]) Values(reading T) []float64 {
	values := make([]float64, len(list))
	for i, f := range list {
		values[i] = f.From(reading)
	}
	return values
}

// Quantities declares them.
func (list Formulas[T]) Quantities() (quantities []Quantity) {
	for _, f := range list {
		quantities = append(quantities, f.Quantity)
	}
	return quantities
}
