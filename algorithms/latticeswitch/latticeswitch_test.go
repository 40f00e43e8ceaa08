package latticeswitch

import (
	"math"
	"testing"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/algorithms/internal/flat"
	"github.com/binodal/binodal/algorithms/internal/solid"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

func compare(t *testing.T, m domain.Model, setup replica.Setup, c crystal.Spec, builder flat.Builder, precision float64) result.Assessment {
	t.Helper()
	goal := result.Precision{{Name: solid.Difference, Value: precision}}
	_, a := drive.Run(t, m, goal, 3e8, func(h *replica.Host) (*Run, error) { return New(h, setup, c, builder, 2) })
	return a
}

func TestColdSwitchesAreHarmonic(t *testing.T) {
	phases := drive.Stacks(1.07)
	setup := drive.Crystal(replica.NVT, domain.Fields{Beta: 500}, &phases[0])

	plain := compare(t, drive.Cohesive(), setup, crystal.Spec{Phases: phases}, flat.TransitionMatrix, 2e-3)
	want := plain.Result("harmonic_" + solid.Difference)
	drive.Agree(t, "the plain switch", plain.Result(solid.Difference), want)
	drive.Agree(t, "its acceptance ratio", plain.Result(byBennett), want)
	drive.Warns(t, plain, "Zwanzig's estimates are left out")
	if plain.Result(zwanzig + "forward").Valid() {
		t.Error("there is an estimate by Zwanzig, with no overlap to support it")
	}

	modes := compare(t, drive.Cohesive(), setup, crystal.Spec{Phases: phases, NormalModes: true}, flat.TransitionMatrix, 1e-4)
	for _, name := range []string{solid.Difference, zwanzig + "forward", zwanzig + "backward"} {
		drive.Agree(t, name, modes.Result(name), want)
	}
}

func TestAPrecisionFinerThanRoundingEndsTheRun(t *testing.T) {
	phases := drive.Stacks(1.3)
	setup := drive.Crystal(replica.NVT, domain.Fields{Beta: 1e4}, &phases[0])
	a := compare(t, drive.Cohesive(), setup, crystal.Spec{Phases: phases, NormalModes: true}, flat.TransitionMatrix, 1e-7)
	drive.Warns(t, a, "comes from rounding")
	drive.Agree(t, "the difference", a.Result(solid.Difference), a.Result("harmonic_"+solid.Difference))
}

// Near close packing the allowed displacements fill a polytope of 3(N − 1)
// dimensions, whose size is the gap between neighbors on their sites. These two
// are alike, but for a quarter turn and a factor of 1.2.
func TestHardSpheresOfTwoDensitiesWithEachBuilder(t *testing.T) {
	at := func(x, y, z float64) crystal.Structure {
		s := drive.Cube(crystal.FCC, 2, math.Sqrt2)
		s.Box = s.Box.Stretched([3]float64{1 + x/1000, 1 + y/1000, 1 + z/1000})
		return s
	}
	c := crystal.Spec{Phases: []crystal.Structure{at(2, 1, 1), at(1.2, 2.4, 1.2)}}
	for _, builder := range []flat.Builder{flat.TransitionMatrix, flat.VisitedStates, flat.WangLandau} {
		a := compare(t, drive.Pairs(pair.HardSphere(1), 0), drive.Crystal(replica.NVT, domain.Fields{Beta: 1}, &c.Phases[0]), c, builder, 2e-3)
		drive.Agree(t, "the difference", a.Result(solid.Difference), result.Estimate{Value: -3 * 31.0 / 32 * math.Log(1.2)})
	}
}

// With the free edges of the box that polytope is a cone, in which the volume
// beyond close packing has a mean of T/P for each dimension.
func TestHardSpheresAtHighPressure(t *testing.T) {
	const pressure, n = 3000, 72
	c := crystal.Spec{Phases: drive.Stacks(1.412)}
	for edges, anisotropic := range map[float64]bool{1: false, 3: true} {
		setup := drive.Crystal(replica.NPT, domain.Fields{Beta: 1, Pressure: pressure}, &c.Phases[0])
		setup.Moves.Rescale.Anisotropic = anisotropic
		a := compare(t, drive.Pairs(pair.HardSphere(1), 0), setup, c, flat.TransitionMatrix, 3e-3)
		for _, name := range []string{"density_fcc", "density_hcp"} {
			drive.Agree(t, name, a.Result(name), result.Estimate{Value: 1 / (1/math.Sqrt2 + (3*(n-1)+edges)/n/pressure)})
		}
	}
}

// At fixed pressure the box of the sites is only a start, so these are one phase.
func TestOneCrystalInTwoBoxesHasNoDifference(t *testing.T) {
	long.Test(t)
	phases := []crystal.Structure{drive.Cube(crystal.FCC, 2, 1.07), drive.Cube(crystal.FCC, 2, 1.05)}
	setup := drive.Crystal(replica.NPT, domain.Fields{Beta: 5, Pressure: 1}, &phases[0])
	for _, modes := range []bool{false, true} {
		a := compare(t, drive.Cohesive(), setup, crystal.Spec{Phases: phases, NormalModes: modes}, flat.TransitionMatrix, 1e-3)
		drive.Agree(t, "the difference", a.Result(solid.Difference), result.Estimate{})
		drive.Agree(t, "that in enthalpy", a.Result(enthalpy), result.Estimate{})
	}
}

func TestMoltenCrystalGetsNoNumber(t *testing.T) {
	phases := drive.Stacks(0.8)
	setup := drive.Crystal(replica.NVT, domain.Fields{Beta: 1}, &phases[0])
	drive.Refuses(t, compare(t, drive.Pairs(pair.HardSphere(1), 0), setup, crystal.Spec{Phases: phases}, flat.TransitionMatrix, 1e-2), "crystal melted")
}
