package lammps

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// Locate returns the path of the potential file that a job names, which it would expect at some place.
// If nothing is there, the folders of LAMMPS_POTENTIALS are searched for its base name, as in LAMMPS. A bare
// name is then looked for where packages install LAMMPS's files. If that fails too, it returns the place.
func Locate(name, expected string) string {
	folders := filepath.SplitList(os.Getenv("LAMMPS_POTENTIALS"))
	if filepath.Base(name) == name {
		for _, prefix := range []string{os.Getenv("CONDA_PREFIX"), "/usr/local", "/opt/homebrew", "/usr"} {
			if prefix != "" {
				folders = append(folders, filepath.Join(prefix, "share", "lammps", "potentials"))
			}
		}
	}
	places := []string{expected}
	for _, folder := range folders {
		places = append(places, filepath.Join(folder, filepath.Base(name)))
	}
	for _, place := range places {
		if _, err := os.Lstat(place); !errors.Is(err, fs.ErrNotExist) {
			return place
		}
	}
	return expected
}
