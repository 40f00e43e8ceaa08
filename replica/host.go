package replica

import (
	"fmt"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/mpi"
)

// Host is one rank's part in a run: what its walkers need but do not store.
type Host struct {
	Comm   *mpi.Comm
	Model  domain.Model
	Ledger *Ledger

	Observers []Observer
	// Vary, if not nil, returns the model at another value of one of its parameters.
	Vary func(value float64) (domain.Model, error)

	// Abandon, if not nil, is asked now and then during work that cannot be saved halfway, such
	// as placing the walkers. An error from it ends that work, and leaves the method unusable.
	Abandon func() error

	// FrameEvery, if positive, makes each walker leave a snapshot in Frames
	// whenever its trials reach a multiple of it.
	FrameEvery int64
	Frames     []Frame
}

// Use lets a method sample a model of its own, until it calls what is returned.
func (h *Host) Use(m domain.Model) (restore func()) {
	previous := h.Model
	h.Model = m
	return func() { h.Model = previous }
}

// Observing sets the observers, until what is returned is called.
func (h *Host) Observing(observers ...Observer) (restore func()) {
	h.Observers = observers
	return func() { h.Observers = nil }
}

func (h *Host) abandoned() error {
	if h.Abandon == nil {
		return nil
	}
	return h.Abandon()
}

// Ledger is the account of a run that all its teams share. Every rank holds
// the same.
type Ledger struct {
	Seed   int64   `store:"seed"`
	Teams  int64   `store:"teams"`  // how many were made
	Trials []int64 `store:"trials"` // by walker number
}

// Total is the number of trials that all walkers made.
func (l *Ledger) Total() int64 {
	var sum int64
	for _, trials := range l.Trials {
		sum += trials
	}
	return sum
}

// Frame is a snapshot of a walker.
type Frame struct {
	Walker      int
	Trials      int64
	Temperature float64
	Config      domain.Configuration
}

// longestStretch is the most trials between calls of [Host.Abandon].
const longestStretch = 1 << 20

// run makes the trials of some walkers that move together, from a number on,
// stopping for their frames and interludes.
func (h *Host) run(number int, walkers []Walker, trials int64, sample func(trials int64)) error {
	for i := range walkers {
		walkers[i].observers = h.Observers
		walkers[i].prepare(h.Model)
	}
	defer walkers[0].guard()()
	pause := max(walkers[0].interludeEvery(), walkers[len(walkers)-1].interludeEvery())
	for done, end := h.Ledger.Trials[number], h.Ledger.Trials[number]+trials; done < end; {
		if err := h.abandoned(); err != nil {
			return err
		}
		next := min(end, done+longestStretch)
		for _, every := range []int64{h.FrameEvery, pause} {
			if every > 0 {
				next = min(next, (done/every+1)*every)
			}
		}
		sample(next - done)
		done = next
		if pause > 0 && done%pause == 0 {
			for i := range walkers {
				walkers[i].interlude()
			}
		}
		if h.FrameEvery > 0 && done%h.FrameEvery == 0 {
			for i := range walkers {
				h.Frames = append(h.Frames, Frame{number + i, done, 1 / walkers[i].Fields.Beta, walkers[i].Config.Clone()})
			}
		}
	}
	for i := range walkers {
		w := &walkers[i]
		if w.engine != nil {
			w.table.finish(w.Window)
		}
		if err := w.audit(); err != nil {
			return fmt.Errorf("walker %d: %w", number+i, err)
		}
	}
	return nil
}
