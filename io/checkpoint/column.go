package checkpoint

import (
	"reflect"
	"slices"
	"unsafe"
)

// column is all the values of one node, left where they are in memory, so that
// saving and loading need no second copy of the state. It calls visit with the
// address and length of each run of adjacent values, in order.
type column func(visit func(first unsafe.Pointer, count int))

// header is how a slice or a string begins in memory.
type header struct {
	data   unsafe.Pointer
	length int
}

func single(value unsafe.Pointer) column {
	return func(visit func(unsafe.Pointer, int)) { visit(value, 1) }
}

func (c column) count() (total int) {
	c(func(_ unsafe.Pointer, count int) { total += count })
	return total
}

// each visits the values of n one by one.
func (c column) each(n *node, visit func(value unsafe.Pointer)) {
	size := n.typ.Size()
	c(func(first unsafe.Pointer, count int) {
		for i := range uintptr(count) {
			visit(unsafe.Add(first, i*size))
		}
	})
}

// memory visits the bytes of the numbers of n, a run at a time.
func (c column) memory(n *node, visit func([]byte)) {
	size := int(n.typ.Size())
	c(func(first unsafe.Pointer, count int) { visit(unsafe.Slice((*byte)(first), count*size)) })
}

// field returns the column of one field of the structs of n.
func (c column) field(n, field *node) column {
	return func(visit func(unsafe.Pointer, int)) {
		c.each(n, func(value unsafe.Pointer) { visit(unsafe.Add(value, field.offset), 1) })
	}
}

// elements returns the column of what the arrays, slices, strings or pointers of n hold.
func (c column) elements(n *node) column {
	return func(visit func(unsafe.Pointer, int)) {
		switch n.typ.Kind() {
		case reflect.Array:
			length := n.typ.Len()
			c(func(first unsafe.Pointer, count int) { visit(first, count*length) })
		case reflect.Pointer:
			c.each(n, func(value unsafe.Pointer) {
				if target := *(*unsafe.Pointer)(value); target != nil {
					visit(target, 1)
				}
			})
		default:
			c.each(n, func(value unsafe.Pointer) {
				if h := (*header)(value); h.length > 0 {
					visit(h.data, h.length)
				}
			})
		}
	}
}

// bytesOf returns the memory of *x.
func bytesOf[T any](x *T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(x)), unsafe.Sizeof(*x))
}

// zero reports whether all the numbers of n are.
func (c column) zero(n *node) bool {
	zero := true
	c.memory(n, func(data []byte) { zero = zero && !slices.ContainsFunc(data, func(b byte) bool { return b != 0 }) })
	return zero
}
