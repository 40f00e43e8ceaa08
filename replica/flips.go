package replica

import (
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
)

// A flipper makes the trials of [Walker.step] from a table with a row for each
// bin. It serves spins in a window on their energy or magnetization, and hard
// spheres in one on the overlaps of a switch.
type flipper struct {
	lattice domain.Spins  // nil if the walker is not of that kind
	spheres domain.Shaker // likewise
	slides  bool          // whether the spheres do
	table   domain.FlipTable
	columns []flipColumn
	draws   [2 * observeEvery]uint64
}

// flipColumn is what the flips in one column have in common.
type flipColumn struct {
	jump    int
	lnRatio float64 // unbiased
}

func (f *flipper) serves() bool { return f.lattice != nil || f.spheres != nil }

// prepare fills the table, if one can serve the walker.
func (f *flipper) prepare(walker *Walker) {
	w := walker.Window
	f.lattice, f.spheres, f.columns = nil, nil, f.columns[:0]
	if w == nil || w.EnergyBias != nil || walker.Probe != nil {
		return
	}
	switch system := walker.system.(type) {
	case domain.Spins:
		f.planFlips(walker, system)
	case domain.Shaker:
		f.planShakes(walker, system)
	}
	if !f.serves() {
		return
	}
	cells := len(w.Weights) * len(f.columns)
	f.table.Row = w.bin * len(f.columns)
	f.table.Cells = slices.Grow(f.table.Cells[:0], cells)[:cells]
	for k, column := range f.columns {
		f.table.Steps[k] = column.jump * len(f.columns)
		for bin := range w.Weights {
			f.setOdds(w, bin, k)
		}
	}
}

func (f *flipper) planFlips(walker *Walker, lattice domain.Spins) {
	axis := &walker.Window.Axis
	if axis.Variable != Energy && axis.Variable != Magnetization {
		return
	}
	for kind, change := range lattice.FlipKinds() {
		jump := axis.Value(&change) / axis.Width
		if jump != math.Round(jump) || math.Abs(jump) > float64(axis.Reach) {
			return
		}
		column := flipColumn{int(jump), walker.Fields.LnRatio(&change, &domain.Macrostate{})}
		if !slices.Contains(f.columns, column) {
			f.columns = append(f.columns, column)
		}
		f.table.Columns[kind] = uint8(slices.Index(f.columns, column))
	}
	f.lattice, f.table.Site = lattice, walker.Random.below(walker.Config.Particles)
}

// planShakes needs the other moves to be rare enough for [flipper.shake].
func (f *flipper) planShakes(walker *Walker, spheres domain.Shaker) {
	axis, m := &walker.Window.Axis, walker.Window.moves(walker)
	if axis.Variable != Gap || axis.Width != 1 || axis.Reach < domain.ShakeReach || observeEvery*(m.Volume+m.Switch) > 1 {
		return
	}
	for jump := -domain.ShakeReach; jump <= domain.ShakeReach; jump++ {
		f.columns = append(f.columns, flipColumn{jump: jump})
	}
	turns := walker.Config.Particles
	f.slides = m.Slide
	if f.slides {
		turns *= 3
	}
	f.table.Site = walker.Random.below(turns)
	f.spheres, f.columns = spheres, append(f.columns, flipColumn{lnRatio: math.Inf(-1)})
}

func (f *flipper) setOdds(w *Window, bin, k int) {
	if !w.holds(bin) {
		return
	}
	odds, column := 0.0, f.columns[k]
	if to := bin + column.jump; w.holds(to) {
		odds = metropolis(column.lnRatio + w.Weights[to] - w.Weights[bin])
	}
	f.table.Cells[bin*len(f.columns)+k].Odds = int64(odds*(1<<32) + 0.5)
}

// sample makes trials. It looks for crossings only at the observations.
func (f *flipper) sample(walker *Walker, trials int64) {
	for w := walker.Window; trials > 0; {
		n := min(int64(max(w.Countdown, 1)), trials)
		if f.lattice != nil {
			walker.Counts.Moves[domain.Flip].Add(Rate{n, f.lattice.Flip(&f.table, walker.Random.fill(f.draws[:n]))})
		} else {
			f.shake(walker, n)
		}
		trials -= n
		w.Countdown -= int(n)
		if w.Countdown > 0 {
			continue
		}
		w.enter(walker, int(uint32(f.table.Row)/uint32(len(f.columns))))
		w.observe(walker)
		if w.Increment > 0 {
			for k, column := range f.columns {
				f.setOdds(w, w.bin, k)
				f.setOdds(w, w.bin-column.jump, k)
			}
		}
	}
	if f.spheres != nil {
		f.spheres.Settle()
	}
}

// shake makes translations. Only the first trial after an observation may be of
// another kind, and is so that much more often.
func (f *flipper) shake(walker *Walker, trials int64) {
	w := walker.Window
	m := w.moves(walker)
	if w.Countdown == observeEvery {
		if u := walker.Random.uniform() / observeEvery; u < m.Volume+m.Switch {
			if u < m.Volume {
				walker.decide(walker.rescale(m, &walker.change))
			} else {
				walker.decide(leap(&walker.change))
			}
			f.table.Row, trials = w.bin*len(f.columns), trials-1
		}
	}
	switch rate := &walker.Counts.Moves[domain.Translate]; {
	case f.slides:
		rate.Add(Rate{trials, f.spheres.Slide(&f.table, walker.Random.fill(f.draws[:trials]))})
	case trials > 0:
		rate.Add(Rate{trials, f.spheres.Shake(&f.table, m.Step, walker.Random.fill(f.draws[:2*trials]))})
	}
}

// finish moves the counts from the table to the tally, as [Window.weigh] would
// have added them one by one.
func (f *flipper) finish(w *Window) {
	if !f.serves() {
		return
	}
	for bin := range w.Weights {
		row, gauge := w.Tally.row(bin), bin+w.Axis.Reach
		for k, column := range f.columns {
			cell := &f.table.Cells[bin*len(f.columns)+k]
			if cell.Tried == 0 {
				continue
			}
			tried := float64(cell.Tried)
			row[attemptsDown], row[attemptsUp], cell.Tried = row[attemptsDown]+tried, row[attemptsUp]+tried, 0
			if column.jump != 0 {
				row[flowColumn(column.jump)] += tried * metropolis(column.lnRatio+w.Gauge[gauge+column.jump]-w.Gauge[gauge])
			}
		}
	}
}
