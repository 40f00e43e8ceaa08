package trajectory

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/binodal/binodal/internal/atomicfile"
	"github.com/binodal/binodal/io/xyz"
)

// stem starts the names of a walker's files.
func stem(walker int) string {
	if walker == 0 {
		return "trajectory"
	}
	return fmt.Sprint("trajectory-", walker)
}

var fileName = regexp.MustCompile(`^trajectory(?:-([1-9][0-9]*))?\.(xyz|h5|h5\.partial)$`)

// A File has the name of a trajectory.
type File struct {
	Name   string
	Walker int
	Own    bool // it starts as a [Writer]'s do
	Open   bool // a Writer has that walker's trajectory open, or had when it was killed
}

// Files lists those in dir.
func Files(dir *atomicfile.Dir) (files []File, err error) {
	names, err := dir.Names()
	for _, name := range names {
		parts := fileName.FindStringSubmatch(name)
		if parts != nil {
			walker, _ := strconv.Atoi(parts[1]) // none is walker 0
			files = append(files, File{name, walker, isOwn(dir, name), dir.Has(stem(walker) + ".h5" + partial)})
		}
	}
	return files, err
}

// checkOwn fails if the user has a file of this name.
func checkOwn(dir *atomicfile.Dir, name string) error {
	if dir.Has(name) && !isOwn(dir, name) {
		return errors.New("a file that this run did not write has that name; rename it, and resume")
	}
	return nil
}

// isOwn tells from its start whether a [Writer] made a file.
func isOwn(dir *atomicfile.Dir, name string) bool {
	switch {
	case strings.HasSuffix(name, partial):
		return true
	case strings.HasSuffix(name, ".h5"):
		return hasStamp(dir, name)
	}
	return recordForm(dir, name) != xyz.Foreign
}

// recordForm is that of the first frame in an XYZ file. If a kill left less than
// a header, the next frame will be the first.
func recordForm(dir *atomicfile.Dir, name string) xyz.Form {
	const longestHeader = 1024
	start, err := dir.Read(name, longestHeader)
	if err != nil {
		return xyz.Foreign
	}
	lines := strings.SplitN(string(start), "\n", 3)
	if len(lines) == 3 {
		return xyz.FormOf(lines[1])
	}
	if strings.Trim(string(start), "\x00") == "" || cutShort.Match(start) {
		return xyz.Full
	}
	return xyz.Foreign
}

var cutShort = regexp.MustCompile(`^\d+\nLattice=".*$`)
