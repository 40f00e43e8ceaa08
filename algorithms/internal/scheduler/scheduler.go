// Package scheduler shares the time of a run among the runs that it is made of, such
// as those at several temperatures or sizes.
package scheduler

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

// Member is one of the runs.
type Member interface {
	Advance(h *replica.Host, goal result.Precision) (fresh bool, err error)
	Assess(goal result.Precision) result.Assessment
}

// Members returns a list of runs as members.
func Members[M Member](runs []M) []Member {
	members := make([]Member, len(runs))
	for i, run := range runs {
		members[i] = run
	}
	return members
}

// Scheduler says whose turn it is. Turns change only at a fresh assessment.
type Scheduler struct {
	Current int     `store:"current"`
	Trials  []int64 `store:"trials"`  // by member
	Opening []int64 `store:"opening"` // those of them that its first results took; see [Scheduler.Open]

	// The assessments of the members that have not moved since, for one goal.
	goal  result.Precision
	known []*result.Assessment
}

// Advance makes one epoch of the current member.
func (r *Scheduler) Advance(h *replica.Host, members []Member, goal result.Precision) (bool, error) {
	r.Forget()
	r.Trials = append(r.Trials, make([]int64, len(members)-len(r.Trials))...)
	before := h.Ledger.Total()
	fresh, err := members[r.Current].Advance(h, goal)
	r.Trials[r.Current] += h.Ledger.Total() - before
	return fresh, err
}

// Forget drops the assessment of the current member, which has changed.
func (r *Scheduler) Forget() {
	if r.Current < len(r.known) {
		r.known[r.Current] = nil
	}
}

// Assessments returns each member's. They must not be altered.
func (r *Scheduler) Assessments(members []Member, goal result.Precision) []result.Assessment {
	if !slices.Equal(goal, r.goal) {
		r.goal, r.known = goal, nil
	}
	r.known = append(r.known, make([]*result.Assessment, len(members)-len(r.known))...)
	all := make([]result.Assessment, len(members))
	for i, m := range members {
		if r.known[i] == nil {
			r.known[i] = new(m.Assess(goal))
		}
		all[i] = *r.known[i]
	}
	return all
}

// Open notes the members that have just matured, which they must do in order.
func (r *Scheduler) Open(members []result.Assessment) {
	for i := len(r.Opening); i < len(r.Trials) && members[i].Verdict != result.Immature; i++ {
		r.Opening = append(r.Opening, r.Trials[i])
	}
}

// Since returns the trials of a member after it matured. Most of the others may have gone
// to warm-ups and false starts, so they say little of what a smaller error would cost.
func (r *Scheduler) Since(member int) int64 {
	if member >= len(r.Opening) {
		return 0
	}
	return r.Trials[member] - r.Opening[member]
}

// Choose gives the turn to the first member that is immature or, if none is, to
// the sound one with the greatest need. It reports whether none is.
func (r *Scheduler) Choose(members []result.Assessment, need func(member int) float64) (mature bool) {
	greatest := math.Inf(-1)
	for i, m := range members {
		switch {
		case m.Verdict == result.Immature:
			r.Current = i
			return false
		case m.Verdict == result.Sound && need(i) > greatest:
			r.Current, greatest = i, need(i)
		}
	}
	return true
}

// Summarize judges a run whose goal is that of each member, of which some may
// not have begun. It has their warnings and no results. One that is hopeless
// makes the whole so, but only when the others are done.
func (r *Scheduler) Summarize(members []result.Assessment, planned int, label func(member int) string) result.Assessment {
	a := result.Assessment{Verdict: result.Sound, Stage: label(r.Current) + ": " + members[r.Current].Stage}
	var made, needed float64
	var plain units.System
	hopeless := false
	for i, m := range members {
		for _, warning := range m.Warnings {
			if !strings.Contains(plain.Expand(warning), plain.Expand(label(i))) {
				warning = fmt.Sprintf("at %s, %s", label(i), warning)
			}
			a.Warnings = append(a.Warnings, warning)
		}
		if m.Verdict == result.Immature {
			a.Verdict = result.Immature
		}
		trials := 1.0
		if i < len(r.Trials) {
			trials += float64(r.Trials[i])
		}
		made += trials
		switch {
		case m.Verdict == result.Hopeless:
			hopeless, needed = true, needed+trials
		case m.Progress > 0:
			needed += trials / min(m.Progress, 1)
		default: // it should take at least as long as the others did
			needed += max(2*trials, needed/float64(max(i, 1)))
		}
	}
	if len(members) < planned {
		a.Unfinished(fmt.Sprintf("the run stopped before it reached %s, with %d of %d still to begin",
			label(len(members)), planned-len(members), planned))
	}
	a.Progress = made / (needed * float64(planned) / float64(len(members)))
	if len(members) == planned && made == needed {
		a.Progress = 1
	}
	if hopeless && a.Settled() {
		a.Verdict = result.Hopeless
	}
	return a
}
