package domain

import (
	"math"

	"gonum.org/v1/gonum/interp"
)

// Internal is βF of the conformations of a lone molecule, up to a constant, as plain data. It is a cubic in ln T between some
// knots, and 0 if there are none. Activities and absolute free energies leave it out, so that a thin gas is ideal as one of spheres is.
// It matters to whatever passes from one temperature to another, since the energy that is sampled includes the internal one.
type Internal struct {
	LnTemperatures, Values, Slopes []float64 `store:"ln_temperatures,values,slopes"`
	Error                          float64   `store:"error"` // of a value, at most
}

func (f Internal) cubic() (c interp.PiecewiseCubic) {
	c.FitWithDerivatives(f.LnTemperatures, f.Values, f.Slopes)
	return c
}

// At is its value.
func (f Internal) At(beta float64) float64 {
	if len(f.Values) == 0 {
		return 0
	}
	return new(f.cubic()).Predict(-math.Log(beta))
}

// Slope is its derivative in ln T, which is −βU.
func (f Internal) Slope(beta float64) float64 {
	if len(f.Values) == 0 {
		return 0
	}
	return new(f.cubic()).PredictDerivative(-math.Log(beta))
}
