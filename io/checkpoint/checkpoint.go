// Package checkpoint stores the state of a run in HDF5, so that neither a kill,
// a full disk nor a damaged file loses more than the latest work.
//
// A state is a struct of plain data: Booleans, integers, reals and strings, and
// arrays, slices, structs and pointers of those. Values come back bit for bit,
// and nil stays distinct from empty. Two references to one value come back as two values.
//
// A field is stored under the name in its tag, which every exported field must have:
//
//	Low, High int `store:"low,high"`
//
// The tag "-" leaves a field out. An embedded struct that has no tag lends its fields to its owner. A later version may add
// names, but needs an [Upgrade] to change, retype or drop one. See [Schema].
//
// docs/files.md describes the layout of the file.
package checkpoint

import (
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"unsafe"

	"github.com/binodal/binodal/internal/atomicfile"
	"github.com/binodal/binodal/io/internal/hdf5"
)

// newestFormat is the version that Save writes, and the newest that Load reads.
const newestFormat = 2

// ErrNone means that there is no checkpoint, as opposed to an unusable one.
var ErrNone = errors.New("no checkpoint")

const (
	currentName  = "checkpoint.h5"
	previousName = "checkpoint.previous.h5"
	statePath    = "/state"
)

// Library names the HDF5 library in use, such as "HDF5 1.10.8".
func Library() string { return hdf5.Version() }

// Save stores state in dir, durably, and keeps the checkpoint that was there as
// the previous generation. The caller should hold the folder's [Lock].
func Save[T any](dir *atomicfile.Dir, state *T) error {
	root, err := describe(reflect.TypeFor[T]())
	if err != nil {
		return err
	}
	image, err := encode(root, state)
	if err != nil {
		return dir.Explain(currentName, err)
	}
	defer image.Free()
	return install(dir, seal(newestFormat, image), image)
}

// Load overwrites *state with a checkpoint, or leaves it alone and returns an
// error. The path is a folder or a file.
//
// If a folder's current checkpoint is damaged or missing, Load reads the
// previous one and returns a note for the user. It is safe while a run saves.
//
// A file of an older format passes through the upgrades from that and all later ones, in order.
func Load[T any](path string, state *T, upgrades ...Upgrade[T]) (note string, err error) {
	root, err := describe(reflect.TypeFor[T]())
	if err != nil {
		return "", err
	}
	found, note, err := find(path)
	if err != nil {
		return "", err
	}
	defer found.image.Free()
	upgrades = slices.DeleteFunc(slices.Clone(upgrades), func(u Upgrade[T]) bool { return u.From < found.format })
	if err := decode(root, found.image, state, upgrades...); err != nil {
		return "", fmt.Errorf("%s does not suit this version of binodal (%w); use the version that wrote it", found.path, err)
	}
	return note, nil
}

func encode[T any](root *node, state *T) (hdf5.Image, error) {
	return hdf5.Build(func(f *hdf5.File) {
		f.SetAttribute("/", "format", hdf5.Number[int64](newestFormat))
		newEncoder(f).put(root, single(unsafe.Pointer(state)))
	})
}

// decode leaves *state alone if it fails.
func decode[T any](root *node, image hdf5.Image, state *T, upgrades ...Upgrade[T]) error {
	loaded := new(T)
	err := hdf5.View(image, func(f *hdf5.File) error {
		d := newDecoder(f)
		for _, u := range upgrades {
			d.older = append(d.older, u.Differences)
		}
		return d.get(root, statePath, single(unsafe.Pointer(loaded)))
	})
	if err != nil {
		return err
	}
	for _, u := range upgrades {
		u.Finish(loaded)
	}
	*state = *loaded
	return nil
}

// Files returns the generations in dir, and any files with their names that do
// not even start as a checkpoint does. The older comes first, so that a kill
// between their removals cannot set a run back.
func Files(dir *atomicfile.Dir) (own, unreadable []string) {
	for _, name := range []string{previousName, currentName} {
		switch {
		case !dir.Has(name):
		case hasTitle(dir, name):
			own = append(own, name)
		default:
			unreadable = append(unreadable, name)
		}
	}
	return own, unreadable
}

// Sources returns the files that [Load] may read for a path.
func Sources(path string) []string {
	return []string{path, filepath.Join(path, currentName), filepath.Join(path, previousName)}
}
