package topology

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// MostTrials is as many as fill the lanes of a register.
const MostTrials = 8

// Surroundings guess at the energy of some sites with other molecules. Any guess that depends only on where they are will do.
type Surroundings interface {
	// Approach finds the neighbors of sites that will lie within some reach of a point, and returns how many they are.
	Approach(center r3.Vec, reach float64, sites []int) int
	// Guess then sets that of each trial.
	Guess(c *Choice)
}

// A Choice has the trials of one step of a growth. An old position is the first.
type Choice struct {
	Trials    int
	Positions [MostTrials][]r3.Vec // by site
	// Each has the energy that it completes within the molecule, the guess at that with others, and one over the density with which it was drawn.
	Energies, Guesses, Spreads [MostTrials]float64
}

// NewChoice has room for so many sites.
func NewChoice(sites int) (c Choice) {
	for k := range c.Positions {
		c.Positions[k] = make([]r3.Vec, sites)
	}
	return c
}

// Begin sets the number of trials, given the fewest that do without neighbors. The way back meets the same neighbors, and so makes as many.
func (c *Choice) Begin(fewest, neighbors int) {
	const each = 3
	c.Trials, c.Guesses = min(fewest+(neighbors+each-1)/each, MostTrials), [MostTrials]float64{}
}

// Choose takes a trial by its weight w, or the first if that is old. It returns ln of the factor ⟨w⟩·exp(βu).
//
// If even the best of them is crowded, a growth goes on only with a chance that falls as its Boltzmann factor. The factor makes up for that.
func (c *Choice) Choose(old bool, beta float64, random rand.Source) (chosen int, lnFactor float64) {
	const lenience = 3 // kT
	lnChance := min(lenience-beta*slices.Min(c.Guesses[:c.Trials]), 0)
	if !old && lnChance < 0 && !(Uniform(random) < math.Exp(lnChance)) {
		return 0, math.Inf(-1)
	}
	var energies, weights [MostTrials]float64
	least, sum := math.Inf(1), 0.0
	for k := range c.Trials {
		energies[k] = c.Energies[k] + c.Guesses[k]
		least = min(least, energies[k])
	}
	for k, energy := range energies[:c.Trials] {
		weights[k] = c.Spreads[k] * math.Exp(beta*(least-energy))
		sum += weights[k]
	}
	switch {
	case old && !(sum < math.Inf(1)):
		return 0, math.Inf(1)
	case !(sum > 0):
		return 0, math.Inf(-1)
	case !old:
		for left := sum*Uniform(random) - weights[0]; left >= 0 && chosen < c.Trials-1; left -= weights[chosen] {
			chosen++
		}
	}
	return chosen, math.Log(sum/float64(c.Trials)) + beta*(energies[chosen]-least) - lnChance
}
