package figure

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/binodal/binodal/internal/result"
)

// palette returns one of Petroff's ten colors, which stay apart under the
// common color vision deficiencies. The strongest come first.
func palette(index int) color.NRGBA {
	colors := [...]uint32{0x3f90da, 0xbd1f01, 0xffa90e, 0x832db6, 0x717581, 0xe76300, 0xa96b59, 0xb9ac70, 0x94a4a2, 0x92dadd}
	hex := colors[uint(index)%uint(len(colors))]
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xff}
}

// A frame is a pair of axes that hold all the data of a plot.
type frame struct{ x, y axis }

func newFrame(p result.Plot) *frame {
	f := &frame{newAxis(p.LogX), newAxis(p.LogY)}
	for _, series := range p.Series {
		for _, d := range slices.Concat(f.stretches(series)...) {
			f.x.include(d.x, d.xError)
			f.y.include(d.y, d.yError)
		}
	}
	for _, r := range p.Regions {
		if f.x.shows(r.X) && f.y.shows(r.Y) {
			f.x.include(r.X, 0)
			f.y.include(r.Y, 0)
		}
	}
	f.x.pad()
	f.y.pad()
	return f
}

// place puts what lies beyond the frame on its edge.
func (f *frame) place(x, y float64) plotter.XY { return plotter.XY{X: f.x.clamp(x), Y: f.y.clamp(y)} }

// datum is a point that the axes can show. An unknown error is zero.
type datum struct {
	x, y, xError, yError float64
}

// stretches returns the unbroken runs of a series. A line is never drawn across a missing point.
func (f *frame) stretches(series result.Series) [][]datum {
	errorAt := func(errors []float64, i int) float64 {
		if i < len(errors) && math.Abs(errors[i]) < huge {
			return math.Abs(errors[i])
		}
		return 0
	}
	stretches := [][]datum{nil}
	for i := range min(len(series.X), len(series.Y)) {
		if x, y, last := series.X[i], series.Y[i], len(stretches)-1; f.x.shows(x) && f.y.shows(y) {
			stretches[last] = append(stretches[last], datum{x, y, errorAt(series.XError, i), errorAt(series.YError, i)})
		} else {
			stretches = append(stretches, nil)
		}
	}
	return slices.DeleteFunc(stretches, func(s []datum) bool { return s == nil })
}

// plotters returns bands, then lines, then points, so that none hides a finer one; and the entries of the legend.
func (f *frame) plotters(all []result.Series) (layers []plot.Plotter, entries []entry) {
	var lines, points []plot.Plotter
	for _, series := range all {
		stretches, pen := f.stretches(series), draw.LineStyle{Color: palette(series.Color), Width: 1.3}
		if series.Style == result.Dashed {
			pen.Width, pen.Dashes = 1, []vg.Length{5, 3}
		}
		var alone []datum
		for _, stretch := range stretches {
			if series.Style == result.Points || len(stretch) == 1 {
				alone = append(alone, stretch...)
				continue
			}
			if series.Style == result.Line && series.YError != nil {
				layers = append(layers, f.band(stretch, series.Color))
			}
			lines = append(lines, pieces(f.trace(stretch, 0), pen)...)
		}
		points = append(points, f.points(alone, series.Color)...)

		var swatch plot.Thumbnailer = &plotter.Line{LineStyle: pen}
		if series.Style == result.Points {
			swatch = &plotter.Scatter{GlyphStyle: marker(series.Color)}
		}
		if series.Label != "" && len(stretches) > 0 {
			entries = append(entries, entry{series.Label, []plot.Thumbnailer{swatch}})
		}
	}
	return slices.Concat(layers, lines, points), entries
}

// pieces cuts up a solid line, since the rasterizer's time grows as the square of the length of a
// jagged one. They overlap, to hide their ends.
func pieces(line plotter.XYs, pen draw.LineStyle) (list []plot.Plotter) {
	const length = 32
	for ; len(line) > length && pen.Dashes == nil; line = line[length-2:] {
		list = append(list, &plotter.Line{XYs: line[:length], LineStyle: pen})
	}
	return append(list, &plotter.Line{XYs: line, LineStyle: pen})
}

func (f *frame) band(data []datum, color int) *plotter.Polygon {
	lower, tint := f.trace(data, -1), palette(color)
	slices.Reverse(lower)
	tint.A = 0x40
	return &plotter.Polygon{XYs: []plotter.XYs{append(f.trace(data, +1), lower...)}, Color: tint}
}

// trace returns the line through the data, shifted by so many errors. Of a long series it keeps
// only the extremes of each short stretch, which makes a small file and loses no spike.
func (f *frame) trace(data []datum, errors float64) (line plotter.XYs) {
	const stretches = 400
	byHeight := func(a, b datum) int { return cmp.Compare(a.y+errors*a.yError, b.y+errors*b.yError) }
	for stretch := range slices.Chunk(data, 1+len(data)/stretches) {
		low, high := slices.MinFunc(stretch, byHeight), slices.MaxFunc(stretch, byHeight)
		for _, d := range stretch {
			if d == low || d == high || d == data[0] || d == data[len(data)-1] {
				line = append(line, f.place(d.x, d.y+errors*d.yError))
			}
		}
	}
	return line
}

// marker varies the shape with the color, for readers of a gray print.
func marker(color int) draw.GlyphStyle {
	shapes := []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}}
	return draw.GlyphStyle{Color: palette(color), Radius: 2.6, Shape: shapes[uint(color)%uint(len(shapes))]}
}

// points returns markers and their error bars. If they are many, the markers are small and the bars have no caps.
func (f *frame) points(data []datum, color int) []plot.Plotter {
	const many = 80
	if len(data) == 0 {
		return nil
	}
	markers, pen, caps := &plotter.Scatter{GlyphStyle: marker(color)}, draw.LineStyle{Color: palette(color), Width: 0.8}, vg.Length(4)
	if len(data) > many {
		markers.Radius, caps = 1.2, 0
	}
	across, up := &plotter.XErrorBars{LineStyle: pen, CapWidth: caps}, &plotter.YErrorBars{LineStyle: pen, CapWidth: caps}
	for _, d := range data {
		at := plotter.XY{X: d.x, Y: d.y}
		markers.XYs = append(markers.XYs, at)
		if d.xError > 0 {
			across.XYs, across.XErrors = append(across.XYs, at), append(across.XErrors, f.x.bar(d.x, d.xError))
		}
		if d.yError > 0 {
			up.XYs, up.YErrors = append(up.XYs, at), append(up.YErrors, f.y.bar(d.y, d.yError))
		}
	}
	return []plot.Plotter{across, up, markers}
}

// bar is an error, as far as the axis reaches.
func (a *axis) bar(value, err float64) struct{ Low, High float64 } {
	low := value - a.clamp(value-err)
	if a.log { // where the library's subtraction must not round to 0
		low = min(low, value*(1-1e-9))
	}
	return struct{ Low, High float64 }{low, err}
}
