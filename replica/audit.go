package replica

import (
	"errors"
	"fmt"
	"math"

	"github.com/binodal/binodal/domain"
)

// refreshEvery is the number of trials after which a cold crystal sums its energy afresh. Moves are
// accepted more often when rounding favors them, so the running βU/N falls by about 5 × 10⁻¹⁶·(βU/N)²
// in each sweep. This keeps that to 10⁻⁵, as the audits do for any other system.
func (w *Walker) refreshEvery() int64 {
	n, beta := float64(w.Config.Particles), w.Fields.Beta
	if w.Ramp != nil {
		beta = w.Ramp.Stations[0].Fields.Beta
	}
	depth := beta * w.Audited / n
	sweeps := 2e10 / (depth * depth)
	if !w.model.Traits().Crystal || !(sweeps < 2000) {
		return math.MaxInt64
	}
	return int64(max(sweeps, 2) * n)
}

// guard is called before a run of trials, and what it returns after them. A run that ends
// beyond the limit of a [domain.Guarded] system leaves no trace but the effort that it took.
// The paths that remain are held to the limit at both ends, so each is as likely as its reverse,
// and their transitions balance. Those that leave would add a net flow, which biases ln Π in every bin.
func (w *Walker) guard() (undo func()) {
	system, ok := w.chain.System.(domain.Guarded)
	if !ok {
		return func() {}
	}
	config, counts, rewind := w.Config.Clone(), w.Counts, w.Window.mark()
	return func() {
		strayed := system.Strayed()
		w.Counts.Strays.Count(strayed)
		if strayed {
			w.Place(config)
			w.Counts.Changes, w.Counts.Crossings = counts.Changes, counts.Crossings
			rewind()
		}
	}
}

// audit replaces the running energy, which gathers rounding errors, with a
// fresh sum, and fails if they differ by more than rounding explains. It also
// looks for crystalline order. It acts rarely enough to cost about 1%, but at once when
// the overlaps of a rough start have gone, whose rounding may be larger than all that is left.
func (w *Walker) audit() error {
	n := w.Config.Particles
	if n > MaxParticles {
		return fmt.Errorf("the system has grown past the limit of %d particles: lower the activity or shrink the box", MaxParticles)
	}
	if !(w.Config.Volume < 1e45) {
		return errors.New("the box has expanded without bound: at this pressure the system does not hold together")
	}
	thermal := float64(n+1)/w.Fields.Beta + float64(n+1)*w.model.Traits().Cancels
	relieved := w.Audited > 100*thermal && w.Config.Energy < w.Audited/10
	if w.Unaudited < 200*int64(n)+2000*int64(min(n, 400)) && !relieved {
		return nil
	}
	running, fresh := w.Config.Energy, w.chain.System.Recompute().Energy
	if !(math.Abs(fresh-running) <= 1e-4*(thermal+math.Abs(running)+math.Abs(w.Audited))) {
		return fmt.Errorf("the running energy %v differs from the recomputed %v: this is a fault in the program or the machine", running, fresh)
	}
	w.Config.Energy, w.Audited, w.Unaudited = fresh, fresh, 0
	w.Counts.Crystalline.Count(w.chain.System.Crystalline())
	return nil
}
