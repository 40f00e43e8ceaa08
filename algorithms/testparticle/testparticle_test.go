package testparticle

import (
	"math"
	"testing"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

func settle(t *testing.T, temperature, pressure, cutoff float64, n int) (*Run, result.Assessment) {
	t.Helper()
	liquid := drive.Fluid(replica.NPT, domain.Fields{Beta: 1 / temperature, Pressure: pressure}, math.Cbrt(float64(n)/0.7), n)
	return drive.Run(t, drive.Pairs(pair.LennardJones(1, 1), cutoff), result.Precision{{Name: "pressure", Value: 1}}, 2e8,
		func(h *replica.Host) (*Run, error) { return New(h, liquid.Resized(7*liquid.Start.Volume), liquid, 1) })
}

// NIST's values are for a box of 512, and the errors given here allow for the sizes.
func TestFromAPressureAtWhichTheVaporCondenses(t *testing.T) {
	long.Test(t)
	t.Parallel()
	r, a := settle(t, 1, 0.12, 3, 190)
	if r.Condensed == 0 {
		t.Error("the vapor lasted at five times its pressure")
	}
	drive.Agree(t, "the pressure", a.Result("pressure"), result.Estimate{Value: 0.024958, Error: 0.0002})
	drive.Agree(t, "the liquid", a.Result("density_liquid"), result.Estimate{Value: 0.7010, Error: 0.002})
	drive.Agree(t, "the vapor", a.Result("density_vapor"), result.Estimate{Value: 0.02957, Error: 0.0003})
}

func TestAboveTheCriticalPoint(t *testing.T) {
	t.Parallel()
	_, a := settle(t, 2, 0.1, 1.5, 60)
	drive.Refuses(t, a, "above or close to the critical point")
}
