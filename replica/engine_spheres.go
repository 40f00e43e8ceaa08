package replica

import (
	"math"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/replica/move"
)

// A sphereEngine serves close-packed hard spheres in a window on the overlaps of a switch.
type sphereEngine struct {
	crystal.Spheres
	moves *move.Mix
}

// newSphereEngine needs the other moves to be rare enough for [sphereEngine.run].
func newSphereEngine(w *Walker) engine {
	spheres, ok := w.chain.System.(crystal.Spheres)
	t, axis, m := &w.table, &w.Window.Axis, &w.Moves
	if w.Window.Moves != nil { // which are the same in every bin of a gap
		m = &w.Window.Moves[0]
	}
	if !ok || axis.Variable != Gap || axis.Width != 1 || axis.Reach < crystal.Reach || observeEvery*(m.Rescale.Share+m.Switch.Share) > 1 {
		return nil
	}
	for jump := -crystal.Reach; jump <= crystal.Reach; jump++ {
		t.columns = append(t.columns, column{jump: jump})
	}
	turns := w.Config.Particles
	if m.Translate.Slide {
		turns *= 3
	}
	t.Site, t.columns = w.Random.Below(turns), append(t.columns, column{lnRatio: math.Inf(-1)})
	return &sphereEngine{spheres, m}
}

// run makes translations. Only the first trial after an observation may be of
// another kind, and is so that much more often.
func (e *sphereEngine) run(w *Walker, trials int64) {
	t, m := &w.table, e.moves
	if w.Window.Countdown == observeEvery {
		if u := w.Random.Uniform() / observeEvery; u < m.Rescale.Share+m.Switch.Share {
			if u < m.Rescale.Share {
				w.try(&m.Rescale)
			} else {
				w.try(&m.Switch)
			}
			t.Row, trials = w.Window.bin*len(t.columns), trials-1
		}
	}
	rate := move.Rate{Tried: trials}
	switch {
	case m.Translate.Slide:
		rate.Accepted = e.Slide(&t.TrialTable, w.Random.Fill(t.draws[:trials]))
	case trials > 0:
		rate.Accepted = e.Translate(&t.TrialTable, m.Translate.Step, w.Random.Fill(t.draws[:2*trials]))
	}
	w.Counts.Changes[domain.Translate].Add(rate)
}

func (e *sphereEngine) settle() { e.Settle() }
