package text

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"strings"
	"syscall"
	"unicode"
)

// BackslashAdvice is for a path such as "runs\new.xyz", which in a job holds a line break.
const BackslashAdvice = `a backslash within double quotes starts an escape; write a path with "/", as in "runs/start.xyz"`

// ReadFile reads a file or pipe of at most limit bytes. It refuses a larger
// file, a folder and a device without reading from them. Its errors start with
// the path.
func ReadFile(path string, limit int64) ([]byte, error) {
	data, err := readFile(path, limit)
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	if errors.Is(err, fs.ErrNotExist) && strings.ContainsFunc(path, unicode.IsControl) {
		return nil, fmt.Errorf("%s: %w; %s", Quote(path), err, BackslashAdvice)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return data, nil
}

func readFile(path string, limit int64) ([]byte, error) {
	tooLarge := fmt.Errorf("larger than the limit of %d bytes; is it the right file?", limit)
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("is a folder, not a file")
	case info.Mode()&fs.ModeDevice != 0:
		return nil, errors.New("is a device, not a file")
	case info.Size() > limit:
		return nil, tooLarge
	}

	// A blocking open would wait forever on a named pipe that has no writer.
	file, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()

	data, err := io.ReadAll(io.LimitReader(file, min(limit, math.MaxInt64-1)+1))
	switch {
	case err != nil:
		return nil, err
	case int64(len(data)) > limit:
		return nil, tooLarge
	case len(data) == 0 && !info.Mode().IsRegular():
		return nil, errors.New("is a pipe that nothing wrote to")
	}
	return data, nil
}
