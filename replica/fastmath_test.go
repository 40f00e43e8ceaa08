package replica

import (
	"math"
	"testing"
)

func TestMetropolisIsTheExponential(t *testing.T) {
	for x := -750.0; x < 2; x += 0.0137 {
		if got, want := metropolis(x), min(1, math.Exp(x)); !(math.Abs(got-want) <= 1e-10*want+1e-304) {
			t.Fatalf("got %v at %v, want %v", got, x, want)
		}
	}
}

func TestLogarithmHasTenDigits(t *testing.T) {
	r := newRandom(1, 0, 0)
	for range 10_000 {
		if x := math.Exp(200 * (r.uniform() - 0.5)); math.Abs(logarithm(x)-math.Log(x)) > 1e-10 {
			t.Fatalf("logarithm(%v) is %v, want %v", x, logarithm(x), math.Log(x))
		}
	}
}
