package checkpoint

import (
	"fmt"
	"path"
	"reflect"
	"slices"
	"unsafe"

	"github.com/binodal/binodal/io/internal/hdf5"
)

type decoder struct {
	file   *hdf5.File
	buffer []byte
	older  []Differences // between the file's format and today's
}

func newDecoder(f *hdf5.File) decoder { return decoder{file: f, buffer: make([]byte, bufferSize)} }

// get fills the values of n, which are zero, from an object that the file has at some path.
func (d decoder) get(n *node, at string, values column) error {
	switch n.typ.Kind() {
	case reflect.Struct:
		return d.getFields(n, at, values)
	case reflect.Array:
		return d.get(n.element, at, values.elements(n))
	case reflect.Slice, reflect.String:
		return d.getIndirect(n, at, values, lengthsName, reflect.TypeFor[int64](), func(s *stream, value unsafe.Pointer) {
			var length int64
			s.read(bytesOf(&length))
			allocate(n.typ, value, int(length))
		})
	case reflect.Pointer:
		return d.getIndirect(n, at, values, presentName, reflect.TypeFor[bool](), func(s *stream, value unsafe.Pointer) {
			var present bool
			s.read(bytesOf(&present))
			if present {
				*(*unsafe.Pointer)(value) = reflect.New(n.typ.Elem()).UnsafePointer()
			}
		})
	}
	return d.vector(at, n.typ, values.count(), func(s *stream) { values.memory(n, s.read) })
}

func (d decoder) getFields(n *node, at string, values column) error {
	names, err := d.members(n, at)
	if err != nil {
		return err
	}
	for _, r := range d.retired(n) {
		var convert func()
		if names, convert, err = d.getRetired(r, n, at, names, values); err != nil {
			return err
		}
		defer convert() // which may use the other fields
	}
	for _, name := range names {
		field := d.fieldFor(n, name)
		if field == nil {
			return unknown(at, name)
		}
		if err := d.get(field, path.Join(at, name), values.field(n, field)); err != nil {
			return err
		}
	}
	return nil
}

// getIndirect reads slices, strings or pointers: first the vector named index,
// by which prepare allocates each, and then what they hold.
func (d decoder) getIndirect(n *node, at string, values column, index string, typ reflect.Type, prepare func(*stream, unsafe.Pointer)) error {
	names, err := d.members(n, at)
	if err != nil {
		return err
	}
	content := path.Base(n.element.path)
	for _, name := range names {
		if name != index && name != content {
			return unknown(at, name)
		}
	}
	err = d.vector(path.Join(at, index), typ, values.count(), func(s *stream) {
		values.each(n, func(value unsafe.Pointer) { prepare(s, value) })
	})
	if err != nil || !slices.Contains(names, content) {
		return err
	}
	return d.get(n.element, path.Join(at, content), values.elements(n))
}

// allocate gives the slice or string at value its own zeroed elements.
func allocate(typ reflect.Type, value unsafe.Pointer, length int) {
	switch {
	case length <= nilLength:
	case typ.Kind() == reflect.String:
		*(*string)(value) = unsafe.String(unsafe.SliceData(make([]byte, length)), length)
	case length == 0:
		reflect.NewAt(typ, value).Elem().Set(reflect.MakeSlice(typ, 0, 0))
	default: // growing in place saves an allocation for each slice
		slice := reflect.NewAt(typ, value).Elem()
		slice.Grow(length)
		slice.SetLen(length)
		slice.SetCap(length)
	}
}

func (d decoder) members(n *node, at string) ([]string, error) {
	if !d.file.IsGroup(at) {
		return nil, fmt.Errorf("%s is not a %v", at, n.typ)
	}
	return d.file.Members(at), d.file.Err()
}

func (d decoder) vector(at string, typ reflect.Type, count int, drain func(*stream)) error {
	dataset := d.file.OpenDataset(at, typ.Kind())
	defer dataset.Close()
	if err := d.file.Err(); err != nil {
		return err
	}
	if shape := dataset.Shape(); !slices.Equal(shape, []int{count}) {
		return fmt.Errorf("%s has shape %v instead of [%d]", at, shape, count)
	}
	drain(&stream{dataset: dataset, width: int(typ.Size()), size: count, buffer: d.buffer})
	return d.file.Err()
}

func unknown(at, name string) error {
	return fmt.Errorf("there is no place for its %s", path.Join(at, name))
}
