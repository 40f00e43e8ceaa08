package output

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/binodal/binodal/internal/atomicfile"
)

// manifestFile holds the checksums of what Write wrote, which tell it from the
// user's files, and from the user's changes to it.
const manifestFile = ".binodal-checksums"

// largestFile bounds what is read of a file that may be anybody's.
const largestFile = 1 << 30

// A manifest lists by name the checksums that a file has if it is ours. While
// one is being replaced there are two.
type manifest map[string][]string

// Files returns the files that [Write] put into dir and nobody has changed, in an
// order for removal, and any others that have a name which every report needs.
func Files(dir *atomicfile.Dir) (own, foreign []string) {
	m := readManifest(dir)
	own = slices.Sorted(maps.Keys(m))
	own = slices.DeleteFunc(own, func(name string) bool { return slices.Contains(fixedFiles, name) })
	for _, name := range fixedFiles {
		switch {
		case m[name] != nil:
			own = append(own, name)
		case dir.Has(name):
			foreign = append(foreign, name)
		}
	}
	if dir.Has(manifestFile) {
		own = append(own, manifestFile)
	}
	return own, foreign
}

// readManifest returns the entries of the files that are ours at present.
func readManifest(dir *atomicfile.Dir) manifest {
	var stored manifest
	text, _ := dir.Read(manifestFile, largestFile)
	_ = json.Unmarshal(text, &stored) // a damaged list is as good as none
	m := manifest{}
	for name, sums := range stored {
		sum := checksumOf(dir, name)
		if sum != "" && slices.Contains(sums, sum) {
			m[name] = []string{sum}
		}
	}
	if m[summaryFile] != nil || m[archiveFile] != nil {
		return m
	}
	// The list is missing, or the results have been copied in from elsewhere.
	found := recognize(dir)
	if stored != nil && !slices.Contains(found, summaryFile) {
		return m
	}
	for _, name := range found {
		sum := checksumOf(dir, name)
		if sum != "" {
			m[name] = []string{sum}
		}
	}
	return m
}

// checksumOf returns that of a plain file in dir, or else nothing.
func checksumOf(dir *atomicfile.Dir, name string) string {
	if filepath.Base(name) != name || !dir.IsRegular(name) {
		return ""
	}
	file, err := dir.Open(name, os.O_RDONLY)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return ""
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// A file is a name with its new content.
type file struct {
	name string
	data []byte
}

// publish writes files. Their checksums go first, so that after a kill each is
// known as ours, whether it is old or new.
func (m manifest) publish(dir *atomicfile.Dir, files []file) error {
	for _, f := range files {
		sum := sha256.Sum256(f.data)
		m[f.name] = append(m[f.name], hex.EncodeToString(sum[:]))
	}
	text, err := json.Marshal(m)
	if err != nil {
		return err
	}
	for _, f := range slices.Insert(files, 0, file{manifestFile, text}) {
		if err := dir.Write(f.name, f.data); err != nil {
			return err
		}
	}
	return nil
}
