package diagram

import (
	"math"
	"slices"
	"strings"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
)

// A candidate is a crystal that may be stable. In a square well a lattice may have two forms, of which the
// dense one has one more shell of neighbors in the well. They lie on either side of the Fence.
type candidate struct {
	Lattice crystal.Lattice `store:"lattice"`
	Cells   [3]int          `store:"cells"`
	Dense   bool            `store:"dense"`
	Fence   float64         `store:"fence"` // a density, or 0
}

const densePrefix = "dense_"

func (c *candidate) name() string {
	if c.Dense {
		return densePrefix + string(c.Lattice)
	}
	return string(c.Lattice)
}

// lattice is the name of a phase, whatever its form.
func lattice(phase string) string { return strings.TrimPrefix(phase, densePrefix) }

// worded is the name of a phase in a sentence.
func worded(phase string) string { return strings.ReplaceAll(phase, "_", " ") }

func (c *candidate) particles() int {
	return c.Cells[0] * c.Cells[1] * c.Cells[2] * c.Lattice.SitesPerCell()
}

func (c *candidate) structure(density float64) crystal.Structure {
	return c.Lattice.Structure(c.Cells, c.Lattice.Box(c.Cells, density))
}

// rank is the place of a phase among the crystals, or −1.
func (s *System) rank(phase string) int {
	return slices.IndexFunc(s.Crystals, func(c candidate) bool { return c.name() == phase })
}

// closePacked is the density at which the cores of a crystal touch.
func (s *System) closePacked(crystal int) float64 {
	if s.Core == 0 {
		return math.Inf(1)
	}
	unit := s.Crystals[crystal].structure(1)
	return math.Pow(unit.Spacing()/s.Core, 3)
}

// seekDenseForm looks for a step in the energy of a lattice, beyond the density at which it
// melts. It starts a melting line for the form beyond the step, at the temperature at which
// free volumes and energies make that somewhat more stable than the one that was found.
func (r *Run) seekDenseForm(m domain.Substance, i int, melting point) {
	const steps, lead = 200, 0.2
	c, packed := &r.Crystals[i], r.closePacked(i)
	if !m.Traits().Stepwise || c.Fence > 0 {
		return
	}
	energy := func(density float64) float64 {
		s := c.structure(density)
		if !s.Box.Fits(m) {
			return math.NaN()
		}
		sites := domain.Configuration{Box: s.Box, Positions: s.Sites}
		domain.Measure(m, &sites)
		return sites.Energy / float64(len(s.Sites))
	}
	// Just below a step, heat already takes some of that shell into the well.
	fence := 1.02 * melting.density(1)
	for own, step := energy(fence), packed/steps; !(energy(fence) < own-m.Traits().Depth/2); {
		fence += step
		if fence > packed-step {
			return
		}
	}
	gap := func(density float64) float64 { return math.Cbrt(packed/density) - 1 }
	density := packed / math.Pow(1+0.55*gap(fence), 3)
	work := melting.pressure().Value / melting.Temperature
	cost := 3*math.Log(gap(melting.density(1))/gap(density)) + work*(1/density-1/melting.density(1))
	t := min((melting.Values[4].Value-energy(density))/max(cost+lead, lead), r.Top)
	if latitude*t < r.coldest() {
		return
	}
	t = r.snap(max(t, r.coldest()))
	c.Fence = fence
	r.Crystals = append(r.Crystals, candidate{c.Lattice, c.Cells, true, fence})
	r.add(first, phasePair{fluid, densePrefix + string(c.Lattice)}, guess(t, 0.8*work*t, 0.9*melting.density(0), density))
}
