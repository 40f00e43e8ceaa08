package ewald

import (
	"math"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/internal/kernel"
)

// A Charge is one of a molecule, in the frame of that. Two have the energy q·q′/r.
type Charge struct {
	At    [3]float64
	Value float64
}

// Closest is the distance within which the energy of two charges is held level. Cores must keep them further apart.
const Closest = 0.1

// A Scheme says how to sum the energy of some kinds of molecule. It never changes.
type Scheme struct {
	split
	path  kernel.Path
	kinds [][]Charge
	// Of any molecule, the most charges, the greatest distance of one from their centroid, and the largest Σ|q|.
	each         int
	reach, gross float64
	longest      float64 // range, over the width of the box
}

// skin is how far, in ranges, a molecule may move and keep its list of neighbors.
const skin = 0.05

// NewScheme returns that for boxes of some least width, which must be four times the reach of a molecule or more.
// That is how far a charge can get from their centroid.
func NewScheme(kinds [][]Charge, reach, tolerance, width float64, k domain.Kernel) *Scheme {
	s := &Scheme{split: newSplit(tolerance), path: kernel.Path(k), kinds: kinds, reach: reach}
	for _, charges := range kinds {
		gross := 0.0
		for _, c := range charges {
			gross += math.Abs(c.Value)
		}
		s.each, s.gross = max(s.each, len(charges)), max(s.gross, gross)
	}
	s.longest = (0.499 - s.reach/width) / (1 + skin) // the nearest image to a centroid is then that to each charge
	return s
}

// Centroid is the mean position of some charges, whatever their values.
func Centroid(charges []Charge) (mean [3]float64) {
	for _, c := range charges {
		for k, x := range c.At {
			mean[k] += x / float64(len(charges))
		}
	}
	return mean
}

// Retune returns the number of molecules for which to tune the sum, given that so far or 0. The cost is so flat near its least that few changes are needed.
func Retune(tuning, molecules int) int {
	const fewest = 64
	if n := max(molecules, fewest); n > 2*tuning || 2*n < tuning {
		return n
	}
	return tuning
}

// rangeIn balances the pairs, which cost N·(R/L)³, against the waves, which cost (c·L/R)³. So the range is in proportion to
// the box, and a change of volume keeps the waves and the accuracy as they are.
func (s *Scheme) rangeIn(box domain.Box, tuning int) float64 {
	const balance = 0.3
	widths := box.Widths()
	best := balance * math.Sqrt(s.bandwidth) * math.Pow(float64(tuning*s.each), -1.0/6) * math.Cbrt(box.Volume())
	return min(best, s.longest*min(widths[0], widths[1], widths[2]))
}

// own is what the waves give a molecule with itself, which is no part of the energy.
func (s *Scheme) own(charges []Charge, distance float64) (energy float64) {
	alone, scale := s.smooth(0)/2, 1/(distance*distance)
	for i, a := range charges {
		energy += a.Value * a.Value * alone
		for _, b := range charges[:i] {
			energy += a.Value * b.Value * s.smooth(domain.Square([3]float64{a.At[0] - b.At[0], a.At[1] - b.At[1], a.At[2] - b.At[2]})*scale)
		}
	}
	return energy / distance
}

// Magnitude is the size of the terms that cancel in the energy of a molecule of some size.
func (s *Scheme) Magnitude(size float64) float64 { return s.gross * s.gross / size }
