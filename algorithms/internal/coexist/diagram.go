package coexist

import (
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
)

// Diagram plots the boundary from tables keyed by temperature, with the columns
// of [LiquidVapor]. The curve, in order of temperature, may be empty.
func Diagram(points, curve result.Table) []result.Plot {
	densities := result.Plot{
		Name: "diagram", Title: "Phase diagram", XLabel: "density ρ", XDimension: units.Density, YLabel: "temperature T", YDimension: units.Temperature,
		Caption: "Coexisting densities, with one standard error. The bars are mostly smaller than the symbols.",
	}
	pressures := result.Plot{
		Name: "vapor_pressure", Title: "Vapor pressure", XLabel: "temperature T", XDimension: units.Temperature, YLabel: "pressure P", YDimension: units.Pressure, LogY: true,
		Caption: "The pressure at coexistence, with one standard error.",
	}
	if len(curve.Columns) > 0 {
		densities.Caption += " Lines are reweighted."
	}
	for _, from := range []struct {
		table result.Table
		style result.Style
	}{{curve, result.Line}, {points, result.Points}} {
		temperatures := from.table.Column("temperature").Values
		if len(temperatures) == 0 {
			continue
		}
		for color, phase := range []string{"vapor", "liquid"} {
			c := from.table.Column("density_" + phase)
			series := result.Series{Style: from.style, Color: color, X: c.Values, Y: temperatures}
			if from.style == result.Points {
				series.Label, series.XError = phase, c.Errors
			}
			densities.Series = append(densities.Series, series)
		}
		if c := from.table.Column("pressure"); c.Name != "" {
			pressures.Series = append(pressures.Series, result.Series{Style: from.style, X: temperatures, Y: c.Values, YError: c.Errors})
		}
	}
	if len(pressures.Series) == 0 {
		return []result.Plot{densities}
	}
	return []result.Plot{densities, pressures}
}
