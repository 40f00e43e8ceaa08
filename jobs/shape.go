package jobs

import (
	"slices"

	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/replica"
)

// boxMoves reads moves.box, if the setup is a crystal at fixed pressure. Only a cubic
// crystal has its shape by symmetry, so by default any other is free to find its own.
func (p *planner) boxMoves(s *replica.Setup) {
	if !s.Crystal || s.Ensemble != replica.NPT {
		return
	}
	usual := "anisotropic"
	// A saved job has its default written out. One without the key was run with a fixed shape.
	if p.cubic() || p.restored {
		usual = "isotropic"
	}
	s.Moves.Rescale.Anisotropic = p.job.Moves.Box.Or(usual) == "anisotropic"
}

// cubic reports whether every crystal of the job is made of cubic cells.
func (p *planner) cubic() bool {
	k := &p.job.System
	if k.Configuration.Given() || k.ClosePacked.Given() || len(p.phases) > 0 {
		return false
	}
	otherShape := func(word string) bool {
		lattice, named := latticeNamed(word)
		return named && !lattice.Cubic()
	}
	if otherShape(k.Lattice.Peek()) || slices.ContainsFunc(p.job.Method.Phases.Peek(), otherShape) {
		return false
	}
	if !k.Lattice.Given() || !k.Box.Given() {
		return true
	}
	// A box that is given may stretch the cells.
	lattice := crystal.Lattice(k.Lattice.Peek())
	cells, _ := p.cells(lattice)
	box, _ := boxOf(k.Box.Peek())
	return sameBox(box, lattice.Box(cells, count(cells, lattice.SitesPerCell())/box.Volume()))
}
