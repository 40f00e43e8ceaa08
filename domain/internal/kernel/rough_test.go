package kernel

import (
	"math"
	"testing"
)

func TestEveryPathGuessesAShiftedLennardJones(t *testing.T) {
	const reach = 1.4
	potential := func(r float64) float64 { return 4 * (math.Pow(r, -12) - math.Pow(r, -6)) }
	f, neighbors := Rough{Square: 1, Scale: 4, Floor: float32(math.Pow(reach, -6))}, [][3]float32{{0, 0, 0}, {2.5, 0.3, -0.2}}
	for path := Scalar; path <= Best(); path++ {
		var trials Trials
		for k := range trials.X {
			trials.X[k], trials.Y[k], trials.Z[k], trials.Energies[k] = 0.6+0.15*float32(k), 0.3, -0.2, 1
		}
		path.Guess(&f, neighbors, &trials)
		for k, got := range trials.Energies {
			x := float64(trials.X[k])
			if want := 1 + potential(min(math.Sqrt(x*x+0.13), reach)) + potential(min(2.5-x, reach)) - 2*potential(reach); math.Abs(float64(got)/want-1) > 1e-4 {
				t.Errorf("path %d gives %v for trial %d, want %v", path, got, k, want)
			}
		}
	}
}
