package mpi

import "os"

// RunWorld calls body as this process's rank of the job that a launcher started.
// When body has returned nil on all ranks, it shuts MPI down and returns nil on
// all of them. It can be called once in a process.
//
// If any rank returns an error or panics, RunWorld returns on none. One rank that
// failed calls fail with its own error; fail prints it and returns the exit status
// with which the job is then aborted. The other ranks are killed wherever they
// are, without running deferred calls. A launcher that does not match the library
// is reported in the same way. The error that RunWorld returns is thus only ever
// a failure to shut down.
//
// Signal handlers are the same after MPI starts as before. Unless the variable
// GOMAXPROCS is set, the ranks of a node divide its processors among them.
func RunWorld(body func(*Comm) error, fail func(error) (exitStatus int)) error {
	l := currentLauncher()
	if l.name != "" && l.size != 1 {
		return runProcesses(l, body, fail)
	}
	return runAlone(body, fail)
}

// runAlone needs no library, and so works under any launcher.
func runAlone(body func(*Comm) error, fail func(error) int) error {
	if err := Run(1, body); err != nil {
		os.Exit(fail(err))
	}
	return nil
}

// refuse ends a process that could not join the others. They all have the same
// error and no way to talk, so the launcher's first one reports it. The others
// leave with status 0, or the launcher might kill the first before it has spoken.
// Where the launcher gives no size, the first may think itself alone, so the
// second reports too.
func refuse(l launcher, err error, fail func(error) int) {
	if l.rank > 1 || l.rank == 1 && l.size > 0 {
		os.Exit(0)
	}
	os.Exit(fail(err))
}
