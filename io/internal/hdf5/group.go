package hdf5

// #include "binding.h"
import "C"

// CreateGroup makes a group that lists its members in the order of their creation.
func (f *File) CreateGroup(path string) {
	f.do(path, func(o *operation) {
		properties := o.creation(C.H5P_CLS_GROUP_CREATE_ID_g)
		o.check(C.H5Pset_link_creation_order(properties, C.H5P_CRT_ORDER_TRACKED))
		o.borrow(C.H5Gcreate2(f.id, cString(path), o.linkProperties(), properties, C.H5P_DEFAULT))
	})
}

// Link gives the object at target a second name, path.
func (f *File) Link(target, path string) {
	f.do(path, func(o *operation) {
		o.check(C.H5Lcreate_hard(f.id, cString(target), f.id, cString(path), o.linkProperties(), C.H5P_DEFAULT))
	})
}

// IsGroup tells a group from a dataset.
func (f *File) IsGroup(path string) (group bool) {
	f.do(path, func(o *operation) {
		group = C.H5Iget_type(o.borrow(C.H5Oopen(f.id, cString(path), C.H5P_DEFAULT))) == C.H5I_GROUP
	})
	return group
}

// Members returns the names in a group, sorted.
func (f *File) Members(path string) (names []string) {
	f.do(path, func(o *operation) {
		group := o.borrow(C.H5Gopen2(f.id, cString(path), C.H5P_DEFAULT))
		var info C.H5G_info_t
		o.check(C.H5Gget_info(group, &info))
		var name [1024]C.char
		for i := range info.nlinks {
			o.check(C.int(C.H5Lget_name_by_idx(group, cString("."), C.H5_INDEX_NAME, C.H5_ITER_INC,
				i, &name[0], C.size_t(len(name)), C.H5P_DEFAULT)))
			names = append(names, C.GoString(&name[0]))
		}
	})
	return names
}

// creation returns the properties of a new object of some class. It records no times, so
// that the same contents make the same file.
func (o *operation) creation(class C.hid_t) C.hid_t {
	properties := o.borrow(C.H5Pcreate(class))
	var no C.hbool_t // whose type depends on the version
	o.check(C.H5Pset_obj_track_times(properties, no))
	return properties
}

func (o *operation) linkProperties() C.hid_t {
	properties := o.borrow(C.H5Pcreate(C.H5P_CLS_LINK_CREATE_ID_g))
	o.check(C.H5Pset_create_intermediate_group(properties, 1))
	o.check(C.H5Pset_char_encoding(properties, C.H5T_CSET_UTF8))
	return properties
}
