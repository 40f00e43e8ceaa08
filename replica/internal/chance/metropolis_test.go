package chance

import (
	"math"
	"testing"
)

func TestMetropolisIsTheExponential(t *testing.T) {
	for x := -750.0; x < 2; x += 0.0137 {
		if got, want := Metropolis(x), min(1, math.Exp(x)); !(math.Abs(got-want) <= 1e-10*want+1e-304) {
			t.Fatalf("got %v at %v, want %v", got, x, want)
		}
	}
}

func TestLogarithmHasTenDigits(t *testing.T) {
	r := New(1, 0, 0)
	for range 10_000 {
		if x := math.Exp(200 * (r.Uniform() - 0.5)); math.Abs(Log(x)-math.Log(x)) > 1e-10 {
			t.Fatalf("Log(%v) is %v, want %v", x, Log(x), math.Log(x))
		}
	}
}
