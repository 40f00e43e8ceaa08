//go:build nompi || !cgo

package mpi

import "fmt"

// Library names the MPI library in one line, such as "Open MPI 4.1.4", or is
// "none" in a build without one.
func Library() string { return "none" }

func runProcesses(l launcher, body func(*Comm) error, fail func(error) int) error {
	if l.several {
		refuse(l, fmt.Errorf("%s, but this program was built without MPI: "+
			"start it without a launcher to use the cores of one machine, or rebuild it with MPI", l.started()), fail)
	}
	return runAlone(body, fail)
}
