package flat

import (
	"fmt"
	"slices"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/replica"
)

// retreat gives up some bins at one end, for good. Whether what is left can
// still give results is for the estimates to say. It reports false if nothing is.
func (s *Sampler) retreat(side, bins int) bool {
	ends := [2]int{0, len(s.Land.Bins) - 1}
	ends[side] += max(bins, 1) * (1 - 2*side)
	if ends[1]-ends[0] < 2 || !slices.ContainsFunc(s.Land.Bins, func(b Bin) bool { return b.Seen }) {
		s.fail(fmt.Sprintf("the walkers freeze or cannot move about near an order parameter of %.6g, so there are no results: "+
			"check the state, the range, and that a bin is about as wide as a move", s.Center(0)))
		return false
	}
	s.Spec.Limits[side], s.Blocked[side] = s.Land.Axis.Center(ends[side]), true
	s.Land.span(ends[0], ends[1], s.Spec.Stride)
	return true
}

// Stuck reports whether the walkers could not cover all of the range that was wanted.
func (s *Sampler) Stuck() bool { return s.Blocked != [2]bool{} || s.Failure != "" }

// frozen returns the walker, or −1, whose fluid has crystallized for more than a moment.
func (s *Sampler) frozen() int {
	return slices.IndexFunc(s.Posts, func(p Post) bool {
		return !s.Setup.Crystal && sampler.Ordered(p.Counts.Crystalline)
	})
}

// Disordered reports whether any walker's audits too often found that its crystal,
// or its phase, was no longer itself.
func (s *Sampler) Disordered() bool {
	return slices.ContainsFunc(s.Posts, func(p Post) bool { return sampler.Disordered(p.Counts.Crystalline) })
}

// thaw discards the walkers and all their counts, since a crystal does not melt
// where it formed, and starts again on a shorter range. Freezing begins in the
// far tail of the liquid, which results can often do without.
func (s *Sampler) thaw(h *replica.Host) (err error) {
	side := 0
	switch at := s.Land.Axis.Bin(s.Posts[s.frozen()].Value); s.Spec.Axis.Variable {
	case replica.Particles:
		side = 1
	case replica.Rung, replica.Custom:
		side = min(2*at/len(s.Land.Bins), 1)
	}
	if s.retreat(side, s.Spec.Stride/3) {
		s.Stage, s.Epochs, s.Informed, s.Series = warming, 0, true, block.Series[Block]{}
		s.Posts = make([]Post, len(s.Posts))
		s.Team, err = s.Setup.NewTeam(h, len(s.Posts))
	}
	return err
}
