// Package figure draws plots, the same way into SVG and PNG.
//
// It lays a figure out itself, on gonum/plot's geometry, fonts and rasterizer,
// because that library's axes panic on data that a short run may well give,
// and its legend is drawn over the data.
package figure

import (
	"image/color"

	"gonum.org/v1/plot/vg"

	"github.com/binodal/binodal/internal/result"
)

// Lengths are in points, from the lower left corner. The text stays legible
// when the figure is scaled down to one column of a journal.
const (
	width, height vg.Length = 420, 300
	margin        vg.Length = 8
	titleSize     vg.Length = 12
	labelSize     vg.Length = 12
	tickSize      vg.Length = 10.5
	tickGap       vg.Length = 5 // between the frame and a tick's label
)

// surface is what SVG and PNG have in common.
type surface interface {
	stroke(p pen, lines ...[]vg.Point)
	fill(c color.NRGBA, polygons ...[]vg.Point)
	dots(c color.NRGBA, radius vg.Length, centers ...vg.Point)
	write(l label, at vg.Point)
}

type pen struct {
	color  color.NRGBA
	width  vg.Length
	dashed bool
}

const dashLength, dashGap = 5, 3

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xff}
}

const ink, gridGray = 0x1c2128, 0xe6e8eb

// frame is the rectangle that holds the data.
type frame struct {
	vg.Rectangle
	x, y axis
}

// draw lays the figure out from the top down. The legend has rows of its own
// above the frame, where it can cover nothing.
func draw(s surface, p result.Plot) {
	f := frame{x: newAxis(p.LogX), y: newAxis(p.LogY)}
	empty := true
	for _, series := range p.Series {
		for _, stretch := range f.stretches(series) {
			for _, d := range stretch {
				f.x.include(d.x, d.xError)
				f.y.include(d.y, d.yError)
				empty = false
			}
		}
	}
	for _, r := range p.Regions {
		if !empty && f.x.shows(r.X) && f.y.shows(r.Y) {
			f.x.include(r.X, 0)
			f.y.include(r.Y, 0)
		}
	}
	f.x.pad()
	f.y.pad()

	var xTicks, yTicks []tick
	if !empty {
		yTicks = f.y.ticks(9)
	}
	f.Min = vg.Point{X: margin + 1.6*labelSize + widest(yTicks) + tickGap, Y: margin + 1.5*labelSize + tickSize + tickGap}
	f.Max = vg.Point{X: width - 2*margin, Y: height - margin}
	if p.Title != "" {
		title := label{text: p.Title, size: titleSize, bold: true}
		s.write(title.fitted(f.Size().X/slack), vg.Point{X: f.Min.X, Y: f.Max.Y - titleSize})
		f.Max.Y -= 1.7 * titleSize
	}
	f.Max.Y -= f.drawLegend(s, p.Series)
	for most := 10; !empty && most >= 2; most-- {
		xTicks = f.x.ticks(most)
		if fit(xTicks, f.Size().X) {
			break
		}
	}

	f.drawGrid(s, xTicks, yTicks)
	f.drawSeries(s, p.Series)
	f.drawTicks(s, xTicks, yTicks)
	center := f.at(0.5, 0.5)
	xLabel := label{text: p.XLabel, size: labelSize, anchor: 0.5}
	yLabel := label{text: p.YLabel, size: labelSize, anchor: 0.5, upright: true}
	s.write(xLabel.fitted(f.Size().X), vg.Point{X: center.X, Y: margin + 0.25*labelSize})
	s.write(yLabel.fitted(f.Size().Y), vg.Point{X: margin + 0.8*labelSize, Y: center.Y})
	if empty {
		s.write(label{text: "No data", size: labelSize, anchor: 0.5}, center)
	} else {
		f.drawRegions(s, p.Regions)
	}
}

// drawRegions centers each name on its place, as far as the frame allows.
func (f *frame) drawRegions(s surface, regions []result.Region) {
	for _, r := range regions {
		if !f.x.shows(r.X) || !f.y.shows(r.Y) {
			continue
		}
		l, at := label{text: r.Name, size: tickSize, anchor: 0.5}, f.place(r.X, r.Y)
		half := slack*l.width()/2 + 2
		at.X, at.Y = min(max(at.X, f.Min.X+half), f.Max.X-half), at.Y-0.35*tickSize
		s.write(l, at)
	}
}

// at returns the point that lies at the given fractions of the frame.
func (f *frame) at(x, y float64) vg.Point {
	return vg.Point{X: f.Min.X + vg.Length(x)*f.Size().X, Y: f.Min.Y + vg.Length(y)*f.Size().Y}
}

// place returns where data are drawn.
func (f *frame) place(x, y float64) vg.Point {
	return f.at(f.x.fraction(x), f.y.fraction(y))
}

func (f *frame) drawGrid(s surface, xTicks, yTicks []tick) {
	var lines [][]vg.Point
	for _, t := range xTicks {
		if t.label != "" {
			lines = append(lines, []vg.Point{f.at(t.at, 0), f.at(t.at, 1)})
		}
	}
	for _, t := range yTicks {
		if t.label != "" {
			lines = append(lines, []vg.Point{f.at(0, t.at), f.at(1, t.at)})
		}
	}
	s.stroke(pen{color: rgb(gridGray), width: 0.5}, lines...)
}

// drawTicks draws the frame, with its ticks pointing inward, and their labels.
func (f *frame) drawTicks(s surface, xTicks, yTicks []tick) {
	lines := [][]vg.Point{{f.at(0, 0), f.at(1, 0), f.at(1, 1), f.at(0, 1), f.at(0, 0)}}
	for _, t := range xTicks {
		foot, l := f.at(t.at, 0), label{text: t.label, size: tickSize, anchor: 0.5}
		lines = append(lines, []vg.Point{foot, foot.Add(vg.Point{Y: t.length()})})
		if foot.X+l.width()/2 < width {
			s.write(l, foot.Sub(vg.Point{Y: tickGap + 0.8*tickSize}))
		}
	}
	for _, t := range yTicks {
		foot := f.at(0, t.at)
		lines = append(lines, []vg.Point{foot, foot.Add(vg.Point{X: t.length()})})
		s.write(label{text: t.label, size: tickSize, anchor: 1}, foot.Sub(vg.Point{X: tickGap, Y: 0.35 * tickSize}))
	}
	s.stroke(pen{color: rgb(ink), width: 0.67}, lines...)
}

func (t tick) length() vg.Length {
	if t.label == "" {
		return 2
	}
	return 4
}

func widest(ticks []tick) vg.Length {
	var width vg.Length
	for _, t := range ticks {
		width = max(width, label{text: t.label, size: tickSize}.width())
	}
	return width
}

// fit reports whether the labels stay clear of each other along an axis.
func fit(ticks []tick, length vg.Length) bool {
	end := -length
	for _, t := range ticks {
		if t.label == "" {
			continue
		}
		center, half := vg.Length(t.at)*length, label{text: t.label, size: tickSize}.width()/2
		if center-half < end+0.8*tickSize {
			return false
		}
		end = center + half
	}
	return true
}
