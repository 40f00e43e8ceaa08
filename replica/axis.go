package replica

import (
	"math"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/replica/move"
)

// Variable names an order parameter.
type Variable int

// The order parameters.
const (
	Particles Variable = iota
	Energy
	BoxVolume // binned in its logarithm
	Magnetization
	Rung   // of an expanded ensemble, or of a fractional particle
	Custom // a [domain.OrderParameter]
	Gap    // between the two phases of a model; see [Axis.Value]
)

// Axis divides an order parameter into bins. Bin k is centered on
// Origin + k·Width.
type Axis struct {
	Variable      Variable `store:"variable"`
	Origin, Width float64  `store:"origin,width"`
	// Reach is the longest jump, in bins, for which transitions are counted.
	// Detailed balance holds for each pair of bins, so longer ones can be left out.
	Reach int `store:"reach"`
	// Offset is the part of the energy of a switch to phase 1 that a [Gap] leaves out.
	Offset float64 `store:"offset"`
	// Aimed means that each hop names its rung, and counts as an attempt that way only.
	// That spares the counts the noise of which way was drawn.
	Aimed bool `store:"aimed"`
}

// Value is the order parameter of a macrostate.
//
// A [Gap] is what a switch would cost, or nothing if it would gain, plus half a
// bin. Its sign is the phase, exactly. So the two phases lie end to end, and a
// switch is easy between the two bins next to zero: the gateway.
func (a *Axis) Value(m *domain.Macrostate) float64 {
	switch a.Variable {
	case Particles:
		return float64(m.Particles)
	case Energy:
		return m.Energy
	case BoxVolume:
		return m.Volume
	case Magnetization:
		return m.Magnetization
	case Gap:
		sign := float64(2*m.Phase - 1)
		return sign * (max(m.Gap+sign*a.Offset, 0) + a.Width/2)
	case Rung:
		return float64(m.Rung)
	}
	return m.Order
}

// Bin is the bin of a value, which may be negative.
func (a *Axis) Bin(value float64) int {
	const far = 1 << 40 // keeps the energy of an overlap within an int
	if a.Variable == BoxVolume {
		value = math.Log(value)
	}
	bin := (value-a.Origin)/a.Width + 0.5
	switch {
	case bin > far:
		return far
	case bin < -far:
		return -far
	}
	return int(math.Floor(bin))
}

// Center is the value in the middle of a bin.
func (a *Axis) Center(bin int) float64 {
	center := a.Origin + float64(bin)*a.Width
	if a.Variable == BoxVolume {
		return math.Exp(center)
	}
	return center
}

// attempts reports whether a kind of move counts as an attempt to go down the
// axis, and up it. Dividing by attempts makes transition probabilities
// independent of how often the other moves are tried.
func (a *Axis) attempts(kind domain.ChangeKind) (down, up bool) {
	switch a.Variable {
	case Particles:
		return kind == domain.Remove, kind == domain.Insert
	case BoxVolume:
		return kind == domain.Rescale, kind == domain.Rescale
	case Rung:
		along := kind == domain.Hop || kind == domain.Grow
		return along, along
	}
	return true, true
}

// Share is the share of a mix that counts as an attempt to go up the axis.
func (a *Axis) Share(m *move.Mix) float64 {
	switch a.Variable {
	case Particles:
		return m.Insert.Share
	case BoxVolume:
		return m.Rescale.Share
	case Rung:
		return m.Hop.Share + m.Grow.Share
	}
	return 1
}
