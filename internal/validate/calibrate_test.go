package main

import (
	"testing"

	"github.com/binodal/binodal/internal/result"
)

func TestAnErrorBarMustMatchTheScatterAndHideNoBias(t *testing.T) {
	for _, c := range []struct {
		bar, bias float64
		holds     bool
	}{{1, 0, true}, {0.7, 0, false}, {1.5, 0, false}, {1, 0.5, true}, {1, 0.6, false}} {
		var seeds tally
		for i := range 40 {
			seeds = append(seeds, check{got: result.Estimate{Value: c.bias + float64(1-i%2*2), Error: c.bar}, limit: 2, converged: true})
		}
		if seeds.holds() != c.holds {
			t.Errorf("for %+v the row is %s", c, seeds.row("job"))
		}
	}
}
