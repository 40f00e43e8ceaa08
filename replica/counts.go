package replica

import (
	"math"

	"github.com/binodal/binodal/domain"
)

// Rate counts how often something tried succeeds.
type Rate struct {
	Tried, Accepted int64 `store:"tried,accepted"`
}

// Fraction is the share accepted.
func (r Rate) Fraction() float64 { return float64(r.Accepted) / float64(r.Tried) }

func (r *Rate) count(success bool) {
	r.Tried++
	if success {
		r.Accepted++
	}
}

// Add includes other tries.
func (r *Rate) Add(other Rate) {
	r.Tried += other.Tried
	r.Accepted += other.Accepted
}

// Counts is a walker's record of its own effort and health.
type Counts struct {
	Trials      int64   `store:"trials"`
	Work        float64 `store:"work"`        // see [domain.System.Work]
	Moves       [8]Rate `store:"moves"`       // by [domain.ChangeKind]
	Exchanges   Rate    `store:"exchanges"`   // with the next walker
	Crystalline Rate    `store:"crystalline"` // audits, and those that found a crystal, or found it intact
	Strays      Rate    `store:"strays"`      // runs of trials of a [domain.Guarded] system, and those that were undone
	Crossings   int64   `store:"crossings"`   // of the window, from one mark to the other; or round trips of a ladder
	TooSmall    int64   `store:"too_small"`   // volume moves refused because the cutoff would not fit
	AtLimit     int64   `store:"at_limit"`    // those of them that began within an eighth of the longest step of that limit
}

// Hemmed reports whether the limit on the box shifts the averages by as much as a seventh of their errors. Refusals
// do no harm if the box would never have gone there. What counts is the density p of ln V at the limit, which moves
// its mean by σ²p. Of T moves with steps up to w, T·p·w/16 are AtLimit. And a random walk of such steps leaves an error
// of about 7σ²/(w√T) or more, so the ratio is at most 2.3·AtLimit/√T, whatever σ and w.
func (c *Counts) Hemmed() bool {
	return float64(c.AtLimit) > math.Sqrt(float64(c.Moves[domain.Rescale].Tried))/16
}

// Add includes another period or walker.
func (c *Counts) Add(other Counts) {
	c.Trials += other.Trials
	c.Work += other.Work
	for kind, rate := range other.Moves {
		c.Moves[kind].Add(rate)
	}
	c.Exchanges.Add(other.Exchanges)
	c.Crystalline.Add(other.Crystalline)
	c.Strays.Add(other.Strays)
	c.Crossings += other.Crossings
	c.TooSmall += other.TooSmall
	c.AtLimit += other.AtLimit
}

// TakeCounts returns the counts, and starts them again.
func (w *Walker) TakeCounts() Counts {
	counts := w.Counts
	w.Counts = Counts{}
	return counts
}
