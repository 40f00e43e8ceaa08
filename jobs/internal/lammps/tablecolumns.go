package lammps

import (
	"math"

	"gonum.org/v1/gonum/integrate"
)

// columns are those of a section.
type columns struct {
	r, energy, force []float64
	width            int // the numbers in a row
}

// exchanged reports whether the energies are the slopes of the forces, and not the other way
// round. Forces that are rough, zero or in another unit fit neither way, and their sign does not count.
func (c *columns) exchanged() bool {
	const stretches, near = 64, 0.05
	// Stretches of many rows outlast rounding and noise. They are of the rows in which both columns have digits.
	n := len(c.r)
	for n > 0 && (c.energy[n-1] == 0 || c.force[n-1] == 0) {
		n--
	}
	var all, right, wrong int
	for from, rows := 0, max(n/stretches, 1); from+rows < n; from += rows {
		to := from + rows + 1
		r, energy, force := c.r[from:to], c.energy[from:to], c.force[from:to]
		asGiven, reversed := misfit(r, energy, force), misfit(r, force, energy)
		all++
		switch {
		case asGiven < near && asGiven < reversed/2:
			right++
		case reversed < near && reversed < asGiven/2:
			wrong++
		}
	}
	return wrong > max(2*right, all/4, 3)
}

// misfit is the relative difference in size between the change in some values and the integral of their slopes.
func misfit(r, values, slopes []float64) float64 {
	change, integral := math.Abs(values[len(r)-1]-values[0]), math.Abs(integrate.Trapezoidal(r, slopes))
	if change == 0 {
		return 1
	}
	return math.Abs(change-integral) / max(change, integral)
}
