package result

import (
	"math"

	"github.com/binodal/binodal/internal/human"
	"github.com/binodal/binodal/internal/units"
)

// Valid reports whether the value and the error are both finite.
func (e Estimate) Valid() bool {
	return finite(e.Value) && finite(e.Error)
}

// String rounds the estimate to two digits of its error.
func (e Estimate) String() string {
	if !e.Valid() {
		return "not estimated"
	}
	return human.Estimate(e.Value, e.Error)
}

// Of returns a valid estimate for a message, as [units.Dimension.Of] does a number.
func (e Estimate) Of(d units.Dimension) units.Value { return d.Of(e.Value).Within(e.Error) }

func finite(x float64) bool {
	return !math.IsNaN(x) && !math.IsInf(x, 0)
}
