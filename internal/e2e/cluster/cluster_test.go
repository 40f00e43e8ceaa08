//go:build cluster

// Package cluster tests "binodal submit" against a real slurmctld and slurmd on
// the loopback interface. "make test-cluster" runs it.
package cluster

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/binodal/binodal/internal/e2e/rig"
)

const (
	interruptions = 2
	trials        = "3e7"
)

func TestMain(m *testing.M) { os.Exit(rig.Main(m)) }

func TestSubmit(t *testing.T) {
	if !rig.HasMPI() {
		t.Skip("built without MPI")
	}
	startSLURM(t)
	clutterEnvironment(t)
	text := rig.Read(t, "../testdata/multicanonical.toml")

	for _, launcher := range []string{"mpirun", "srun"} {
		t.Run(launcher, func(t *testing.T) {
			t.Parallel()
			j := newJob(t, text)
			j.submit("--launcher", launcher)
			for round := 1; round <= interruptions; round++ {
				j.await(round, "starting at")
				j.awaitSampling()
				if round == interruptions {
					// So far the budget is endless, so that the run cannot finish before its
					// signal comes. The next round reads the job file again.
					rig.Write(t, strings.Replace(text, "1e15", trials, 1), j.file)
				}
				command(t, "scancel", "--batch", "--signal=USR1", j.id)
				j.await(round, "going back into the queue")
				if r := rig.ReadResult(t, j.folder); r.Status != "interrupted" {
					t.Fatalf("round %d ended as %s", round, r.Status)
				}
			}
			j.await(1, "job "+j.id+": finished")
			j.ends("COMPLETED", interruptions)
			if strings.Count(j.log(), "Continuing from the checkpoint") != interruptions || !strings.Contains(j.log(), "on 2 ranks") {
				t.Errorf("the rounds did not continue each other on 2 ranks:\n%s", j.log())
			}

			if strings.Count(j.log(), modulesLoaded) <= interruptions {
				t.Errorf("a round lacked the user's environment:\n%s", j.log())
			}

			want := filepath.Join(t.TempDir(), "undisturbed")
			rig.Binodal(t, "run", j.file, "-o", want, frames, rig.Budget(rig.ReadResult(t, j.folder).Trials))
			if len(rig.ReadResult(t, want).Results) == 0 {
				t.Error("there are no results to compare")
			}
			rig.Identical(t, want, j.folder)
		})

		t.Run(launcher+" stops at a failure", func(t *testing.T) {
			t.Parallel()
			j := newJob(t, text)
			j.submit("--launcher", launcher, "--", "--hold")
			rig.Write(t, "not a checkpoint", j.folder, "checkpoint.h5")
			command(t, "scontrol", "release", j.id)
			j.await(1, "failed with status")
			j.await(1, "checkpoint.h5 is in the way")
			j.ends("FAILED", 0)
		})
	}

	t.Run("a new job follows where requeueing is forbidden", func(t *testing.T) {
		t.Parallel()
		j := newJob(t, text)
		j.submit("--launcher", "srun", "--", "--no-requeue")
		j.await(1, "starting at")
		j.awaitSampling()
		rig.Write(t, strings.Replace(text, "1e15", "1", 1), j.file)
		command(t, "scancel", "--batch", "--signal=USR1", j.id)
		j.await(1, "Submitted batch job")
		j.follow(j.log())
		j.await(1, "job "+j.id+": finished")
		j.ends("COMPLETED", 0)
	})
}

const modulesLoaded = "the user's environment is here"

// clutterEnvironment sets what a site's profile, and an interactive job that the
// user submits from, may leave in a shell.
func clutterEnvironment(t *testing.T) {
	for setting := range strings.FieldsSeq(`
		SBATCH_EXPORT=NONE SBATCH_ARRAY_INX=1-2 SBATCH_WAIT=1 SBATCH_OUTPUT=/dev/null SBATCH_ERROR=/dev/null
		SBATCH_INPUT=/absent SBATCH_OPEN_MODE=truncate SBATCH_SIGNAL=KILL@600 SQUEUE_PARTITION=other
		SLURM_CPU_BIND=mask_cpu:0x100000 SLURM_MEM_PER_NODE=9999999 SLURM_MEM_PER_CPU=1 SLURM_NTASKS_PER_NODE=1
		SLURM_EXPORT_ENV=NONE SLURM_STDOUTMODE=none SRUN_CPUS_PER_TASK=64`) {
		name, value, _ := strings.Cut(setting, "=")
		t.Setenv(name, value)
	}
	t.Setenv("BASH_ENV", rig.Write(t, `echo "`+modulesLoaded+`"`, t.TempDir(), "profile"))
}

