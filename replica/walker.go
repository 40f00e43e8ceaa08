// Package replica holds the one Markov chain that every method uses: a
// [Walker], and a [Team] of walkers dealt over the ranks.
//
// Exported fields are the whole state, as plain data, so a checkpoint needs no
// code here. Unexported ones are caches, rebuilt from that state.
package replica

import (
	"math"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/replica/internal/chance"
	"github.com/binodal/binodal/replica/move"
)

// MaxParticles is the largest system that a walker may hold.
const MaxParticles = 20_000_000

// Walker samples exp(−Σ field·macrovariable), times the weights of its window.
type Walker struct {
	Config domain.Configuration `store:"config"`
	Random chance.Stream        `store:"random"`
	Fields domain.Fields        `store:"fields"`
	Moves  move.Mix             `store:"moves"`
	Ladder []domain.Fields      `store:"ladder"` // of an expanded ensemble, on whose Config.Rung the walker stands
	// Spectrum is nil unless particles of a mixture come and go, or change their labels.
	Spectrum *move.Spectrum `store:"spectrum"`
	Window   *Window        `store:"window"` // nil for Boltzmann sampling
	Probe    *Probe         `store:"probe"`  // nil if no averages are wanted
	Ramp     *Ramp          `store:"ramp"`   // nil in equilibrium
	Counts   Counts         `store:"counts"`

	move.Cursor

	// Unaudited counts the trials since the running energy was last checked,
	// when it was Audited.
	Unaudited int64   `store:"unaudited"`
	Audited   float64 `store:"audited"`

	model     domain.Model
	chain     move.Chain
	change    domain.Change
	list      move.List
	shake     move.Translate // for interludes
	engine    engine         // nil if trials are made one by one
	table     table          // for the engine
	observers []Observer
}

// Place gives the walker a configuration, which it keeps and alters.
func (w *Walker) Place(c domain.Configuration) {
	w.Config, w.chain.System, w.Audited = c, nil, c.Energy
}

// trialWork is the effort of a trial outside the system.
const trialWork = 15

// link shows the chain where the walker's data are.
func (w *Walker) link() {
	c := &w.chain
	c.Config, c.Fields, c.Ladder, c.Spectrum, c.Random, c.Counts = &w.Config, &w.Fields, w.Ladder, w.Spectrum, &w.Random, &w.Counts.Counts
}

// Tune is [move.Mix.Tune].
func (w *Walker) Tune() {
	w.link()
	w.Moves.Tune(&w.chain)
}

// prepare builds the caches for a run of trials.
func (w *Walker) prepare(model domain.Model) {
	c, placed := &w.chain, w.chain.System == nil
	if placed {
		w.model, c.System, c.Traits = model, model.NewSystem(&w.Config), model.Traits()
	}
	w.link()
	c.Cursor, c.Biased, w.list = nil, w.Window != nil, w.Moves.List(w.list)
	if w.takesTurns() {
		c.Cursor = &w.Cursor
	}
	c.Prepare(&w.Moves, placed)
	w.applyFields()
	if w.Window != nil {
		w.Window.locate(w)
	}
	w.engine = w.table.prepare(w)
}

// takesTurns reports whether translations take the particles in turn. Each keeps the
// distribution, so any fixed order of them does. But a run of them is then not its own
// reverse, and the particles must keep their numbers.
func (w *Walker) takesTurns() bool {
	_, guarded := w.chain.System.(domain.Guarded)
	return w.Moves.Translate.Repeat > 0 && !guarded && w.Ramp == nil && w.Window == nil && w.Moves.Exchanges() == 0
}

func (w *Walker) applyFields() {
	if len(w.Ladder) > 0 {
		w.Fields = w.Ladder[w.Config.Rung]
	}
	w.change.Ceiling = w.chain.Ceiling()
}

// sample makes a number of Metropolis trials. Observations fall at fixed trial
// counts, however the trials are split into calls.
func (w *Walker) sample(trials int64) {
	every := w.refreshEvery()
	for trials > 0 {
		n, before := min(trials, every-w.Unaudited%every), w.chain.Work()
		if w.Unaudited > 0 && w.Unaudited%every == 0 {
			w.Config.Energy = w.chain.System.Recompute().Energy
			w.prepare(w.model)
		}
		switch {
		case w.engine != nil:
			w.table.sample(w, n)
		case w.Ramp != nil:
			w.Ramp.sample(w, n)
		default:
			w.step(n)
		}
		w.account(n, before)
		trials -= n
	}
}

// account counts some trials, given the [Walker.work] before them.
func (w *Walker) account(trials int64, before float64) {
	w.Counts.Trials += trials
	w.Counts.Work += w.chain.Work() - before + trialWork*float64(trials)
	w.Unaudited += trials
}

// step makes trials of any kind, one by one.
func (w *Walker) step(trials int64) {
	moves := w.list
	for range trials {
		if w.Window != nil {
			moves = w.Window.moves(w)
		}
		w.try(moves.Pick(w.Random.Uniform()))
		if w.Window != nil {
			w.Window.tick(w)
		}
		if w.Probe != nil {
			w.Probe.tick(w)
		}
	}
}

// try proposes a move, and accepts or rejects it.
func (w *Walker) try(m move.Move) {
	c := &w.change
	lnRatio := m.Propose(&w.chain, c)
	if lnRatio > math.Inf(-1) && c.Kind != domain.Hop {
		w.chain.System.Try(c)
		lnRatio += w.Fields.LnRatio(&c.Next, &w.Config.Macrostate)
	}
	if w.Window != nil {
		lnRatio = w.Window.weigh(c, w.Config.Energy, lnRatio)
	}
	w.Counts.Changes[c.Kind].Tried++
	if w.Random.Accepts(lnRatio) {
		w.accept(c)
	}
}

func (w *Walker) accept(c *domain.Change) {
	if c.Kind == domain.Hop {
		w.Config.Macrostate = c.Next
		w.applyFields()
	} else {
		w.chain.Apply(c)
	}
	w.Counts.Changes[c.Kind].Accepted++
	if w.Window != nil {
		w.Window.enter(w, w.Window.proposed)
	}
}
