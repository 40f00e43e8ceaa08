package stability

import (
	"math"

	"github.com/binodal/binodal/algorithms/freezing"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
)

// fluid stands in the place of a lattice for a phase that has none.
const fluid crystal.Lattice = ""

type landmarkKey struct {
	Isotherm
	lattice crystal.Lattice
}

// A landmark is about where a lattice melts, by cell theory. A crystal that would
// melt only under tension is at zero pressure instead.
type landmark struct {
	density, pressure float64
	cell              *crystal.CellTheory
}

func (c *Check) landmark(s *State, lattice crystal.Lattice) landmark {
	key := landmarkKey{s.Isotherm, lattice}
	l, known := c.melting[key]
	if !known {
		l.cell = crystal.NewCellTheory(s.Model, lattice, 1/s.Beta)
		l.density, l.pressure = freezing.Guess(s.Model, lattice, 1/s.Beta, false)
		if c.melting == nil {
			c.melting = map[landmarkKey]landmark{}
		}
		c.melting[key] = l
	}
	return l
}

// condenses reports whether there may be a liquid beside the vapor. At the critical point B₂ is
// −1.5 times its repulsive part or lower (Vliegenthart and Lekkerkerker), so −1.2 leaves room.
func condenses(m domain.Substance, beta float64) bool {
	whole, repulsive := m.SecondVirial(1 / beta)
	return whole < -1.2*repulsive
}

// hasVapor reports whether a vapor might last at a state's pressure. By B₂ alone it collapses at βP = −1/4B₂.
func (s *State) hasVapor() bool {
	b2, _ := s.Model.SecondVirial(1 / s.Beta)
	return condenses(s.Model, s.Beta) && !(-4*b2*s.Beta*s.Pressure > 2)
}

// screen returns the surveys that a state calls for. There are none if rough theory, with
// wide margins, shows it to be far from any other phase. Crystals are not compared with one
// another, since they differ by less than a survey can tell.
func (c *Check) screen(s *State) []Request {
	densest, spec := 0.0, Phase{}
	for _, p := range s.Phases {
		if p.Lattice == fluid {
			densest = max(densest, p.Density)
		} else if spec.Lattice == fluid {
			spec = p
		}
	}
	if spec.Lattice != fluid {
		return c.screenCrystal(s, spec, densest)
	}
	fcc := c.landmark(s, crystal.FCC)
	requests := []Request{s.request(fluid, max(fcc.density, densest/0.95))}
	// A crystal that melts at so low a pressure may be the phase that a vapor meets.
	cold := condenses(s.Model, s.Beta) && s.Beta*fcc.pressure < 3*fcc.density
	if !cold && densest < 0.8*fcc.density || s.Model.Traits().Spheres == nil {
		if len(s.Phases) > 1 || !condenses(s.Model, s.Beta) {
			return nil
		}
		return requests
	}
	requests = append(requests, s.request(crystal.FCC, requests[0].scale))
	bcc := c.landmark(s, crystal.BCC)
	packed, _ := fcc.cell.At(fcc.density)
	if open, _ := bcc.cell.At(fcc.density); open < packed+0.2 {
		requests = append(requests, s.request(crystal.BCC, max(bcc.density, densest/0.95)))
	}
	return requests
}

// screenCrystal is screen for a crystal, alone or beside a fluid of some density.
func (c *Check) screenCrystal(s *State, crystal Phase, beside float64) []Request {
	const loose = 0.07 // the displacement in spacings, by cell theory, which has 0.08 to 0.09 at melting
	l := c.landmark(s, crystal.Lattice)
	own := s.request(crystal.Lattice, max(l.density, crystal.Density/1.1))
	melt := s.request(fluid, own.scale)
	_, displacement := l.cell.At(crystal.Density)
	switch {
	case beside > 0 && !s.hasVapor():
	case displacement > loose, beside > crystal.Density/2:
		return []Request{own, melt}
	case s.Pressure < 0, math.IsNaN(s.Pressure) && l.cell.Pressure(crystal.Density) < 0:
		return []Request{own}
	}
	return nil
}

func (s *State) request(lattice crystal.Lattice, scale float64) Request {
	return Request{model: s.Model, on: s.Isotherm, lattice: lattice, scale: scale}
}
