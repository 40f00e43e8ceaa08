package gibbs

import (
	"math"
	"slices"
	"testing"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

func settle(t *testing.T, m domain.Model, s System) result.Assessment {
	t.Helper()
	_, a := drive.Run(t, m, result.Precision{{Name: "density_liquid", Value: 1}}, 2e8, func(h *replica.Host) (*Run, error) { return New(h, s, 1) })
	return a
}

func lennardJones(temperature, density, cutoff float64, n int) (domain.Model, System) {
	setup := drive.Fluid(replica.NVT, domain.Fields{Beta: 1 / temperature}, math.Cbrt(float64(n)/density), n)
	return drive.Pairs(pair.LennardJones(1, 1), cutoff), System{Setup: setup, Dense: 0.7}
}

// NIST's values are for a box of 512, and the errors given here allow for the sizes.
func TestLennardJonesAgainstNIST(t *testing.T) {
	t.Parallel()
	m, s := lennardJones(1, 0.25, 3, 250)
	a := settle(t, m, s)
	drive.Agree(t, "the liquid", a.Result("density_liquid"), result.Estimate{Value: 0.7010, Error: 0.001})
	drive.Agree(t, "the vapor", a.Result("density_vapor"), result.Estimate{Value: 0.02957, Error: 0.0003})
	drive.Agree(t, "ln z", a.Result("ln_activity_liquid"), result.Estimate{Value: -3.8343, Error: 0.005})
	for _, name := range []string{"pressure_gap", "ln_activity_gap"} {
		drive.Agree(t, name, a.Result(name), result.Estimate{})
	}
}

func TestOnePhaseIsRefused(t *testing.T) {
	t.Parallel()
	m, s := lennardJones(2, 0.3, 1.2, 80)
	if a := settle(t, m, s); a.Verdict != result.Hopeless || len(a.Results) > 0 {
		t.Errorf("above the critical point it gives %v, and the warnings %q", a.Results, a.Warnings)
	}
}

// The species of Widom and Rowlinson's mixture exclude each other and not themselves.
// It splits into two fluids of one density, which only their compositions tell apart.
func TestTwoFluidsOfOneDensity(t *testing.T) {
	t.Parallel()
	const n = 120
	ideal, hard := drive.Pairs(pair.IdealGas(), 0), drive.Pairs(pair.HardSphere(1), 0)
	setup := drive.Fluid(replica.NPT, domain.Fields{Beta: 1, Pressure: 1.15}, 5, n)
	setup.Labels = slices.Concat(make([]float32, n/2), slices.Repeat([]float32{1}, n/2))
	a := settle(t, pair.NewMixture([][]*pair.Model{{ideal, hard}, {hard, ideal}}), System{Setup: setup, Species: []string{"A", "B"}, Dense: 0.7})
	x, y := a.Result("mole_fraction_a_vapor"), a.Result("mole_fraction_b_liquid")
	drive.Agree(t, "the mirrored composition", x, y)
	if !(math.Abs(x.Value-0.5) > 0.4) {
		t.Errorf("the composition is %v, want nearly pure; the warnings are %q", x, a.Warnings)
	}
	drive.Agree(t, "the pressure", a.Result("pressure_liquid"), result.Estimate{Value: 1.15})
	drive.Agree(t, "the activities", a.Result("ln_activity_a_gap"), result.Estimate{Error: 0.5 / n})
}
