package gibbsduhem

import (
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/internal/isobar"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
)

// Phase is how the walkers of one phase start.
type Phase = isobar.Phase

// Origin is a point of coexistence.
type Origin struct {
	Temperature, Pressure result.Estimate `store:"temperature,pressure"`
	// Established means that an earlier run found it directly, for this model and a size that suits.
	Established bool `store:"established"`
}

// Course is what to integrate.
type Course struct {
	Phases [2]Phase `store:"phases"`
	Origin Origin   `store:"origin"`
	// Given means that the origin comes from outside the run. Unless it is established, it must pass a [Check].
	Given bool `store:"given"`
	// Parameter, if its name is not empty, varies in place of the temperature. The
	// host must then be able to vary it.
	Parameter Parameter `store:"parameter"`
	Values    []float64 `store:"values"` // of the temperature or the parameter, at which results are wanted
	// Improvable means that the error of the origin shrinks as the run goes on.
	Improvable bool `store:"improvable"`
	// Offset is added to the pressure wherever this package takes ln P. It lets a line
	// between dense phases reach P = 0, as a melting line does at the triple point.
	Offset float64 `store:"offset"`
	// Uneven gives every rank both phases, and fewer trials to the one that relaxes sooner.
	Uneven bool `store:"uneven"`
}

func (c *Course) thermal() bool { return c.Parameter.Name == "" }

// start is the value at the origin.
func (c *Course) start() float64 {
	if c.thermal() {
		return c.Origin.Temperature.Value
	}
	return c.Parameter.Start
}

// x turns a value into the variable of integration, or the reverse.
func (c *Course) x(value float64) float64 {
	if c.thermal() {
		return 1 / value
	}
	return value
}

func (c *Course) key() result.Variable {
	if c.thermal() {
		return result.Temperature()
	}
	return result.Variable{Name: c.Parameter.Name, Symbol: c.Parameter.Name, Dimension: c.Parameter.Dimension}
}

func (c *Course) label(x float64) string { return c.key().Is(c.x(x)) }

// ln turns a pressure into the variable that is integrated, and pressure turns it back.
func (c *Course) ln(pressure float64) float64 { return math.Log(pressure + c.Offset) }

func (c *Course) pressure(ln float64) float64 { return math.Exp(ln) - c.Offset }

// safe is the nearest ln P at which a fluid can be sampled: under tension it may tear.
func (c *Course) safe(lnPressure float64) float64 { return max(lnPressure, c.ln(c.Offset/1000)) }

func (c *Course) fields(x, lnPressure float64) domain.Fields {
	f := domain.Fields{Beta: x, Pressure: c.pressure(c.safe(lnPressure))}
	if !c.thermal() {
		f.Beta = 1 / c.Origin.Temperature.Value
	}
	return f
}

func (c *Course) node(x float64) *Node {
	return &Node{X: x, Wanted: slices.IndexFunc(c.Values, func(value float64) bool { return c.x(value) == x })}
}
