// Package kernel holds the pair loops, for AVX-512, AVX2 and plain Go.
//
// A particle's energy takes two passes. Gather finds the squared distances to
// the neighbors in range and packs them together; Sum adds up a function of
// them. The first knows boxes and no potentials, the second the reverse, and
// the costly arithmetic runs on full registers. Pass does both, and for the
// cheapest forms it does them at once.
//
// Coordinates are 32-bit fractions of the box edges, so a wrapping subtraction
// is the minimum image. Arithmetic is in single precision, and gives the same
// squared distance from either end of a pair.
package kernel

//go:generate go run ./generate -out vector_amd64.s -stubs vector_amd64.go -pkg kernel

// Path is an instruction set. A later one is faster.
type Path int

// The paths.
const (
	Scalar Path = iota
	AVX2
	AVX512
)

// Padding is how many elements past the end of its data a kernel may read or
// write. Callers allocate that many more.
const Padding = 16

// Overlap is what Gather returns when a neighbor lies inside the core.
const Overlap = -1

// Span is the slots from Start up to, but not including, End.
type Span struct {
	Start, End int32
}

// Query asks for the neighbors of one point.
type Query struct {
	X, Y, Z []uint32  // coordinates by slot, padded
	Spans   []Span    // the slots to search
	Out     []float32 // room for every slot searched, padded
	Point   [3]uint32
	Skip    int32 // a slot to leave out, or −1

	// Metric turns a coordinate difference (a, b, c) into the vector
	// (m0·a + m1·b + m2·c, m3·b + m4·c, m5·c). In a Cubic box m0 is instead the
	// factor from a² + b² + c² to the squared distance.
	Metric [6]float32
	Cubic  bool

	Range2, Core2 float32 // squared distances; Core2 ≤ Range2

	// If there are Radii, by slot and padded, every distance is in units of the
	// neighbor's radius plus the Radius at the point.
	Radii  []float32
	Radius float32

	// If there are Slots, with as much room as Out, they receive the slot of each
	// neighbor. There must then be no Radii.
	Slots []int32
}

// Form is a family of functions of the distance r. Each is closed under
// −r d/dr, so one kernel gives both a potential's energy and its virial.
type Form int

// The forms, in terms of a Curve's coefficients.
const (
	Zero        Form = iota
	TwelveSix        // A·t⁶ + B·t³ with t = Rate/r²
	Power            // A·2^(Offset + Rate·log₂ r²)
	Exponential      // e·(A + B·r + C/r + e·(D + E·r)) with e = 2^(Offset + Rate·r)
	Linear           // A·r
	Tabulated        // Table
	Band             // A + B·x + C·x² + D·x³ where x = Rate·(r² − Offset)/(r + E) is in [0, 1), and 0 elsewhere
)

// Curve is one function of the distance.
type Curve struct {
	Form          Form
	A, B, C, D, E float32
	Rate, Offset  float32
	Table         Table
}

// The exponents of two are clamped so that e² stays a normal number.
const (
	minExponent = -60
	maxExponent = 60
)

// passTwice is Pass for any curve.
func (p Path) passTwice(q *Query, c *Curve) (sum float32, found int) {
	found = p.Gather(q)
	if found == Overlap {
		return 0, Overlap
	}
	return p.Sum(c, q.Out[:found]), found
}
