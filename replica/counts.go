package replica

import "github.com/binodal/binodal/replica/move"

// Counts is a walker's record of its own effort and health.
type Counts struct {
	move.Counts
	Trials int64   `store:"trials"`
	Work   float64 `store:"work"` // see [domain.System.Work]

	Exchanges   move.Rate `store:"exchanges"`   // with the next walker
	Crystalline move.Rate `store:"crystalline"` // audits, and those that found a crystal, or found it intact
	Strays      move.Rate `store:"strays"`      // runs of trials of a [domain.Guarded] system, and those that were undone
	Crossings   int64     `store:"crossings"`   // of the window, from one mark to the other; or round trips of a ladder

}

// Add includes another period or walker.
func (c *Counts) Add(other Counts) {
	c.Trials += other.Trials
	c.Work += other.Work
	c.Counts.Add(&other.Counts)
	c.Exchanges.Add(other.Exchanges)
	c.Crystalline.Add(other.Crystalline)
	c.Strays.Add(other.Strays)
	c.Crossings += other.Crossings

}

// TakeCounts returns the counts, and starts them again.
func (w *Walker) TakeCounts() Counts {
	counts := w.Counts
	w.Counts = Counts{}
	return counts
}
