// Package replica holds the one Markov chain that every method uses: a
// [Walker], and a [Team] of walkers dealt over the ranks.
//
// Exported fields are the whole state, as plain data, so a checkpoint needs no
// code here. Unexported ones are caches, rebuilt from that state.
package replica

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
)

// MaxParticles is the largest system that a walker may hold.
const MaxParticles = 20_000_000

// Walker samples exp(−Σ field·macrovariable), times the weights of its window.
type Walker struct {
	Config domain.Configuration `store:"config"`
	Random Random               `store:"random"`
	Fields Fields               `store:"fields"`
	Moves  Moves                `store:"moves"`
	Ladder []Fields             `store:"ladder"` // of an expanded ensemble, whose rung is Config.Order
	// Spectrum is nil unless particles of a mixture come and go, or change their labels.
	Spectrum *Spectrum `store:"spectrum"`
	Window   *Window   `store:"window"` // nil for Boltzmann sampling
	Probe    *Probe    `store:"probe"`  // nil if no averages are wanted
	Ramp     *Ramp     `store:"ramp"`   // nil in equilibrium
	Counts   Counts    `store:"counts"`

	// Turn is the particle that was last translated, and Tries counts the repeats: see [Moves.Repeat].
	Turn, Tries int `store:"turn,tries"`

	// Unaudited counts the trials since the running energy was last checked,
	// when it was Audited.
	Unaudited int64   `store:"unaudited"`
	Audited   float64 `store:"audited"`

	model         domain.Model
	system        domain.System
	solid         domain.Solid // the same system, or nil
	change        domain.Change
	flipper       flipper
	cavities      cavities
	inTurn        bool
	picked        int // see [Walker.removalCandidate]
	watch         func(*Walker)
	lnLabels      float64 // ln of the number of species, or of the range of diameters
	lnVolume      float64
	aspect        float64
	inverseWidths [3]float64
}

// Place gives the walker a configuration, which it keeps and alters.
func (w *Walker) Place(c domain.Configuration) {
	w.Config, w.system, w.Audited = c, nil, c.Energy
}

// trialWork is the effort of a trial outside the system.
const trialWork = 15

// work is the effort spent so far in the system and on the cavities.
func (w *Walker) work() float64 { return w.system.Work() + 25*float64(w.cavities.stamps) }

// prepare builds the caches for a run of trials.
func (w *Walker) prepare(model domain.Model) {
	if w.system == nil || w.cavities.radius != w.Moves.Cavity {
		w.cavities.lay(&w.Config, w.Moves.Cavity)
	}
	if w.system == nil {
		w.model, w.system = model, model.NewSystem(&w.Config)
		w.solid, _ = w.system.(domain.Solid)
	}
	w.system.Prepare()
	w.inTurn, w.picked = w.Moves.Repeat > 0 && w.allowsTurns(), none
	w.measureBox()
	w.applyFields()
	if w.Window != nil {
		w.Window.locate(w)
	}
	w.flipper.prepare(w)
}

func (w *Walker) applyFields() {
	if len(w.Ladder) > 0 {
		w.Fields = w.Ladder[int(w.Config.Order)]
	}
	lnActivity := w.Fields.LnActivity
	if s := w.Spectrum; s != nil {
		w.lnLabels = math.Log(s.extent())
		lnActivity += slices.Max(s.LnActivities) + w.lnLabels
	}
	// An insertion that costs this much has a ratio below exp(−80) before weights.
	// One that is aimed seldom does, so it is not worth a look.
	w.change.Ceiling = 0
	if !w.cavities.aimed() {
		w.change.Ceiling = (80 + max(0, lnActivity+w.lnVolume)) / w.Fields.Beta
	}
}

func (w *Walker) measureBox() {
	w.lnVolume, w.aspect = math.Log(w.Config.Volume), w.Config.Box.Aspect()
	for k, width := range w.Config.Box.Widths() {
		w.inverseWidths[k] = 1 / width
	}
}

// sample makes a number of Metropolis trials. Observations fall at fixed trial
// counts, however the trials are split into calls.
func (w *Walker) sample(trials int64) {
	every := w.refreshEvery()
	for trials > 0 {
		n, before := min(trials, every-w.Unaudited%every), w.work()
		if w.Unaudited > 0 && w.Unaudited%every == 0 {
			w.Config.Energy = w.system.Recompute().Energy
			w.prepare(w.model)
		}
		switch {
		case w.flipper.serves():
			w.flipper.sample(w, n)
		case w.Ramp != nil:
			w.Ramp.sample(w, n)
		default:
			w.step(n)
		}
		w.account(n, before)
		trials -= n
	}
}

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
	if w.solid == nil || !(sweeps < 2000) {
		return math.MaxInt64
	}
	return int64(max(sweeps, 2) * n)
}

