package figure

import (
	"bytes"
	"encoding/xml"
	"html"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/binodal/binodal/internal/result"
)

func TestAwkwardDataAreDrawn(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for name, values := range map[string][]float64{
		"empty": nil, "one point": {3}, "zeros": {0, 0}, "missing": {nan, nan},
		"gaps": {1, nan, 2, 3, inf, -inf}, "not positive": {-1, 0, 1e-3},
		"extreme": {5e-324, 1e99, -1.7e308}, "tiny": {5e-324, 1e-323}, "narrow": {1, 1 + 3e-16},
	} {
		for _, log := range []bool{false, true} {
			p := result.Plot{LogX: log, LogY: log}
			for style := range result.Dashed + 1 {
				p.Series = append(p.Series,
					result.Series{Label: name, Style: style, Color: -3, X: values, Y: values, YError: values},
					result.Series{Style: style, X: values, Y: values[:len(values)/2], XError: []float64{inf}})
			}
			svg := SVG(p)
			if err := xml.Unmarshal(svg, new(struct{})); err != nil || bytes.Contains(svg, []byte("NaN")) || bytes.Contains(svg, []byte("Inf")) {
				t.Errorf("%s: error %v in\n%s", name, err, svg)
			}
			image, err := PNG(p)
			if err != nil {
				t.Fatal(err)
			}
			if !Made(image) || !Made(svg) {
				t.Errorf("%s: the files are not known as ours", name)
			}
		}
	}
}

func TestTextStaysText(t *testing.T) {
	const text = `</title><script>"go" & stop</script>`
	svg := SVG(result.Plot{Title: text, XLabel: text + "\x00\xff", YLabel: strings.Repeat(text, 20)})
	if err := xml.Unmarshal(svg, new(struct{})); err != nil {
		t.Fatal(err)
	}
	if !bytes.Contains(svg, []byte(html.EscapeString(text))) || bytes.Contains(svg, []byte("<script")) {
		t.Errorf("the text was changed or not escaped:\n%s", svg)
	}
}

func TestEveryGlyphIsInTheFont(t *testing.T) {
	for _, s := range spans("ρΠβμσεΔλχξφ±−–×·≈≤≥∞√→′…⟨N⟩" + raised + lowered) {
		for _, r := range s.text {
			if glyph, err := newTypesetter().face(s, sans(10)).Face.GlyphIndex(nil, r); glyph == 0 || err != nil {
				t.Errorf("no glyph for %c", r)
			}
		}
	}
}

func TestTraceIsShortAndKeepsASpike(t *testing.T) {
	data := make([]datum, 100_000)
	for i := range data {
		data[i] = datum{x: float64(i), y: math.Sin(float64(i))}
	}
	data[54_321].y = 5
	f := frame{axisOver(false, 0, 1e5), axisOver(false, -1, 5)}
	line := f.trace(data, 0)
	if kept := slices.Contains(line, f.place(54_321, 5)); !kept || len(line) > 1000 {
		t.Errorf("%d points, spike kept: %t", len(line), kept)
	}
}
