package mpi

import (
	"fmt"
	"runtime"
	"slices"
	"sync"
	"time"
)

// unwindLimit is how long a failed run waits for ranks that are still computing.
const unwindLimit = 2 * time.Second

// Run calls body on the given number of ranks, each a goroutine, and returns the
// first error or panic of any of them.
//
// After a failure the other ranks exit from their next operation, running their
// deferred calls. Run waits two seconds for that, and leaves behind a rank that
// computes for longer.
func Run(ranks int, body func(*Comm) error) error {
	if ranks < 1 {
		return fmt.Errorf("mpi: a run needs at least one rank, not %d", ranks)
	}
	g := &group{
		round:  newRound(ranks),
		pipes:  make(map[route]chan []byte),
		failed: make(chan struct{}),
	}
	var running sync.WaitGroup
	for rank := range ranks {
		c := &Comm{rank: rank, size: ranks, link: member{g, rank}}
		running.Go(func() { guard(c, body, func(err error) { g.record(rank, err) }) })
	}
	done := make(chan struct{})
	go func() {
		running.Wait()
		close(done)
	}()
	select {
	case <-done:
	case <-g.failed:
		select {
		case <-done:
		case <-time.After(unwindLimit):
		}
	}
	g.mutex.Lock()
	defer g.mutex.Unlock()
	return onRank(g.culprit, g.err)
}

// A group is what the goroutines of one run share.
type group struct {
	failed chan struct{} // closed at the first failure

	mutex   sync.Mutex
	round   *round
	pipes   map[route]chan []byte
	err     error
	culprit int
}

type route struct{ from, to int }

// A round collects one contribution from each rank. Once it is complete, it is
// only read.
type round struct {
	bytes    [][]byte
	words    []uint64
	arrived  int
	complete chan struct{}
}

func newRound(ranks int) *round {
	return &round{bytes: make([][]byte, ranks), complete: make(chan struct{})}
}

// record keeps the first failure. If rank 0 meets the same one it is the run's
// and not one rank's, and the message does not depend on who was quickest.
func (g *group) record(rank int, err error) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	switch {
	case err == nil:
	case g.err == nil:
		g.err, g.culprit = err, rank
		close(g.failed)
	case rank == 0 && err.Error() == g.err.Error():
		g.err, g.culprit = err, 0
	}
}

// join contributes to the current round and waits until all ranks have.
func (g *group) join(contribute func(*round)) *round {
	g.mutex.Lock()
	r := g.round
	contribute(r)
	r.arrived++
	if r.arrived == len(r.bytes) {
		g.round = newRound(len(r.bytes))
		close(r.complete)
	}
	g.mutex.Unlock()
	receive(r.complete, g.failed)
	return r
}

// pipe has room for two messages, because a rank can be one swap ahead of its
// peer and no more. Sending therefore never blocks.
func (g *group) pipe(r route) chan []byte {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if g.pipes[r] == nil {
		g.pipes[r] = make(chan []byte, 2)
	}
	return g.pipes[r]
}

// receive waits for a value, and ends the goroutine if the run fails before one
// is sent.
func receive[T any](values <-chan T, failed <-chan struct{}) (value T) {
	select {
	case value = <-values:
	case <-failed:
		select {
		case value = <-values:
		default:
			runtime.Goexit()
		}
	}
	return value
}

// A member is the back end of one goroutine. It hands over copies, since the
// sender may reuse its memory before the receiver wakes.
type member struct {
	*group
	rank int
}

func (m member) or(words []uint64) {
	r := m.join(func(r *round) {
		if r.words == nil {
			r.words = make([]uint64, len(words))
		}
		for i, word := range words {
			r.words[i] |= word
		}
	})
	copy(words, r.words)
}

func (m member) broadcast(buffer []byte) {
	var data []byte
	if m.rank == 0 {
		data = buffer
	}
	copy(buffer, m.share(data)[0])
}

func (m member) gather(data, buffer []byte, _ []uint64) {
	if parts := m.share(data); m.rank == 0 {
		for _, part := range parts {
			buffer = buffer[copy(buffer, part):]
		}
	}
}

func (m member) swap(peer int, data, buffer []byte) {
	m.pipe(route{m.rank, peer}) <- slices.Clone(data)
	copy(buffer, receive(m.pipe(route{peer, m.rank}), m.failed))
}

func (m member) share(data []byte) [][]byte {
	data = slices.Clone(data)
	return m.join(func(r *round) { r.bytes[m.rank] = data }).bytes
}
