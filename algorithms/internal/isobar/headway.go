package isobar

import (
	"fmt"
	"strings"

	"github.com/binodal/binodal/internal/human"
	"github.com/binodal/binodal/internal/result"
)

// EndIfStalled gives up a pair that has been sampled for long and, at the pace that its
// assessment shows, would not be sound in any reasonable time. It reports whether it did.
func (p *Pair) EndIfStalled(a *result.Assessment) bool {
	// In sweeps of each walker. A cold liquid is sound in a tenth of the first.
	const patience, longest = 5e5, 1e7
	s := &p.Sampler
	sweeps := float64(s.Warming+int64(len(s.Series.Blocks))*s.UnitTrials<<s.Series.Level) / float64(s.Sweep)
	if a.Verdict != result.Immature || sweeps < patience || a.Progress >= min(sweeps/longest, 1) {
		return false
	}
	why := "the phases were still drifting"
	if s.Producing {
		why, _, _ = strings.Cut(a.Warnings[len(a.Warnings)-1], ": ")
		why, _, _ = strings.Cut(why, ", so ")
	}
	p.Lost, p.Stalled = fmt.Sprintf("the sampling made no headway in %s sweeps (%s)", human.Count(sweeps), why), true
	return true
}
