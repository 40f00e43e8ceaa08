package folder

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"sync"
	"time"

	"github.com/binodal/binodal/internal/atomicfile"
	"github.com/binodal/binodal/internal/progress"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/jobs/internal/record"
	"github.com/binodal/binodal/jobs/internal/state"
)

const (
	statusFile  = "status.json"
	statusEvery = 2 * time.Second
)

// A Snapshot is how far a run has come. It is what status.json holds.
type Snapshot struct {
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

// NewSnapshot describes a run whose speed is that since first, given an
// assessment and when it was made.
func NewSnapshot(r record.Record, a *result.Assessment, first, assessed state.Effort) Snapshot {
	s, plan, now, shown := r.State, r.Plan, r.Effort(), r.Converted(result.Findings{Results: a.Results})
	shot := Snapshot{Status: s.Status, Stage: shown.Units.Expand(a.Stage), Trials: now.Trials, Seconds: now.Seconds, SecondsLeft: -1, Results: []reading{}}
	for _, q := range shown.Results {
		if q.Valid() {
			shot.Results = append(shot.Results, reading{q.Name, result.Labeled(q.Meaning, shown.Units, q.Dimension), q.Value, q.Error})
		}
	}
	if q := state.Headline(&shown, plan.Goal); q.Name != "" {
		shot.Headline = q.Name + " = " + q.String()
	} else if ratio, name := plan.Goal.Shortfall(&a.Findings); ratio > 0 { // the results are rows of a table
		shot.Headline = fmt.Sprintf("errors in %s up to %.2f × the target", name, ratio)
	}

	// Whichever comes first ends the run: the goal, the trials or the time.
	trialsLeft, left := math.Inf(1), math.Inf(1)
	if len(plan.Goal) > 0 && a.Progress > 0 && a.Progress < 1 {
		trialsLeft = float64(assessed.Trials)/a.Progress - float64(now.Trials)
	}
	unforeseen := len(plan.Goal) > 0 && math.IsInf(trialsLeft, 1)
	if plan.Trials > 0 {
		trialsLeft = min(trialsLeft, float64(plan.Trials-now.Trials))
	}
	if now.Trials > first.Trials && now.Seconds > first.Seconds {
		left = trialsLeft * (now.Seconds - first.Seconds) / float64(now.Trials-first.Trials)
	}
	if plan.MaxTime > 0 {
		left = min(left, plan.MaxTime.Seconds()-now.Seconds)
	}
	switch {
	case s.Status != "" && s.Status != result.Interrupted:
		shot.SecondsLeft = 0
	case !math.IsInf(left, 0):
		shot.SecondsLeft, shot.AtMost = max(left, 0), unforeseen
	}
	return shot
}

// Progress is what a terminal shows of it.
func (s Snapshot) Progress() progress.State {
	p := progress.State{Stage: s.Stage, Fraction: -1, Left: -1, Elapsed: state.Seconds(s.Seconds), Trials: s.Trials, Headline: s.Headline}
	if s.SecondsLeft >= 0 && s.Seconds > 0 {
		p.Left, p.AtMost = state.Seconds(s.SecondsLeft), s.AtMost
		if !s.AtMost {
			p.Fraction = s.Seconds / (s.Seconds + s.SecondsLeft)
		}
	}
	return p
}

// A StatusBoard keeps status.json up to date. It writes in the background, so
// that a slow disk does not hold up the ranks, and ignores failures: the next
// checkpoint reports those that matter.
type StatusBoard struct {
	dir    *atomicfile.Dir
	posted time.Time
	queue  chan Snapshot
	Stop   func() // waits for the last write
}

// NewStatusBoard starts the writer.
func NewStatusBoard(dir *atomicfile.Dir) *StatusBoard {
	b := &StatusBoard{dir: dir, queue: make(chan Snapshot, 1)}
	var writer sync.WaitGroup
	writer.Go(func() {
		for s := range b.queue {
			b.write(s)
		}
	})
	b.Stop = sync.OnceFunc(func() {
		close(b.queue)
		writer.Wait()
	})
	return b
}

// Post offers a snapshot, which is written if it is time and the disk keeps up.
func (b *StatusBoard) Post(s Snapshot) {
	if !b.posted.IsZero() && time.Since(b.posted) < statusEvery {
		return
	}
	select {
	case b.queue <- s:
		b.posted = time.Now()
	default:
	}
}

// Close writes the last snapshot.
func (b *StatusBoard) Close(s Snapshot) {
	b.Stop()
	b.write(s)
}

func (b *StatusBoard) write(s Snapshot) {
	if _, own := ReadStatus(b.dir); !own && b.dir.Has(statusFile) {
		return
	}
	if data, err := json.MarshalIndent(s, "", "  "); err == nil {
		_ = b.dir.Write(statusFile, append(data, '\n'))
	}
}

// ReadStatus returns the status.json in a folder, unless there is none or it is the user's.
func ReadStatus(dir *atomicfile.Dir) (s Snapshot, own bool) {
	const largest = 1 << 24
	text, _ := dir.Read(statusFile, largest)
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	own = dir.IsRegular(statusFile) && json.Valid(text) && decoder.Decode(&s) == nil && bytes.Contains(text, []byte(`"seconds_left"`))
	return s, own
}
