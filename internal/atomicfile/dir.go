package atomicfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sys/unix"
)

// A Dir is an open folder. It stays the same folder if that is moved, and never
// becomes another that takes its path. Unlike an [os.Root], it follows a link to anywhere.
type Dir struct {
	file   *os.File
	permit func() error // asked before each change
}

// OpenDir opens a folder.
func OpenDir(path string) (*Dir, error) {
	file, err := os.OpenFile(path, os.O_RDONLY|unix.O_DIRECTORY, 0)
	if err != nil {
		return nil, err
	}
	return &Dir{file, func() error { return nil }}, nil
}

// Guarded returns a view of d that changes nothing while permit fails.
func (d *Dir) Guarded(permit func() error) *Dir { return &Dir{d.file, permit} }

// Close closes d and its views.
func (d *Dir) Close() error { return d.file.Close() }

// Path names the folder, or a file in it: as it was opened, unless the system
// tells where it has moved.
func (d *Dir) Path(name string) string {
	path := d.file.Name()
	if !isAt(d.file, path) {
		moved, err := os.Readlink(Alias(d.file))
		if err == nil && isAt(d.file, moved) {
			path = moved
		}
	}
	if name == "" {
		return path
	}
	return filepath.Join(path, name)
}

// Alias returns a path to an open file that holds wherever the file is moved.
func Alias(file *os.File) string { return fmt.Sprint("/dev/fd/", file.Fd()) }

func isAt(file *os.File, path string) bool {
	opened, errOpened := file.Stat()
	named, errNamed := os.Stat(path)
	return errOpened == nil && errNamed == nil && os.SameFile(opened, named)
}

func (d *Dir) fd() int { return int(d.file.Fd()) }

// Open is [os.OpenFile] within the folder.
func (d *Dir) Open(name string, flag int) (*os.File, error) {
	var fd int
	open := func() (err error) {
		fd, err = unix.Openat(d.fd(), name, flag|unix.O_CLOEXEC, 0o666)
		return err
	}
	call := d.call
	if flag&(os.O_WRONLY|os.O_RDWR) != 0 {
		call = d.change
	}
	if err := call("open", name, open); err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(fd), d.Path(name)), nil
}

// Read returns up to limit bytes from the start of a file.
func (d *Dir) Read(name string, limit int64) ([]byte, error) {
	file, err := d.Open(name, os.O_RDONLY|unix.O_NONBLOCK) // in case it is a pipe
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return io.ReadAll(io.LimitReader(file, limit))
}

// Names lists the folder, sorted.
func (d *Dir) Names() ([]string, error) {
	folder, err := d.Open(".", os.O_RDONLY)
	if err != nil {
		return nil, err
	}
	defer func() { _ = folder.Close() }()
	names, err := folder.Readdirnames(0)
	slices.Sort(names)
	return names, err
}

func (d *Dir) lstat(name string) (stat unix.Stat_t, err error) {
	err = d.call("stat", name, func() error { return unix.Fstatat(d.fd(), name, &stat, unix.AT_SYMLINK_NOFOLLOW) })
	return stat, err
}

// Has reports whether a name is taken, even by a broken link.
func (d *Dir) Has(name string) bool {
	_, err := d.lstat(name)
	return err == nil
}

// IsRegular reports whether a name is that of a plain file, and not of a link to one.
func (d *Dir) IsRegular(name string) bool {
	stat, err := d.lstat(name)
	return err == nil && stat.Mode&unix.S_IFMT == unix.S_IFREG
}

// Lost reports whether an open file is known to have been renamed or removed. A
// lock on such a file guards nothing. A disk that fails to answer proves no loss.
func (d *Dir) Lost(file *os.File, name string) bool {
	var opened unix.Stat_t
	named, err := d.lstat(name)
	if err == nil {
		err = unix.Fstat(int(file.Fd()), &opened)
	}
	if err != nil {
		return errors.Is(err, fs.ErrNotExist) || errors.Is(err, unix.ESTALE)
	}
	return opened.Dev != named.Dev || opened.Ino != named.Ino
}

// Rename gives a file another name, in place of any file that has it.
func (d *Dir) Rename(from, to string) error {
	return d.change("rename", from, func() error { return unix.Renameat(d.fd(), from, d.fd(), to) })
}

// Link gives a file a second name.
func (d *Dir) Link(from, to string) error {
	return d.change("link", from, func() error { return unix.Linkat(d.fd(), from, d.fd(), to, 0) })
}

// Remove deletes those of the files that exist, in order.
func (d *Dir) Remove(names ...string) error {
	for _, name := range names {
		err := d.change("remove", name, func() error { return unix.Unlinkat(d.fd(), name, 0) })
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// SetAside frees a name without losing what it holds: a.h5 becomes a.kept.h5.
func (d *Dir) SetAside(name string) error {
	return d.Rename(name, Variant(name, "kept", func(other string) bool { return !d.Has(other) }))
}

// Variant returns the first of STEM.TAG.EXT, STEM.TAG-2.EXT, … that is available.
func Variant(name, tag string, available func(name string) bool) string {
	extension := filepath.Ext(name)
	stem := strings.TrimSuffix(name, extension) + "." + tag
	variant := stem + extension
	for n := 2; !available(variant); n++ {
		variant = fmt.Sprintf("%s-%d%s", stem, n, extension)
	}
	return variant
}

// Sync makes the names in the folder durable, where the file system offers a way to.
func (d *Dir) Sync() error {
	err := d.file.Sync()
	if errors.Is(err, unix.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
		return nil
	}
	return err
}

// Explain is [Explain] for a file in the folder.
func (d *Dir) Explain(name string, err error) error {
	if err == nil {
		return nil
	}
	return Explain(d.Path(name), err)
}

func (d *Dir) change(operation, name string, syscall func() error) error {
	if err := d.permit(); err != nil {
		return err
	}
	return d.call(operation, name, syscall)
}

func (d *Dir) call(operation, name string, syscall func() error) error {
	err := syscall()
	for errors.Is(err, unix.EINTR) {
		err = syscall()
	}
	if err != nil {
		return &fs.PathError{Op: operation, Path: d.Path(name), Err: err}
	}
	return nil
}
