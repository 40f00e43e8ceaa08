package hdf5

/*
#include "binding.h"

// The data is declared as bytes so that cgo does not search the Go value around
// it for pointers, which the library never sees.
static herr_t transfer(hid_t dataset, hid_t type, hid_t memory, hid_t file, unsigned char *data, _Bool write) {
	return write ? H5Dwrite(dataset, type, memory, file, H5P_DEFAULT, data)
	             : H5Dread(dataset, type, memory, file, H5P_DEFAULT, data);
}
*/
import "C"

import (
	"fmt"
	"reflect"
	"slices"
	"unsafe"
)

// Layout describes an array of numbers that is written block by block.
type Layout struct {
	Kind  reflect.Kind
	Shape []int
	Chunk []int // if set, the array can grow along every axis
	Fill  Value // what is read where nothing was written; needs Chunk
}

// Dataset is an open array of numbers. Its failures are its file's.
type Dataset struct {
	file  *File
	path  string
	id    C.hid_t
	kind  reflect.Kind
	shape []int
}

// CreateDataset makes a new array.
func (f *File) CreateDataset(path string, layout Layout) *Dataset {
	d := &Dataset{file: f, path: path, kind: layout.Kind, shape: slices.Clone(layout.Shape)}
	f.do(path, func(o *operation) {
		properties := C.hid_t(C.H5P_DEFAULT)
		if layout.Chunk != nil {
			properties = o.chunked(layout.Chunk)
		}
		if layout.Fill.bytes != nil {
			layout.Fill.lend(o, func(datatype, _ C.hid_t, data unsafe.Pointer) {
				o.check(C.H5Pset_fill_value(properties, datatype, data))
			})
		}
		d.id = o.keep(C.H5Dcreate2(f.id, cString(path), o.numberType(d.kind), o.space(d.shape, layout.Chunk != nil),
			o.linkProperties(), properties, C.H5P_DEFAULT))
	})
	return d
}

func (o *operation) chunked(chunk []int) C.hid_t {
	properties := o.creation(C.H5P_CLS_DATASET_CREATE_ID_g)
	o.check(C.H5Pset_chunk(properties, C.int(len(chunk)), &sizes(chunk)[0]))
	return properties
}

// OpenDataset opens an array. It must be of the given kind, because a
// conversion could round or clip its numbers without notice.
func (f *File) OpenDataset(path string, kind reflect.Kind) *Dataset {
	d := &Dataset{file: f, path: path, kind: kind}
	f.do(path, func(o *operation) {
		d.id = o.keep(C.H5Dopen2(f.id, cString(path), C.H5P_DEFAULT))
		stored := o.borrow(C.H5Tget_native_type(o.borrow(C.H5Dget_type(d.id)), C.H5T_DIR_ASCEND))
		if C.H5Tequal(stored, o.numberType(kind)) == 0 {
			o.err = fmt.Errorf("the stored values are not of type %v", kind)
		}
		var shape [C.H5S_MAX_RANK]C.hsize_t
		rank := C.H5Sget_simple_extent_dims(o.borrow(C.H5Dget_space(d.id)), &shape[0], nil)
		o.check(rank)
		for _, n := range shape[:max(rank, 0)] {
			d.shape = append(d.shape, int(n))
		}
	})
	return d
}

// Shape returns the length of each axis.
func (d *Dataset) Shape() []int { return slices.Clone(d.shape) }

// Write stores a row-major block whose first corner is start. An array with
// chunks grows to hold it.
func (d *Dataset) Write(start, shape []int, data []byte) { d.transfer(start, shape, data, true) }

// Read fetches a row-major block whose first corner is start.
func (d *Dataset) Read(start, shape []int, data []byte) { d.transfer(start, shape, data, false) }

func (d *Dataset) transfer(start, shape []int, data []byte, write bool) {
	d.file.do(d.path, func(o *operation) {
		if len(start) != len(d.shape) || len(shape) != len(d.shape) {
			o.err = fmt.Errorf("a block of shape %v at %v does not suit shape %v", shape, start, d.shape)
			return
		}
		if write {
			d.grow(o, start, shape)
		}
		datatype := o.numberType(d.kind)
		if !o.fits(data, datatype, shape) || len(data) == 0 {
			return
		}
		block := o.borrow(C.H5Dget_space(d.id))
		o.check(C.H5Sselect_hyperslab(block, C.H5S_SELECT_SET, &sizes(start)[0], nil, &sizes(shape)[0], nil))
		o.check(C.transfer(d.id, datatype, o.space(shape, false), block, (*C.uchar)(&data[0]), C._Bool(write)))
	})
}

func (d *Dataset) grow(o *operation, start, shape []int) {
	grown := false
	for i, n := range d.shape {
		if end := start[i] + shape[i]; end > n {
			d.shape[i], grown = end, true
		}
	}
	if grown {
		o.check(C.H5Dset_extent(d.id, &sizes(d.shape)[0]))
	}
}

// Close releases the dataset, even if its file has failed.
func (d *Dataset) Close() {
	if d.id > 0 {
		d.file.fail(d.path, operate(func(o *operation) { o.check(C.H5Dclose(d.id)) }))
		d.id = 0
	}
}
