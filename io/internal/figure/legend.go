package figure

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// An entry of a legend names a series.
type entry struct {
	label  string
	swatch []plot.Thumbnailer
}

// drawLegend puts the entries in columns at the top of a canvas, and returns the height that they take.
func drawLegend(c draw.Canvas, entries []entry) vg.Length {
	const mostRows, swatch, gap, rowHeight = 5, 13, 14, 13
	if len(entries) == 0 {
		return 0
	}
	style, column := textStyle(10), vg.Length(0)
	for _, e := range entries {
		column = max(column, min(style.Width(e.label)+swatch+gap, c.Size().X))
	}
	columns := int(c.Size().X / column)
	if room := mostRows * columns; len(entries) > room {
		entries = append(entries[:room-1], entry{label: fmt.Sprintf("and %d more", len(entries)-room+1)})
	}
	rows := (len(entries) + columns - 1) / columns
	c.Min.X += (c.Size().X - column*vg.Length((len(entries)+rows-1)/rows)) / 2
	for part := range slices.Chunk(entries, rows) {
		legend := plot.Legend{TextStyle: style, Top: true, Left: true, ThumbnailWidth: swatch, Padding: rowHeight - style.Height("x")}
		for _, e := range part {
			legend.Add(fit(e.label, &style, column-swatch), e.swatch...)
		}
		legend.Draw(c)
		c.Min.X += column
	}
	return vg.Length(rows)*rowHeight + 8
}
