package jobfile

import (
	"reflect"
	"slices"
	"strings"

	"github.com/binodal/binodal/internal/units"
)

// A measure says in what units an option is.
type measure struct {
	dimension units.Dimension
	system    units.System
	known     bool // the system is, so texts with units can be read
}

// Convert gives the options of some tables their units, and reads the values that have units of their own.
// Until then those are 0. Some keys may have another dimension than their tags say.
func Convert(system units.System, dimensions map[string]units.Dimension, tables ...any) error {
	for _, table := range tables {
		for _, f := range fieldsIn(reflect.ValueOf(table).Elem(), "") {
			r := f.option.state()
			f.table, _, _ = strings.Cut(r.key, ".")
			r.measure = measure{f.dimension, system, true}
			if d, ok := dimensions[r.key]; ok {
				r.measure.dimension = d
			}
			if r.node == nil {
				continue
			}
			if err := f.option.set(f, r.node); err != nil {
				return err
			}
		}
	}
	return nil
}

// hasUnit reports whether a value is a number with a unit. A setting has lost its quotes.
func (n *node) hasUnit() bool {
	return (n.kind == stringNode || n.kind == wordNode && n.from.setting != "") && units.HasUnit(n.text)
}

// quantity reads a value that has a unit.
func (f field) quantity(n *node, difference bool) (float64, error) {
	x, err := f.measure.system.Parse(n.text, f.measure.dimension, difference)
	if err != nil {
		return 0, f.errorf(n, "%w", err)
	}
	return x, nil
}

// internal is the value in the units of the methods.
func (o *Option[T]) internal() T {
	scale := o.measure.system.Scale(o.measure.dimension)
	if scale == 1 {
		return o.value
	}
	return rescaled(o.value, func(x float64) float64 { return x / scale })
}

// rescaled applies a function to the numbers of a value that have its dimension. Lengths are the same in all units.
func rescaled[T Value](value T, f func(float64) float64) T {
	switch v := any(&value).(type) {
	case *float64:
		*v = f(*v)
	case *[]float64:
		*v = slices.Clone(*v)
		for i, x := range *v {
			(*v)[i] = f(x)
		}
	case *Route:
		v.Points = slices.Clone(v.Points)
		for i, point := range v.Points {
			v.Points[i] = append([]float64{f(point[0])}, point[1:]...)
		}
	}
	return value
}

// expanded is an error whose values are in the units of the job.
type expanded struct {
	error
	system units.System
}

func (e expanded) Error() string { return e.system.Expand(e.error.Error()) }

func (e expanded) Unwrap() error { return e.error }

// Dimension is that of the option's values.
func (o *Option[T]) Dimension() units.Dimension { return o.measure.dimension }
