package hdf5

// #include "binding.h"
import "C"

import (
	"cmp"
	"errors"
	"fmt"
	"syscall"
	"unsafe"
)

// File is an open HDF5 file, for use by one goroutine at a time.
type File struct {
	id  C.hid_t
	err error
}

// UserBlock is the number of bytes that Create leaves to the caller at the
// start of a file. The library also skips as many put in front of an image.
const UserBlock = 512

// Create makes an empty file on disk, replacing any at that path.
func Create(path string) (*File, error) {
	return start(func(o *operation, access C.hid_t) C.hid_t {
		creation := o.borrow(C.H5Pcreate(C.H5P_CLS_FILE_CREATE_ID_g))
		o.check(C.H5Pset_userblock(creation, UserBlock))
		return C.binodal_create(cString(path), creation, access)
	})
}

// Open opens a file on disk for reading and writing.
func Open(path string) (*File, error) {
	return start(func(_ *operation, access C.hid_t) C.hid_t {
		return C.binodal_open(cString(path), 1, access)
	})
}

func start(open func(o *operation, access C.hid_t) C.hid_t) (*File, error) {
	var f File
	err := operate(func(o *operation) {
		f.id = o.keep(open(o, o.borrow(C.binodal_access())))
	})
	if err != nil {
		return nil, err
	}
	return &f, nil
}

// Image is the bytes of a file. They are kept from the garbage collector, which
// would let the heap grow by as much again.
type Image []byte

// NewImage returns room for size bytes.
func NewImage(size int64) (Image, error) {
	bytes := C.binodal_reserve(nil, C.size_t(size))
	if bytes == nil {
		return nil, syscall.ENOMEM
	}
	return unsafe.Slice((*byte)(bytes), size), nil
}

// Free releases the image.
func (i Image) Free() { C.free(unsafe.Pointer(unsafe.SliceData(i))) }

// Build fills a file in memory, so that the library never meets a full disk,
// which it handles badly.
func Build(fill func(*File)) (Image, error) {
	memory := (*C.image)(C.calloc(1, C.sizeof_image))
	defer C.free(unsafe.Pointer(memory))
	f, err := start(func(o *operation, access C.hid_t) C.hid_t {
		o.check(C.binodal_use_image(access, memory, 0))
		return C.binodal_create(imageName(memory), o.creation(C.H5P_CLS_FILE_CREATE_ID_g), access)
	})
	var size C.ssize_t
	if err == nil {
		fill(f)
		f.do("/", func(o *operation) {
			o.check(C.H5Fflush(f.id, C.H5F_SCOPE_LOCAL))
			size = C.H5Fget_file_image(f.id, nil, 0)
			o.check(C.int(min(size, 0)))
		})
		err = f.Close()
	}
	if err != nil {
		C.free(memory.bytes)
		return nil, err
	}
	return unsafe.Slice((*byte)(memory.bytes), size), nil
}

// View reads the file whose bytes are image. The library trusts what it reads,
// so the caller must know that they are undamaged.
func View(image Image, read func(*File) error) error {
	if len(image) == 0 {
		return errors.New("HDF5: empty file")
	}
	memory := (*C.image)(C.calloc(1, C.sizeof_image))
	defer C.free(unsafe.Pointer(memory))
	memory.bytes = unsafe.Pointer(&image[0])
	f, err := start(func(o *operation, access C.hid_t) C.hid_t {
		o.check(C.binodal_use_image(access, memory, C.size_t(len(image))))
		return C.binodal_open(imageName(memory), 0, access)
	})
	if err != nil {
		return err
	}
	err = read(f)
	return cmp.Or(f.Close(), err)
}

// imageName differs between open images, which the library tells apart by name,
// and can never exist on disk, where the library looks first.
func imageName(memory *C.image) *C.char {
	return cString(fmt.Sprintf("/dev/null/%p", memory))
}

// do operates on the object at path, unless the file has already failed.
func (f *File) do(path string, calls func(*operation)) {
	if f.err == nil {
		f.fail(path, operate(calls))
	}
}

func (f *File) fail(path string, err error) {
	if f.err == nil && err != nil {
		f.err = fmt.Errorf("%s: %w", path, err)
	}
}

// Err returns the file's first failure.
func (f *File) Err() error { return f.err }

// Close closes a file whose datasets are all closed, and returns its first failure.
func (f *File) Close() error {
	f.fail("/", operate(func(o *operation) { o.check(C.H5Fclose(f.id)) }))
	return f.err
}
