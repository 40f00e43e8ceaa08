package mpi

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// With scenarioVariable set, the test binary is one rank of that scenario.
const scenarioVariable = "MPI_TEST_SCENARIO"

// Exit statuses that no launcher makes up by itself.
const typedStatus, untypedStatus = 42, 43

func TestMain(m *testing.M) {
	name := os.Getenv(scenarioVariable)
	if name == "" {
		os.Exit(m.Run())
	}
	body := catchesSignal()
	if i := slices.IndexFunc(scenarios, func(s scenario) bool { return s.name == name }); i >= 0 {
		body = scenarios[i].body
	}
	if name == "threads" {
		body = sharesProcessors()
	}
	if err := RunWorld(body, report); err != nil {
		os.Exit(report(err))
	}
	fmt.Println("returned; launched:", Launched())
}

func report(err error) int {
	fmt.Fprintf(os.Stderr, "report: %q\n", err)
	if errors.As(err, new(inputError)) {
		return typedStatus
	}
	return untypedStatus
}

// catchesSignal asks for SIGUSR1 now, and returns a body that waits for one.
func catchesSignal() func(*Comm) error {
	caught := make(chan os.Signal, 1)
	signal.Notify(caught, syscall.SIGUSR1)
	return func(*Comm) error {
		if err := syscall.Kill(os.Getpid(), syscall.SIGUSR1); err != nil {
			return err
		}
		<-caught
		return nil
	}
}

// sharesProcessors pretends to a node of twelve, and returns a body for three ranks.
func sharesProcessors() func(*Comm) error {
	runtime.GOMAXPROCS(12)
	want := 4
	if os.Getenv("GOMAXPROCS") != "" {
		want = 12
	}
	return func(*Comm) error {
		if got := runtime.GOMAXPROCS(0); got != want {
			return fmt.Errorf("%d threads, want %d", got, want)
		}
		return nil
	}
}

// launchers returns the mpirun of the linked library, and that of the other one.
// Debian tells them apart by a suffix.
func launchers() (own, foreign string) {
	own, foreign = "mpirun.openmpi", "mpirun.mpich"
	if strings.HasPrefix(Library(), "MPICH") {
		own, foreign = foreign, own
	}
	if _, err := exec.LookPath(own); err != nil {
		own = "mpirun"
	}
	return own, foreign
}

// launch runs a scenario in copies of the test binary. It checks that the exit
// status fits the reports, and that RunWorld returned on all ranks or on none.
func launch(t *testing.T, mpirun string, s scenario, options ...string) outcome {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Second)
	defer cancel()
	command := exec.CommandContext(ctx, mpirun, append(options, "-np", strconv.Itoa(s.ranks), os.Args[0])...)
	command.Cancel = func() error { return command.Process.Signal(syscall.SIGTERM) }
	command.WaitDelay = 5 * time.Second
	command.Env = append(os.Environ(), scenarioVariable+"="+s.name,
		"TMPDIR="+t.TempDir(), // Simultaneous mpiruns race to create a shared folder.
		"OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1",
		"OMPI_MCA_rmaps_base_oversubscribe=1", "PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe",
		"OMPI_MCA_hwloc_base_binding_policy=none")
	output, err := command.CombinedOutput()
	if command.ProcessState == nil || ctx.Err() != nil {
		t.Fatalf("%s did not start or did not end: %v\n%s", mpirun, err, output)
	}
	status := command.ProcessState.ExitCode()
	got := outcome{typed: status == typedStatus}
	for _, match := range regexp.MustCompile(`report: (".*")`).FindAllSubmatch(output, -1) {
		text, _ := strconv.Unquote(string(match[1]))
		got.reports = append(got.reports, text)
	}
	returned := strings.Count(string(output), "returned; launched: true")
	succeeded := got.reports == nil && status == 0 && returned == s.ranks
	aborted := got.reports != nil && (status == typedStatus || status == untypedStatus) && returned == 0
	if !succeeded && !aborted {
		t.Errorf("exit status %d, and %d of %d ranks returned:\n%s", status, returned, s.ranks, output)
	}
	return got
}

func TestRunWorld(t *testing.T) {
	t.Parallel()
	own, _ := launchers()
	runSuite(t, func(t *testing.T, s scenario) outcome {
		if Library() == "none" && s.ranks > 1 {
			t.Skip("built without MPI")
		}
		return launch(t, own, s)
	})
}

func TestRunWorldKeepsSignalHandlers(t *testing.T) {
	if Library() == "none" {
		t.Skip("built without MPI")
	}
	own, _ := launchers()
	s := scenario{name: "signal", ranks: 2}
	s.check(t, launch(t, own, s))
}

func TestRunWorldRefusesAForeignLauncher(t *testing.T) {
	_, foreign := launchers()
	if _, err := exec.LookPath(foreign); err != nil {
		t.Skip(err)
	}
	s := scenario{name: "two ranks", ranks: 2, want: []string{"", "started 2 processes", Library(), "MPICC"}}
	if Library() == "none" {
		s.want = []string{"", "built without MPI"}
	}
	s.check(t, launch(t, foreign, s))
}

func TestRanksDivideTheProcessorsOfANode(t *testing.T) {
	if Library() == "none" {
		t.Skip("built without MPI")
	}
	own, _ := launchers()
	s := scenario{name: "threads", ranks: 3}
	for _, chosen := range []string{"", "12"} {
		t.Setenv("GOMAXPROCS", chosen)
		s.check(t, launch(t, own, s))
	}
}

// With this option, MPICH's launcher gives a port, and neither PMI_RANK nor PMI_SIZE.
func TestRanksBehindAPortNeverRunAlone(t *testing.T) {
	const mpirun = "mpirun.mpich"
	if _, err := exec.LookPath(mpirun); err != nil {
		t.Skip(err)
	}
	s := scenario{name: "two ranks", ranks: 2}
	reports := launch(t, mpirun, s, "-pmi-port").reports
	if joins := strings.HasPrefix(Library(), "MPICH"); joins != (reports == nil) {
		t.Errorf("with %s, the reports are %q", Library(), reports)
	}
	for _, report := range reports {
		if !strings.Contains(report, "started several processes") {
			t.Errorf("got %q", report)
		}
	}
}

func TestLibraryIsOneShortLine(t *testing.T) {
	if !regexp.MustCompile(`^(none|\w[^\n\t,]{0,70}\d[^\n\t,]{0,30})$`).MatchString(Library()) {
		t.Errorf("got %q", Library())
	}
}
