package checkpoint

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"

	"github.com/binodal/binodal/internal/atomicfile"
	"github.com/binodal/binodal/io/internal/hdf5"
)

// install makes a new current generation out of parts. Neither generation
// changes until the new one is safely on disk, and the current name is never
// without a whole file.
func install(dir *atomicfile.Dir, parts ...[]byte) error {
	unusable := verify(dir, currentName)
	if errors.Is(unusable, errNewer) {
		return unusable
	}
	draft, err := dir.Stage(currentName, parts...)
	if err != nil {
		return err
	}
	_, unreadable := Files(dir)
	for _, name := range unreadable { // each may be damaged, or may be the user's
		err = cmp.Or(err, dir.Explain(name, dir.SetAside(name)))
	}
	if err == nil && unusable == nil {
		err = duplicate(dir, currentName, previousName)
	}
	if err != nil {
		draft.Discard()
		return err
	}
	return draft.Commit()
}

// duplicate atomically gives target the content of source: by a hard link, or
// by a copy where the file system has no links.
func duplicate(dir *atomicfile.Dir, source, target string) error {
	link := "." + target + ".link"
	_ = dir.Remove(link)
	if dir.Link(source, link) == nil {
		// Renaming does nothing if target is the same file already.
		defer func() { _ = dir.Remove(link) }()
		return dir.Explain(target, dir.Rename(link, target))
	}
	data, err := dir.Read(source, math.MaxInt64)
	if err != nil {
		return err
	}
	return dir.Write(target, data)
}

// generation is a verified checkpoint.
type generation struct {
	path   string
	image  hdf5.Image
	format int
}

func read(path string) (generation, error) {
	file, err := os.Open(path)
	if err != nil {
		return generation{path: path}, err
	}
	defer func() { _ = file.Close() }()
	g := generation{path: path}
	err = unseal(file, func(content io.Reader, format int, size int64) (err error) {
		g.format = format
		g.image, err = hdf5.NewImage(size)
		if err == nil {
			_, err = io.ReadFull(content, g.image)
		}
		return err
	})
	if err != nil {
		g.image.Free()
		return generation{path: path}, err
	}
	return g, nil
}

// find returns the newest usable generation that path stands for.
func find(path string) (found generation, note string, err error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return newest(path)
	}
	if filepath.Base(path) == currentName {
		return newest(filepath.Dir(path))
	}
	found, err = read(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		err = fmt.Errorf("%w: %s does not exist", ErrNone, path)
	case err != nil && !errors.Is(err, errNewer):
		err = fmt.Errorf("%w; give a run's folder or its %s", err, currentName)
	}
	return found, "", err
}

func newest(dir string) (found generation, note string, err error) {
	current, currentErr := read(filepath.Join(dir, currentName))
	if currentErr == nil || errors.Is(currentErr, errNewer) {
		return current, "", currentErr
	}
	previous, previousErr := read(filepath.Join(dir, previousName))
	switch {
	case previousErr == nil:
		return previous, fmt.Sprintf("%s; using the generation before it, %s", fault(current, currentErr), previous.path), nil
	case errors.Is(previousErr, errNewer):
		return previous, "", previousErr
	case errors.Is(currentErr, fs.ErrNotExist) && errors.Is(previousErr, fs.ErrNotExist):
		return generation{}, "", fmt.Errorf("%w in %s", ErrNone, dir)
	}
	advice := "restore a checkpoint from a backup, or start afresh with --force"
	if errors.Is(currentErr, fs.ErrPermission) {
		advice = "make the files readable"
	}
	return generation{}, "", fmt.Errorf("%s, and %s; %s", fault(current, currentErr), fault(previous, previousErr), advice)
}

func fault(g generation, err error) string {
	if errors.Is(err, fs.ErrNotExist) {
		return g.path + " is missing"
	}
	return err.Error()
}
