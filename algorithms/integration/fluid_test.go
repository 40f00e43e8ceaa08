package integration

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

func fluid(t *testing.T, m *pair.Model, temperature, edge float64, n int, precision float64) (*Run, result.Assessment) {
	t.Helper()
	setup := drive.Fluid(replica.NVT, domain.Fields{Beta: 1 / temperature}, edge, n)
	return drive.Run(t, m, result.Precision{{Name: "free_energy", Value: precision}}, 1e8,
		func(h *replica.Host) (*Run, error) { return NewFluid(h, setup, 0, 1) })
}

// Two particles have Z = V·(V − 2B₂)/2, and B₂ of a square well is a sum of volumes.
func TestTwoParticlesInAWell(t *testing.T) {
	t.Parallel()
	const temperature, edge, width = 0.8, 3.1, 1.5
	volume, b2 := edge*edge*edge, 2*math.Pi/3*(1-(width*width*width-1)*math.Expm1(1/temperature))
	r, a := fluid(t, drive.Pairs(pair.SquareWell(1, 1, width), 0), temperature, edge, 2, 0.015)
	drive.Agree(t, "βF/N", a.Result("free_energy"), result.Estimate{Value: -math.Log(volume*(volume-2*b2)/2) / 2})
	if len(r.Phases) != 2 {
		t.Errorf("the route has %d legs, want a heating and an expansion", len(r.Phases))
	}
}

// Carnahan and Starling's equation is good to about 0.005 here, and 1/N as much.
func TestHardSpheresByPressureAndTestParticles(t *testing.T) {
	t.Parallel()
	const n, packing = 200, 0.39
	r, a := fluid(t, drive.Pairs(pair.HardSphere(1), 0), 1, math.Cbrt(n*math.Pi/6/packing), n, 0.01)
	want := result.Estimate{Value: packing * (4 - 3*packing) / ((1 - packing) * (1 - packing)), Error: 0.005}
	drive.Agree(t, "the excess", a.Result("excess_free_energy"), want)
	if len(r.Phases) != 2 {
		t.Errorf("the route has %d legs, want an expansion and an emptying", len(r.Phases))
	}
}

// Each walker keeps one energy throughout, as under a mode that outlasts the run. Blocks of
// time are then all alike, and only the scatter of the walkers at a point shows an error.
func TestErrorsOfAFluidSeeWhatOutlastsTheRun(t *testing.T) {
	const points, each, blocks = 6, 16, 32
	leg := &Leg{Kind: heating, Drop: 1, Setup: replica.Setup{Scatter: 1, Fields: domain.Fields{Beta: 1}}}
	p, records := &Phase{Leg: leg, Points: points, Sampler: new(sampler.Sampler)}, make([]sampler.Record, (points+1)*each)
	random := rand.New(rand.NewPCG(1, 2))
	for i := range records {
		p.Posts, records[i].Sums = append(p.Posts, i/each), replica.NewSums()
		records[i].Sums.Observe(&domain.Macrostate{Particles: 1, Volume: 1, Energy: random.NormFloat64()}, &leg.Setup.Fields, 1)
	}
	p.Sampler.Series.Blocks = slices.Repeat([][]sampler.Record{records}, blocks)
	want := floats.Norm(p.rule().weights, 2) / math.Sqrt(each)
	if got := p.estimate().spectrum[0].Error; got < want/2 || got > 2*want {
		t.Errorf("the error is %.3g, want about %.3g", got, want)
	}
}
