// Package atomicfile replaces files so that a reader, or a run that follows a
// crash, finds either the old content or the new, never a mixture.
// A file has one writer at a time.
package atomicfile

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
)

// Write replaces the file at path with data, durably. If the data cannot be
// stored, the old file is untouched and nothing else is left behind.
func Write(path string, data []byte) error {
	dir, err := OpenDir(filepath.Dir(path))
	if err != nil {
		return Explain(path, err)
	}
	defer func() { _ = dir.Close() }()
	return dir.Write(filepath.Base(path), data)
}

// Write is [Write] within the folder.
func (d *Dir) Write(name string, data []byte) error {
	draft, err := d.Stage(name, data)
	if err != nil {
		return err
	}
	return draft.Commit()
}

// Draft is new content that is on disk but not yet under its name.
// It must be ended by one call of Commit or Discard.
type Draft struct {
	dir  *Dir
	name string
	file *os.File
}

// Stage stores the parts, one after another, as a draft of a file.
func (d *Dir) Stage(name string, parts ...[]byte) (*Draft, error) {
	file, err := d.openDraft(draftName(name))
	if err != nil {
		return nil, d.Explain(name, err)
	}
	draft := &Draft{d, name, file}
	if err := draft.fill(parts); err != nil {
		draft.Discard()
		return nil, d.Explain(name, err)
	}
	return draft, nil
}

// draftName depends on the name alone, so that the next write replaces what a
// killed process left.
func draftName(name string) string { return "." + name + ".tmp" }

// openDraft makes a new file, since the one that is there may still be open in
// a process that was suspended.
func (d *Dir) openDraft(name string) (*os.File, error) {
	if err := d.Remove(name); err != nil {
		return nil, err
	}
	return d.Open(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL)
}

func (d *Draft) fill(parts [][]byte) error {
	for _, part := range parts {
		if _, err := d.file.Write(part); err != nil {
			return err
		}
	}
	return d.file.Sync()
}

// Commit gives the draft its name.
func (d *Draft) Commit() error {
	if err := d.dir.Rename(draftName(d.name), d.name); err != nil {
		d.Discard()
		return d.dir.Explain(d.name, err)
	}
	return d.dir.Explain(d.name, errors.Join(d.file.Close(), d.dir.Sync()))
}

// Discard removes the draft and leaves the old file as it is.
func (d *Draft) Discard() {
	_ = d.dir.Remove(draftName(d.name))
	_ = d.file.Close()
}

// Explain words a failure to write path: the name that the user knows, the
// system's cause, and what to do. It returns nil for nil.
func Explain(path string, err error) error {
	if err == nil {
		return nil
	}
	var cause syscall.Errno
	if !errors.As(err, &cause) {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	advice := ""
	switch cause {
	case syscall.ENOSPC, syscall.EDQUOT:
		advice = "; free some space there, or use another folder"
	case syscall.EFBIG:
		advice = "; raise the limit on file size (ulimit -f)"
	case syscall.EACCES, syscall.EPERM, syscall.EROFS:
		advice = "; make the folder writable, or use another"
	}
	return fmt.Errorf("cannot write %s: %w%s", path, cause, advice)
}
