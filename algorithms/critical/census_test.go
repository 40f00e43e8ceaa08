package critical

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/internal/result"
)

// The samples have an order parameter of the Ising form, and a second variable that goes with its square. They are drawn
// under activities that are off by a known amount, and mixed into two numbers of unequal size.
func TestACensusFindsTheCriticalActivities(t *testing.T) {
	const blocks, rows = 32, 1500
	random, off := rand.New(rand.NewPCG(1, 2)), [2]float64{0.004, -0.002}
	samples := make([][][]float64, blocks)
	for b := range samples {
		for len(samples[b]) < rows {
			order := 5*random.Float64() - 2.5
			other := order*order - 1 + random.NormFloat64()
			first, second := 30*order+6*other, -70*order+14*other
			if random.Float64() < isingForm(order)*math.Exp(off[0]*first+off[1]*second)/1.2 {
				samples[b] = append(samples[b], []float64{200 + first, 700 + second})
			}
		}
	}
	c := newCensus(samples)
	spread, matched := c.jackknife(func(v tilt, mean []float64) []float64 {
		z := c.activities(off, v)
		return []float64{z[0], z[1], mean[0], mean[1]}
	})
	for k, want := range []float64{0, 0, 200, 700} {
		drive.Agree(t, "a result", spread.Estimates[k], result.Estimate{Value: want})
	}
	if !matched || spread.Estimates[0].Error > off[0]/4 {
		t.Errorf("the match is %v", spread.Estimates)
	}
}
