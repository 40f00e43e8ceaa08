// Package thermo turns sums of observables into thermodynamic quantities.
package thermo

import (
	"cmp"
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

// A State is what was observed at an inverse temperature.
type State struct {
	replica.Sums
	Beta float64
}

// Formulas are quantities that follow from one.
type Formulas = result.Formulas[State]

// Mean returns the formula of an observable.
func Mean(o replica.Observable) func(State) float64 {
	return func(s State) float64 { return s.Mean(o) }
}

// each is the mean of an observable for each particle.
func each(o replica.Observable) func(State) float64 {
	return func(s State) float64 { return s.Mean(o) / s.Mean(replica.N) }
}

// Averages are the quantities of an ensemble that follow from its macrostates.
func Averages(e replica.Ensemble) Formulas {
	list := Formulas{}.
		With("energy", units.Energy, "potential energy per particle", each(replica.E)).
		With("density", units.Density, "number density", Mean(replica.Density))
	switch e {
	case replica.Spins:
		return Formulas{}.With("energy", units.Energy, "energy of the bonds, per site", each(replica.E))
	case replica.NPT:
		return list.With("volume", units.Volume, "volume of the box", Mean(replica.Volume))
	case replica.MuVT:
		return list.With("particles", units.None, "number of particles", Mean(replica.N))
	}
	return list
}

// Phases declares the densities of two phases, and then their energies.
func Phases(first, second string) (list []result.Quantity) {
	for _, f := range slices.Backward(Averages(replica.NVT)) {
		for _, phase := range []string{first, second} {
			list = append(list, result.Declare(f.Name+"_"+phase, f.Dimension, f.Meaning+" of the "+phase))
		}
	}
	return list
}

// Coldest is the least kT, as a share of a particle's energy, at which the energy's fluctuations
// stand well above the rounding of the kernels.
const Coldest = 2e-6

// TooCold reports whether a state is below [Coldest].
func (s State) TooCold() bool { return Coldest*s.Beta*math.Abs(s.Mean(replica.E)) > s.Mean(replica.N) }

// Fluctuations are the heat capacity, which is NaN where it is too cold for one, and the quantities of a magnet.
func Fluctuations(e replica.Ensemble, magnet bool) Formulas {
	meaning := map[replica.Ensemble]string{
		replica.NPT: "per particle at fixed pressure, without the kinetic part", replica.Spins: "per site, at fixed magnetic field",
	}
	list := Formulas{}.With("heat_capacity", units.Entropy, cmp.Or(meaning[e], "per particle at fixed volume, without the kinetic part"), func(s State) float64 {
		variance := s.Variance(replica.E)
		switch {
		case s.TooCold():
			return math.NaN()
		case e == replica.MuVT: // less what the changes of N explain
			covariance := s.Mean(replica.NE) - s.Mean(replica.N)*s.Mean(replica.E)
			variance -= covariance * covariance / s.Variance(replica.N)
		case e != replica.NVT:
			variance = s.Variance(replica.Enthalpy)
		}
		return s.Beta * s.Beta * variance / s.Mean(replica.N)
	})
	if !magnet {
		return list
	}
	return list.
		With("magnetization", units.None, "⟨|M|⟩/N", each(replica.AbsMagnetization)).
		With("susceptibility", -units.Energy, "β(⟨M²⟩ − ⟨|M|⟩²)/N", func(s State) float64 {
			return s.Beta * s.Variance(replica.AbsMagnetization) / s.Mean(replica.N)
		})
}

// Sampled are all the quantities that a probe gives in an ensemble.
func Sampled(e replica.Ensemble, magnet bool) Formulas {
	list := Averages(e)
	if e != replica.Spins {
		list = list.
			With("pressure", units.Pressure, "−∂F/∂V of the truncated model", Mean(replica.Pressure)).
			With("pressure_virial", units.Pressure, "virial pressure, with any tail correction", Mean(replica.VirialPressure))
	}
	return append(list, Fluctuations(e, magnet)...)
}

// Jackknife gives errors to some formulas, over blocks of sums.
func Jackknife(list Formulas, blocks [][]float64, beta float64) block.Spread {
	return block.Jackknife(blocks, func(sums []float64) []float64 { return list.Values(State{sums, beta}) })
}

// Changes declares what a particle gains on its way from one phase to another.
func Changes(first, second string) []result.Quantity {
	way := " of a particle, from the " + first + " to the " + second
	return []result.Quantity{
		result.Declare("latent_heat", units.Energy, "change in the enthalpy"+way), result.Declare("volume_change", units.Volume, "change in the volume"+way),
	}
}

// Coexisting is [Phases], and then [Changes].
func Coexisting(first, second string) []result.Quantity {
	return append(Phases(first, second), Changes(first, second)...)
}

// Coexistence returns the values of [Coexisting] at a pressure.
func Coexistence(pressure float64, densities, energies [2]float64) []float64 {
	volume := 1/densities[1] - 1/densities[0]
	return []float64{densities[0], densities[1], energies[0], energies[1], energies[1] - energies[0] + pressure*volume, volume}
}
