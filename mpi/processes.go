//go:build cgo && !nompi

package mpi

import (
	"fmt"
	"os"
	"runtime"
	"strings"
	"time"
)

// The waits of the election that follows a failure. All are far longer than a
// message takes, and only the number of reports depends on them: the run ends
// whatever the timing.
const (
	moment     = 50 * time.Millisecond  // to take in claims, or get output to the launcher
	headStart  = 500 * time.Millisecond // rank 0's, so that it reports what befalls all ranks
	objections = time.Second            // for a lower rank's simultaneous claim
	lastResort = time.Minute            // for the elected rank to end the job
)

func runProcesses(l launcher, body func(*Comm) error, fail func(error) int) error {
	// MPI_THREAD_FUNNELED wants all calls from the thread that started MPI, which
	// need not be the main thread of the process.
	runtime.LockOSThread()

	// Open MPI would abort here with pages of text from each process. Other
	// libraries may have their own way to reach SLURM.
	if l.bare && strings.HasPrefix(Library(), "Open MPI") {
		refuse(l, l.mismatch(), fail)
	}
	w, err := start()
	if err != nil {
		os.Exit(fail(onRank(l.rank, err)))
	}
	if w.size == 1 && l.several {
		_ = w.stop() // The mismatch is the error worth reporting.
		refuse(l, l.mismatch(), fail)
	}
	if os.Getenv("GOMAXPROCS") == "" {
		// Or each rank's garbage collector would take the cores of all the others.
		runtime.GOMAXPROCS(max(runtime.GOMAXPROCS(0)/w.onNode, 1))
	}
	guard(&Comm{rank: w.rank, size: w.size, link: w}, body, func(err error) {
		if err != nil {
			w.end(err, fail)
		}
	})
	defer runtime.UnlockOSThread()
	return w.stop()
}

// mismatch explains that the library cannot join the processes of l.
func (l launcher) mismatch() error {
	advice := "use the mpirun that comes with that library, or rebuild for this launcher with make MPICC=WRAPPER"
	if l.name == "srun" {
		advice = "use srun --mpi=pmix for Open MPI or srun --mpi=pmi2 for MPICH, or the library's own mpirun"
	}
	return fmt.Errorf("%s, but this program was built with %s, which cannot join them into one run: %s",
		l.started(), Library(), advice)
}

// end ends the job from a rank that has failed, and does not return.
func (w world) end(err error, fail func(error) int) {
	if !w.elected() {
		time.Sleep(lastResort)
	}
	status := fail(onRank(w.rank, err))
	time.Sleep(moment)
	w.abort(status)
	os.Exit(status)
}

// elected picks one of the ranks that have failed. It needs nothing from the
// healthy ones, which may be computing, and it leaves the error where it arose,
// with its type. A rank claims the report unless another already has, and of
// claims that cross, the lowest rank's stands.
func (w world) elected() bool {
	before, after := headStart, objections
	if w.rank == 0 {
		before, after = moment, moment
	}
	if w.hearsClaim(w.size, before) {
		return false
	}
	for peer := range w.size {
		if peer != w.rank {
			w.claim(peer)
		}
	}
	return !w.hearsClaim(w.rank, after)
}

// hearsClaim listens for a claim from a rank below the given one. Listening also
// lets MPI deliver this rank's own claims.
func (w world) hearsClaim(below int, patience time.Duration) bool {
	// Polls are counted, not timed, so that a rank that gets no CPU misses nothing.
	for polls := patience / time.Millisecond; polls > 0; polls-- {
		sender, ok := w.nextClaim()
		if ok && sender < below {
			return true
		}
		if !ok {
			time.Sleep(time.Millisecond)
		}
	}
	return false
}
