package figure

import (
	"math/rand/v2"
	"testing"

	"github.com/binodal/binodal/internal/result"
)

func BenchmarkNoisySeries(b *testing.B) {
	random, series := rand.New(rand.NewPCG(1, 1)), result.Series{Label: "walker 0", Style: result.Line}
	for i := range 1000 {
		series.X, series.Y = append(series.X, float64(i)), append(series.Y, random.NormFloat64())
	}
	for b.Loop() {
		if _, err := PNG(result.Plot{Title: "Energy", XLabel: "trials", YLabel: "U/N", Series: []result.Series{series}}); err != nil {
			b.Fatal(err)
		}
	}
}
