package checkpoint

import (
	"cmp"
	"path"
	"reflect"
	"unsafe"
)

// An Upgrade reads the format From into today's types.
type Upgrade[T any] struct {
	From int
	Differences
	// Finish does what the differences cannot, once the whole state is there.
	Finish func(state *T)
}

// Differences are those between an older format and today's.
type Differences struct {
	// Renamed has today's name for an old one, in any struct that has the new and not the old.
	Renamed map[string]string
	Retired []Retirement
}

// A Retirement holds the fields that a struct used to have.
type Retirement struct {
	now, old reflect.Type
	convert  func(now, old unsafe.Pointer)
}

// Retire says that a struct used to have the fields of Old. They are read into one of those, which is then converted.
func Retire[T, Old any](convert func(now *T, old *Old)) Retirement {
	return Retirement{reflect.TypeFor[T](), reflect.TypeFor[Old](), func(now, old unsafe.Pointer) { convert((*T)(now), (*Old)(old)) }}
}

// retired returns the retirements of a struct.
func (d decoder) retired(n *node) (list []Retirement) {
	for _, older := range d.older {
		for _, r := range older.Retired {
			if r.now == n.typ {
				list = append(list, r)
			}
		}
	}
	return list
}

// getRetired converts some of the members of a group, and returns the others.
func (d decoder) getRetired(r Retirement, n *node, at string, names []string, values column) (others []string, convert func(), err error) {
	old, err := describe(r.old)
	if err != nil {
		return nil, nil, err
	}
	olds := reflect.MakeSlice(reflect.SliceOf(r.old), values.count(), values.count())
	own := column(func(visit func(unsafe.Pointer, int)) { visit(olds.UnsafePointer(), olds.Len()) })
	for _, name := range names {
		field := old.field(name)
		if field == nil {
			others = append(others, name)
		} else if err := d.get(field, path.Join(at, name), own.field(old, field)); err != nil {
			return nil, nil, err
		}
	}
	return others, func() {
		i := 0
		values.each(n, func(value unsafe.Pointer) {
			r.convert(value, olds.Index(i).Addr().UnsafePointer())
			i++
		})
	}, nil
}

// fieldFor returns the field of a struct for a name in the file, or nil.
func (d decoder) fieldFor(n *node, name string) *node {
	for _, older := range d.older {
		if n.field(name) == nil {
			name = cmp.Or(older.Renamed[name], name)
		}
	}
	return n.field(name)
}
