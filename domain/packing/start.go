// Package packing places the particles of a fluid at its start.
package packing

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
)

// cellsFor returns a block of nearly cubic cells with at least n sites.
func cellsFor(l crystal.Lattice, n int, box domain.Box) [3]int {
	widths, cells := box.Widths(), [3]int{1, 1, 1}
	for cells[0]*cells[1]*cells[2]*l.SitesPerCell() < n {
		sizes := []float64{widths[0] / float64(cells[0]), widths[1] / float64(cells[1]), widths[2] / float64(cells[2])}
		cells[slices.Index(sizes, slices.Max(sizes))]++
	}
	return cells
}

// Fluid places n particles, with labels if they differ, so that they soon become a fluid, and reports
// false if hard cores leave no room for them. It takes random sites of the
// loosest lattice that has room: simple cubic is unstable and melts at once,
// whereas a dense fcc start can outlive a run. If none has room, it is [Packed].
func Fluid(m domain.Model, box domain.Box, n int, labels []float32, random *rand.Rand) (domain.Configuration, bool) {
	for _, lattice := range []crystal.Lattice{crystal.SimpleCubic, crystal.BCC, crystal.FCC} {
		sites := lattice.Sites(cellsFor(lattice, n, box))
		random.Shuffle(len(sites), func(i, j int) { sites[i], sites[j] = sites[j], sites[i] })
		c := domain.Configuration{Box: box, Positions: sites[:n], Labels: slices.Clone(labels)}
		orient(m, &c, random)
		domain.Measure(m, &c)
		if c.Energy < math.Inf(1) {
			return c, true
		}
	}
	return Packed(m, box, n, labels, random)
}

// orient turns each molecule at random, and gives a flexible one some conformation.
func orient(m domain.Model, c *domain.Configuration, random *rand.Rand) {
	for i := 0; i < len(c.Positions) && m.Traits().Oriented(); i++ {
		c.Orientations = append(c.Orientations, domain.RandomOrientation(random))
		if t := m.Traits(); t.Flexible() {
			typical := t.Conformations[c.SpeciesOf(i)]
			c.Conformations = append(c.Conformations, typical[random.IntN(len(typical))]...)
		}
	}
}
