package melt

import (
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/internal/neighbor"
)

// Glass returns sites for a fluid, in a box of the shape of a crystal's. They are its
// particles, pushed apart until they are jammed, so that each has as much room as
// it can have. They are numbered to lie near the sites of the crystal, so that
// many pairs are neighbors in both. It reports false if they have enough bond order
// to lead a fluid into freezing, as those of a small one often do.
func Glass(fluid []domain.Point, box domain.Box, spec *crystal.Structure) (crystal.Structure, bool) {
	// Spheres of this diameter, in cube roots of their volumes, are a little past jamming.
	const diameter, steps, pace = 1.09, 400, 0.2
	g := crystal.Structure{Name: "fluid", Box: box, Sites: slices.Clone(fluid)}
	contact := diameter * g.Cell()
	for range steps {
		bonds, next := g.Bonds(contact), slices.Clone(g.Sites)
		for i := range next {
			for d := range bonds(i) {
				push := pace * (contact/domain.Length(d) - 1)
				next[i] = next[i].Plus(box.Point([3]float64{push * d[0], push * d[1], push * d[2]}))
			}
		}
		g.Sites = next
	}
	if neighbor.Orderliness(box, g.Sites) > 0.45 {
		return g, false
	}
	apart := func(i, site int) float64 { return domain.Square(box.Separation(g.Sites[i], spec.Sites[site])) }
	for swapped := true; swapped; {
		swapped = false
		for i := range g.Sites {
			for j := range i {
				if apart(i, j)+apart(j, i) < apart(i, i)+apart(j, j) {
					g.Sites[i], g.Sites[j], swapped = g.Sites[j], g.Sites[i], true
				}
			}
		}
	}
	return g, true
}
