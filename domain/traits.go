package domain

// Traits are all that a method may know of a model. They must not be altered.
type Traits struct {
	Interaction
	MinWidth float64 // the least distance between opposite faces of a box
	Core     float64 // the diameter of the largest hard core, or 0
	Stepwise bool    // the particles are hard spheres or square wells
	ManyBody bool    // the energy is no sum over pairs
	Repeats  bool    // a second translation of the same particle takes half the time of the first
	Crystal  bool    // every particle vibrates about a site

	// Contacts has a row and a column for each species. If the particles have diameters instead,
	// it has the one contact of a unit diameter, and Diameters holds the least and the greatest.
	Contacts  [][]Contact
	Diameters [2]float64
	Mixture   bool // the particles have labels

	// Arms is nil unless the particles are molecules, which have orientations. For each species it then has
	// the distance by which a turn of one radian moves a site, at most.
	Arms []float64

	// Conformations is nil unless some molecules are flexible. For each species it then has some that are typical of a gas.
	Conformations [][][][3]float64
	// Internal is nil but for a flexible substance. See [Traits.InternalOver].
	Internal func(coldest, hottest float64) Internal

	Ions bool // some particle has a net charge, so none may come or go by itself
	// Cancels is the size of the terms that cancel in the energy of a particle, if they are far larger. Their rounding remains.
	Cancels float64

	// Longer is nil unless the model stands for an untruncated potential. It is then the same with twice the
	// range, and no hard core. See [Remainder].
	Longer Model

	// Components is nil but for a mixture of species. It returns each by itself.
	Components func() []Substance

	Substance Substance // the model itself if its particles are all alike and free, and otherwise nil
	Spheres   Spheres   // the same if they are also spheres
	Spins     Spins     // the model itself if it is a lattice, and otherwise nil
}

// Interaction sums up how particles act on each other. That of an ideal gas is zero.
type Interaction struct {
	Size    float64 `store:"size"`    // of the largest particle
	Depth   float64 `store:"depth"`   // of the deepest attraction, or 0; for many bodies, their cohesion
	Thermal bool    `store:"thermal"` // some energies are neither zero nor infinite
}

// A Contact says how close two particles come. Both lengths are 0 if they do not interact.
type Contact struct {
	Core, Size float64
}

// SizeOf is the size of a particle of a mixture, among its own kind.
func (t *Traits) SizeOf(label float32) float64 {
	if t.Diameters[1] > 0 {
		return float64(label)
	}
	return t.Contacts[int(label)][int(label)].Size
}

// Oriented reports whether the particles have orientations.
func (t *Traits) Oriented() bool { return t.Arms != nil }

// Flexible reports whether the system is [Flexible].
func (t *Traits) Flexible() bool { return t.Conformations != nil }

// InternalOver returns the free energy of a lone particle's conformations, over some temperatures.
func (t *Traits) InternalOver(coldest, hottest float64) Internal {
	if t.Internal == nil {
		return Internal{}
	}
	return t.Internal(coldest, hottest)
}

// InternalAt is that βF at one β.
func (t *Traits) InternalAt(beta float64) float64 { return t.InternalOver(1/beta, 1/beta).At(beta) }

// Magnet reports whether the model has spins of two states. With more, M counts
// one state alone, and misses order in any other.
func (t *Traits) Magnet() bool { return t.Spins != nil && t.Spins.States() == 2 }

// Spins is a [Model] on a lattice, whose energies are discrete.
type Spins interface {
	Model
	// States is the number of values of a spin.
	States() int
	// Levels returns the lowest and the highest energy of a lattice, and their spacing.
	Levels(c *Configuration) (ends [2]float64, step float64)
	// Ordered returns the ground state in which every spin is 0, with so many sites along each axis.
	Ordered(shape []int) Configuration
	// Stable returns a start in the phase that is stable under some fields.
	Stable(shape []int, f Fields) Configuration
	// StableEnergy returns, roughly, the mean and the deviation of the energy of a site in that phase.
	StableEnergy(shape []int, f Fields) (mean, deviation float64)
}
