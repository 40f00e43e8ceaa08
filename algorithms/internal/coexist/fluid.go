package coexist

import (
	"fmt"
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/internal/thermo"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
)

// CriticalBarrier is the barrier at a critical point of the 3D Ising class, in a
// periodic cube of any size (Tsypin and Blöte, Phys. Rev. E 62, 73 (2000)). Two
// peaks outlive the critical point, so only a higher barrier means two phases.
const CriticalBarrier = 0.776

// Isotherm is a grand canonical distribution, whose X is the number of particles.
type Isotherm struct {
	Distribution
	Energy                          []float64 // the mean total energy at each N
	Temperature, LnActivity, Volume float64
}

// LiquidVapor names the values of [Isotherm.Coexistence].
func LiquidVapor() []result.Quantity {
	fields := []result.Quantity{result.Declare("ln_activity", units.None, "ln z = βμ at coexistence"), result.Declare("pressure", units.Pressure, "vapor pressure")}
	return append(append(fields, thermo.Coexisting("vapor", "liquid")...), Barrier())
}

// Barrier declares that of a [Split].
func Barrier() result.Quantity {
	return result.Declare("barrier", units.None, "height of the peaks of ln Π above the minimum")
}

// Coexistence returns the values that [LiquidVapor] names, which are NaN if
// there are not two peaks.
func (t Isotherm) Coexistence() ([]float64, Split) {
	s, found := t.Split(1)
	if !found {
		return Unknown(len(LiquidVapor())), s
	}
	return t.At(s), s
}

// At returns the values that [LiquidVapor] names, for two peaks that were found.
func (t Isotherm) At(s Split) []float64 {
	vapor, liquid := s.Low.Mean(t.X), s.High.Mean(t.X)
	pressure := t.Pressure(s.Distribution, s.Low.Share)
	phases := thermo.Coexistence(pressure, [2]float64{vapor / t.Volume, liquid / t.Volume}, [2]float64{s.Low.Mean(t.Energy) / vapor, s.High.Mean(t.Energy) / liquid})
	return slices.Concat([]float64{t.LnActivity + s.Tilt, pressure}, phases, []float64{s.Barrier})
}

// Pressure is that of a phase with some share of a normalized distribution. The
// empty box has weight one, so βPV = ln Σ Π(N) − ln Π(0).
func (t Isotherm) Pressure(d Distribution, share float64) float64 {
	if t.X[0] != 0 || d.empty(0) {
		return math.NaN()
	}
	return (math.Log(share) - d.LnP[0]) * t.Temperature / t.Volume
}

// Unknown returns n values of NaN.
func Unknown(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }

// Subcritical reports whether a barrier, against the critical one, shows two
// phases. It also returns any warning about it.
func Subcritical(t float64, barrier result.Estimate, critical float64) (bool, []string) {
	temperature := units.Temperature.Of(t)
	switch {
	case !(barrier.Value > 0.1):
		return false, []string{fmt.Sprintf("there is no coexistence at T = %.6g: ln Π has one peak whatever the field, "+
			"so the temperature is above the critical point, or the model has none", temperature)}
	case !barrier.Valid() || barrier.Value-2*barrier.Error < critical:
		return false, []string{fmt.Sprintf("there is no coexistence at T = %.6g: the dip in ln Π is %.2f deep, and a finite box "+
			"keeps one of %.2f at the critical point; this temperature is at or above it", temperature, barrier.Value, critical)}
	case barrier.Value < critical+1.2:
		return true, []string{fmt.Sprintf("T = %.6g is close to the critical point for this box (the barrier is %.2f), "+
			"so the results depend on its size: compare with a larger one", temperature, barrier.Value)}
	}
	return true, nil
}
