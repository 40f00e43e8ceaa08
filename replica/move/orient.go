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

// Orient completes a molecule that is to be inserted, and returns ln of the factor for that. A flexible one is grown.
//
// A rigid one gets a random orientation, and a cheap first test: if its cores are crowded, it
// goes on to a whole sum only with some chance p. The factor is then 1/p, or 0 if the insertion ends here.
func (c *Chain) Orient(change *domain.Change) float64 {
	if c.Traits.Flexible() {
		return c.System.(domain.Flexible).Build(change, c.Fields.Beta, c.Random)
	}
	change.Orientation = domain.RandomOrientation(c.Random)
	lnChance := c.lnChance(change)
	if !c.Random.Accepts(lnChance) {
		return math.Inf(-1)
	}
	return -lnChance
}

// Retrace returns ln of what the way back adds to the factor of a removal.
func (c *Chain) Retrace(change *domain.Change) float64 {
	switch {
	case c.Traits.Flexible():
		return c.System.(domain.Flexible).Unbuild(change, c.Fields.Beta, c.Random)
	case c.Traits.Oriented():
		return c.lnChance(change)
	}
	return 0
}

// Replace completes a change of the species of a molecule, and returns ln of the factor for that.
func (c *Chain) Replace(change *domain.Change) (lnFactor float64) {
	switch {
	case c.Traits.Flexible():
		if lnFactor = c.Retrace(change); lnFactor > math.Inf(-1) {
			lnFactor += c.Orient(change)
		}
	case c.Traits.Oriented():
		change.To, change.Orientation = c.Config.Positions[change.Index], c.Config.Orientations[change.Index]
	}
	return lnFactor
}

// lnChance is ln p for the molecule that a change inserts or removes. The cores of one in a liquid may repel by as much as a
// bond attracts. Beyond that p falls as the root of the Boltzmann factor, so that no rare survivor has a large weight.
func (c *Chain) lnChance(change *domain.Change) float64 {
	const thermal = 3
	return min(thermal-c.Fields.Beta*(c.System.(domain.Crowded).Crowding(change)-c.Traits.Depth), 0) / 2
}
