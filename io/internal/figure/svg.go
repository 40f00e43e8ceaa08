package figure

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot/vg"

	"github.com/binodal/binodal/internal/result"
)

// SVG returns the plot as one svg element, which can be a file or part of a
// page: it has no ids or style sheet to clash with another. Text stays text,
// and the fonts named after Liberation Sans have the same metrics.
func SVG(p result.Plot) []byte {
	var s svg
	s.WriteString(svgStart())
	fmt.Fprintf(&s, ` font-family="'Liberation Sans',Arial,Helvetica,sans-serif" fill="%s" stroke-linejoin="round">`, hex(rgb(ink)))
	s.WriteString("\n<title>")
	s.escape(p.Title)
	fmt.Fprintf(&s, "</title>\n"+`<rect width="%g" height="%g" fill="#fff"/>`+"\n", width, height)
	draw(&s, p)
	s.WriteString("</svg>\n")
	return s.Bytes()
}

func svgStart() string {
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="%[1]gpt" height="%[2]gpt" viewBox="0 0 %[1]g %[2]g" role="img"`, width, height)
}

// svg is a surface that puts each call into one element.
type svg struct {
	bytes.Buffer
}

func (s *svg) stroke(p pen, lines ...[]vg.Point) {
	if len(lines) == 0 {
		return
	}
	fmt.Fprintf(s, `<path fill="none" stroke="%s" stroke-width="%s"`, hex(p.color), number(p.width))
	if p.dashed {
		fmt.Fprintf(s, ` stroke-dasharray="%d %d"`, dashLength, dashGap)
	}
	s.path(lines)
}

func (s *svg) fill(c color.NRGBA, polygons ...[]vg.Point) {
	if len(polygons) == 0 {
		return
	}
	fmt.Fprintf(s, `<path fill="%s"`, hex(c))
	if c.A < 0xff {
		fmt.Fprintf(s, ` fill-opacity="%.2f"`, float64(c.A)/0xff)
	}
	s.path(polygons)
}

// path ends a path element with its points, which it gives as steps because
// those are short. Points are rounded first, so that no error builds up.
func (s *svg) path(lines [][]vg.Point) {
	s.WriteString(` d="`)
	for _, line := range lines {
		var last vg.Point
		for i, p := range line {
			p = vg.Point{X: round(p.X), Y: round(height - p.Y)}
			s.WriteString([]string{"M", "l", " "}[min(i, 2)] + number(p.X-last.X) + " " + number(p.Y-last.Y))
			last = p
		}
	}
	s.WriteString("\"/>\n")
}

func (s *svg) dots(c color.NRGBA, radius vg.Length, centers ...vg.Point) {
	if len(centers) == 0 {
		return
	}
	fmt.Fprintf(s, `<g fill="%s">`, hex(c))
	for _, p := range centers {
		fmt.Fprintf(s, `<circle cx="%s" cy="%s" r="%s"/>`, number(p.X), number(height-p.Y), number(radius))
	}
	s.WriteString("</g>\n")
}

func (s *svg) write(l label, at vg.Point) {
	if l.text == "" {
		return
	}
	x, y := number(at.X), number(height-at.Y)
	fmt.Fprintf(s, `<text x="%s" y="%s" font-size="%s"`, x, y, number(l.size))
	if l.anchor > 0 {
		fmt.Fprintf(s, ` text-anchor="%s"`, []string{"start", "middle", "end"}[int(2*l.anchor)])
	}
	if l.bold {
		s.WriteString(` font-weight="bold"`)
	}
	if l.upright {
		fmt.Fprintf(s, ` transform="rotate(-90 %s %s)"`, x, y)
	}
	s.WriteString(">")
	var rise vg.Length
	for _, span := range l.spans() {
		var attributes string
		if span.italic {
			attributes += ` font-style="italic"`
		}
		if span.rise != 0 {
			attributes += fmt.Sprintf(` font-size="%s"`, number(scriptSize*l.size))
		}
		if span.rise != rise {
			attributes += fmt.Sprintf(` dy="%s"`, number((rise-span.rise)*l.size))
			rise = span.rise
		}
		if attributes == "" {
			s.escape(span.text)
			continue
		}
		s.WriteString("<tspan" + attributes + ">")
		s.escape(span.text)
		s.WriteString("</tspan>")
	}
	s.WriteString("</text>\n")
}

func (s *svg) escape(text string) {
	_ = xml.EscapeText(s, []byte(text)) // writing to a buffer cannot fail
}

func round(x vg.Length) vg.Length {
	return vg.Length(math.Round(float64(x)*100) / 100)
}

func number(x vg.Length) string {
	return strconv.FormatFloat(float64(round(x)), 'f', -1, 64)
}

func hex(c color.NRGBA) string {
	return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B)
}
