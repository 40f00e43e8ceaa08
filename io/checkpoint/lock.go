package checkpoint

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"syscall"
	"time"

	"github.com/binodal/binodal/internal/atomicfile"
)

const lockName = ".lock"

// Lock claims a folder for one run, creating it if need be. A killed run
// leaves it unlocked.
//
// The claim is a kernel lock. Some cluster file systems have none, or none
// that other hosts see, or keep that of a host that has crashed. So the holder
// also signs the lock file every two seconds. Where only that can tell whether
// a holder lives, Lock watches the file for up to fifteen seconds.
func Lock(path string) (*Guard, error) { return systemLocker().lock(path) }

// Locked reports whether a run holds a folder. It takes no lock and never waits, so
// a run that was killed on another host counts as live for half a minute.
func Locked(path string) bool { return systemLocker().locked(path) }

// locker is what locking depends on.
type locker struct {
	host    string
	beat    time.Duration // between the holder's signatures
	lease   time.Duration // of silence, after which a holder counts as dead
	acquire func(*os.File) lockState
	probe   func(*os.File) lockState
}

// lockState is how the kernel's lock was found.
type lockState int

const (
	free lockState = iota
	taken
	unsupported
)

// A verdict is what can be said of a holder without waiting for its next signature.
type verdict int

const (
	undecided verdict = iota
	alive
	dead
	// missing is a process that this host lacks, though the kernel has its lock.
	// It is dead, or else hidden in a container.
	missing
)

func systemLocker() locker {
	host, _ := os.Hostname() // without a name, all hosts look alike and the kernel decides
	return locker{host, 2 * time.Second, 15 * time.Second, acquireKernelLock, probeKernelLock}
}

func (l locker) lock(path string) (*Guard, error) {
	if err := os.MkdirAll(path, 0o777); err != nil {
		return nil, atomicfile.Explain(path, err)
	}
	dir, err := atomicfile.OpenDir(path)
	if err != nil {
		return nil, atomicfile.Explain(path, err)
	}
	guard, err := l.claim(dir)
	if err != nil {
		_ = dir.Close()
	}
	return guard, err
}

// claim makes the lock file, which is atomic even on NFS. A dead holder's file is
// removed first, since any kernel lock that is stuck goes with it.
func (l locker) claim(dir *atomicfile.Dir) (*Guard, error) {
	contested := false
	for {
		file, err := dir.Open(lockName, os.O_RDWR|os.O_CREATE|os.O_EXCL)
		switch {
		case err == nil:
			return l.hold(dir, file, contested)
		case !errors.Is(err, fs.ErrExist):
			return nil, dir.Explain("", err)
		}
		alone, err := l.evict(dir)
		if err != nil {
			return nil, err
		}
		contested = contested || !alone
	}
}

// hold signs a new lock file.
func (l locker) hold(dir *atomicfile.Dir, file *os.File, contested bool) (*Guard, error) {
	state := l.acquire(file)
	guard := &Guard{dir: dir, file: file, own: newSignature(l.host), stop: make(chan struct{})}
	if err := guard.own.write(file); err != nil {
		_ = guard.unlock()
		return nil, dir.Explain("", err)
	}
	for tries := 0; state == taken && tries < 20; tries++ { // by a rival, until it sees the signature
		time.Sleep(l.beat / 20)
		state = l.acquire(file)
	}
	// Several runs may have found a holder dead at once. The last to make the file wins.
	if contested {
		time.Sleep(l.beat / 4)
	}
	if guard.Check() != nil {
		_ = file.Close()
		return nil, l.busy(dir)
	}
	guard.signing.Go(func() { guard.keepSigning(l.beat) })
	return guard, nil
}

// evict removes the lock file, unless its holder lives. It reports whether the
// kernel kept rivals from doing the same.
func (l locker) evict(dir *atomicfile.Dir) (alone bool, err error) {
	file, err := dir.Open(lockName, os.O_RDWR|syscall.O_NOFOLLOW)
	if errors.Is(err, fs.ErrNotExist) {
		return true, nil
	}
	if err != nil {
		return false, dir.Explain("", err)
	}
	defer func() { _ = file.Close() }()
	state := l.acquire(file)
	v := l.judge(readSignature(dir), state)
	switch {
	case v == alive, v != dead && l.signsOfLife(dir, file, l.patience(v)):
		return false, l.busy(dir)
	case dir.Lost(file, lockName): // the holder has left, or a rival was quicker
	case isLockFile(dir):
		err = dir.Remove(lockName)
	default:
		err = dir.SetAside(lockName)
	}
	return v == dead && state == free, dir.Explain("", err)
}

// judge can be sure only of a holder on this host.
func (l locker) judge(holder signature, state lockState) verdict {
	if holder.PID <= 0 || holder.Host != l.host {
		return undecided
	}
	switch process := holder.process(); {
	case state == free, state == unsupported && !process.exists:
		return dead
	case !process.exists:
		return missing
	case state == taken, process.suspended:
		return alive
	}
	return undecided // the folder may be a copy of the one that it holds
}

// patience is the silence after which a holder counts as dead.
func (l locker) patience(v verdict) time.Duration {
	if v == missing {
		return 3 * l.beat
	}
	return l.lease
}

// signsOfLife waits for a new signature. A change, unlike an age, does not
// depend on the clocks of two hosts agreeing to within seconds.
func (l locker) signsOfLife(dir *atomicfile.Dir, file *os.File, wait time.Duration) bool {
	const clockError = 10 * time.Minute
	first := readSignature(dir)
	if first.PID == 0 || age(file) > clockError { // the file's maker signs at once
		wait = 3 * l.beat / 2
	}
	for deadline := time.Now().Add(wait); time.Now().Before(deadline) && !dir.Lost(file, lockName); {
		time.Sleep(l.beat / 20)
		latest := readSignature(dir)
		if latest != first && latest.PID > 0 {
			return true
		}
	}
	return false
}

func (l locker) busy(dir *atomicfile.Dir) error {
	holder := readSignature(dir)
	for tries := 0; holder.PID == 0 && tries < 10; tries++ {
		time.Sleep(l.beat / 20)
		holder = readSignature(dir)
	}
	who := "another run"
	if holder.PID > 0 {
		who += fmt.Sprintf(" (process %d on %s)", holder.PID, holder.Host)
	}
	return fmt.Errorf("%s is in use by %s; wait for it to end, stop it, or use another folder", dir.Path(""), who)
}

func (l locker) locked(path string) bool {
	dir, err := atomicfile.OpenDir(path)
	if err != nil {
		return false
	}
	defer func() { _ = dir.Close() }()
	file, err := dir.Open(lockName, os.O_RDONLY)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	state, holder := l.probe(file), readSignature(dir)
	v := l.judge(holder, state)
	return v == alive || v != dead && (holder.PID > 0 || state == taken) && age(file) < 2*l.patience(v)
}

func age(file *os.File) time.Duration {
	info, err := file.Stat()
	if err != nil {
		return 0
	}
	return time.Since(info.ModTime())
}
