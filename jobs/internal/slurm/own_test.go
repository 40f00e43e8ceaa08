package slurm

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestCheckFolderSparesTheUsersFiles(t *testing.T) {
	script, err := sample().Script()
	if err != nil {
		t.Fatal(err)
	}
	unsigned, _, _ := strings.Cut(script, checksumLine)
	for _, test := range []struct {
		file, text string
		own        bool
	}{
		{scriptFile, script, true},
		{scriptFile, unsigned, true},
		{scriptFile, strings.Replace(script, "compute", "long", 1), false},
		{scriptFile, script + "date\n", false},
		{scriptFile, "#!/bin/bash\ndate\n", false},
		{stallsFile, "7\n8\n", true},
		{stallsFile, "notes\n", false},
	} {
		s := Submission{Folder: t.TempDir()}
		write(t, filepath.Join(s.Folder, test.file), test.text)
		if err := s.CheckFolder(); (err == nil) != test.own {
			t.Errorf("got %v for %s with\n%s", err, test.file, test.text)
		}
	}

	s := Submission{Folder: t.TempDir()}
	if err := os.Symlink("elsewhere", filepath.Join(s.Folder, scriptFile)); err != nil {
		t.Fatal(err)
	}
	if s.CheckFolder() == nil {
		t.Error("a link passes for the script")
	}
}
