package trajectory

import (
	"bufio"
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/binodal/binodal/internal/atomicfile"
	"github.com/binodal/binodal/internal/pytest"
	"github.com/binodal/binodal/io/xyz"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, path string) *atomicfile.Dir {
	t.Helper()
	dir, err := atomicfile.OpenDir(path)
	must(t, err)
	t.Cleanup(func() { must(t, dir.Close()) })
	return dir
}

// frame returns frame i of a run in which the box and N vary, starting from N = 0.
func frame(i int64) xyz.Frame {
	random := rand.New(rand.NewPCG(1, uint64(i)))
	edge := 8 + random.Float64()
	f := xyz.Frame{
		Cell: [3][3]float64{{edge, 0, 0}, {1, edge, 0}, {0, 2, edge}}, Step: 100 * i, Temperature: 1 + random.Float64(),
		Positions: make([][3]float64, []int{0, 3, 300, 1, 0, 20, 7}[i%7]),
	}
	for j := range f.Positions {
		f.Positions[j] = [3]float64{random.Float64(), random.Float64(), random.Float64()}
	}
	return f
}

// extend opens walker 0 at a position, appends up to a number of frames, and syncs.
func extend(t *testing.T, dir string, at Position, frames int64) (*Writer, Position) {
	t.Helper()
	w, err := Open(open(t, dir), 0, at)
	must(t, err)
	for i := at.Frames; i < frames; i++ {
		must(t, w.Append(frame(i)))
	}
	at, err = w.Sync()
	must(t, err)
	return w, at
}

func complete(t *testing.T, dir string, at Position, frames int64) Position {
	t.Helper()
	w, at := extend(t, dir, at, frames)
	must(t, w.Close())
	return at
}

// wantFrames checks that each folder holds the two files, with just these frames.
func wantFrames(t *testing.T, frames int64, dirs ...string) {
	t.Helper()
	var want []byte
	for i := range frames {
		want = xyz.Append(want, frame(i))
	}
	for _, dir := range dirs {
		if got, err := os.ReadFile(filepath.Join(dir, "trajectory.xyz")); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s has %d bytes of XYZ (%v), want %d", dir, len(got), err, len(want))
		}
		if entries, err := os.ReadDir(dir); err != nil || len(entries) != 2 {
			t.Errorf("%s holds %v (%v)", dir, entries, err)
		}
	}
	pytest.Run(t, `
import sys, ase.io, h5py, numpy as np
from numpy.testing import assert_equal as same
frames = ase.io.read(sys.argv[2] + "/trajectory.xyz", ":")
same(len(frames), int(sys.argv[1]))
for folder in sys.argv[2:]:
    f = h5py.File(folder + "/trajectory.h5")
    same([f["h5md"].attrs["version"], f["h5md/creator"].attrs["name"]], [[1, 1], b"binodal"])
    assert f["h5md/author"].attrs["name"] and f["h5md/creator"].attrs["version"]
    p, o = f["particles/all"], f["observables"]
    same([p["box"].attrs["dimension"], p["box"].attrs["boundary"]], [3, [b"periodic"] * 3])
    same(p["position/step"][:], [atoms.info["step"] for atoms in frames])
    for element in p["position"], p["id"], p["box/edges"], o["temperature"], o["particle_number"]:
        assert element["step"] == p["position/step"], "not a hard link"
        same(element["time"][:], element["step"][:])
        same(len(element["value"]), len(frames))
    same(p["box/edges/value"][:], np.array([atoms.cell[:] for atoms in frames]))
    same(o["temperature/value"][:], [atoms.info["temperature"] for atoms in frames])
    same(o["particle_number/value"][:], [len(atoms) for atoms in frames])
    for atoms, ids, positions in zip(frames, p["id/value"][:], p["position/value"][:]):
        same(positions[ids != p["id/value"].fillvalue], atoms.positions)
`, append([]string{fmt.Sprint(frames)}, dirs...)...)
}

func TestResumeNeitherRepeatsNorLoses(t *testing.T) {
	var dirs []string
	for _, disturb := range []func(h5 string, at Position){
		func(string, Position) {},
		func(h5 string, at Position) { complete(t, filepath.Dir(h5), at, 9) },
		func(h5 string, _ Position) { must(t, os.Remove(h5)) },
		func(h5 string, _ Position) { must(t, os.Truncate(h5, 3000)) },
		func(h5 string, _ Position) { must(t, os.WriteFile(h5+partial, []byte("torn"), 0o600)) },
	} {
		dir := t.TempDir()
		at := complete(t, dir, Position{}, 0)
		at = complete(t, dir, at, 1)
		at = complete(t, dir, at, 4)
		disturb(filepath.Join(dir, "trajectory.h5"), at)
		complete(t, dir, at, 8)
		dirs = append(dirs, dir)
	}
	wantFrames(t, 8, dirs...)
}

func TestCleanFileIsNotRebuilt(t *testing.T) {
	dir := t.TempDir()
	at := complete(t, dir, Position{}, 3)
	h5 := filepath.Join(dir, "trajectory.h5")
	before, err := os.Stat(h5)
	must(t, err)
	complete(t, dir, at, 5)
	if after, err := os.Stat(h5); err != nil || !os.SameFile(before, after) {
		t.Errorf("the file was replaced (%v)", err)
	}
}

