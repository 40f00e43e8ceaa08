package atomicfile

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// wantOnly checks that the folder of path holds that file alone, with this text.
func wantOnly(t *testing.T, path, text string) {
	t.Helper()
	if data, err := os.ReadFile(path); err != nil || string(data) != text {
		t.Errorf("the file holds %q (%v), want %q", data, err, text)
	}
	if entries, err := os.ReadDir(filepath.Dir(path)); err != nil || len(entries) != 1 {
		t.Errorf("the folder holds %v (%v), want one file", entries, err)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestWriteReplacesAnAbandonedDraft(t *testing.T) {
	path := filepath.Join(t.TempDir(), "result.json")
	must(t, Write(path, []byte("old")))
	must(t, os.WriteFile(draftPath(path), []byte("left by a killed run"), 0o600))
	must(t, Write(path, []byte("new")))
	wantOnly(t, path, "new")
}

func TestDiscardKeepsTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "result.json")
	must(t, Write(path, []byte("old")))
	draft, err := open(t, filepath.Dir(path)).Stage("result.json", []byte("new"))
	must(t, err)
	draft.Discard()
	wantOnly(t, path, "old")
}

func TestFailedWriteKeepsTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "result.json")
	must(t, Write(path, []byte("old")))

	var limit syscall.Rlimit
	must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1 << 20, Max: limit.Max}))
	err := Write(path, make([]byte, 2<<20))
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit))

	if !errors.Is(err, syscall.EFBIG) || !strings.Contains(err.Error(), path) {
		t.Errorf("got %v, want the path and the cause", err)
	}
	wantOnly(t, path, "old")
}

func TestFailedRenameLeavesNoDraft(t *testing.T) {
	path := filepath.Join(t.TempDir(), "taken")
	must(t, os.Mkdir(path, 0o700))
	if err := Write(path, nil); err == nil {
		t.Error("a folder was replaced by a file")
	}
	if _, err := os.Stat(draftPath(path)); err == nil {
		t.Error("the draft is still there")
	}
}

func TestWritesFollowTheFolderUntilTheyAreForbidden(t *testing.T) {
	first, second := filepath.Join(t.TempDir(), "first"), filepath.Join(t.TempDir(), "second")
	must(t, os.Mkdir(first, 0o700))
	var refusal error
	dir := open(t, first).Guarded(func() error { return refusal })
	must(t, os.Rename(first, second))
	must(t, os.Mkdir(first, 0o700))
	must(t, Write(filepath.Join(first, "a"), []byte("another's")))
	must(t, dir.Write("a", []byte("ours")))

	refusal = errors.New("forbidden")
	for _, err := range []error{dir.Write("a", nil), dir.Remove("a"), dir.SetAside("a"), dir.Link("a", "b")} {
		if !errors.Is(err, refusal) {
			t.Errorf("got %v, want a refusal", err)
		}
	}
	wantOnly(t, filepath.Join(first, "a"), "another's")
	wantOnly(t, filepath.Join(second, "a"), "ours")
}

func open(t *testing.T, path string) *Dir {
	t.Helper()
	dir, err := OpenDir(path)
	must(t, err)
	t.Cleanup(func() { must(t, dir.Close()) })
	return dir
}

func draftPath(path string) string {
	return filepath.Join(filepath.Dir(path), draftName(filepath.Base(path)))
}
