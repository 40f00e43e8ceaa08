package integration

import (
	"math"
	"testing"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/algorithms/internal/solid"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

func integrate(t *testing.T, m domain.Model, beta, precision float64, points int, structures ...domain.Structure) result.Assessment {
	t.Helper()
	setup := drive.Crystal(replica.NVT, replica.Fields{Beta: beta}, &structures[0])
	goal := result.Precision{{Name: Names(structures)[0], Value: precision}}
	_, a := drive.Run(t, m, goal, 2e8, func(h *replica.Host) (*Run, error) { return New(h, setup, structures, points, 2) })
	return a
}

func TestColdCrystalIsHarmonic(t *testing.T) {
	const beta = 500
	s := drive.Cube(domain.FCC, 2, 1.07)
	a := integrate(t, drive.Cohesive(), beta, 3e-3, 0, s)
	drive.Agree(t, "free_energy", a.Result(solid.FreeEnergy), a.Result("harmonic_free_energy"))

	m, _ := drive.Cohesive().OnSites(domain.Crystal{Phases: []domain.Structure{s}})
	drive.Agree(t, "energy", a.Result("energy"), result.Estimate{Value: (m.Start(0).Energy + 1.5*31/beta) / 32})
}

// Near close packing the allowed displacements fill a polytope of 3(N − 1)
// dimensions, whose size is the gap between neighbors on their sites.
func TestHardSpheresNearClosePacking(t *testing.T) {
	long.Test(t)
	at := func(gap float64) domain.Structure { return drive.Cube(domain.FCC, 2, math.Sqrt2*math.Pow(1+gap, -3)) }
	a := integrate(t, drive.Pairs(domain.HardSphere(1), 0), 1, 1e-2, 0, at(0.001), at(0.003))
	drive.Agree(t, "the difference", a.Result(solid.Difference), result.Estimate{Value: -3 * 31.0 / 32 * math.Log(3)})
}

func TestMoltenCrystalGetsNoNumber(t *testing.T) {
	a := integrate(t, drive.Pairs(domain.HardSphere(1), 0), 1, 1e-2, 0, drive.Cube(domain.FCC, 3, 0.8))
	drive.Refuses(t, a, "the fcc crystal melted")
}

// The integrand has a pole just outside the range, as the long waves give a real one.
func TestQuadratureErrorCoversTheTrueOne(t *testing.T) {
	for _, pole := range []float64{0.1, 0.01, 0.001} {
		for _, points := range []int{6, 8, 12, 18, 27} {
			r, values := newRule(points, true), make([]float64, points)
			for i, t := range r.t {
				values[i] = 1 / (t + pole)
			}
			var spectrum []result.Estimate
			for _, c := range r.spectrum(values) {
				spectrum = append(spectrum, result.Estimate{Value: c})
			}
			off, estimate := math.Abs(spectrum[0].Value-math.Log1p(1/pole)), truncation(spectrum)
			if off > estimate+1e-13 || points == 27 && pole > 0.001 && estimate > 1e-3 {
				t.Errorf("%d points with a pole at %g are off by %.2g, and estimate %.2g", points, -pole, off, estimate)
			}
		}
	}
}
