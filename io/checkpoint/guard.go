package checkpoint

import (
	"errors"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/binodal/binodal/internal/atomicfile"
)

var errLost = errors.New("this run no longer holds the folder")

// Guard is a claim on a folder. It moves with the folder, and is lost for good
// if the lock file is removed, or if another run takes this one for dead.
type Guard struct {
	dir      *atomicfile.Dir
	file     *os.File
	own      signature
	lost     atomic.Bool
	stop     chan struct{}
	signing  sync.WaitGroup
	released sync.Once
}

// Dir returns the folder, which refuses every change once the claim is lost.
func (g *Guard) Dir() *atomicfile.Dir { return g.dir.Guarded(g.Check) }

// Check looks at the lock file, and fails if the claim is lost.
func (g *Guard) Check() error {
	holder := readSignature(g.dir)
	if holder.PID > 0 && !g.own.sameRun(holder) || g.dir.Lost(g.file, lockName) {
		g.lost.Store(true)
	}
	if g.Lost() {
		return errLost
	}
	return nil
}

// Lost tells what the latest check found, without touching the disk. There is
// one with every signature.
func (g *Guard) Lost() bool { return g.lost.Load() }

func (g *Guard) keepSigning(beat time.Duration) {
	ticker := time.NewTicker(beat)
	defer ticker.Stop()
	for next := g.own; ; {
		select {
		case <-g.stop:
			return
		case <-ticker.C:
			if g.Check() != nil {
				return
			}
			next.Beats++
			_ = next.write(g.file) // a failing disk is reported by the next Save
		}
	}
}

// Release gives the folder up, and closes it. Further calls do nothing.
func (g *Guard) Release() (err error) {
	g.released.Do(func() {
		close(g.stop)
		g.signing.Wait()
		err = errors.Join(g.unlock(), g.dir.Close())
	})
	return err
}

func (g *Guard) unlock() (err error) {
	if g.Check() == nil {
		err = g.dir.Remove(lockName)
	}
	return errors.Join(err, g.file.Close())
}
