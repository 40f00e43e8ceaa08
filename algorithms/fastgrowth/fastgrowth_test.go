package fastgrowth

import (
	"testing"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

func grow(t *testing.T, m domain.Model, beta float64, structures ...crystal.Structure) result.Assessment {
	t.Helper()
	setup := drive.Crystal(replica.NVT, domain.Fields{Beta: beta}, &structures[0])
	goal := result.Precision{{Name: Name(len(structures)), Value: 5e-3}}
	_, a := drive.Run(t, m, goal, 2e8, func(h *replica.Host) (*Run, error) { return New(h, setup, structures, 2) })
	return a
}

// wantHarmonic checks every estimate, and that the bounds lie on either side.
func wantHarmonic(t *testing.T, a result.Assessment, name string) {
	t.Helper()
	want := a.Result("harmonic_" + name)
	for _, estimator := range []string{"", "_jarzynski_forward", "_jarzynski_backward"} {
		drive.Agree(t, name+estimator, a.Result(name+estimator), want)
	}
	if low, high := a.Result(name+"_lower_bound"), a.Result(name+"_upper_bound"); !(low.Value < want.Value && want.Value < high.Value) {
		t.Errorf("the bounds %v and %v do not hold %v", low, high, want.Value)
	}
}

func TestColdCrystalIsHarmonic(t *testing.T) {
	wantHarmonic(t, grow(t, drive.Cohesive(), 500, drive.Cube(crystal.FCC, 2, 1.07)), Name(1))
}

func TestRoundingDoesNotShiftAColdCrystalUnderPressure(t *testing.T) {
	wantHarmonic(t, grow(t, drive.Cohesive(), 1e4, drive.Cube(crystal.FCC, 2, 1.3)), Name(1))
}

func TestColdBainPathIsHarmonic(t *testing.T) {
	long.Test(t)
	bcc, fcc, _ := crystal.FCC.FromBCC([3]int{3, 3, 3}, 1)
	wantHarmonic(t, grow(t, drive.Smooth(), 2e3, fcc, bcc), Name(2))
}

func TestCollapsedCrystalGetsNoNumber(t *testing.T) {
	drive.Refuses(t, grow(t, drive.Pairs(pair.LennardJones(1, 1), 2), 2, drive.Cube(crystal.SimpleCubic, 4, 0.95)), "the sc crystal")
}
