package wire

import (
	"encoding/binary"
	"math"
	"reflect"
	"slices"
	"unsafe"
)

// A message is the exported fields of a value, in order, with no word of their types.
// Package gob would describe those in every message, which takes a hundred times as
// long as a short one itself. An empty slice arrives as nil, as it does from a checkpoint.
type message []byte

func encode[T any](value T) []byte {
	var m message
	m.put(reflect.ValueOf(&value).Elem())
	return m
}

func decode[T any](data []byte) (value T) {
	m := message(data)
	m.take(reflect.ValueOf(&value).Elem())
	if len(m) > 0 {
		panic("wire: a message is longer than its type")
	}
	return value
}

func (m *message) put(v reflect.Value) {
	switch kind := v.Kind(); {
	case v.CanInt():
		m.putInt(v.Int())
	case v.CanUint():
		m.putInt(int64(v.Uint()))
	case v.CanFloat():
		*m = binary.LittleEndian.AppendUint64(*m, math.Float64bits(v.Float()))
	case kind == reflect.Bool:
		m.putBool(v.Bool())
	case kind == reflect.String:
		m.putInt(int64(v.Len()))
		*m = append(*m, v.String()...)
	case kind == reflect.Pointer:
		m.putBool(!v.IsNil())
		if !v.IsNil() {
			m.put(v.Elem())
		}
	case kind == reflect.Slice:
		m.putInt(int64(v.Len()))
		if numeric(v.Type().Elem()) {
			*m = append(*m, memory(v)...)
			return
		}
		fallthrough
	default:
		eachPart(v, m.put)
	}
}

func (m *message) take(v reflect.Value) {
	switch kind := v.Kind(); {
	case v.CanInt():
		v.SetInt(m.takeInt())
	case v.CanUint():
		v.SetUint(uint64(m.takeInt()))
	case v.CanFloat():
		v.SetFloat(math.Float64frombits(binary.LittleEndian.Uint64(m.next(8))))
	case kind == reflect.Bool:
		v.SetBool(m.takeInt() != 0)
	case kind == reflect.String:
		v.SetString(string(m.next(int(m.takeInt()))))
	case kind == reflect.Pointer:
		if m.takeInt() != 0 {
			v.Set(reflect.New(v.Type().Elem()))
			m.take(v.Elem())
		}
	case kind == reflect.Slice:
		if n := int(m.takeInt()); n > 0 {
			v.Set(reflect.MakeSlice(v.Type(), n, n))
		}
		if numeric(v.Type().Elem()) {
			copy(memory(v), m.next(len(memory(v))))
			return
		}
		fallthrough
	default:
		eachPart(v, m.take)
	}
}

func (m *message) putInt(n int64) { *m = binary.AppendVarint(*m, n) }

func (m *message) putBool(b bool) {
	if b {
		m.putInt(1)
	} else {
		m.putInt(0)
	}
}

func (m *message) takeInt() int64 {
	n, length := binary.Varint(*m)
	m.next(max(length, 1))
	return n
}

// next panics if the message is too short.
func (m *message) next(length int) (data []byte) {
	data, *m = slices.Clip(*m)[:length], (*m)[length:]
	return data
}

// eachPart visits the elements of a list, or the exported fields of a struct.
func eachPart(v reflect.Value, visit func(reflect.Value)) {
	switch v.Kind() {
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			visit(v.Index(i))
		}
	case reflect.Struct:
		for i := range v.NumField() {
			if field := v.Field(i); field.CanInterface() {
				visit(field)
			}
		}
	default:
		panic("wire: " + v.Type().String() + " is not plain data")
	}
}

// numeric reports whether a type is a number, or an array of them.
func numeric(t reflect.Type) bool {
	if t.Kind() == reflect.Array {
		return numeric(t.Elem())
	}
	return reflect.Int <= t.Kind() && t.Kind() <= reflect.Float64
}

// memory is that of a slice.
func memory(v reflect.Value) []byte {
	return unsafe.Slice((*byte)(v.UnsafePointer()), v.Len()*int(v.Type().Elem().Size()))
}
