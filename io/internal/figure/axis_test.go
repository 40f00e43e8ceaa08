package figure

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"pgregory.net/rapid"

	"github.com/binodal/binodal/internal/property"
)

func axisOver(log bool, from, to float64) axis {
	a := newAxis(log)
	a.include(from, 0)
	a.include(to, 0)
	a.pad()
	return a
}

func TestTickLabels(t *testing.T) {
	for want, a := range map[string]axis{
		"−70 −60 −50 −40 −30 −20 −10 0":   axisOver(false, -70, 0),
		"0 1×10⁸ 2×10⁸ 3×10⁸ 4×10⁸ 5×10⁸": axisOver(false, 0, 5e8),
		"−1.0 −0.5 0 0.5 1.0":             axisOver(false, -1, 1),
		"0.002 0.005 0.01 0.02 0.05 0.1":  axisOver(true, 0.0015, 0.1),
		"10⁻⁶ 10⁻⁵ 10⁻⁴ 10⁻³ 10⁻²":        axisOver(true, 1e-6, 1e-2),
		"10⁻⁴⁰ 10⁻³⁰ 10⁻²⁰ 10⁻¹⁰ 10⁰":     axisOver(true, 1e-45, 1),
		"1.0 1.5 2.0 2.5 3.0":             axisOver(true, 1, 3),
	} {
		var labels []string
		for _, tick := range a.ticks() {
			if tick.Label != "" {
				labels = append(labels, tick.Label)
			}
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// A reader takes numbers off the axis, so each label must stand where its value is drawn.
func TestLabelsStandAtTheirValues(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		log := rapid.Bool().Draw(t, "log")
		values := rapid.Float64Range(-1e90, 1e90)
		if log {
			values = rapid.Float64Range(1e-90, 1e90)
		}
		from := values.Draw(t, "from")
		near := rapid.Float64Range(min(from, 2*from), max(from, 2*from))
		a := axisOver(log, from, rapid.OneOf(values, near).Draw(t, "to"))
		labels := 0
		for _, tick := range a.ticks() {
			if tick.Label == "" {
				continue
			}
			labels++
			var scale plot.Normalizer = plot.LinearScale{}
			if log {
				scale = plot.LogScale{}
			}
			if math.Abs(scale.Normalize(a.low, a.high, read(t, tick.Label))-scale.Normalize(a.low, a.high, tick.Value)) > 1e-3 {
				t.Fatalf("%s stands at %g", tick.Label, tick.Value)
			}
		}
		if labels < 2 || labels > 10 {
			t.Fatalf("%d labels on %+v", labels, a)
		}
	})
}

func read(t *rapid.T, text string) float64 {
	var plain string
	for _, s := range spans(text) {
		if s.rise > 0 {
			plain += "^"
		}
		plain += s.text
	}
	value, err := strconv.ParseFloat(strings.NewReplacer("−", "-", "×10^", "e", "10^", "1e").Replace(plain), 64)
	if err != nil {
		t.Fatal(err)
	}
	return value
}
