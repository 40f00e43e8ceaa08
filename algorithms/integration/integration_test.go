package integration

import (
	"math"
	"testing"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/algorithms/internal/solid"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

func integrate(t *testing.T, m domain.Model, beta, precision float64, structures ...crystal.Structure) result.Assessment {
	t.Helper()
	setup := drive.Crystal(replica.NVT, domain.Fields{Beta: beta}, &structures[0])
	goal := result.Precision{{Name: Quantities(structures)[0].Name, Value: precision}}
	_, a := drive.Run(t, m, goal, 2e8, func(h *replica.Host) (*Run, error) { return New(h, setup, structures, 0, 2) })
	return a
}

// In the colder one, the rounding of the box alone is many errors.
func TestColdCrystalIsHarmonic(t *testing.T) {
	for beta, density := range map[float64]float64{500: 1.07, 1e4: 1.3} {
		s := drive.Cube(crystal.FCC, 2, density)
		a := integrate(t, drive.Cohesive(), beta, 3e-3, s)
		drive.Agree(t, "free_energy", a.Result(solid.FreeEnergy), a.Result("harmonic_free_energy"))

		m, _ := crystal.New(drive.Cohesive(), crystal.Spec{Phases: []crystal.Structure{s}})
		h, _ := m.Harmonic(0)
		static := (h.FreeEnergy(2*beta) - h.FreeEnergy(beta) - 1.5*31*math.Ln2) / beta
		drive.Agree(t, "energy", a.Result("energy"), result.Estimate{Value: (static + 1.5*31/beta) / 32})
	}
}

func TestCrystalColderThanRoundingGetsNoNumber(t *testing.T) {
	drive.Refuses(t, integrate(t, drive.Cohesive(), 1e6, 1e-2, drive.Cube(crystal.FCC, 2, 1.07)), "lost in rounding")
}

func TestCrystalThatCannotMoveGetsNoNumber(t *testing.T) {
	s := drive.Cube(crystal.FCC, 2, 1.07)
	setup := drive.Crystal(replica.NVT, domain.Fields{Beta: 500}, &s)
	setup.Moves.Translate.Step, setup.Moves.Translate.Fixed = 0.5, true
	_, a := drive.Run(t, drive.Cohesive(), nil, 2e8, func(h *replica.Host) (*Run, error) { return New(h, setup, []crystal.Structure{s}, 0, 2) })
	drive.Refuses(t, a, "hardly any translation")
}

// Near close packing the allowed displacements fill a polytope of 3(N − 1)
// dimensions, whose size is the gap between neighbors on their sites.
func TestHardSpheresNearClosePacking(t *testing.T) {
	long.Test(t)
	at := func(gap float64) crystal.Structure { return drive.Cube(crystal.FCC, 2, math.Sqrt2*math.Pow(1+gap, -3)) }
	a := integrate(t, drive.Pairs(pair.HardSphere(1), 0), 1, 1e-2, at(0.001), at(0.003))
	drive.Agree(t, "the difference", a.Result(solid.Difference), result.Estimate{Value: -3 * 31.0 / 32 * math.Log(3)})
}

func TestMoltenCrystalGetsNoNumber(t *testing.T) {
	a := integrate(t, drive.Pairs(pair.HardSphere(1), 0), 1, 1e-2, drive.Cube(crystal.FCC, 3, 0.8))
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
