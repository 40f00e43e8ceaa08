package figure

import (
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"github.com/binodal/binodal/internal/human"
)

// Liberation Sans lacks many raised and lowered characters, so all of them are set as small ordinary ones.
const (
	raised, raisedAs   = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁱⁿ", "0123456789+−=()in"
	lowered, loweredAs = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", "0123456789+−=()aehijklmnoprstuvx"
	scriptSize         = 0.72
)

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func textStyle(size vg.Length) text.Style {
	return text.Style{Color: color.Black, Font: sans(size), Handler: newTypesetter()}
}

// fit shrinks a style, and if need be cuts a label short, to fit in a length.
func fit(label string, style *text.Style, length vg.Length) string {
	label = strings.ToValidUTF8(human.Line(label), "?")
	if full := style.Width(label); full > length {
		style.Font.Size *= max(0.75, 0.99*length/full)
	}
	for runes := []rune(label); style.Width(label) > length && len(runes) > 0; {
		runes = runes[:len(runes)*19/20]
		label = string(runes) + "…"
	}
	return label
}

// A typesetter is the library's plain handler of text, with raised and lowered characters.
type typesetter struct{ text.Plain }

func newTypesetter() typesetter { return typesetter{text.Plain{Fonts: font.DefaultCache}} }

// A span is a stretch of a line at one height, which is in em. Text off the baseline is small.
type span struct {
	text string
	rise vg.Length
}

func spans(line string) (list []span) {
	for _, r := range strings.NewReplacer("⟨", "‹", "⟩", "›", " -", " −").Replace(line) {
		var rise vg.Length
		switch {
		case strings.ContainsRune(raised, r):
			r, rise = translate(r, raised, raisedAs), 0.38
		case strings.ContainsRune(lowered, r):
			r, rise = translate(r, lowered, loweredAs), -0.18
		}
		if len(list) == 0 || list[len(list)-1].rise != rise {
			list = append(list, span{rise: rise})
			if r == ' ' { // which SVG would drop
				r = '\u00a0'
			}
		}
		list[len(list)-1].text += string(r)
	}
	return list
}

// translate returns the character of to that stands where r does in from.
func translate(r rune, from, to string) rune {
	return []rune(to)[slices.Index([]rune(from), r)]
}

func (t typesetter) face(s span, f font.Font) *font.Face {
	if s.rise != 0 {
		f.Size *= scriptSize
	}
	return new(t.Fonts.Lookup(f, f.Size))
}

func (t typesetter) Box(line string, f font.Font) (width, height, depth vg.Length) {
	for _, s := range spans(line) {
		width += t.face(s, f).Width(s.text)
	}
	extents := t.Extents(f)
	return width, extents.Ascent, extents.Descent
}

func (t typesetter) Draw(c vg.Canvas, line string, style text.Style, at vg.Point) {
	c.Push()
	defer c.Pop()
	c.Translate(at)
	c.Rotate(style.Rotation)
	c.SetColor(style.Color)
	width, ascent, descent := t.Box(line, style.Font)
	x, baseline := width*vg.Length(style.XAlign), (ascent+descent)*vg.Length(style.YAlign)+descent/2
	for _, s := range spans(line) {
		face := t.face(s, style.Font)
		c.FillString(*face, vg.Point{X: x, Y: baseline + s.rise*style.Font.Size}, s.text)
		x += face.Width(s.text)
	}
}