// startSLURM starts a cluster, and makes it the only one that commands can find.
func startSLURM(t *testing.T) {
	const script = "../../../scripts/private-slurm.sh"
	dir, err := os.MkdirTemp("/tmp", "slurm") // short, since it holds sockets
	rig.Must(t, err)
	for _, setting := range os.Environ() {
		if name, _, _ := strings.Cut(setting, "="); regexp.MustCompile(`^(SLURM|SBATCH|SCANCEL|SQUEUE)_`).MatchString(name) {
			t.Setenv(name, "")
			rig.Must(t, os.Unsetenv(name))
		}
	}
	t.Setenv("SLURM_CONF", filepath.Join(dir, "slurm.conf"))
	t.Cleanup(func() {
		// After parallel subtests, the message of a t.Fatal in a cleanup is never printed.
		if output, err := exec.Command(script, "stop", dir).CombinedOutput(); err != nil {
			t.Errorf("the cluster did not stop: %v\n%s", err, output)
		} else if err := os.RemoveAll(dir); err != nil {
			t.Error(err)
		}
	})
	command(t, script, "start", dir)
}

func command(t *testing.T, name string, args ...string) string {
	t.Helper()
	c := exec.Command(name, args...)
	c.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool { return strings.HasPrefix(setting, "SQUEUE_") })
	output, err := c.CombinedOutput()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", name, args, err, output)
	}
	return string(output)
}

const frames = "--set=run.trajectory_every=1e5"

// A job lives in a folder whose name a careless script would expand.
type job struct {
	t                *testing.T
	file, folder, id string
}

func newJob(t *testing.T, text string) *job {
	home := filepath.Join(t.TempDir(), `Ada's "runs" $HOME $(date) 100%j`)
	rig.Must(t, os.Mkdir(home, 0o777))
	return &job{t: t, file: rig.Write(t, text, home, "my job.toml"), folder: filepath.Join(home, "out `1`")}
}

func (j *job) submit(more ...string) {
	j.t.Helper()
	j.follow(rig.Binodal(j.t, append([]string{"submit", j.file, "-o", j.folder, frames, "--ntasks=2", "--time=10"}, more...)...))
}

// follow takes the job's number from sbatch's words.
func (j *job) follow(answer string) {
	j.t.Helper()
	j.id = regexp.MustCompile(`Submitted batch job (\d+)|$`).FindStringSubmatch(answer)[1]
	if j.id == "" {
		j.t.Fatalf("there is no job number in %q", answer)
	}
}

func (j *job) log() string {
	data, _ := os.ReadFile(filepath.Join(j.folder, "slurm.log")) // absent until the job starts
	return string(data)
}

// await waits until the log has a phrase so many times.
func (j *job) await(times int, phrase string) {
	j.t.Helper()
	j.awaitLog(phrase, func(log string) bool { return strings.Count(log, phrase) >= times })
}

// awaitSampling waits for the first line of progress in the latest round.
func (j *job) awaitSampling() {
	j.t.Helper()
	j.awaitLog("progress", func(log string) bool {
		return strings.Contains(log[strings.LastIndex(log, "starting at"):], " trials in ")
	})
}

func (j *job) awaitLog(what string, found func(log string) bool) {
	j.t.Helper()
	rig.Await(100*time.Millisecond, func() bool { return found(j.log()) || j.left() })
	if !found(j.log()) {
		j.t.Fatalf("the log lacks %q:\n%s", what, j.log())
	}
}

// left reports whether the job has ended for good.
func (j *job) left() bool {
	return command(j.t, "squeue", "--noheader", "--jobs="+j.id) == ""
}

// ends waits until the job has left the queue, and checks SLURM's record of it.
func (j *job) ends(state string, restarts int) {
	j.t.Helper()
	rig.Await(100*time.Millisecond, j.left)
	record := command(j.t, "scontrol", "show", "job", j.id)
	if !strings.Contains(record, "JobState="+state) || !strings.Contains(record, fmt.Sprintf("Restarts=%d ", restarts)) {
		j.t.Errorf("want %s after %d restarts:\n%s\n%s", state, restarts, record, j.log())
	}
}
