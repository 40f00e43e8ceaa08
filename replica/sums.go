package replica

import (
	"math"

	"github.com/binodal/binodal/domain"
)

// Observable indexes the [Sums] of a probe.
type Observable int

// The observables. A square follows what it is the square of, and the two pressures have a count
// of their own. New ones go last, since checkpoints hold sums by number.
const (
	Count Observable = iota
	N
	NSquared
	E
	ESquared
	NE
	Volume
	Density
	Enthalpy // E + PV − hM
	EnthalpySquared
	AbsMagnetization
	MagnetizationSquared
	Backward // along the first [Bridge] of a probe
	Onward   // along the second
	pressureCount
	Pressure
	VirialPressure
	Spread
	VolumeEnergy
	energyOrigin // about which ESquared is taken
	enthalpyOrigin
	GapSum
	Order
	observables
)

// Sums holds the sum of each observable, and after them those of any [Observer].
type Sums []float64

// NewSums returns empty sums.
func NewSums() Sums { return make(Sums, observables) }

// Watched returns the sums that follow those of the observables.
func (s Sums) Watched() []float64 { return s[observables:] }

// Observe adds a macrostate under some fields, with a weight.
func (s Sums) Observe(m *domain.Macrostate, f *domain.Fields, weight float64) {
	s.ObserveAbout(&domain.Macrostate{}, m, f, weight)
}

// ObserveAbout is Observe with the squares of the energy and the enthalpy taken about those of an
// origin, so that a narrow variance keeps its digits. Only sums about one origin may be added.
func (s Sums) ObserveAbout(origin, m *domain.Macrostate, f *domain.Fields, weight float64) {
	n, enthalpy, base := float64(m.Particles), f.Enthalpy(m), f.Enthalpy(origin)
	s[energyOrigin] += weight * origin.Energy
	s[enthalpyOrigin] += weight * base
	s[Count] += weight
	s[N] += weight * n
	s[NSquared] += weight * n * n
	s[E] += weight * m.Energy
	s[ESquared] += weight * (m.Energy - origin.Energy) * (m.Energy - origin.Energy)
	s[NE] += weight * n * m.Energy
	s[Volume] += weight * m.Volume
	s[Density] += weight * n / m.Volume
	s[Enthalpy] += weight * enthalpy
	s[EnthalpySquared] += weight * (enthalpy - base) * (enthalpy - base)
	s[AbsMagnetization] += weight * math.Abs(m.Magnetization)
	s[Spread] += weight * m.Spread
	s[GapSum] += weight * m.Gap
	s[Order] += weight * m.Order
	s[VolumeEnergy] += weight * m.Volume * m.Energy
	s[MagnetizationSquared] += weight * m.Magnetization * m.Magnetization
}

// Mean is the average of an observable.
func (s Sums) Mean(o Observable) float64 {
	if o == Pressure || o == VirialPressure {
		return s[o] / s[pressureCount]
	}
	return s[o] / s[Count]
}

// Variance is that of N, E, Enthalpy or AbsMagnetization. It is 0 for a constant, whose sums
// differ only by rounding.
func (s Sums) Variance(o Observable) float64 {
	mean, square := s.Mean(o), s.Mean(o+1)
	switch o {
	case E:
		mean -= s.Mean(energyOrigin)
	case Enthalpy:
		mean -= s.Mean(enthalpyOrigin)
	}
	if square-mean*mean < 1e-12*square {
		return 0
	}
	return square - mean*mean
}
