package slurm

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
)

// A site runs the script with bash, among commands that record how they were
// called. They stand for SLURM's here; "make test-cluster" uses the real ones.
type site struct {
	Submission
	t        *testing.T
	commands string
}

// These are pieces of what the program does in a round.
const (
	progress = `echo >>"$4/rounds"; printf '{\n  "trials": %d,\n}\n' "$(wc -l <"$4/rounds")" >"$4/result.json"; `
	// A process started with USR1 ignored cannot trap it in bash, hence env.
	saveOnSignal = `exec env --default-signal=USR1 bash -c 'trap "exit 75" USR1; kill -$0 $PPID; while sleep 0.01; do :; done' `
)

func newSite(t *testing.T) *site {
	awkward := filepath.Join(t.TempDir(), "a b 'c' \"d\" $HOME `e` %j *")
	s := &site{Submission: sample(), t: t, commands: t.TempDir()}
	s.Binary, s.JobFile, s.Folder = filepath.Join(awkward, "binodal"), filepath.Join(awkward, "job.toml"), awkward
	if err := os.Mkdir(awkward, 0o777); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", s.commands+":"+os.Getenv("PATH"))
	t.Setenv("CALLS", filepath.Join(s.commands, "calls"))
	t.Setenv("SLURM_JOB_ID", "7")
	t.Setenv("SLURM_NTASKS", "32")
	t.Setenv("SLURM_MPI_TYPE", "")
	t.Setenv("SQUEUE_NAMES", "other")
	s.command("mpirun", `[[ $1 == -np ]] && shift 2 && exec "$@"`)
	s.command("srun", `while [[ $1 == -* ]]; do shift; done; exec "$@"`)
	s.command("squeue", "echo RUNNING None")
	s.command("scontrol", "")
	s.command("sbatch", "echo 8")
	return s
}

func (s *site) command(name, body string) { s.install(filepath.Join(s.commands, name), body) }

func (s *site) install(path, body string) {
	const record = "#!/bin/bash\n" + `(IFS='|'; echo "${0##*/}|$*" >>"$CALLS")` + "\n"
	if err := os.WriteFile(path, []byte(record+body), 0o777); err != nil {
		s.t.Fatal(err)
	}
}

// round runs the script once around the given program, checks its exit status and
// last words, and returns the calls that it made.
func (s *site) round(program string, wantStatus int, wantLog string) (calls string) {
	s.t.Helper()
	script, err := s.Script()
	if err != nil {
		s.t.Fatal(err)
	}
	path := filepath.Join(s.Folder, scriptFile)
	write(s.t, path, script)
	write(s.t, os.Getenv("CALLS"), "")
	s.install(s.Binary, program)
	ctx, cancel := context.WithTimeout(s.t.Context(), time.Minute)
	defer cancel()
	command := exec.CommandContext(ctx, "bash", path)
	command.WaitDelay = time.Second
	log, err := command.CombinedOutput()
	if command.ProcessState.ExitCode() != wantStatus || !strings.Contains(string(log), wantLog) {
		s.t.Fatalf("got %v, want status %d and %q in\n%s", err, wantStatus, wantLog, log)
	}
	return read(s.t, os.Getenv("CALLS"))
}

func wantCall(t *testing.T, calls string, words ...string) {
	t.Helper()
	if call := strings.Join(words, "|"); !strings.Contains(calls, call) {
		t.Errorf("no call %q in\n%s", call, calls)
	}
}

func TestEndOfARound(t *testing.T) {
	for _, test := range []struct {
		name, program, squeue string
		status                int
		log                   string
		requeued              bool
	}{
		{"finished", "exit 0", "echo RUNNING None", 0, "finished", false},
		{"failed", "exit 1", "echo RUNNING None", 1, "failed with status 1", false},
		{"bad input", "exit 2", "echo RUNNING None", 2, "failed with status 2", false},
		{"walltime", progress + "exit 75", "echo RUNNING None", 75, "stopped at 1 trials", true},
		{"warned", progress + saveOnSignal + "USR1", "echo RUNNING None", 75, "back into the queue", true},
		{"squeue is down", progress + "exit 75", "exit 1", 75, "back into the queue", true},
		{"over the limit", progress + saveOnSignal + "TERM", "echo COMPLETING TimeLimit", 75, "time limit", true},
		{"squeue has a filter", progress + saveOnSignal + "TERM", "[[ $SQUEUE_NAMES ]] || echo COMPLETING TimeLimit", 75, "time limit", true},
		{"terminated", progress + saveOnSignal + "TERM", "echo RUNNING None", 75, "scancel", false},
		{"canceled, and the ranks heard first", progress + "exit 75", "echo COMPLETING None", 75, "scancel", false},
	} {
		t.Run(test.name, func(t *testing.T) {
			s := newSite(t)
			s.command("squeue", test.squeue)
			calls := s.round(test.program, test.status, test.log)
			if strings.Contains(calls, "scontrol|requeue|7\n") != test.requeued || strings.Contains(calls, "sbatch|") {
				t.Errorf("want requeued=%v and no new job, got\n%s", test.requeued, calls)
			}
		})
	}
}

func TestArgumentsStayText(t *testing.T) {
	s := newSite(t)
	s.Settings = []string{"method.name='$(a)\n\\b'"}
	wantCall(t, s.round("", 0, "finished"),
		"mpirun", "-np", "32", s.Binary, "run", s.JobFile, "-o", s.Folder, "--set", s.Settings[0], "--walltime", "3h57m30s\n")
}

