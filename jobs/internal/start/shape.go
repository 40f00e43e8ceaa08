package start

import (
	"slices"

	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/replica"
)

// BoxMoves reads moves.box, if the setup is a crystal at fixed pressure. Only a cubic
// crystal has its shape by symmetry, so by default any other is free to find its own.
func (p *Reader) BoxMoves(s *replica.Setup) {
	if !s.Crystal || s.Ensemble != replica.NPT {
		return
	}
	usual := "anisotropic"
	// A saved job has its default written out. One without the key was run with a fixed shape.
	if p.cubic() || p.Saved {
		usual = "isotropic"
	}
	s.Moves.Rescale.Anisotropic = p.Job.Moves.Box.Or(usual) == "anisotropic"
}

// cubic reports whether every crystal of the job is made of cubic cells.
func (p *Reader) cubic() bool {
	k := &p.Job.System
	if k.Configuration.Given() || k.ClosePacked.Given() || len(p.Phases) > 0 {
		return false
	}
	otherShape := func(word string) bool {
		lattice, named := LatticeNamed(word)
		return named && !lattice.Cubic()
	}
	if otherShape(k.Lattice.Peek()) || slices.ContainsFunc(p.Job.Method.Phases.Peek(), otherShape) {
		return false
	}
	if !k.Lattice.Given() || !k.Box.Given() {
		return true
	}
	// A box that is given may stretch the cells.
	lattice := crystal.Lattice(k.Lattice.Peek())
	cells, _ := p.Cells(lattice)
	box, _ := boxOf(k.Box.Peek())
	return box.Same(lattice.Box(cells, Count(cells, lattice.SitesPerCell())/box.Volume()))
}
