package checkpoint

import (
	"path"
	"reflect"
	"unsafe"

	"github.com/binodal/binodal/io/internal/hdf5"
)

// nilLength is the stored length of a nil slice.
const nilLength = -1

type encoder struct {
	file   *hdf5.File
	buffer []byte
}

func newEncoder(f *hdf5.File) encoder { return encoder{f, make([]byte, bufferSize)} }

// put stores the values of n. A node that has none but zeros is left out, so the parts
// of a state that a run does not use cost nothing.
func (e encoder) put(n *node, values column) {
	count := values.count()
	if count == 0 {
		return
	}
	switch n.typ.Kind() {
	case reflect.Struct:
		e.file.CreateGroup(n.path)
		for _, field := range n.fields {
			e.put(field, values.field(n, field))
		}
	case reflect.Array: // has nothing of its own
	case reflect.Slice, reflect.String:
		e.vector(path.Join(n.path, lengthsName), reflect.TypeFor[int64](), count, func(s *stream) {
			isSlice := n.typ.Kind() == reflect.Slice
			values.each(n, func(value unsafe.Pointer) {
				h := (*header)(value)
				length := int64(h.length)
				if isSlice && h.data == nil {
					length = nilLength
				}
				s.write(bytesOf(&length))
			})
		})
	case reflect.Pointer:
		e.vector(path.Join(n.path, presentName), reflect.TypeFor[bool](), count, func(s *stream) {
			values.each(n, func(value unsafe.Pointer) {
				present := *(*unsafe.Pointer)(value) != nil
				s.write(bytesOf(&present))
			})
		})
	default:
		if !values.zero(n) {
			e.vector(n.path, n.typ, count, func(s *stream) { values.memory(n, s.write) })
		}
	}
	if n.element != nil {
		e.put(n.element, values.elements(n))
	}
}

func (e encoder) vector(at string, typ reflect.Type, count int, fill func(*stream)) {
	dataset := e.file.CreateDataset(at, hdf5.Layout{Kind: typ.Kind(), Shape: []int{count}})
	defer dataset.Close()
	s := &stream{dataset: dataset, width: int(typ.Size()), size: count, buffer: e.buffer}
	fill(s)
	s.flush()
}
