// Package thermo turns sums of observables into thermodynamic quantities.
package thermo

import (
	"math"

	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// Formula is a quantity, and how to get it from sums at an inverse temperature.
type Formula struct {
	Name, Meaning string
	Value         func(s replica.Sums, beta float64) float64
}

// Formulas is a list of quantities.
type Formulas []Formula

func mean(o replica.Observable) func(replica.Sums, float64) float64 {
	return func(s replica.Sums, _ float64) float64 { return s.Mean(o) }
}

// Averages are the quantities of an ensemble that follow from its macrostates.
func Averages(e replica.Ensemble) Formulas {
	list := Formulas{
		{"energy", "potential energy per particle", func(s replica.Sums, _ float64) float64 {
			return s.Mean(replica.E) / s.Mean(replica.N)
		}},
		{"density", "number density", mean(replica.Density)},
	}
	switch e {
	case replica.Spins:
		return Formulas{{"energy", "energy of the bonds, per site", list[0].Value}}
	case replica.NPT:
		list = append(list, Formula{"volume", "volume of the box", mean(replica.Volume)})
	case replica.MuVT:
		list = append(list, Formula{"particles", "number of particles", mean(replica.N)})
	}
	return list
}

// Coldest is the least kT, as a share of a particle's energy, at which the energy's fluctuations
// stand well above the rounding of the kernels.
const Coldest = 2e-6

// TooCold reports whether a state is below [Coldest].
func TooCold(s replica.Sums, beta float64) bool {
	return Coldest*beta*math.Abs(s.Mean(replica.E)) > s.Mean(replica.N)
}

// capacity is the heat capacity of a variance, or NaN if it is too cold for one.
func capacity(s replica.Sums, beta, variance float64) float64 {
	if TooCold(s, beta) {
		return math.NaN()
	}
	return beta * beta * variance / s.Mean(replica.N)
}

// HeatCapacity is per particle, and leaves out the kinetic 3/2.
func HeatCapacity(e replica.Ensemble) Formula {
	if e == replica.NPT || e == replica.Spins {
		meaning := "per particle at fixed pressure, without the kinetic part"
		if e == replica.Spins {
			meaning = "per site, at fixed magnetic field"
		}
		return Formula{"heat_capacity", meaning,
			func(s replica.Sums, beta float64) float64 {
				return capacity(s, beta, s.Variance(replica.Enthalpy))
			}}
	}
	return Formula{"heat_capacity", "per particle at fixed volume, without the kinetic part",
		func(s replica.Sums, beta float64) float64 {
			v := s.Variance(replica.E)
			if e == replica.MuVT { // less what the changes of N explain
				covariance := s.Mean(replica.NE) - s.Mean(replica.N)*s.Mean(replica.E)
				v -= covariance * covariance / s.Variance(replica.N)
			}
			return capacity(s, beta, v)
		}}
}

// Sampled are all the quantities that a probe gives in an ensemble.
func Sampled(e replica.Ensemble) Formulas {
	if e == replica.Spins {
		return append(Averages(e), HeatCapacity(e))
	}
	return append(Averages(e),
		Formula{"pressure", "−∂F/∂V of the truncated model", mean(replica.Pressure)},
		Formula{"pressure_virial", "virial pressure, with any tail correction", mean(replica.VirialPressure)},
		HeatCapacity(e))
}

// Magnetic adds the quantities of a magnet to a list, if the model is one.
func (list Formulas) Magnetic(magnet bool) Formulas {
	if !magnet {
		return list
	}
	return append(list,
		Formula{"magnetization", "⟨|M|⟩/N", func(s replica.Sums, _ float64) float64 {
			return s.Mean(replica.AbsMagnetization) / s.Mean(replica.N)
		}},
		Formula{"susceptibility", "β(⟨M²⟩ − ⟨|M|⟩²)/N", func(s replica.Sums, beta float64) float64 {
			return beta * s.Variance(replica.AbsMagnetization) / s.Mean(replica.N)
		}})
}

// Values evaluates the formulas.
func (list Formulas) Values(s replica.Sums, beta float64) []float64 {
	values := make([]float64, len(list))
	for i, f := range list {
		values[i] = f.Value(s, beta)
	}
	return values
}

// Quantities returns the names and meanings.
func (list Formulas) Quantities() []result.Quantity {
	quantities := make([]result.Quantity, len(list))
	for i, f := range list {
		quantities[i] = result.Quantity{Name: f.Name, Meaning: f.Meaning}
	}
	return quantities
}
