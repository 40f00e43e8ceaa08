package model

import (
	"math"
	"slices"

	"github.com/binodal/binodal/internal/root"
	"github.com/binodal/binodal/jobs/internal/lammps"
)

// sample makes a table of a Go program's potential, from the cutoff in to a hard core or
// to an energy that nothing can reach. A tail needs it well beyond the cutoff too.
func (k *Builder) sample(u func(r float64) float64) (*Source, error) {
	const (
		perDoubling      = 4096  // rows
		inward, outward  = 10, 3 // doublings
		unreachable, far = 1e15, 1e150
	)
	if u == nil {
		return nil, k.Potential.Errorf(`"custom" is for a Go program that sets jobs.Options.Potential; for a file of values, use "table"`)
	}
	cutoff, err := k.Cutoff.Require(giveCutoff)
	if err != nil {
		return nil, err
	}
	first := 0
	if truncation := k.Truncation.Peek(); truncation == "tail" || truncation == "lattice" || truncation == "none" {
		first = outward * perDoubling
	}
	var s Source
	var r, energy []float64
	for row := first; row >= -inward*perDoubling && !s.HardCore; row-- {
		at := cutoff * math.Exp2(float64(row)/perDoubling)
		if row == 0 { // what the function does at the cutoff itself is of no account
			at *= 1 - 1e-14
		}
		value := u(at)
		if math.IsInf(value, 1) && row < 0 {
			_, at = root.Bisect(at, r[len(r)-1], 0, func(r float64) bool { return !math.IsInf(u(r), 1) })
			value, s.HardCore = u(at), true
			if r[len(r)-1]-at < 0.3*at/perDoubling { // two rows so close would spoil the slopes
				r, energy = r[:len(r)-1], energy[:len(r)-1]
			}
		}
		if !(math.Abs(value) < far) {
			return nil, k.Potential.Errorf("the function gives %g at r = %.6g; it must be finite, or +Inf within a hard core that ends before the cutoff", value, at)
		}
		r, energy = append(r, at), append(energy, value)
		if value > unreachable {
			break
		}
	}
	slices.Reverse(r)
	slices.Reverse(energy)
	s.Sections = []lammps.Section{{R: r, Energy: energy}}
	return &s, nil
}
