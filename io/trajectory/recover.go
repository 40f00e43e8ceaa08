package trajectory

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/binodal/binodal/internal/atomicfile"
	"github.com/binodal/binodal/io/internal/hdf5"
	"github.com/binodal/binodal/io/xyz"
)

// partial ends the name of an H5MD file that is open, or was when its run was
// killed. Such a file may be torn and is never read.
const partial = ".partial"

// resumeH5MD returns the H5MD file of a name, open under its partial name and
// holding the frames of the record up to the position.
func resumeH5MD(dir *atomicfile.Dir, name string, record *os.File, at Position) (*h5md, error) {
	if at.Frames > 0 {
		if h := reopen(dir, name, at); h != nil {
			return h, nil
		}
	}
	h, err := rebuild(dir, name, record, at)
	if err != nil {
		return nil, err
	}
	if err := dir.Remove(name); err != nil {
		h.abandon()
		return nil, dir.Explain(name, err)
	}
	return h, nil
}

// reopen returns nil unless the file was closed at the position and is unchanged.
func reopen(dir *atomicfile.Dir, name string, at Position) *h5md {
	if !stamped(dir, name, at) || dir.Rename(name, name+partial) != nil || dir.Sync() != nil {
		return nil
	}
	file, err := openWith(hdf5.Open, dir, name+partial, os.O_RDWR)
	if err != nil {
		return nil
	}
	h := openH5MD(dir, name, file, int(at.Frames))
	if file.Err() != nil {
		h.abandon()
		return nil
	}
	return h
}

// openWith hands a file to the library, which takes only paths.
func openWith(open func(path string) (*hdf5.File, error), dir *atomicfile.Dir, name string, flag int) (*hdf5.File, error) {
	file, err := dir.Open(name, flag)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return open(atomicfile.Alias(file))
}

func rebuild(dir *atomicfile.Dir, name string, record *os.File, at Position) (*h5md, error) {
	// The library refuses a file that it has open, as it may after a full disk.
	_ = dir.Remove(name + partial)
	file, err := openWith(hdf5.Create, dir, name+partial, os.O_RDWR|os.O_CREATE|os.O_EXCL)
	if err != nil {
		return nil, dir.Explain(name, err)
	}
	h := createH5MD(dir, name, file)
	if err := cmp.Or(h.err(), h.replay(record, at)); err != nil {
		h.abandon()
		return nil, err
	}
	return h, nil
}

func (h *h5md) replay(record *os.File, at Position) error {
	if at == (Position{}) {
		return nil
	}
	for frame, err := range xyz.Frames(filepath.Base(record.Name()), io.NewSectionReader(record, 0, at.Bytes)) {
		if err != nil {
			return mismatch(record.Name(), at, fmt.Sprintf("they cannot be read (%v)", err))
		}
		if err := h.append(frame); err != nil {
			return err
		}
	}
	if int64(h.frames) != at.Frames {
		return mismatch(record.Name(), at, fmt.Sprintf("there are %d", h.frames))
	}
	return nil
}

// finish closes the file, which ends at the position, and gives it its name.
func (h *h5md) finish(at Position) error {
	err := cmp.Or(h.close(), checkOwn(h.dir, h.name))
	if err == nil {
		err = stamp(h.dir, h.name+partial, at)
	}
	if err == nil {
		err = h.dir.Rename(h.name+partial, h.name)
	}
	if err != nil {
		_ = h.dir.Remove(h.name + partial)
		return h.dir.Explain(h.name, err)
	}
	return h.dir.Explain(h.name, h.dir.Sync())
}

func (h *h5md) abandon() {
	_ = h.close()
	_ = h.dir.Remove(h.name + partial)
}
