package diagram

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
)

const markerColor = 4 // gray

// plots draws the stable part of each boundary, in T and ρ and in P and T.
func (c *chart) plots() (densities, pressures result.Plot) {
	const caption = "Symbols are the rows of the tables, with one standard error, which is mostly smaller than they are. Lines join the points that were sampled."
	densities = result.Plot{Name: "diagram", Title: "Phase diagram", XLabel: "density ρ", XDimension: units.Density, YLabel: "temperature T", YDimension: units.Temperature, Caption: caption}
	pressures = result.Plot{Name: "pressures", Title: "Phase diagram", XLabel: "temperature T", XDimension: units.Temperature, YLabel: "pressure P", YDimension: units.Pressure, LogY: true, Caption: caption}
	color := 0
	for _, b := range c.boundaries {
		rows := c.rows(b)
		if len(rows) == 0 {
			continue
		}
		for _, drawn := range []struct {
			points curve
			style  result.Style
			label  string
		}{{c.trace(b), result.Line, ""}, {rows, result.Points, b.phases.String()}} {
			t := b.phases.table(drawn.points).Columns
			own := []result.Series{
				{X: t[0].Values, Y: t[1].Values, YError: t[1].Errors, Label: drawn.label},
				{X: t[2].Values, XError: t[2].Errors, Y: t[0].Values, Label: drawn.label},
				{X: t[3].Values, XError: t[3].Errors, Y: t[0].Values},
			}
			for i := range own {
				own[i].Style, own[i].Color = drawn.style, color
			}
			if drawn.style == result.Line { // a band would reach below zero at a triple point
				own[0].YError, own[1].XError, own[2].XError = nil, nil, nil
			}
			pressures.Series, densities.Series = append(pressures.Series, own[0]), append(densities.Series, own[1:]...)
		}
		if b.phases == boiling() {
			c.drawCap(&densities, &pressures, b, color)
		}
		color++
		if color == markerColor {
			color++
		}
	}
	if len(densities.Series) > 0 {
		c.drawLandmarks(&densities, &pressures)
		c.nameRegions(&densities, &pressures)
	}
	return densities, pressures
}

// trace samples a boundary closely, up to its triple points, with a gap where it is not stable.
func (c *chart) trace(b *boundary) (points curve) {
	temperatures := floats.Span(make([]float64, 200), max(b.curve.coldest(), c.coldest()), min(b.curve.hottest(), c.hottest()))
	for _, t := range temperatures {
		p := b.curve.at(t)
		if !c.stable(b, t) || c.beyond(b, t) {
			p.Values[0], p.Values[1], p.Values[2] = result.Missing(), result.Missing(), result.Missing()
		}
		points = append(points, p)
	}
	for _, t := range c.shownTriples() {
		sublimes := b.phases == phasePair{vapor, t.lines[1].phases[1]} && t.lines[0].phases == boiling() && b.curve.reaches(t.temperature.Value)
		if b == t.lines[0] || b == t.lines[1] || sublimes {
			p := b.curve.at(t.temperature.Value)
			p.Values[0].Value = t.pressure.Value
			points = append(points, p)
		}
	}
	return points.sorted()
}

func (c *chart) shownTriples() []triple {
	return slices.DeleteFunc(c.settledTriples(), func(t triple) bool {
		return t.temperature.Value < c.coldest() || t.temperature.Value > c.hottest()
	})
}

// summit returns the critical point, if it lies in the range.
func (c *chart) summit() (t, density, pressure result.Estimate, shown bool) {
	t, density, pressure = c.critical("temperature"), c.critical("density"), c.critical("pressure")
	return t, density, pressure, t.Value >= c.coldest() && t.Value <= c.hottest()
}

// drawCap joins the hottest point to the critical one, by a straight diameter and a width
// that has the Ising exponent.
func (c *chart) drawCap(densities, pressures *result.Plot, b *boundary, color int) {
	const exponent, steps = 0.326, 20
	t, density, pressure, shown := c.summit()
	last := b.curve[len(b.curve)-1]
	if !shown || last.Temperature < coldestBoiling*t.Value {
		return
	}
	dome := result.Series{Style: result.Dashed, Color: color}
	for k := -steps; k <= steps; k++ {
		width := float64(k) / steps
		depth := math.Pow(math.Abs(width), 1/exponent)
		middle := density.Value + depth*((last.density(0)+last.density(1))/2-density.Value)
		dome.X = append(dome.X, middle+width*(last.density(1)-last.density(0))/2)
		dome.Y = append(dome.Y, t.Value+depth*(last.Temperature-t.Value))
	}
	densities.Series, densities.Caption = append(densities.Series, dome), densities.Caption+" The dashed cap is the Ising form between its ends."
	pressures.Series = append(pressures.Series, result.Series{
		Style: result.Dashed, Color: color, X: []float64{last.Temperature, t.Value}, Y: []float64{last.pressure().Value, pressure.Value},
	})
}

func mark(label string, color int, x, y result.Estimate) result.Series {
	return result.Series{Label: label, Color: color, X: []float64{x.Value}, XError: []float64{x.Error}, Y: []float64{y.Value}, YError: []float64{y.Error}}
}

