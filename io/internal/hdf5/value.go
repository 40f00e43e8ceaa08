package hdf5

// #include "binding.h"
import "C"

import (
	"reflect"
	"slices"
	"strings"
	"unsafe"
)

// Value is the whole content of a dataset or an attribute.
type Value struct {
	kind  reflect.Kind
	shape []int    // empty for a scalar
	bytes []byte   // numbers, or text of a fixed width
	width int      // of such text
	texts []string // text of any length
}

type number interface{ int32 | int64 | float64 }

// Number is a scalar.
func Number[T number](x T) Value {
	return Value{kind: reflect.TypeFor[T]().Kind(), bytes: Bytes([]T{x})}
}

// Numbers is a vector, or a row-major array of the given shape.
func Numbers[T number](x []T, shape ...int) Value {
	return Value{kind: reflect.TypeFor[T]().Kind(), shape: shapeOr(shape, len(x)), bytes: Bytes(x)}
}

// Text is one UTF-8 string. Bytes that such a string cannot hold become U+FFFD.
func Text(text string) Value {
	return Value{kind: reflect.String, texts: []string{text}}
}

// Texts is a vector of strings, or a row-major array of the given shape.
func Texts(texts []string, shape ...int) Value {
	return Value{kind: reflect.String, shape: shapeOr(shape, len(texts)), texts: texts}
}

// FixedText is an ASCII string of fixed length, not empty: a scalar, or
// repeated to fill a shape.
func FixedText(text string, shape ...int) Value {
	copies := 1
	for _, n := range shape {
		copies *= n
	}
	return Value{kind: reflect.String, shape: shape, bytes: slices.Repeat([]byte(text), copies), width: len(text)}
}

// Bytes returns the memory of x, without copying it.
func Bytes[T any](x []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(x))), uintptr(len(x))*reflect.TypeFor[T]().Size())
}

func shapeOr(shape []int, length int) []int {
	if len(shape) == 0 {
		return []int{length}
	}
	return shape
}

// lend calls write with the value as the library wants it, if it fills its shape.
func (v Value) lend(o *operation, write func(datatype, space C.hid_t, data unsafe.Pointer)) {
	var datatype C.hid_t
	if v.kind == reflect.String {
		datatype = o.textType(v.width)
	} else {
		datatype = o.numberType(v.kind)
	}
	data := v.bytes
	if v.texts != nil {
		pointers := make([]uintptr, len(v.texts))
		for i, text := range v.texts {
			copied := unsafe.Pointer(C.CString(strings.ToValidUTF8(strings.ReplaceAll(text, "\x00", "\uFFFD"), "\uFFFD")))
			defer C.free(copied)
			pointers[i] = uintptr(copied)
		}
		data = Bytes(pointers)
	}
	if o.fits(data, datatype, v.shape) {
		if len(data) == 0 {
			data = []byte{0} // the library wants a buffer even when it reads none of it
		}
		write(datatype, o.space(v.shape, false), unsafe.Pointer(&data[0]))
	}
}

// Put stores a value as a new dataset, lightly compressed if it is large.
func (f *File) Put(path string, v Value) {
	f.do(path, func(o *operation) {
		v.lend(o, func(datatype, space C.hid_t, data unsafe.Pointer) {
			dataset := o.borrow(C.H5Dcreate2(f.id, cString(path), datatype, space,
				o.linkProperties(), o.compression(v), C.H5P_DEFAULT))
			o.check(C.H5Dwrite(dataset, datatype, C.H5S_ALL, C.H5S_ALL, C.H5P_DEFAULT, data))
		})
	})
}

func (o *operation) compression(v Value) C.hid_t {
	const leastBytes, chunkValues = 16 << 10, 32 << 10
	if len(v.bytes) < leastBytes || len(v.shape) == 0 || C.H5Zfilter_avail(C.H5Z_FILTER_DEFLATE) <= 0 {
		return o.creation(C.H5P_CLS_DATASET_CREATE_ID_g)
	}
	chunk, room := make([]int, len(v.shape)), chunkValues
	for i, n := range slices.Backward(v.shape) {
		chunk[i] = min(n, room)
		room /= chunk[i]
	}
	properties := o.chunked(chunk)
	o.check(C.H5Pset_shuffle(properties))
	o.check(C.H5Pset_deflate(properties, 1))
	return properties
}

// SetAttribute attaches a value to the object at path.
func (f *File) SetAttribute(path, name string, v Value) {
	f.do(path+" attribute "+name, func(o *operation) {
		object := o.borrow(C.H5Oopen(f.id, cString(path), C.H5P_DEFAULT))
		v.lend(o, func(datatype, space C.hid_t, data unsafe.Pointer) {
			attribute := o.borrow(C.H5Acreate2(object, cString(name), datatype, space, C.H5P_DEFAULT, C.H5P_DEFAULT))
			o.check(C.H5Awrite(attribute, datatype, data))
		})
	})
}
