package e2e

import (
	"compress/gzip"
	"io"
	"math"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/e2e/rig"
	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/internal/pytest"
)

// scripts/keep-checkpoint.sh makes these files. If this test fails, users'
// checkpoints have been broken: mend the program, and leave the files alone.
func TestKeptCheckpointsResume(t *testing.T) {
	t.Parallel()
	files, _ := filepath.Glob("testdata/format*/*.h5.gz")
	if len(files) == 0 {
		t.Fatal("there are no checkpoints")
	}
	for _, file := range files {
		t.Run(strings.TrimPrefix(file, "testdata/"), func(t *testing.T) {
			t.Parallel()
			stem, dir := strings.TrimSuffix(file, "h5.gz"), t.TempDir()
			stored := rig.ParseResult(t, rig.Read(t, stem+"json"))
			tables, _ := filepath.Glob(stem + "*.csv")
			withTables := func(r rig.Result, prefix string) rig.Result {
				for _, table := range tables {
					name := strings.TrimPrefix(table, stem)
					r.AddTable(t, name, rig.Read(t, prefix+name))
				}
				return r
			}
			stored = withTables(stored, stem)
			renameTensions(stored, filepath.Base(file))
			path := rig.Write(t, unpacked(t, file), dir, "checkpoint.h5")

			// The same data may move a little under a better estimator.
			before := withTables(saved(t, dir), dir+"/")
			if before.Trials != stored.Trials {
				t.Errorf("it holds %d trials, want %d", before.Trials, stored.Trials)
			}
			wantAgreement(t, before, stored, 0.5)
			for name := range before.Results {
				if _, kept := stored.Results[name]; !kept && strings.HasSuffix(name, "_tension") {
					t.Errorf("it reports %s", name)
				}
			}

			// Up to a tenth more data moves a mean by 0.3 of its error. One kernel makes
			// the outcome the same with and without AVX-512.
			trials := stored.Trials + min(stored.Trials/10, 200_000)
			kernels := domain.Kernels()
			fixed := rig.Launch{Before: "export BINODAL_KERNEL=" + kernels[min(1, len(kernels)-1)].String()}
			fixed.Run(t, 0, args("resume", path, rig.Budget(trials)), "Continuing")
			after := withTables(rig.ReadResult(t, dir), dir+"/")
			if after.Trials < trials || after.Seconds <= stored.Seconds {
				t.Errorf("from %d trials in %g s it went to %d in %g s", stored.Trials, stored.Seconds, after.Trials, after.Seconds)
			}
			delete(stored.Results, "round_trips") // counts, which grow
			delete(stored.Results, "switches")
			wantAgreement(t, after, stored, 2)
		})
	}
}

// The runs in testdata/format1/early are those beside that folder, stopped before they had
// results: while equilibrating, finding a range, or learning weights.
func TestFormat1ResumesEarlyStages(t *testing.T) {
	t.Parallel()
	files, _ := filepath.Glob("testdata/format1/early/*.h5.gz")
	if len(files) == 0 {
		t.Fatal("there are no checkpoints")
	}
	for _, file := range files {
		name := strings.TrimSuffix(filepath.Base(file), ".h5.gz")
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			stored := rig.ParseResult(t, rig.Read(t, "testdata/format1/early", name+".json"))
			rig.Write(t, unpacked(t, file), dir, "checkpoint.h5")
			direct.Run(t, 0, args("resume", dir, rig.Budget(stored.Trials+1)), "Continuing")
			if next := rig.ReadResult(t, dir); next.Status != "budget" || next.Trials <= stored.Trials {
				t.Fatalf("from %d trials it went to %d, and is %s", stored.Trials, next.Trials, next.Status)
			}
			t.Run("to its results", func(t *testing.T) {
				long.Test(t)
				later := rig.ParseResult(t, rig.Read(t, "testdata/format1", name+".json"))
				renameTensions(later, filepath.Base(file))
				rig.Binodal(t, "resume", dir, rig.Budget(2*later.Trials))
				got := rig.ReadResult(t, dir)
				delete(later.Results, "round_trips")
				delete(later.Results, "switches")
				for key, want := range later.Results {
					q, ok := got.Results[key]
					if !ok || math.Abs(q.Value-want.Value) > 4*math.Hypot(q.Error, want.Error)+1e-9*math.Abs(want.Value) {
						t.Errorf("%s is %v, want %v within 4 combined errors", key, q, want)
					}
				}
			})
		})
	}
}

// The archive is a whole output folder, with the trajectories of two walkers.
func TestFormat1TrajectoryGoesOn(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	rig.Must(t, exec.Command("tar", "-xzf", "testdata/format1/trajectory.tar.gz", "-C", dir).Run())
	stored, before := rig.ReadResult(t, dir), rig.Read(t, dir, "trajectory-1.xyz")
	direct.Run(t, 0, args("resume", dir, rig.Budget(stored.Trials+400_000)), "Continuing")
	wantAgreement(t, rig.ReadResult(t, dir), stored, 2)
	if after := rig.Read(t, dir, "trajectory-1.xyz"); !strings.HasPrefix(after, before) {
		t.Error("the frames that were stored have changed")
	}
	pytest.Run(t, `
import sys, ase.io, h5py
frames = ase.io.read(sys.argv[1] + "/trajectory-1.xyz", ":")
with h5py.File(sys.argv[1] + "/trajectory-1.h5") as f:
    assert list(f["particles/all/position/step"]) == [100000 * k for k in range(1, 10)]
    assert list(f["observables/particle_number/value"]) == [len(frame) for frame in frames]
`, dir)
}

// renameTensions calls the stored tensions apparent, since each is of one box.
// The run of track has a tail correction, and so must have none.
func renameTensions(stored rig.Result, file string) {
	for name, tension := range stored.Results {
		if row, found := strings.CutSuffix(name, "interface_tension"); found {
			delete(stored.Results, name)
			if file != "track.h5.gz" {
				stored.Results[row+"apparent_tension"] = tension
			}
		}
	}
}

func unpacked(t *testing.T, path string) string {
	t.Helper()
	reader, err := gzip.NewReader(strings.NewReader(rig.Read(t, path)))
	rig.Must(t, err)
	data, err := io.ReadAll(reader)
	rig.Must(t, err)
	return string(data)
}

// wantAgreement checks each stored result, to so many of its standard errors.
func wantAgreement(t *testing.T, got, stored rig.Result, errors float64) {
	t.Helper()
	if len(stored.Results) == 0 {
		t.Error("no results are stored")
	}
	for name, want := range stored.Results {
		q, ok := got.Results[name]
		if !ok || math.Abs(q.Value-want.Value) > errors*want.Error+1e-9*math.Abs(want.Value) {
			t.Errorf("at %d trials %s is %v, want %v within %g errors", got.Trials, name, q, want, errors)
		}
	}
}
