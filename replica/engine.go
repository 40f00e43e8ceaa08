package replica

import (
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/replica/internal/chance"
)

// An engine makes a whole run of trials, several times as fast as [Walker.step] would, and
// from the same distribution. It serves a system whose trials change the order parameter of a
// window in so few ways that a table can decide and count them.
type engine interface {
	// run makes trials, up to the next observation.
	run(w *Walker, trials int64)
	// settle brings the configuration up to date.
	settle()
}

// engines lists the ways to make one. Each fills in the columns of the walker's table, or returns nil.
func engines() [2]func(*Walker) engine {
	return [...]func(*Walker) engine{newSpinEngine, newSphereEngine}
}

// A table has a row for each bin of a window.
type table struct {
	domain.TrialTable
	columns []column
	draws   [2 * observeEvery]uint64
}

// A column is what the trials of one kind have in common.
type column struct {
	jump    int
	lnRatio float64 // unbiased
}

// prepare fills the table, if an engine can serve the walker.
func (t *table) prepare(walker *Walker) (e engine) {
	w := walker.Window
	if w == nil || w.EnergyBias != nil || walker.Probe != nil {
		return nil
	}
	for _, start := range engines() {
		if e == nil {
			t.columns = t.columns[:0]
			e = start(walker)
		}
	}
	if e == nil {
		return nil
	}
	cells := len(w.Weights) * len(t.columns)
	t.Row, t.Cells = w.bin*len(t.columns), slices.Grow(t.Cells[:0], cells)[:cells]
	for k, column := range t.columns {
		t.Steps[k] = column.jump * len(t.columns)
		for bin := range w.Weights {
			t.setOdds(w, bin, k)
		}
	}
	return e
}

func (t *table) setOdds(w *Window, bin, k int) {
	if !w.holds(bin) {
		return
	}
	odds, column := 0.0, t.columns[k]
	if to := bin + column.jump; w.holds(to) {
		odds = chance.Metropolis(column.lnRatio + w.Weights[to] - w.Weights[bin])
	}
	t.Cells[bin*len(t.columns)+k].Odds = int64(odds*(1<<32) + 0.5)
}

// sample makes trials. It looks for crossings only at the observations.
func (t *table) sample(walker *Walker, trials int64) {
	for w := walker.Window; trials > 0; {
		n := min(int64(max(w.Countdown, 1)), trials)
		walker.engine.run(walker, n)
		trials -= n
		w.Countdown -= int(n)
		if w.Countdown > 0 {
			continue
		}
		w.enter(walker, int(uint32(t.Row)/uint32(len(t.columns))))
		w.observe(walker)
		if w.Increment > 0 {
			for k, column := range t.columns {
				t.setOdds(w, w.bin, k)
				t.setOdds(w, w.bin-column.jump, k)
			}
		}
	}
	walker.engine.settle()
}

// finish moves the counts to the tally, as [Window.weigh] would have added them one by one.
func (t *table) finish(w *Window) {
	for bin := range w.Weights {
		row, gauge := w.Tally.row(bin), bin+w.Axis.Reach
		for k, column := range t.columns {
			cell := &t.Cells[bin*len(t.columns)+k]
			if cell.Tried == 0 {
				continue
			}
			tried := float64(cell.Tried)
			row[attemptsDown], row[attemptsUp], cell.Tried = row[attemptsDown]+tried, row[attemptsUp]+tried, 0
			if column.jump != 0 {
				row[flowColumn(column.jump)] += tried * chance.Metropolis(column.lnRatio+w.Gauge[gauge+column.jump]-w.Gauge[gauge])
			}
		}
	}
}
