// Package domain describes what is simulated: boxes, configurations, the changes that can be
// made to them, and what a [Model] must do to give them an energy. It knows nothing of sampling.
// The models are in the packages below it.
//
// A program that passes an [OrderParameter] needs only [Configuration] and [Box].
package domain

import "slices"

// Macrostate holds the macrovariables. Each of the first six has its conjugate in [Fields].
type Macrostate struct {
	Particles     int     `store:"particles"` // or lattice sites
	Energy        float64 `store:"energy"`    // total potential energy, with any tail correction
	Volume        float64 `store:"volume"`
	Magnetization float64 `store:"magnetization"`
	Spread        float64 `store:"spread"` // Σ|u − ū|² over the displacements from the sites of one crystal
	Phase         int     `store:"phase"`  // of a model that has two: 0 or 1

	// No field couples to the rest, but a bias may.
	Gap     float64 `store:"gap"`     // what stands in the way of a switch to the other phase
	Order   float64 `store:"order"`   // the value of an [OrderParameter]
	Rung    int     `store:"rung"`    // on a ladder of fields or of couplings
	Replica int     `store:"replica"` // follows a configuration through exchanges
}

// Configuration is a microstate, as plain data.
type Configuration struct {
	Macrostate   `store:"macrostate"` // running values, kept by [Hamiltonian.Apply]
	Box          Box                  `store:"box"`
	Positions    []Point              `store:"positions"`
	Labels       []float32            `store:"labels"`       // in a mixture: each particle's species, or its diameter
	Orientations []Orientation        `store:"orientations"` // of molecules
	// Conformations has, for each flexible molecule in turn, as many positions of sites about its own, in the frame of its orientation.
	Conformations [][3]float64 `store:"conformations"`
	Shape         []int        `store:"shape"` // of a lattice: the sites along each axis
	Spins         []uint8      `store:"spins"` // by site, with the first axis running fastest

	// Tuning is the number of particles for which a model with charges has chosen how to sum their energy. It is 0 until then.
	Tuning int `store:"tuning"`
}

// Clone returns a copy that shares only Shape with c, which no move alters.
func (c *Configuration) Clone() Configuration {
	clone := *c
	clone.Positions, clone.Labels, clone.Spins = slices.Clone(c.Positions), slices.Clone(c.Labels), slices.Clone(c.Spins)
	clone.Orientations, clone.Conformations = slices.Clone(c.Orientations), slices.Clone(c.Conformations)
	return clone
}

// SpeciesOf is the number of that of a particle, which is 0 in a pure substance.
func (c *Configuration) SpeciesOf(particle int) int {
	if len(c.Labels) == 0 {
		return 0
	}
	return int(c.Labels[particle])
}

// Conformation is that of one molecule, which is empty unless some are flexible.
func (c *Configuration) Conformation(molecule int) [][3]float64 {
	if len(c.Conformations) == 0 {
		return nil
	}
	sites := len(c.Conformations) / len(c.Positions)
	return c.Conformations[molecule*sites:][:sites]
}

// Permute lets the spin 0 trade places with another value, on all sites.
func (c *Configuration) Permute(value uint8) {
	for site, spin := range c.Spins {
		if spin == 0 || spin == value {
			c.Spins[site] ^= value
		}
	}
}
