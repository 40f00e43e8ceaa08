package trajectory

import (
	"bytes"
	"errors"
	"fmt"
	"os"

	"github.com/binodal/binodal/internal/atomicfile"
	"github.com/binodal/binodal/io/internal/hdf5"
)

// A closed H5MD file says in its user block where it ends, so that the library
// is never asked to open one that is out of date or cut short.
const stampText = "binodal trajectory\nframes %d\nxyz bytes %d\nbytes %d\nlayout 2\n"

func stampOf(file *os.File, at Position) ([]byte, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	block := make([]byte, hdf5.UserBlock)
	copy(block, fmt.Sprintf(stampText, at.Frames, at.Bytes, info.Size()))
	return block, nil
}

// stamp marks a closed file and makes it durable.
func stamp(dir *atomicfile.Dir, name string, at Position) error {
	file, err := dir.Open(name, os.O_WRONLY)
	if err != nil {
		return err
	}
	block, err := stampOf(file, at)
	if err == nil {
		_, err = file.WriteAt(block, 0)
	}
	return errors.Join(err, file.Sync(), file.Close())
}

// hasStamp reports whether a Writer closed the file, and nobody has added to it.
func hasStamp(dir *atomicfile.Dir, name string) bool {
	file, err := dir.Open(name, os.O_RDONLY)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	var at Position
	var size int64
	found, _ := fmt.Fscanf(file, stampText, &at.Frames, &at.Bytes, &size) // of any layout
	info, err := file.Stat()
	return found == 3 && err == nil && info.Size() <= size
}

// stamped reports whether the file was closed at the position, with its present size.
func stamped(dir *atomicfile.Dir, name string, at Position) bool {
	file, err := dir.Open(name, os.O_RDONLY)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	found := make([]byte, hdf5.UserBlock)
	if _, err := file.ReadAt(found, 0); err != nil {
		return false
	}
	want, err := stampOf(file, at)
	return err == nil && bytes.Equal(found, want)
}
