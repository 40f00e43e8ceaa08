// Package figure draws plots with gonum/plot, as SVG and as PNG.
package figure

import (
	"bytes"
	"image/color"
	"image/png"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/binodal/binodal/internal/result"
)

// At these sizes, in points, the text stays legible in one column of a journal.
const (
	width, height  vg.Length = 420, 300
	margin         vg.Length = 8
	labelSize      vg.Length = 12
	tickSize       vg.Length = 10.5
	pixelsPerPoint           = 3
)

// SVG returns the plot as one svg element, which can be a file or part of a page.
func SVG(p result.Plot) []byte {
	canvas := vgsvg.New(width, height)
	c := draw.New(canvas)
	c.SetColor(color.White)
	c.Fill(c.Path())
	render(c, p)
	var out bytes.Buffer
	_, _ = canvas.WriteTo(&out)                              // writing to a buffer cannot fail
	_, element, _ := bytes.Cut(out.Bytes(), []byte("-->\n")) // after the declaration and a comment
	// These have the same metrics, for a reader who lacks the font.
	return bytes.ReplaceAll(element, []byte("font-family:Liberation Sans"), []byte("font-family:Liberation Sans,Arial,Helvetica,sans-serif"))
}

// PNG returns the plot as an image.
func PNG(p result.Plot) ([]byte, error) {
	canvas := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(int(pixelsPerPoint*vg.Inch)))
	render(draw.New(canvas), p)
	var out bytes.Buffer
	err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&out, canvas.Image())
	return out.Bytes(), err
}

// Made reports whether data has the format and the size of our plots.
func Made(data []byte) bool {
	image, err := png.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		tag, _, _ := bytes.Cut(data, []byte(">"))
		return bytes.HasPrefix(tag, []byte("<svg ")) && bytes.Contains(tag, []byte(`width="420pt" height="300pt" viewBox="0 0 420 300"`))
	}
	return image.Width == int(pixelsPerPoint*width) && image.Height == int(pixelsPerPoint*height)
}

// render puts the title and the legend above the axes, where they can cover nothing.
func render(c draw.Canvas, p result.Plot) {
	c = draw.Crop(c, margin, -2*margin, margin, -margin)
	if p.Title != "" {
		style := textStyle(labelSize)
		style.XAlign, style.YAlign = draw.XCenter, draw.YTop
		c.FillText(style, vg.Point{X: c.Center().X, Y: c.Max.Y}, fit(p.Title, &style, c.Size().X))
		c.Max.Y -= 1.6 * labelSize
	}

	f, g := newFrame(p), plot.New()
	g.BackgroundColor = nil
	f.x.configure(&g.X, p.XLabel, 0.85*width)
	f.y.configure(&g.Y, p.YLabel, 0.7*height)
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 0xe6}, color.Gray{Y: 0xe6}
	g.Add(grid)
	layers, entries := f.plotters(p.Series)
	g.Add(layers...)
	if len(layers) == 0 {
		g.HideAxes()
		p.Regions = []result.Region{{Name: "No data", X: (g.X.Min + g.X.Max) / 2, Y: (g.Y.Min + g.Y.Max) / 2}}
	}
	g.Add(f.names(p.Regions))
	c.Max.Y -= drawLegend(c, entries)
	g.Draw(c)
}

// names writes each region's at its place.
func (f *frame) names(regions []result.Region) *plotter.Labels {
	style, labels := textStyle(tickSize), new(plotter.Labels)
	style.XAlign, style.YAlign = draw.XCenter, draw.YCenter
	for _, r := range regions {
		if f.x.shows(r.X) && f.y.shows(r.Y) {
			labels.XYs = append(labels.XYs, f.place(r.X, r.Y))
			labels.Labels, labels.TextStyle = append(labels.Labels, r.Name), append(labels.TextStyle, style)
		}
	}
	return labels
}
