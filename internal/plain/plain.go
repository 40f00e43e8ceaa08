// Package plain searches the state of a run.
package plain

import "reflect"

// Find returns a pointer to every value in some plain data whose pointer is a T, in the order of the fields. It does not
// look within those.
func Find[T any](data any) (found []T) {
	wanted, known := reflect.TypeFor[T](), map[reflect.Type]bool{}
	var holds func(t reflect.Type) bool
	holds = func(t reflect.Type) bool {
		if answer, ok := known[t]; ok {
			return answer
		}
		known[t] = reflect.PointerTo(t).AssignableTo(wanted)
		switch t.Kind() {
		case reflect.Pointer, reflect.Slice, reflect.Array:
			known[t] = known[t] || holds(t.Elem())
		case reflect.Struct:
			for field := range t.Fields() {
				known[t] = known[t] || field.IsExported() && holds(field.Type)
			}
		}
		return known[t]
	}
	var walk func(v reflect.Value)
	walk = func(v reflect.Value) {
		switch {
		case !v.IsValid() || !v.CanInterface() || !holds(v.Type()):
		case v.Kind() == reflect.Pointer:
			walk(v.Elem())
		case v.Addr().Type().AssignableTo(wanted):
			found = append(found, v.Addr().Interface().(T))
		case v.Kind() == reflect.Struct:
			for _, field := range v.Fields() {
				walk(field)
			}
		default:
			for i := range v.Len() {
				walk(v.Index(i))
			}
		}
	}
	walk(reflect.ValueOf(data))
	return found
}
