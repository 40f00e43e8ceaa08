package mpi

import (
	"errors"
	"fmt"
	"runtime/debug"
)

// raised carries an error out of an operation that cannot return one.
type raised struct{ err error }

func raise(err error) { panic(raised{err}) }

// guard runs one rank's body and waits for the others to finish theirs. It then
// calls ended exactly once, however the body left: by returning, by a panic or
// by runtime.Goexit.
func guard(c *Comm, body func(*Comm) error, ended func(error)) {
	err := errors.New("mpi: the rank's goroutine exited without returning")
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case raised:
			err = cause.err
		case error:
			err = fmt.Errorf("panic: %w\n\n%s", cause, debug.Stack())
		default:
			err = fmt.Errorf("panic: %v\n\n%s", cause, debug.Stack())
		}
		ended(err)
	}()
	err = body(c)
	if err == nil {
		c.meet(atEnd, 0)
	}
}

// onRank says where err happened. Rank 0 speaks for the run and goes unnamed.
func onRank(rank int, err error) error {
	if rank == 0 {
		return err
	}
	return fmt.Errorf("rank %d: %w", rank, err)
}
