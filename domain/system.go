// Package domain describes what is simulated: boxes, configurations and the
// models that give them an energy. It knows nothing of sampling.
//
// Energy sits behind [System], which is asked about a whole [Change] and never
// about one pair, so the algorithms do not depend on the kind of model.
package domain

import "slices"

// Macrostate holds the macrovariables to which the fields couple.
type Macrostate struct {
	Particles     int     `store:"particles"` // or lattice sites
	Energy        float64 `store:"energy"`    // total potential energy, with any tail correction
	Volume        float64 `store:"volume"`
	Magnetization float64 `store:"magnetization"`
	// Order is one more variable: a user's order parameter, the rung of a ladder, the
	// density of a Gibbs box, or that of a [CrystalModel], a [DefectModel] or a [PhaseSwitchModel].
	Order float64 `store:"order"`
	Phase int     `store:"phase"` // of a model that has two: 0 or 1
}

// Configuration is a microstate, as plain data.
type Configuration struct {
	Macrostate `store:"macrostate"` // running values, kept by [System.Apply]
	Box        Box                  `store:"box"`
	Positions  []Point              `store:"positions"`
	Labels     []float32            `store:"labels"` // under a [MixtureModel]: each particle's species, or its diameter
	Shape      []int                `store:"shape"`  // of a lattice: the sites along each axis
	Spins      []uint8              `store:"spins"`  // by site, with the first axis running fastest
}

// Clone returns a copy that shares only Shape with c, which no move alters.
func (c *Configuration) Clone() Configuration {
	clone := *c
	clone.Positions, clone.Labels, clone.Spins = slices.Clone(c.Positions), slices.Clone(c.Labels), slices.Clone(c.Spins)
	return clone
}

// ChangeKind says what a [Change] does.
type ChangeKind int

// The kinds of change, and the fields of [Change] that each reads.
const (
	Translate ChangeKind = iota // particle Index goes To a point
	Insert                      // a particle appears at To, with a Label in a mixture
	Remove                      // particle Index vanishes, and the last one takes its number
	Rescale                     // the box and all positions stretch along each edge by its Scale
	Flip                        // spin Index takes another value, picked uniformly by To[0]
	Hop                         // to the rung Index of a ladder: of fields, which no system sees, or of a ghost
	Switch                      // the system leaps to its other phase
	Relabel                     // particle Index of a mixture takes another Label, or trades numbers with an Other
)

// Change is a proposed alteration of a configuration.
type Change struct {
	Kind  ChangeKind
	Index int
	Other int
	To    Point
	Label float32
	Scale [3]float64

	// Swell makes a rescaling multiply the fractional displacements from the sites
	// by Scale to this power. Only hard spheres in two phases take one.
	Swell float64

	// Ceiling, if positive, is a rise in energy so large that the caller is
	// sure to reject an insertion. The system may report +Inf for one above it.
	Ceiling float64

	// Next is the macrostate after the change, and Spin the value after a flip.
	// [System.Try] fills them in.
	Next Macrostate
	Spin uint8
}

// System is a configuration under a model. It is not safe for concurrent use.
type System interface {
	// Try fills in c.Next and leaves the configuration as it is. A forbidden
	// change has an energy of +Inf.
	Try(c *Change)
	// Apply makes the change that was last tried.
	Apply(c *Change)
	// Recompute returns the macrostate, calculated from scratch.
	Recompute() Macrostate
	// Prepare is called before each run of trials. What a system does after it
	// depends on the configuration alone, and not on its history.
	Prepare()
	// Work counts the effort spent so far, in units of about a nanosecond. It
	// is counted, not timed, so decisions based on it are reproducible.
	Work() float64
}

// Fluid is a system of particles that move continuously.
type Fluid interface {
	System
	// Pressure returns one sample of the pressure at a temperature.
	Pressure(temperature float64) Pressure
	// Crystalline reports whether the particles have long-range bond order.
	Crystalline() bool
}

// Guarded is a system that has a limit which is too costly to check at each trial.
// A whole run of trials that ends beyond it is undone, with what it tallied.
type Guarded interface {
	System
	// Strayed reports whether the configuration is beyond the limit.
	Strayed() bool
}

// Pressure is a sample whose ensemble average is the pressure.
type Pressure struct {
	// Total is −∂F/∂V of the model that is sampled. It includes the impulse at
	// a cutoff where the potential jumps.
	Total float64
	// Virial is the textbook virial pressure, with the tail correction.
	Virial float64
}

// Model is a set of interactions.
type Model interface {
	// NewSystem returns a system that works on c in place. It trusts
	// c.Macrostate; use [Measure] on a new configuration.
	NewSystem(c *Configuration) System
	// MinWidth is the least distance between opposite faces of a box.
	MinWidth() float64
}

// Measure sets the macrostate of a new configuration.
func Measure(m Model, c *Configuration) {
	c.Macrostate = m.NewSystem(c).Recompute()
}
