package checkpoint

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// Schema lists every stored name of a state, with the type of its values. It depends on neither Go's names
// nor the order of the fields. A struct is listed where it first appears, and later places refer to that one.
func Schema[T any]() (string, error) {
	root, err := describe(reflect.TypeFor[T]())
	if err != nil {
		return "", err
	}
	var listing strings.Builder
	listed := map[reflect.Type]string{}
	for queue := []*node{root}; len(queue) > 0; queue = queue[1:] {
		fmt.Fprintln(&listing, queue[0].path)
		byName := slices.SortedFunc(slices.Values(queue[0].fields), func(a, b *node) int { return strings.Compare(a.path, b.path) })
		for _, field := range byName {
			containers, inner := field.unwrap()
			kind := inner.typ.Kind().String()
			if place, known := listed[inner.typ]; known {
				kind = place
			} else if inner.typ.Kind() == reflect.Struct {
				listed[inner.typ], queue = inner.path, append(queue, inner)
			}
			fmt.Fprintf(&listing, "\t%s %s%s\n", strings.TrimPrefix(field.path, queue[0].path+"/"), containers, kind)
		}
	}
	return listing.String(), nil
}

// unwrap returns the arrays, slices and pointers around a number, a string or a struct, as Go spells them.
func (n *node) unwrap() (containers string, inner *node) {
	for ; ; n = n.element {
		switch n.typ.Kind() {
		case reflect.Array:
			containers += fmt.Sprintf("[%d]", n.typ.Len())
		case reflect.Slice:
			containers += "[]"
		case reflect.Pointer:
			containers += "*"
		default:
			return containers, n
		}
	}
}
