package block

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// Under noise of unit variance lies a mode of half that, which is drawn afresh every six blocks.
func TestWidenFindsASlowModeUnderNoise(t *testing.T) {
	const blocks, life, runs = 48, 6, 2000
	random := rand.New(rand.NewPCG(1, 2))
	for _, slow := range []float64{0, 0.5} {
		var plain, widened float64
		for range runs {
			x, mode := make([]float64, blocks), 0.0
			for i := range x {
				if i%life == 0 {
					mode = math.Sqrt(slow) * random.NormFloat64()
				}
				x[i] = mode + random.NormFloat64()
			}
			replicates := make([][]float64, blocks)
			for i := range x {
				replicates[i] = []float64{(floats.Sum(x) - x[i]) / (blocks - 1)}
			}
			variance := func() float64 { return math.Pow(FromReplicates([]float64{0}, replicates).Estimates[0].Error, 2) }
			plain += variance()
			Widen(replicates, blocks/life)
			widened += variance()
		}
		exact := (1 + slow*life) / blocks
		if ratio := math.Sqrt(widened / runs / exact); ratio < 1 || ratio > 1.2 {
			t.Errorf("with a mode of %g the error is %.2f times the true one", slow, ratio)
		}
		if ratio := math.Sqrt(plain / runs / exact); slow > 0 && ratio > 0.9 {
			t.Errorf("the plain error is %.2f times the true one, so nothing is tested", ratio)
		}
	}
}
