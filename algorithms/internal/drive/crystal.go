package drive

import (
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/replica"
)

// Crystal is a setup for particles on the sites of a structure.
func Crystal(e replica.Ensemble, f domain.Fields, s *crystal.Structure) replica.Setup {
	start := domain.Configuration{Box: s.Box}
	start.Particles, start.Volume = len(s.Sites), s.Box.Volume()
	return replica.Setup{Ensemble: e, Fields: f, Sigma: 1, Start: start, Crystal: true}
}

// Cube is a lattice of as many cells along each edge.
func Cube(l crystal.Lattice, cells int, density float64) crystal.Structure {
	all := [3]int{cells, cells, cells}
	return l.Structure(all, l.Box(all, density))
}

// Stacks returns the smallest fcc and hcp that share a box, which have 72 sites.
func Stacks(density float64) []crystal.Structure {
	fcc, _ := crystal.FCC.Stacked([3]int{3, 4, 6}, density) // the counts suit both
	hcp, _ := crystal.HCP.Stacked([3]int{3, 4, 6}, density)
	return []crystal.Structure{fcc, hcp}
}

// Cohesive is a Lennard-Jones crystal whose particles feel only their twelve neighbors move.
func Cohesive() *pair.Model {
	return pair.New(pair.LennardJones(1, 1), 1.3, pair.LatticeSum, kernel())
}

// Smooth is a Yukawa potential whose fcc and bcc both hold at unit density. It
// fits three cells of bcc.
func Smooth() *pair.Model {
	return pair.New(pair.Yukawa(1, 1, 5, false), 1.55, pair.ForceShift, kernel())
}