func TestChangedRecordIsRefusedAndKept(t *testing.T) {
	dir := t.TempDir()
	at := complete(t, dir, Position{}, 4)
	path := filepath.Join(dir, "trajectory.xyz")
	good, err := os.ReadFile(path)
	must(t, err)
	refused := func(at Position, fault string) {
		t.Helper()
		_, err := Open(open(t, dir), 0, at)
		for _, part := range []string{path, fault, "--force"} {
			if err == nil || !strings.Contains(err.Error(), part) {
				t.Errorf("got %v, want a mention of %q", err, part)
			}
		}
	}
	refused(Position{5, at.Bytes + 1}, "shorter")
	refused(Position{4, at.Bytes - 1}, "no frame ends")
	refused(Position{3, at.Bytes}, "there are 4")
	refused(Position{1, 2}, "cannot be read")
	if now, err := os.ReadFile(path); err != nil || !bytes.Equal(now, good) {
		t.Errorf("a refusal changed the record (%v)", err)
	}
	must(t, os.Remove(path))
	refused(at, "missing")
	if !stamped(open(t, dir), "trajectory.h5", at) {
		t.Error("a refusal changed the H5MD file")
	}
}

func TestFullDiskLosesNothingThatWasSynced(t *testing.T) {
	var limit syscall.Rlimit
	must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	var dirs []string
	// Large frames fill the XYZ file first, and small ones the H5MD file.
	for _, filler := range []xyz.Frame{frame(2), frame(1)} {
		dir := t.TempDir()
		w, at := extend(t, dir, Position{}, 4)
		must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1 << 20, Max: limit.Max}))
		var failure error
		for failure == nil {
			failure = w.Append(filler)
		}
		synced, _ := w.Sync()
		closed := w.Close()
		must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit))
		if !strings.Contains(failure.Error(), "file too large") || closed == nil || synced != at {
			t.Errorf("Append gave %v, Sync %v and Close %v", failure, synced, closed)
		}
		complete(t, dir, at, 6)
		dirs = append(dirs, dir)
	}
	wantFrames(t, 6, dirs...)
}

const childTask = "TRAJECTORY_TEST_TASK"

// TestMain can also act as a run that syncs three frames, prints the position,
// and then appends until it is killed.
func TestMain(m *testing.M) {
	var dir string
	var at Position
	if _, err := fmt.Sscanf(os.Getenv(childTask), "%q %d %d", &dir, &at.Frames, &at.Bytes); err != nil {
		os.Exit(m.Run())
	}
	folder, err := atomicfile.OpenDir(dir)
	if err != nil {
		panic(err)
	}
	w, err := Open(folder, 0, at)
	for i, goal := at.Frames, at.Frames+3; err == nil; i++ {
		if i == goal {
			at, _ = w.Sync()
			fmt.Println(at.Frames, at.Bytes)
		}
		err = w.Append(frame(i))
	}
	fmt.Fprintln(os.Stderr, err)
	os.Exit(1)
}

func TestKillWhileWriting(t *testing.T) {
	dir, random := t.TempDir(), rand.New(rand.NewPCG(3, 4))
	var at Position
	for range 10 {
		child := exec.CommandContext(t.Context(), os.Args[0])
		child.Env = append(os.Environ(), fmt.Sprintf("%s=%q %d %d", childTask, dir, at.Frames, at.Bytes))
		child.Stderr = os.Stderr
		output, err := child.StdoutPipe()
		must(t, err)
		must(t, child.Start())
		_, err = fmt.Fscanln(bufio.NewReader(output), &at.Frames, &at.Bytes)
		must(t, err)
		time.Sleep(time.Duration(random.IntN(5000)) * time.Microsecond)
		must(t, child.Process.Kill())
		_ = child.Wait()
	}
	complete(t, dir, at, 32)
	wantFrames(t, 32, dir)
}

func TestOthersFilesAreKnownAndLeftAlone(t *testing.T) {
	dir := t.TempDir()
	complete(t, dir, Position{}, 2)
	const users = "1\nLattice=\"8 0 0 0 8 0 0 0 8\" Properties=species:S:1:pos:R:3 step=5 pbc=\"T T T\"\nAr 0 0 0\n"
	for _, name := range []string{"trajectory-1.xyz", "trajectory-2.h5", "trajectory-best.xyz"} {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(users), 0o600))
	}
	for _, walker := range []int{1, 2} {
		if _, err := Open(open(t, dir), walker, Position{}); err == nil || !strings.Contains(err.Error(), "did not write") {
			t.Errorf("walker %d got the error %v", walker, err)
		}
	}
	files, err := Files(open(t, dir))
	must(t, err)
	want := []File{{Name: "trajectory-1.xyz", Walker: 1}, {Name: "trajectory-2.h5", Walker: 2}, {Name: "trajectory.h5", Own: true}, {Name: "trajectory.xyz", Own: true}}
	if !slices.Equal(files, want) {
		t.Errorf("got %v, want %v", files, want)
	}
}
