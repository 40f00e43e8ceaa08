package move

import (
	"math"

	"github.com/binodal/binodal/domain"
)

// turn gives a translation of a molecule a rotation too, which moves its furthest site about as far. One trial of both costs
// no more than one of either, and has one step to tune. The reverse rotation has the opposite vector, and so is as likely.
func (c *Chain) turn(change *domain.Change, step float64) {
	most := min(step/(2*c.Traits.Arms[c.Config.SpeciesOf(change.Index)]), 1)
	draw := func() float64 { return most * (2*c.Random.Uniform() - 1) }
	change.Orientation = c.Config.Orientations[change.Index].Turned(draw(), draw(), draw())
}

// Orient gives a molecule that is to be inserted a random orientation, and a cheap first test: if its cores are crowded, it
// goes on to a whole sum only with some chance p. It returns ln of the factor 1/p, or −Inf if the insertion ends here.
func (c *Chain) Orient(change *domain.Change) float64 {
	change.Orientation = domain.RandomOrientation(c.Random)
	lnChance := c.lnChance(change)
	if !c.Random.Accepts(lnChance) {
		return math.Inf(-1)
	}
	return -lnChance
}

// lnChance is ln p for the molecule that a change inserts or removes. The cores of one in a liquid may repel by as much as a
// bond attracts. Beyond that p falls as the root of the Boltzmann factor, so that no rare survivor has a large weight.
func (c *Chain) lnChance(change *domain.Change) float64 {
	const thermal = 3
	return min(thermal-c.Fields.Beta*(c.System.(domain.Crowded).Crowding(change)-c.Traits.Depth), 0) / 2
}
