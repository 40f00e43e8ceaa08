package domain

// ChangeKind says what a [Change] does. Checkpoints count changes by these numbers, so new ones go last.
type ChangeKind int

// The kinds of change, and the fields of [Change] that each reads.
const (
	Translate ChangeKind = iota // particle Index goes To a point
	Insert                      // a particle appears at To, with a Label in a mixture
	Remove                      // particle Index vanishes, and the last one takes its number
	Rescale                     // the box and all positions stretch along each edge by its Scale
	Flip                        // spin Index takes another value, picked uniformly by To[0]
	Hop                         // the fields become those of the rung Index, which no system sees
	Switch                      // the system leaps to its other phase
	Relabel                     // particle Index of a mixture takes another Label
	Swap                        // particle Index trades numbers, and so sites, with an Other
	Grow                        // a fractional particle goes to the rung Index
	Permute                     // on all sites the spin 0 trades places with another value, picked uniformly by To[0]
	Flex                        // molecule Index takes a Conformation near its own, and so goes To another centroid
	Regrow                      // the same for one that was grown afresh, in part
)

// Reshapes reports whether the change gives a molecule another conformation where it is.
func (k ChangeKind) Reshapes() bool { return k == Flex || k == Regrow }

// Change is a proposed alteration of a configuration.
type Change struct {
	Kind  ChangeKind
	Index int
	Other int
	To    Point
	Label float32
	// A molecule that is translated, inserted or relabeled goes To its point with an Orientation. If it is new, it has a Conformation too.
	Orientation  Orientation
	Conformation [][3]float64
	// One that is reshaped has a bit for each site that is Lifted from its place in the box, and for each that is Laid in a new one.
	// The energy within it rises by some Strain.
	Lifted, Laid uint64
	Strain       float64

	Scale [3]float64

	// Swell makes a rescaling multiply the fractional displacements from the sites
	// by Scale to this power. Only hard spheres in two phases take one.
	Swell float64

	// Ceiling, if positive, is a rise in energy so large that the caller is
	// sure to reject an insertion. The system may report +Inf for one above it.
	Ceiling float64

	// Next is the macrostate after the change, and Spin the value that was picked.
	// [Hamiltonian.Try] fills them in.
	Next Macrostate
	Spin uint8
}