func (c *chart) drawLandmarks(densities, pressures *result.Plot) {
	if t, density, pressure, shown := c.summit(); shown {
		label := "critical point"
		if c.hidden {
			label = "metastable " + label
		}
		densities.Series = append(densities.Series, mark(label, markerColor, density, t))
		pressures.Series = append(pressures.Series, mark(label, markerColor, t, pressure))
	}
	label := "triple point"
	for _, t := range c.shownTriples() {
		at := t.temperature.Value
		densities.Series = append(densities.Series, result.Series{
			Label: label, Style: result.Dashed, Color: markerColor,
			X: []float64{t.lines[0].curve.at(at).density(0), t.lines[1].curve.at(at).density(1)}, Y: []float64{at, at},
		})
		pressures.Series, label = append(pressures.Series, mark(label, markerColor+3, t.temperature, t.pressure)), ""
	}
}

// nameRegions puts each name beside a boundary of its phase.
func (c *chart) nameRegions(densities, pressures *result.Plot) {
	name := func(name string, t, density, pressure float64) {
		densities.Regions = append(densities.Regions, result.Region{Name: name, X: density, Y: t})
		pressures.Regions = append(pressures.Regions, result.Region{Name: name, X: t, Y: pressure})
	}
	for _, b := range c.boundaries {
		rows := c.rows(b)
		if len(rows) == 0 || b.phases[0] != vapor {
			continue
		}
		middle := b.curve.at((rows.coldest() + rows.hottest()) / 2)
		densities.Regions = append(densities.Regions, result.Region{
			Name: vapor + " + " + worded(b.phases[1]), X: (middle.density(0) + middle.density(1)) / 2, Y: middle.Temperature,
		})
		if b.phases != boiling() {
			continue
		}
		top := rows[len(rows)-1]
		if edge, at := c.edge(top.Temperature); edge != nil {
			name(liquid, top.Temperature, (top.density(1)+at.density(0))/2, math.Sqrt(top.pressure().Value*at.pressure().Value))
		}
		name(vapor, top.Temperature, -0.12*top.density(1), top.pressure().Value/12)
	}
	t := 0.85*c.hottest() + 0.15*c.coldest()
	if edge, at := c.edge(t); edge != nil && edge.phases[0] == fluid && (!c.liquid || t > c.Tc) {
		_, thinnest := c.edge(c.coldest())
		name(fluid, t, (at.density(0)+thinnest.density(0))/2, math.Sqrt(at.pressure().Value*max(thinnest.pressure().Value, at.pressure().Value/1e3)))
	}
	for _, candidate := range c.Crystals {
		if region, ok := c.crystalRegion(candidate.name()); ok {
			name(region.name, region.Temperature, region.Density, region.Pressure)
		}
	}
}

type region struct {
	name string
	probe
}

// crystalRegion finds the widest stretch of an isotherm, away from the ends of the range, on
// which a crystal is stable. Its name includes the crystals that mostly tie with it.
func (c *chart) crystalRegion(phase string) (r region, found bool) {
	names := []string{phase}
	for _, other := range c.Crystals {
		balance := 0
		for _, p := range c.Probes {
			if j := c.judgeAt(p); j.best == phase && slices.Contains(j.ties, string(other.Lattice)) {
				balance++
			} else if j.best == phase {
				balance--
			}
		}
		hasRegion := func(b *boundary) bool { return b.phases[1] == other.name() && len(c.rows(b)) > 0 }
		if balance > 0 && phase == lattice(phase) && !slices.ContainsFunc(c.boundaries, hasRegion) {
			names = append(names, string(other.Lattice))
		}
	}
	widest := 0.0
	for _, share := range floats.Span(make([]float64, 16), 0.15, 0.9) {
		t := c.coldest() + share*(c.hottest()-c.coldest())
		edge, at := c.edge(t)
		unknown := func(b *boundary) bool {
			return c.solid(b.phases) && (!b.curve.covers(t) || c.beyond(b, t)) && !c.melted(b, t)
		}
		if edge == nil || edge.refuted || !c.stable(edge, t) || slices.ContainsFunc(c.boundaries, unknown) {
			continue
		}
		current, low := edge.phases[1], probe{Temperature: t, Density: at.density(1), Pressure: at.pressure().Value}
		high := probe{Density: max(c.Ceiling, 1.2*low.Density), Pressure: math.Pow(3*max(low.Pressure, 1.3*low.Density*t), 2) / low.Pressure}
		for _, b := range c.boundaries {
			if side := slices.Index(b.phases[:], current); side >= 0 && c.solid(b.phases) && c.stable(b, t) {
				beyond := b.curve.at(t)
				if wall := (probe{Temperature: t, Density: beyond.density(0), Pressure: beyond.pressure().Value}); current == phase {
					high = wall
				} else {
					current, low, high.Pressure = b.phases[1-side], wall, 2*wall.Pressure
				}
				break
			}
		}
		if width := high.Density - low.Density; current == phase && width > widest {
			widest, r.probe = width, probe{Temperature: t, Density: (low.Density + high.Density) / 2, Pressure: math.Sqrt(low.Pressure * high.Pressure)}
		}
	}
	r.name = worded(strings.Join(names, " or "))
	return r, widest > 0
}
