package jobs

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"sync"
	"time"

	"github.com/binodal/binodal/internal/atomicfile"
	"github.com/binodal/binodal/internal/human"
	"github.com/binodal/binodal/internal/progress"
	"github.com/binodal/binodal/internal/result"
)

const (
	statusFile  = "status.json"
	statusEvery = 2 * time.Second
)

// An effort is how much a run had done at some moment.
type effort struct {
	trials  int64
	seconds float64
}

func (s *state) effort() effort { return effort{s.Ledger.Total(), s.Seconds} }

func (e effort) String() string {
	return human.Count(float64(e.trials)) + " trials and " + human.Duration(seconds(e.seconds))
}

// A snapshot is how far a run has come. It is what status.json holds.
type snapshot struct {
	Status      result.Status `json:"status,omitempty"` // none while the run goes on
	Stage       string        `json:"stage"`
	Trials      int64         `json:"trials"`
	Seconds     float64       `json:"seconds"`
	SecondsLeft float64       `json:"seconds_left"`      // −1 if unknown
	AtMost      bool          `json:"at_most,omitempty"` // the time to the goal is not known, so that is the budget's
	Headline    string        `json:"headline"`
	Results     []reading     `json:"results"`
}

// A reading is a [result.Quantity] with names for JSON.
type reading struct {
	Name    string  `json:"name"`
	Meaning string  `json:"meaning"`
	Value   float64 `json:"value"`
	Error   float64 `json:"error"`
}

// newSnapshot describes a run whose speed is that since first, given an
// assessment and when it was made.
func newSnapshot(s *state, plan *schedule, a *result.Assessment, first, assessed effort) snapshot {
	now := s.effort()
	shot := snapshot{Status: s.Status, Stage: a.Stage, Trials: now.trials, Seconds: now.seconds, SecondsLeft: -1, Results: []reading{}}
	for _, q := range a.Results {
		if q.Valid() {
			shot.Results = append(shot.Results, reading{q.Name, q.Meaning, q.Value, q.Error})
		}
	}
	if q := headline(&a.Findings, plan.goal); q.Name != "" {
		shot.Headline = q.Name + " = " + q.String()
	} else if ratio, name := plan.goal.Shortfall(&a.Findings); ratio > 0 { // the results are rows of a table
		shot.Headline = fmt.Sprintf("errors in %s up to %.2f × the target", name, ratio)
	}

	// Whichever comes first ends the run: the goal, the trials or the time.
	trialsLeft, left := math.Inf(1), math.Inf(1)
	if len(plan.goal) > 0 && a.Progress > 0 && a.Progress < 1 {
		trialsLeft = float64(assessed.trials)/a.Progress - float64(now.trials)
	}
	unforeseen := len(plan.goal) > 0 && math.IsInf(trialsLeft, 1)
	if plan.trials > 0 {
		trialsLeft = min(trialsLeft, float64(plan.trials-now.trials))
	}
	if now.trials > first.trials && now.seconds > first.seconds {
		left = trialsLeft * (now.seconds - first.seconds) / float64(now.trials-first.trials)
	}
	if plan.maxTime > 0 {
		left = min(left, plan.maxTime.Seconds()-now.seconds)
	}
	switch {
	case s.Status != "" && s.Status != result.Interrupted:
		shot.SecondsLeft = 0
	case !math.IsInf(left, 0):
		shot.SecondsLeft, shot.AtMost = max(left, 0), unforeseen
	}
	return shot
}

func (s snapshot) progress() progress.State {
	p := progress.State{Stage: s.Stage, Fraction: -1, Left: -1, Elapsed: seconds(s.Seconds), Trials: s.Trials, Headline: s.Headline}
	if s.SecondsLeft >= 0 && s.Seconds > 0 {
		p.Left, p.AtMost = seconds(s.SecondsLeft), s.AtMost
		if !s.AtMost {
			p.Fraction = s.Seconds / (s.Seconds + s.SecondsLeft)
		}
	}
	return p
}

// A statusBoard keeps status.json up to date. It writes in the background, so
// that a slow disk does not hold up the ranks, and ignores failures: the next
// checkpoint reports those that matter.
type statusBoard struct {
	dir    *atomicfile.Dir
	posted time.Time
	queue  chan snapshot
	stop   func() // waits for the last write
}

func newStatusBoard(dir *atomicfile.Dir) *statusBoard {
	b := &statusBoard{dir: dir, queue: make(chan snapshot, 1)}
	var writer sync.WaitGroup
	writer.Go(func() {
		for s := range b.queue {
			b.write(s)
		}
	})
	b.stop = sync.OnceFunc(func() {
		close(b.queue)
		writer.Wait()
	})
	return b
}

// post offers a snapshot, which is written if it is time and the disk keeps up.
func (b *statusBoard) post(s snapshot) {
	if !b.posted.IsZero() && time.Since(b.posted) < statusEvery {
		return
	}
	select {
	case b.queue <- s:
		b.posted = time.Now()
	default:
	}
}

// close writes the last snapshot.
func (b *statusBoard) close(s snapshot) {
	b.stop()
	b.write(s)
}

func (b *statusBoard) write(s snapshot) {
	if _, own := readStatus(b.dir); !own && b.dir.Has(statusFile) {
		return
	}
	if data, err := json.MarshalIndent(s, "", "  "); err == nil {
		_ = b.dir.Write(statusFile, append(data, '\n'))
	}
}

// readStatus returns the status.json in a folder, unless there is none or it is the user's.
func readStatus(dir *atomicfile.Dir) (s snapshot, own bool) {
	const largest = 1 << 24
	text, _ := dir.Read(statusFile, largest)
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	own = dir.IsRegular(statusFile) && json.Valid(text) && decoder.Decode(&s) == nil && bytes.Contains(text, []byte(`"seconds_left"`))
	return s, own
}
