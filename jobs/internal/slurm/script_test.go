package slurm

import (
	"flag"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

var update = flag.Bool("update", false, "rewrite jobs/sample.sbatch")

func sample() Submission {
	return Submission{
		Binary:     "/home/ada/bin/binodal",
		JobFile:    "/home/ada/lj-boundary.toml",
		Folder:     "/scratch/ada/lj-boundary",
		Tasks:      32,
		Time:       "4h",
		Launcher:   "mpirun",
		SbatchArgs: []string{"--partition=compute", "--account", "physics"},
	}
}

func TestSampleIsCurrent(t *testing.T) {
	const path = "../../sample.sbatch"
	want, err := sample().Script()
	if err != nil {
		t.Fatal(err)
	}
	if *update {
		write(t, path, want)
	}
	if diff := cmp.Diff(want, read(t, path)); diff != "" {
		t.Errorf("run go test -update here:\n%s", diff)
	}
}

func TestTimeLimits(t *testing.T) {
	for _, test := range []struct{ time, limit, warning, walltime string }{
		{"1", "00:01:00", "20", "50s"},
		{"10s", "00:01:00", "20", "50s"},
		{"30:01", "00:31:00", "93", "30m13s"},
		{"90", "01:30:00", "270", "1h27m45s"},
		{"1:30:00", "01:30:00", "270", "1h27m45s"},
		{"1.5h", "01:30:00", "270", "1h27m45s"},
		{"48:00:00", "2-00:00:00", "300", "47h57m30s"},
		{"2-12", "2-12:00:00", "300", "59h57m30s"},
		{"1-02:03", "1-02:03:00", "300", "26h0m30s"},
		{"1-02:03:04", "1-02:04:00", "300", "26h1m30s"},
		{"0", "UNLIMITED", "", ""},
		{"infinite", "UNLIMITED", "", ""},
	} {
		s := sample()
		s.Time = test.time
		script, err := s.Script()
		if err != nil {
			t.Fatal(err)
		}
		got := []string{between(script, "--time=", "\n"), between(script, "USR1@", "\n"), between(script, "(--walltime ", ")")}
		if diff := cmp.Diff([]string{test.limit, test.warning, test.walltime}, got); diff != "" {
			t.Errorf("--time %s:\n%s", test.time, diff)
		}
	}
}

func between(text, start, end string) string {
	_, text, _ = strings.Cut(text, start)
	text, _, _ = strings.Cut(text, end)
	return text
}

func TestDirectivesKeepText(t *testing.T) {
	s := sample()
	s.Folder = `/a b/"c" 'd' $e %j #f`
	s.SbatchArgs = []string{"--comment", `a "b" \c`, "--exclusive"}
	script, err := s.Script()
	if err != nil {
		t.Fatal(err)
	}
	const want = `
#SBATCH --output="/a b/\"c\" 'd' $e %%j #f/slurm.log"
#SBATCH --comment "a \"b\" \\c"
#SBATCH --exclusive
`
	if !strings.Contains(script, want) {
		t.Errorf("want %s in\n%s", want, script)
	}
}

func TestBadInput(t *testing.T) {
	time := func(text string) func(*Submission) { return func(s *Submission) { s.Time = text } }
	site := func(words ...string) func(*Submission) { return func(s *Submission) { s.SbatchArgs = words } }
	for _, test := range []struct {
		spoil func(*Submission)
		want  string
	}{
		{func(s *Submission) { s.Tasks = 0 }, "--ntasks"},
		{func(s *Submission) { s.Launcher = "aprun" }, "mpirun or srun"},
		{func(s *Submission) { s.JobFile = "job.toml" }, "not absolute"},
		{func(s *Submission) { s.Folder = "/a\nb" }, "line break"},
		{func(s *Submission) { s.Folder = `/a\b` }, "backslash"},
		{time(""), "not a time limit"},
		{time("-1h"), "not a time limit"},
		{time("1:2:3:4"), "not a time limit"},
		{time("366-0"), "more than a year"},
		{time("99999999999999999999"), "more than a year"},
		{site("--comment=a\nb"), "line break"},
		{site("compute"), "not an sbatch option"},
		{site("--partition=a", "b"), "not an sbatch option"},
		{site("-t30"), "give --time before"},
		{site("--time", "30"), "give --time before"},
		{site("--time-m=30"), "give --time before"},
		{site("-Hvt", "30"), "give --time before"},
		{site("--sig=USR2"), "warn the run"},
		{site("--arr", "1-3"), "share one output folder"},
		{site("--wr=date"), "replace the script"},
		{site("--quiet"), "the job's number"},
		{site("--qui"), "the job's number"},
		{site("-OQ"), "the job's number"},
		{site("-sW"), "binodal status"},
		{site("--test"), "--dry-run"},
		{site("-V"), "--dry-run"},
		{site("--export=NONE"), "--export=ALL,"},
		{site("--export", "SMALL,A=ALL"), "--export=ALL,"},
		{site("--export-f=a"), "--export=ALL,"},
		{site("--"), "not an sbatch option"},
		{site("--hold", ":", "--mem=1G"), "not an sbatch option"},
		{site("--array=1-3"), "share one output folder"},
	} {
		s := sample()
		test.spoil(&s)
		if _, err := s.Script(); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%+v: got error %v, want %q", s, err, test.want)
		}
	}
}

func TestOptionsThatOnlyLookForbidden(t *testing.T) {
	s := sample()
	s.SbatchArgs = []string{"--ntasks-per-node=4", "--wait-all-nodes=1", "-Jwait", "-qnormal", "-Hpat", "-N", "2", "--tmp=1G", "--export=all,A=1", "--part", "a"}
	if _, err := s.Script(); err != nil {
		t.Error(err)
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}
