package e2e

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/binodal/binodal/internal/e2e/rig"
)

// filesIn returns the checksum of each file in a folder.
func filesIn(t *testing.T, dir string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	rig.Must(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		files[entry.Name()] = fmt.Sprintf("%x", sha256.Sum256([]byte(rig.Read(t, dir, entry.Name()))))
	}
	return files
}

// refusedInFull checks that a command is bad input, and changes nothing in a folder.
func refusedInFull(t *testing.T, dir string, command []string, says ...string) {
	t.Helper()
	before := filesIn(t, dir)
	direct.Run(t, badInput, command, says...)
	if diff := cmp.Diff(before, filesIn(t, dir)); diff != "" {
		t.Errorf("%v has changed the folder:\n%s", command, diff)
	}
}

func TestForceSparesTheInputs(t *testing.T) {
	t.Parallel()
	dir := finished(t, multicanonical, multicanonicalTrials, "--set=run.trajectory_every=1e6")
	links := t.TempDir()
	rig.Must(t, os.Symlink(dir, filepath.Join(links, "folder")))
	rig.Must(t, os.Symlink(filepath.Join(dir, "trajectory-1.xyz"), filepath.Join(links, "start.xyz")))
	rig.Must(t, os.Symlink(filepath.Join(dir, "checkpoint.h5"), filepath.Join(links, "checkpoint.h5")))

	force := func(text string) []string {
		return args("run", rig.Write(t, text, links, "job.toml"), "-o", dir, "--force", rig.Budget(1))
	}
	for _, path := range []string{filepath.Join(dir, "trajectory.xyz"), "folder/trajectory-2.xyz", "start.xyz"} {
		job := strings.Replace(rig.Read(t, canonical), "box = 5.0", "configuration = '"+path+"'", 1)
		refusedInFull(t, dir, force(job), "--force would remove", path)
	}
	for _, path := range []string{dir, "folder", ".", "folder/checkpoint.h5"} {
		job := strings.Replace(rig.Read(t, multicanonical), "[method]", "[method]\nweights_from = '"+path+"'", 1)
		refusedInFull(t, dir, force(job), "--force would remove", "checkpoint")
	}
}

func TestTheUsersFilesOutliveEveryCommand(t *testing.T) {
	t.Parallel()
	const frames, trials = "--set=run.trajectory_every=1e5", 1_500_000 // enough for tables and plots
	for name, prepare := range map[string]func(t *testing.T) (dir string){
		"before the first run": func(t *testing.T) string { return t.TempDir() },
		"in the place of ours": func(t *testing.T) string { return finished(t, canonical, trials, frames) },
		"in a folder of format 1": func(t *testing.T) string {
			dir := t.TempDir()
			rig.Must(t, exec.Command("tar", "-xzf", "testdata/format1/trajectory.tar.gz", "-C", dir).Run())
			return dir
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir, users := prepare(t), map[string]string{"moves.csv": "x,y\n1,2\n", "energy.svg": "<svg/>", "status.json": `{"mine": true}`, "trajectory-300.xyz": "mine"}
			for name, text := range users {
				rig.Write(t, text, dir, name)
			}
			job := rig.Write(t, rig.Read(t, canonical), dir, "distribution.csv")
			users["distribution.csv"] = rig.Read(t, canonical)

			if rig.Exists(dir, "checkpoint.h5") {
				direct.Run(t, 0, args("report", dir), "moves.binodal.csv")
			}
			rig.Binodal(t, "run", job, "-o", dir, "--force", frames, rig.Budget(1))
			rig.Binodal(t, "resume", dir, rig.Budget(trials))
			if table := rig.ReadResult(t, dir).Tables["moves"]; table != "moves.binodal.csv" || !strings.Contains(rig.Read(t, dir, table), "translat") {
				t.Errorf("the table of moves is in %q", table)
			}
			for name := range filesIn(t, dir) {
				stem, _, renamed := strings.Cut(name, ".binodal.")
				if renamed && users[stem+filepath.Ext(name)] == "" {
					t.Errorf("%s makes way for one of our own files", name)
				}
			}
			for name, text := range users {
				if rig.Read(t, dir, name) != text {
					t.Errorf("%s has changed", name)
				}
			}
		})
	}
}

func TestAUsersFileInTheWayStopsTheStart(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"result.json", "results.h5", "report.html", "checkpoint.h5", "checkpoint.previous.h5", "trajectory.xyz", "trajectory-1.h5"} {
		dir := t.TempDir()
		rig.Write(t, "{}\n", dir, name)
		run := args("run", canonical, "-o", dir, "--set=run.trajectory_every=1e4", rig.Budget(1))
		refusedInFull(t, dir, run, name+" is in the way")
		refusedInFull(t, dir, append(run, "--force"), name+" is in the way")
	}

	// Nor is the copy of a trajectory taken for that of a run which had none.
	dir := finished(t, canonical, 1)
	rig.Write(t, rig.Read(t, finished(t, canonical, 1, "--set=run.trajectory_every=1e3"), "trajectory.xyz"), dir, "trajectory.xyz")
	refusedInFull(t, dir, args("resume", dir, "--set=run.trajectory_every=1e4"), "trajectory.xyz is in the way")
	rig.Binodal(t, "run", canonical, "-o", dir, "--force", rig.Budget(1))
	if !rig.Exists(dir, "trajectory.xyz") {
		t.Error("--force has removed the copy")
	}
}
