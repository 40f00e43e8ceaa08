// Package scaling says how a result depends on the size of the system, and
// extrapolates it to infinite size.
package scaling

import (
	"math"

	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
)

// Size describes one system of a series.
type Size struct {
	Key        float64 // as the job gives it: an edge, or a number of particles
	Amount     float64 // the particles or sites or, if they come and go, the volume
	Open       bool    // Amount is the volume
	Dimensions int
	// Local means that nothing ties distant parts together, as a fixed number of
	// particles or a tail correction does.
	Local bool
	// Reshaped means that the sizes of the series differ in shape.
	Reshaped bool
}

// Length is proportional to the edge, among systems of one shape.
func (s Size) Length() float64 { return math.Pow(s.Amount, 1/float64(s.Dimensions)) }

// Form is how a result approaches its limit a: as a + b·L^−Power + Known. The
// zero Form is that of a quantity with no limit.
type Form struct {
	Text string // such as "a + b/N"
	// Power is 0 if the shifts follow no power of L. The largest size then stands
	// for the limit, and the one before it shows whether it may.
	Power float64
	// From, if not empty, names the result to fit: one with the same limit and less noise.
	From string
	// As, if it has a name, is what the limit is called: no one size has a right to that name.
	As result.Quantity
	// Known, if not nil, is a term with no free parameter, such as −ln N/(2N). It
	// is given the other results of that size and state.
	Known func(Size, *result.Findings) float64
}

// HasLimit reports whether there is anything to extrapolate.
func (f Form) HasLimit() bool { return f.Text != "" }

// Largest is the form of a quantity whose shifts follow no power.
func Largest() Form { return Form{Text: "the largest size"} }

// Usual is the form of a result, unless its method knows better.
//
// The partition function of a local, periodic system is a sum of one term for
// each phase, with corrections that fall as exp(−L/ξ). That leaves no shift in
// 1/V, in an average or in coexistence by equal weights, and a fit would overshoot.
func Usual(name string, s Size) Form {
	switch {
	case name == "barrier" || name == "round_trips" || name == "ln_probability" || name == "ln_g":
		return Form{}
	case name == "apparent_tension":
		return tension(s)
	case s.Local:
		return Largest()
	case s.Open:
		return Form{Text: "a + b/V", Power: float64(s.Dimensions)}
	}
	return Form{Text: "a + b/N", Power: float64(s.Dimensions)}
}

// tension is the form of T·barrier/(2A).
//
// Per unit of an extensive order parameter, a peak has the height L^(−d/2). The
// slab at the minimum gains L for the position of each of its two interfaces and
// L^((d−3)/2) for the capillary waves of each, and is spread over Lᵈ values. So
// the barrier is 2βσA − (d/2 − 1)·ln L + a constant. The constant depends on the shape,
// and a force of infinite range adds a term in the volume.
func tension(s Size) Form {
	const apparent = "apparent_tension"
	limit := result.Declare("interface_tension", units.Tension, "free energy per area of a flat interface")
	switch {
	case !s.Local || s.Reshaped:
		return Form{}
	case s.Dimensions == 2:
		return Form{Text: "a + b/L", Power: 1, From: apparent, As: limit}
	}
	return Form{Text: "a + b/L² − T·ln L/(4A)", Power: 2, From: apparent, As: limit, Known: func(s Size, f *result.Findings) float64 {
		return -math.Log(s.Length()) / 2 * f.Result(apparent).Value / f.Result("barrier").Value
	}}
}
