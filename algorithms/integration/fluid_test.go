package integration

import (
	"math"
	"testing"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

func fluid(t *testing.T, m *domain.PairModel, temperature, edge float64, n int, precision float64) (*Run, result.Assessment) {
	t.Helper()
	setup := drive.Fluid(replica.NVT, replica.Fields{Beta: 1 / temperature}, edge, n)
	return drive.Run(t, m, result.Precision{{Name: "free_energy", Value: precision}}, 1e8,
		func(h *replica.Host) (*Run, error) { return NewFluid(h, m, setup, 0, 1) })
}

// Two particles have Z = V·(V − 2B₂)/2, and B₂ of a square well is a sum of volumes.
func TestTwoParticlesInAWell(t *testing.T) {
	t.Parallel()
	const temperature, edge, width = 0.8, 3.1, 1.5
	volume, b2 := edge*edge*edge, 2*math.Pi/3*(1-(width*width*width-1)*math.Expm1(1/temperature))
	r, a := fluid(t, drive.Pairs(domain.SquareWell(1, 1, width), 0), temperature, edge, 2, 0.015)
	if drive.Agree(t, "βF/N", a.Result("free_energy"), result.Estimate{Value: -math.Log(volume*(volume-2*b2)/2) / 2}); len(r.Phases) != 2 {
		t.Errorf("the route has %d legs, want a heating and an expansion", len(r.Phases))
	}
}

// Carnahan and Starling's equation is good to about 0.005 here, and 1/N as much.
func TestHardSpheresByPressureAndTestParticles(t *testing.T) {
	t.Parallel()
	const n, packing = 200, 0.39
	r, a := fluid(t, drive.Pairs(domain.HardSphere(1), 0), 1, math.Cbrt(n*math.Pi/6/packing), n, 0.01)
	want := result.Estimate{Value: packing * (4 - 3*packing) / ((1 - packing) * (1 - packing)), Error: 0.005}
	if drive.Agree(t, "the excess", a.Result("excess_free_energy"), want); len(r.Phases) != 2 {
		t.Errorf("the route has %d legs, want an expansion and an emptying", len(r.Phases))
	}
}
