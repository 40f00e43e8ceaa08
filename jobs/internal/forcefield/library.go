package forcefield

import (
	"embed"
	"fmt"
	"io/fs"
	"strings"

	"github.com/binodal/binodal/internal/text"
)

//go:embed library/*.toml
var files embed.FS

// Library returns the built-in molecules, in order of their files.
func Library() (entries []Molecule) {
	// None of these calls can fail on the embedded files, as a test shows.
	paths, _ := fs.Glob(files, "library/*.toml")
	for _, path := range paths {
		data, _ := files.ReadFile(path)
		m, _ := Parse(path, data)
		entries = append(entries, m)
	}
	return entries
}

// Find returns the entry of a name, whatever its letter case and its separators.
func Find(name string) (Molecule, error) {
	plain := func(name string) string { return strings.NewReplacer("/", "", "_", "").Replace(text.Fold(name)) }
	var names []string
	for _, m := range Library() {
		if plain(m.Name) == plain(name) {
			return m, nil
		}
		names = append(names, m.Name)
	}
	if nearest, ok := text.Nearest(name, names); ok {
		return Molecule{}, fmt.Errorf("the library has no molecule %s; did you mean %s?", text.Quote(name), nearest)
	}
	return Molecule{}, fmt.Errorf("the library has no molecule %s; it has %s, or give the path of a .toml file", text.Quote(name), strings.Join(names, ", "))
}
