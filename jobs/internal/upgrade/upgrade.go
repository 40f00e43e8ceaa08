// Package upgrade reads the checkpoints of older formats. Nothing else knows of those.
package upgrade

import (
	"reflect"

	"github.com/binodal/binodal/io/checkpoint"
	"github.com/binodal/binodal/jobs/internal/state"
)

// All lists those of the checkpoint, from the oldest format on.
func All() []checkpoint.Upgrade[state.State] { return []checkpoint.Upgrade[state.State]{fromFormat1()} }

// each visits every value of a type in some plain data.
func each[T any](data any, visit func(*T)) {
	var walk func(v reflect.Value)
	walk = func(v reflect.Value) {
		if v.Type() == reflect.TypeFor[T]() {
			visit(v.Addr().Interface().(*T))
			return
		}
		switch v.Kind() {
		case reflect.Pointer:
			if !v.IsNil() {
				walk(v.Elem())
			}
		case reflect.Struct:
			for field, value := range v.Fields() {
				if field.IsExported() {
					walk(value)
				}
			}
		case reflect.Slice, reflect.Array:
			for i := 0; i < v.Len() && !numeric(v.Type().Elem()); i++ {
				walk(v.Index(i))
			}
		}
	}
	walk(reflect.ValueOf(data))
}

// numeric reports whether a type is a number, or an array of them.
func numeric(t reflect.Type) bool {
	return t.Kind() <= reflect.Float64 || t.Kind() == reflect.Array && numeric(t.Elem())
}
