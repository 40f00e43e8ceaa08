// Package trajectory records a walker's configurations as extended XYZ and as
// H5MD, in step with the checkpoints, so that a resumed run neither repeats
// nor loses a frame.
//
// The XYZ file is the record: it only grows, so a kill can spoil nothing but
// its end. The H5MD file has its name only while it is closed and whole, and
// is otherwise made again from the record.
package trajectory

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/binodal/binodal/internal/atomicfile"
	"github.com/binodal/binodal/io/xyz"
)

// Position is how much of a trajectory is safely on disk. It belongs in the
// checkpoint. The zero value is the start.
type Position struct {
	Frames int64 `store:"frames"`
	Bytes  int64 `store:"bytes"` // of the XYZ file
}

// Writer appends to one walker's trajectory. After a failure, every method
// returns that failure.
type Writer struct {
	walker     int
	plain      bool // the record began without symbols and radii, and readers expect its frames to be alike
	record     *os.File
	h5md       *h5md
	at, synced Position
	text       []byte
	err        error
}

// Open continues a walker's trajectory in dir from a position that Sync
// returned, and drops whatever was written after it. Walker 0 has
// trajectory.xyz and trajectory.h5, and walker K has trajectory-K.*.
func Open(dir *atomicfile.Dir, walker int, at Position) (*Writer, error) {
	recordName, h5Name := stem(walker)+".xyz", stem(walker)+".h5"
	for _, name := range []string{recordName, h5Name} {
		if err := checkOwn(dir, name); err != nil {
			return nil, dir.Explain(name, err)
		}
	}
	record, err := openRecord(dir, recordName, at)
	if err != nil {
		return nil, err
	}
	h5md, err := resumeH5MD(dir, h5Name, record, at)
	if err != nil {
		_ = record.Close()
		return nil, err
	}
	w := &Writer{walker: walker, record: record, h5md: h5md, at: at, synced: at}
	w.plain = at.Frames > 0 && recordForm(dir, recordName) == xyz.Plain
	// The old H5MD file must be gone for good before the record departs from it.
	if w.check(dir.Sync()) != nil || w.check(record.Truncate(at.Bytes)) != nil {
		return nil, w.Close()
	}
	return w, nil
}

// Copy writes the frames so far to another folder, and returns the Writer that goes
// on from there. It works even if the present folder has been removed.
func (w *Writer) Copy(dir *atomicfile.Dir) (*Writer, error) {
	name := stem(w.walker) + ".xyz"
	record, err := dir.Open(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL)
	if err != nil {
		return nil, dir.Explain(name, err)
	}
	_, err = io.Copy(record, io.NewSectionReader(w.record, 0, w.at.Bytes))
	if err := cmp.Or(err, record.Sync(), record.Close()); err != nil {
		return nil, dir.Explain(name, err)
	}
	return Open(dir, w.walker, w.at)
}

// openRecord opens the XYZ file if it reaches the position.
func openRecord(dir *atomicfile.Dir, name string, at Position) (*os.File, error) {
	path, flags := dir.Path(name), os.O_RDWR
	if at.Bytes == 0 {
		flags |= os.O_CREATE
	}
	record, err := dir.Open(name, flags)
	switch {
	case at.Bytes > 0 && errors.Is(err, fs.ErrNotExist):
		return nil, mismatch(path, at, "it is missing")
	case err != nil:
		return nil, atomicfile.Explain(path, err)
	case at.Bytes == 0:
		return record, nil
	}
	var last [1]byte
	_, err = record.ReadAt(last[:], at.Bytes-1)
	switch {
	case errors.Is(err, io.EOF):
		err = mismatch(path, at, "it is shorter")
	case err == nil && last[0] != '\n':
		err = mismatch(path, at, "no frame ends there")
	case err == nil:
		return record, nil
	}
	_ = record.Close()
	return nil, err
}

func mismatch(path string, at Position, fault string) error {
	return fmt.Errorf("the checkpoint expects %d frames in the first %d bytes of %s, but %s; "+
		"put the original file back, or start afresh with --force", at.Frames, at.Bytes, path, fault)
}

// Append adds a frame. Steps should increase from frame to frame.
func (w *Writer) Append(f xyz.Frame) error {
	if w.err != nil {
		return w.err
	}
	if w.plain {
		f.Symbols, f.Radii = nil, nil
	}
	w.text = xyz.Append(w.text[:0], f)
	if _, err := w.record.WriteAt(w.text, w.at.Bytes); err != nil {
		return w.check(err)
	}
	w.at.Frames++
	w.at.Bytes += int64(len(w.text))
	w.err = w.h5md.append(f)
	return w.err
}

// Sync makes the frames so far durable and returns the position after them.
// Call it just before saving the checkpoint that holds the position.
func (w *Writer) Sync() (Position, error) {
	if w.err == nil && w.synced != w.at && w.check(w.record.Sync()) == nil {
		w.synced = w.at
	}
	return w.synced, w.err
}

// Close completes both files. Further calls do nothing.
func (w *Writer) Close() error {
	if w.h5md == nil {
		return nil
	}
	_, err := w.Sync()
	if err == nil {
		err = w.h5md.finish(w.at)
	} else {
		w.h5md.abandon()
	}
	err = cmp.Or(err, w.check(w.record.Close()))
	w.h5md, w.err = nil, os.ErrClosed
	return err
}

// check remembers a failure to write the record, and returns the first.
func (w *Writer) check(err error) error {
	w.err = cmp.Or(w.err, atomicfile.Explain(w.record.Name(), err))
	return w.err
}