func TestSrunSuitsTheLibrary(t *testing.T) {
	for _, test := range []struct{ library, siteDefault, want string }{
		{"Open MPI 4.1.4", "none", "|--mpi=pmix"},
		{"MPICH 4.0.2", "(null)", "|--mpi=pmi2"},
		{"MPICH 4.0.2", "cray_shasta", ""},
	} {
		s := newSite(t)
		s.Launcher = "srun"
		s.command("scontrol", "echo 'MpiDefault    = "+test.siteDefault+"'")
		wantCall(t, s.round("echo "+test.library, 0, "finished"), "--wait=60"+test.want, s.Binary, "run")
	}
}

func TestIntelsLauncherIsStartedWithoutItsWrapper(t *testing.T) {
	s := newSite(t)
	s.command("mpirun", `echo "Intel(R) MPI Library for Linux* OS, Version 2021.17"`)
	s.command("mpiexec.hydra", `shift 2; exec "$@"`)
	wantCall(t, s.round(progress+saveOnSignal+"USR1", 75, "back into the queue"), "mpiexec.hydra", "-np", "32", s.Binary, "run")
}

func TestTheSuccessorStaysOnTheCluster(t *testing.T) {
	s := newSite(t)
	s.SbatchArgs = []string{"-Mnorth,south"}
	t.Setenv("SLURM_CLUSTER_NAME", "south")
	t.Setenv("SLURM_CLUSTERS", "north")
	t.Setenv("SBATCH_WAIT", "1")
	s.command("scontrol", `[[ $SLURM_CLUSTERS ]]`)
	s.command("sbatch", `[[ -z $SBATCH_WAIT ]]`)
	wantCall(t, s.round(progress+"exit 75", 75, "new job"), "sbatch", "-Mnorth,south", "--clusters=south", "--dependency=afterany:7")
}

func TestResubmitsWhereRequeueingIsForbidden(t *testing.T) {
	s := newSite(t)
	s.command("scontrol", "exit 1")
	wantCall(t, s.round(progress+"exit 75", 75, "new job"),
		"sbatch", "--partition=compute", "--account", "physics", "--dependency=afterany:7", filepath.Join(s.Folder, scriptFile))
	s.command("sbatch", "exit 1")
	s.round(progress+"exit 75", 1, "new job")
}

func TestGivesUpAfterThreeIdleRoundsInARow(t *testing.T) {
	s := newSite(t)
	for _, program := range []string{"", "", progress, "", ""} {
		s.round(program+"exit 75", 75, "back into the queue")
	}
	if calls := s.round("exit 75", 1, "no progress"); strings.Contains(calls, "requeue") {
		t.Errorf("requeued all the same:\n%s", calls)
	}
}

func TestSubmit(t *testing.T) {
	s := newSite(t)
	s.Folder = filepath.Join(s.Folder, "new")
	t.Setenv("SBATCH_TIMELIMIT", "5")
	s.command("sbatch", `echo "Welcome to 2 clusters"; echo "${SBATCH_TIMELIMIT}123;north"`)
	want := Receipt{ID: "123", Cluster: "north", Ignored: []string{"SBATCH_TIMELIMIT"}}
	if got, err := s.Submit(); !cmp.Equal(got, want) || err != nil {
		t.Fatalf("got %v and error %v, want %v", got, err, want)
	}
	path := filepath.Join(s.Folder, scriptFile)
	wantCall(t, read(t, os.Getenv("CALLS")), "sbatch", "--parsable", "--partition=compute", "--account", "physics", path)
	if script, _ := s.Script(); read(t, path) != script {
		t.Errorf("%s is not the script", path)
	}

	s.command("sbatch", "echo invalid partition >&2; exit 1")
	if _, err := s.Submit(); err == nil || !strings.Contains(err.Error(), "invalid partition") {
		t.Errorf("got error %v, want sbatch's own words", err)
	}
	if !Submitted(s.Folder) {
		t.Error("a refusal removed the earlier script")
	}
	s.Folder = filepath.Join(s.Folder, "newer")
	if _, err := s.Submit(); err == nil || Submitted(s.Folder) {
		t.Errorf("got error %v, and a refused job passes for submitted", err)
	}
}

func TestCheckLauncher(t *testing.T) {
	const openMPI, mpich = "Open MPI 4.1.4", "MPICH 4.0.2"
	for _, test := range []struct{ library, version, absent, want string }{
		{openMPI, "mpirun (Open MPI) 4.1.4", "", ""},
		{openMPI, "a wrapper of the site", "", ""},
		{mpich, "HYDRA build details:", "srun", ""},
		{openMPI, "HYDRA build details:", "", "built with Open MPI 4.1.4"},
		{openMPI, "Intel(R) MPI Library", "", "built with Open MPI 4.1.4"},
		{mpich, "mpirun (Open MPI) 4.1.4", "", "built with MPICH 4.0.2"},
		{"none", "", "", "built without MPI"},
		{mpich, "", "mpirun", "--launcher srun"},
		{mpich, "", "sbatch", "login node"},
	} {
		s := newSite(t)
		t.Setenv("PATH", s.commands)
		s.command("mpirun", "echo '"+test.version+"'")
		if test.absent != "" {
			if err := os.Remove(filepath.Join(s.commands, test.absent)); err != nil {
				t.Fatal(err)
			}
		}
		err := s.CheckLauncher(test.library)
		if (err == nil) != (test.want == "") || err != nil && !strings.Contains(err.Error(), test.want) {
			t.Errorf("%+v: got %v", test, err)
		}
	}
}
