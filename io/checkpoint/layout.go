package checkpoint

import (
	"fmt"
	"path"
	"reflect"
	"slices"
	"strings"
)

// node is a place in the state's type, and the object of the file that holds
// every value found there. The fields of all elements of a slice share their
// nodes, so the size of the tree does not depend on the data.
//
//	number         a dataset
//	array          as its element, with that many times the values
//	struct         a group with a member for each field
//	slice, string  a group of "lengths" (−1 for nil) and "values", end to end
//	pointer        a group of "present" and "value"
type node struct {
	path    string
	typ     reflect.Type
	offset  uintptr // within the struct, for a field
	element *node   // of an array, slice, string or pointer
	fields  []*node // of a struct
}

const (
	lengthsName = "lengths"
	valuesName  = "values"
	presentName = "present"
	valueName   = "value"
)

// describe returns the tree of a state's type, or says why it is not plain data.
func describe(state reflect.Type) (*node, error) {
	return describeAt(statePath, state, nil)
}

func describeAt(at string, typ reflect.Type, outer []reflect.Type) (n *node, err error) {
	if slices.Contains(outer, typ) {
		return nil, notPlain(at, typ, "it contains itself")
	}
	outer = append(outer, typ)
	n = &node{path: at, typ: typ}
	switch typ.Kind() {
	case reflect.Array:
		n.element, err = describeAt(at, typ.Elem(), outer)
	case reflect.Slice:
		n.element, err = describeAt(at+"/"+valuesName, typ.Elem(), outer)
	case reflect.String:
		n.element, err = describeAt(at+"/"+valuesName, reflect.TypeFor[byte](), outer)
	case reflect.Pointer:
		n.element, err = describeAt(at+"/"+valueName, typ.Elem(), outer)
	case reflect.Struct:
		err = n.describeFields(outer)
	case reflect.Map, reflect.Interface, reflect.Func, reflect.Chan, reflect.UnsafePointer, reflect.Complex64, reflect.Complex128:
		err = notPlain(at, typ, "only numbers, strings, and arrays, slices, structs and pointers of them can be stored")
	}
	return n, err
}

func (n *node) describeFields(outer []reflect.Type) error {
	var names []string // that are left of a declaration's tag
	for field := range n.typ.Fields() {
		tag := field.Tag.Get("store")
		switch {
		case tag == "" && field.Anonymous && field.Type.Kind() == reflect.Struct && needsTag(field):
			inner, err := describeAt(n.path, field.Type, outer)
			if err != nil {
				return err
			}
			for _, child := range inner.fields {
				child.offset += field.Offset
			}
			n.fields = append(n.fields, inner.fields...)
			continue
		case tag == "" && needsTag(field):
			return notPlain(n.path, n.typ, "the field "+field.Name+" has no store tag")
		case tag == "" || tag == "-":
			continue
		case len(names) == 0:
			names = strings.Split(tag, ",")
		}

		child, err := describeAt(n.path+"/"+names[0], field.Type, outer)
		if err != nil {
			return err
		}
		child.offset, names = field.Offset, names[1:]
		n.fields = append(n.fields, child)
	}
	for _, field := range n.fields {
		if name := path.Base(field.path); n.field(name) != field {
			return notPlain(n.path, n.typ, "two fields are both named "+name)
		}
	}
	// A type such as time.Time would come back as zero, without notice.
	if n.typ.Size() > 0 && len(n.fields) == 0 {
		return notPlain(n.path, n.typ, "none of its fields is stored")
	}
	return nil
}

// needsTag reports whether a field is exported or, being an embedded struct,
// lends exported fields to its owner. Without a tag it would be lost by oversight.
func needsTag(field reflect.StructField) bool {
	if field.Anonymous && field.Type.Kind() == reflect.Struct {
		return slices.ContainsFunc(slices.Collect(field.Type.Fields()), needsTag)
	}
	return field.IsExported()
}

// field returns the field stored under name, or nil.
func (n *node) field(name string) *node {
	for _, field := range n.fields {
		if path.Base(field.path) == name {
			return field
		}
	}
	return nil
}

func notPlain(at string, typ reflect.Type, reason string) error {
	return fmt.Errorf("a checkpoint cannot hold %s, of type %v: %s", at, typ, reason)
}