// account counts some trials, given the [Walker.work] before them.
func (w *Walker) account(trials int64, before float64) {
	w.Counts.Trials += trials
	w.Counts.Work += w.work() - before + trialWork*float64(trials)
	w.Unaudited += trials
}

// step makes trials of any kind, one by one.
func (w *Walker) step(trials int64) {
	moves := &w.Moves
	for range trials {
		if w.Window != nil {
			moves = w.Window.moves(w)
		}
		w.decide(w.propose(moves, &w.change))
		if w.Window != nil {
			w.Window.tick(w)
		}
		if w.Probe != nil {
			w.Probe.tick(w)
		}
	}
}

// decide accepts or rejects the change that was proposed with a factor.
func (w *Walker) decide(lnRatio float64) {
	c := &w.change
	if lnRatio > math.Inf(-1) && !w.changesFields(c) {
		w.system.Try(c)
		lnRatio += w.Fields.LnRatio(&c.Next, &w.Config.Macrostate)
	}
	if w.Window != nil {
		lnRatio = w.Window.weigh(c, w.Config.Energy, lnRatio)
	}
	w.Counts.Moves[c.Kind].Tried++
	if w.Random.accepts(lnRatio) {
		w.accept(c)
	}
}

func (w *Walker) changesFields(c *domain.Change) bool {
	return c.Kind == domain.Hop && len(w.Ladder) > 0
}

func (w *Walker) accept(c *domain.Change) {
	switch {
	case w.changesFields(c):
		w.Config.Macrostate = c.Next
		w.applyFields()
	case c.Kind == domain.Rescale || c.Kind == domain.Switch:
		w.system.Apply(c)
		w.measureBox()
	default:
		if w.cavities.aimed() {
			w.cavities.follow(c, w.Config.Positions)
		}
		w.system.Apply(c)
		if c.Kind == domain.Insert {
			w.picked = none
		}
	}
	w.Counts.Moves[c.Kind].Accepted++
	if w.Window != nil {
		w.Window.enter(w, w.Window.proposed)
	}
}

// guard is called before a run of trials, and what it returns after them. A run that ends
// beyond the limit of a [domain.Guarded] system leaves no trace but the effort that it took.
// The paths that remain are held to the limit at both ends, so each is as likely as its reverse,
// and their transitions balance. Those that leave would add a net flow, which biases ln Π in every bin.
func (w *Walker) guard() (undo func()) {
	system, ok := w.system.(domain.Guarded)
	if !ok {
		return func() {}
	}
	config, counts, rewind := w.Config.Clone(), w.Counts, w.Window.mark()
	return func() {
		strayed := system.Strayed()
		w.Counts.Strays.count(strayed)
		if strayed {
			w.Place(config)
			w.Counts.Moves, w.Counts.Crossings = counts.Moves, counts.Crossings
			rewind()
		}
	}
}

// audit replaces the running energy, which gathers rounding errors, with a
// fresh sum, and fails if they differ by more than rounding explains. It also
// looks for crystalline order. It acts rarely enough to cost about 1%.
func (w *Walker) audit() error {
	n := w.Config.Particles
	if n > MaxParticles {
		return fmt.Errorf("the system has grown past the limit of %d particles: lower the activity or shrink the box", MaxParticles)
	}
	if !(w.Config.Volume < 1e45) {
		return errors.New("the box has expanded without bound: at this pressure the system does not hold together")
	}
	if w.Unaudited < 200*int64(n)+2000*int64(min(n, 400)) {
		return nil
	}
	running, fresh := w.Config.Energy, w.system.Recompute().Energy
	thermal := float64(n+1) / w.Fields.Beta
	if !(math.Abs(fresh-running) <= 1e-4*(thermal+math.Abs(running)+math.Abs(w.Audited))) {
		return fmt.Errorf("the running energy %v differs from the recomputed %v: this is a fault in the program or the machine", running, fresh)
	}
	w.Config.Energy, w.Audited, w.Unaudited = fresh, fresh, 0
	if fluid, ok := w.system.(domain.Fluid); ok {
		w.Counts.Crystalline.count(fluid.Crystalline())
	} else if w.solid != nil {
		w.Counts.Crystalline.count(w.solid.Intact())
	}
	return nil
}
