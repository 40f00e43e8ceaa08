package move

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

// Count includes one try.
func (r *Rate) Count(success bool) {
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

// Counts is the record of a walker's moves.
type Counts struct {
	Changes  [16]Rate `store:"changes"`   // by [domain.ChangeKind], with room for more
	TooSmall int64    `store:"too_small"` // volume moves refused because the cutoff would not fit
	AtLimit  int64    `store:"at_limit"`  // those of them that began within an eighth of the longest step of that limit
}

// Add includes another period or walker.
func (c *Counts) Add(other *Counts) {
	for kind, rate := range other.Changes {
		c.Changes[kind].Add(rate)
	}
	c.TooSmall += other.TooSmall
	c.AtLimit += other.AtLimit
}

// tuned returns a step that is nearer to a target of acceptance, if there have been enough tries to tell.
func (r *Rate) tuned(step, target float64) float64 {
	if r.Tried < 50 {
		return step
	}
	factor := min(max(math.Pow(r.Fraction()/target, 0.7), 0.5), 2)
	*r = Rate{}
	return step * factor
}

// share returns one of the trials that is some multiple of the acceptance, if there have been enough tries to tell.
func (r *Rate) share(old, multiple float64) float64 {
	const enough, least, most = 200, 0.03, 0.4
	if r.Tried < enough {
		return old
	}
	share := min(max(multiple*r.Fraction(), least), most)
	*r = Rate{}
	return share
}

// Hemmed reports whether the limit on the box shifts the averages by as much as a seventh of their errors. Refusals
// do no harm if the box would never have gone there. What counts is the density p of ln V at the limit, which moves
// its mean by σ²p. Of T moves with steps up to w, T·p·w/16 are AtLimit. And a random walk of such steps leaves an error
// of about 7σ²/(w√T) or more, so the ratio is at most 2.3·AtLimit/√T, whatever σ and w.
func (c *Counts) Hemmed() bool {
	return float64(c.AtLimit) > math.Sqrt(float64(c.Changes[domain.Rescale].Tried))/16
}
