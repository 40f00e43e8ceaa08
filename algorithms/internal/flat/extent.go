package flat

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/coexist"
	"github.com/binodal/binodal/replica"
)

// How far ln Π should have fallen from its peak at an end of the range: when it
// is planned, after learning, and at the least. Beyond the last lies about 10⁻⁵
// of the phase.
const (
	plannedFall = 14
	learnedFall = 11.5
	leastFall   = 9
)

// Gateway returns the first bin of the second phase, if the axis has one built
// in. It may lie outside the range.
func (s *Sampler) Gateway() (bin int, ok bool) {
	axis := &s.Land.Axis
	return axis.Bin(axis.Width / 2), axis.Variable == replica.Gap
}

// focus returns the tilt that the sampling is for, and the two phases there if
// they are plain to see.
func (s *Sampler) focus(d coexist.Distribution) (float64, *coexist.Split) {
	if gateway, ok := s.Gateway(); ok && 0 < gateway && gateway < len(d.X) {
		return 0, new(d.Divide(gateway))
	}
	if !s.Spec.Seek {
		return 0, nil
	}
	if split, found := d.Split(s.Spec.Ratio); found && split.Barrier > 1.5 {
		return split.Tilt, &split
	}
	return d.Widest(), nil
}

// wanted returns the tilt at which results will be read: that of coexistence if
// there may be any, and otherwise that of the state given.
func (s *Sampler) wanted(d coexist.Distribution) float64 {
	if !s.Spec.Seek {
		return 0
	}
	switch split, found := d.Split(s.Spec.Ratio); {
	case found && split.Barrier > 0.9*coexist.CriticalBarrier:
		return split.Tilt
	case len(s.Spec.Fallback) > 0:
		return s.Spec.Fallback[0]
	}
	return d.Widest()
}

// astray reports whether volumes were sampled too far from the pressure that is
// wanted. Each bin is reweighted at its mean, so a change x of the Boltzmann
// exponent across it leaves an error of x²/24 in ln Π.
func (s *Sampler) astray(d coexist.Distribution) bool {
	if s.Spec.Axis.Variable != replica.BoxVolume {
		return false
	}
	tilt := s.wanted(d)
	volume := floats.Dot(d.Tilted(tilt).Probabilities(), d.X)
	return math.Abs(tilt-s.Tilt)*volume*s.Spec.Axis.Width > 0.1
}

// needed returns the bins outside which every wanted distribution has fallen
// that far. Where one has not, that is the last bin with data.
func (s *Sampler) needed(d coexist.Distribution, fall float64) (ends [2]int, short [2]bool) {
	tilts := slices.Clone(s.Spec.Tilts)
	if tilt, split := s.focus(d); s.Spec.Seek {
		tilts = append(tilts, tilt)
		if split == nil {
			tilts = append(tilts, s.Spec.Fallback...)
		}
	}
	ends = [2]int{len(d.X) - 1, 0}
	for _, tilt := range tilts {
		for side := range ends {
			bin, fallen := s.tail(d.Tilted(tilt), side, fall)
			ends, short[side] = [2]int{min(ends[0], bin), max(ends[1], bin)}, short[side] || !fallen
		}
	}
	return ends, short
}

// tail returns the bin on one side beyond which ln Π stays that far below the
// peak on that side, and whether there is such a bin.
func (s *Sampler) tail(d coexist.Distribution, side int, fall float64) (end int, fallen bool) {
	mean := floats.Dot(d.Probabilities(), d.X)
	middle, _ := slices.BinarySearch(d.X, mean)
	if gateway, ok := s.Gateway(); ok {
		middle = max(gateway-1+side, 0)
	}
	middle = min(middle, len(d.X)-1)
	peak, start, inward := floats.Max(d.LnP[:middle+1]), 0, 1
	if side == 1 {
		peak, start, inward = floats.Max(d.LnP[middle:]), len(d.X)-1, -1
	}
	end = start
	for bin := start; bin != middle && d.LnP[bin] < peak-fall; bin += inward {
		if !math.IsInf(d.LnP[bin], -1) {
			end, fallen = bin, true
		}
	}
	return end, fallen
}

// Holds reports whether the range holds a distribution with its tails. An end
// that is as far as the order parameter can go counts as enough.
func (s *Sampler) Holds(d coexist.Distribution, natural [2]float64) bool {
	for side, end := range [2]int{0, len(d.X) - 1} {
		if _, fallen := s.tail(d, side, leastFall-1); !fallen && s.Land.Axis.Bin(natural[side]) != end {
			return false
		}
	}
	return true
}

// room is the number of bins between an end of the range and its limit.
func (s *Sampler) room(side int) int {
	limit := s.Land.Axis.Bin(s.Spec.Limits[side])
	if side == 0 {
		return max(-limit, 0)
	}
	return max(limit-len(s.Land.Bins)+1, 0)
}

// lacking returns a side on which the range should and can grow.
func (s *Sampler) lacking(d coexist.Distribution, fall float64) (int, bool) {
	_, short := s.needed(d, fall)
	for _, side := range []int{s.Side, 1 - s.Side} {
		if (short[side] || s.Spec.Keep[side]) && s.room(side) > 0 {
			return side, true
		}
	}
	return 0, false
}

// trim drops the bins that nothing needs.
func (s *Sampler) trim() {
	ends, _ := s.needed(s.Land.distribution(), plannedFall)
	for side, end := range [2]int{0, len(s.Land.Bins) - 1} {
		if s.Spec.Keep[side] {
			ends[side] = end
		}
	}
	if ends[1] > ends[0] {
		s.Land.span(ends[0], ends[1], s.Spec.Stride)
	}
}
