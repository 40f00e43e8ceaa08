package domain

import "math/rand/v2"

// Model is a set of interactions. It never changes.
type Model interface {
	// NewSystem returns a system that works on c in place. It trusts
	// c.Macrostate; use [Measure] on a new configuration.
	NewSystem(c *Configuration) System
	Traits() *Traits
}

// Hamiltonian keeps the macrostate of a configuration. It is asked about a whole [Change], and never
// about one pair. A term of the energy wraps the Hamiltonian of the other terms, and adds its share to each answer.
// None is safe for concurrent use.
type Hamiltonian interface {
	// Try fills in c.Next and leaves the configuration as it is. A forbidden
	// change has an energy of +Inf.
	Try(c *Change)
	// Apply makes the change that was last tried.
	Apply(c *Change)
	// Recompute returns the macrostate, calculated from scratch.
	Recompute() Macrostate
	// Prepare is called before each run of trials. What follows
	// depends on the configuration alone, and not on its history.
	Prepare()
	// Work counts the effort spent so far, in units of about a nanosecond. It
	// is counted, not timed, so decisions based on it are reproducible.
	Work() float64
}

// System is a configuration under a model.
type System interface {
	Hamiltonian
	// Admits reports whether the system may take a box.
	Admits(box Box) bool
	// Crystalline reports whether the particles have long-range bond order or,
	// if they belong to sites, still keep to those.
	Crystalline() bool
	// Pressure returns one sample of the pressure at a temperature, if the system has one.
	Pressure(temperature float64) (p Pressure, ok bool)
}

// Guarded is a system that has a limit which is too costly to check at each trial.
// A whole run of trials that ends beyond it is undone, with what it tallied.
type Guarded interface {
	// Strayed reports whether the configuration is beyond the limit.
	Strayed() bool
}

// Crowded is a system of molecules, in which the energy of the cores is cheap beside the whole.
type Crowded interface {
	// Crowding is that of the molecule which a change would insert or remove.
	Crowding(c *Change) float64
}

// Flexible is a system of molecules that have conformations. Each method draws or retraces one, and returns ln of
// the factor that the rule of acceptance needs for that, or −Inf at a dead end.
type Flexible interface {
	// Build completes a change that inserts or relabels a molecule near To. The factor has a mean of 1 over the Boltzmann factor of a lone molecule.
	Build(c *Change, beta float64, random rand.Source) float64
	// Unbuild is the way back, for the molecule that a change removes or relabels. It sets To.
	Unbuild(c *Change, beta float64, random rand.Source) float64
	// Reshape completes a change that regrows a molecule, or flexes it by about a step.
	Reshape(c *Change, beta, step float64, random rand.Source) float64
}

// Pressure is a sample whose ensemble average is the pressure.
type Pressure struct {
	// Total is −∂F/∂V of the model that is sampled. It includes the impulse at
	// a cutoff where the potential jumps.
	Total float64
	// Virial is the textbook virial pressure, with the tail correction.
	Virial float64
}

// Measure sets the macrostate of a new configuration.
func Measure(m Model, c *Configuration) {
	c.Macrostate = m.NewSystem(c).Recompute()
}
