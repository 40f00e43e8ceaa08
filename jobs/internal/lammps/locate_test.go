package lammps

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func TestLocate(t *testing.T) {
	t.Chdir(t.TempDir())
	const packaged = "conda/share/lammps/potentials/"
	for _, path := range []string{"job/own", "second/own", "second/shared", packaged + "shared", packaged + "packaged"} {
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, nil, 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("LAMMPS_POTENTIALS", "first:second")
	t.Setenv("CONDA_PREFIX", "conda")
	for name, want := range map[string]string{
		"own": "job/own", "shared": "second/shared", "old/shared": "second/shared",
		"packaged": packaged + "packaged", "edited/packaged": "job/edited/packaged", "absent": "job/absent",
	} {
		if got := Locate(name, filepath.Join("job", name)); got != want {
			t.Errorf("%s is at %s, want %s", name, got, want)
		}
	}
}
