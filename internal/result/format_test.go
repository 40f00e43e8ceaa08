package result

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/binodal/binodal/internal/human"
	"github.com/binodal/binodal/internal/property"
)

func TestEstimateString(t *testing.T) {
	for _, test := range []struct {
		value, err float64
		want       string
	}{
		{-3.030718, 0.000312, "-3.03072 ± 0.00031"},
		{1.23456, 0.0996, "1.23 ± 0.10"},
		{412.6, 12.3, "413 ± 12"},
		{12345, 234, "12350 ± 230"},
		{-0.00004, 0.012, "0.000 ± 0.012"},
		{-3, 450, "0 ± 450"},
		{0.000123456, 0.0000021, "0.0001235 ± 0.0000021"},
		{1.2341e-7, 5.6e-9, "(1.234 ± 0.056)e-07"},
		{-4.1234e9, 2.5e6, "(-4.1234 ± 0.0025)e+09"},
		{0, 3.1e-9, "(0.0 ± 3.1)e-09"},
		{1.2, 2e-17, "1.2 ± 2.0e-17"},
		{1.2, 0, "1.2"},
		{412e6, 0, "412000000"},
		{math.Copysign(0, -1), 0, "0"},
		{math.NaN(), 1, "not estimated"},
		{1, math.Inf(1), "not estimated"},
	} {
		if got := (Estimate{test.value, test.err}).String(); got != test.want {
			t.Errorf("%g ± %g is written %q, want %q", test.value, test.err, got, test.want)
		}
	}
}

func TestRoundingLosesLittleOfAnError(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		e := Estimate{
			Value: rapid.Float64Range(-1e300, 1e300).Draw(t, "value"),
			Error: rapid.Float64Range(1e-300, 1e300).Draw(t, "error"),
		}
		text, power, _ := strings.Cut(strings.TrimPrefix(e.String(), "("), ")")
		valueText, errorText, _ := strings.Cut(text, " ± ")
		for text, want := range map[string]float64{valueText: e.Value, errorText: e.Error} {
			got, err := strconv.ParseFloat(text+power, 64)
			if err != nil || math.Abs(got-want) > 0.06*e.Error+1e-15*math.Abs(want) {
				t.Fatalf("%g ± %g is written %q", e.Value, e.Error, e)
			}
		}
	})
}

func TestExactReadsBack(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		x := rapid.Float64().Draw(t, "x")
		if got, err := strconv.ParseFloat(human.Exact(x), 64); err != nil || got != x {
			t.Fatalf("%g is written %q", x, human.Exact(x))
		}
	})
}
