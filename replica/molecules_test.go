package replica

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/fixture/water"
	"github.com/binodal/binodal/replica/internal/chance"
	"github.com/binodal/binodal/replica/move"
	"gonum.org/v1/gonum/stat"
)

// liquidWater returns a walker that has made some sweeps of SPC/E, at a temperature in K and a density in Å⁻³.
func liquidWater(n, sweeps int, temperature, density float64) *Walker {
	m, edge := water.Model(fastestKernel(), 10, water.SPCE()), math.Cbrt(float64(n)/density)
	setup := Setup{Fields: domain.Fields{Beta: 1 / (8.314463e-3 * temperature)}, Sigma: 2, Scatter: n, Start: domain.Configuration{Box: domain.Cuboid(edge, edge, edge)}}
	w := &Walker{Random: chance.New(1, 0, 0)}
	if err := setup.Seat(&Host{Model: m}, w); err != nil {
		panic(err)
	}
	for range sweeps / 4 {
		w.prepare(m)
		w.step(4 * int64(n))
		w.Tune()
	}
	return w
}

// In a thin gas, test particles give βμ in excess as 2B₂ρ. The model finds B₂ by itself, from a bare Coulomb's law.
func TestTestParticlesFindTheSecondVirialOfSteam(t *testing.T) {
	const n, density, temperature, standardErrors = 20, 1.5e-4, 900, 4
	w := liquidWater(n, 40, temperature, density)
	var blocks []float64
	for range 40 {
		w.step(10 * n)
		sum, _ := w.TestParticles(0, 5000)
		blocks = append(blocks, (1-sum/5000)/(2*density))
	}
	got, deviation := stat.MeanStdDev(blocks, nil)
	want, _ := w.model.Traits().Substance.SecondVirial(1 / w.Fields.Beta)
	if e := stat.StdErr(deviation, float64(len(blocks))); math.Abs(got-want) > standardErrors*e || e > 0.15*-want {
		t.Errorf("B₂ is %.1f ± %.1f, want %.1f", got, e, want)
	}
}

// In an open box, ⟨N⟩ = zV·⟨exp(−βΔU)⟩ for each species, where a test molecule is put in blindly with a conformation of the ideal gas.
func TestGrowthKeepsTheGrandCanonicalEnsemble(t *testing.T) {
	const beta, edge, blocks, standardErrors = 0.3, 14, 16, 4
	m := water.Model(fastestKernel(), 7, water.Chain(5, 0), water.Atom(0))
	lnActivities, random := []float64{-7.4, -6.8}, rand.New(rand.NewPCG(1, 2))
	setup := Setup{Ensemble: MuVT, Fields: domain.Fields{Beta: beta}, Sigma: 3, Spectrum: &move.Spectrum{LnActivities: lnActivities}}
	setup.Start.Box = domain.Cuboid(edge, edge, edge)
	domain.Measure(m, &setup.Start)
	w := &Walker{Random: chance.New(1, 0, 0)}
	if err := setup.Seat(&Host{Model: m}, w); err != nil {
		t.Fatal(err)
	}
	w.prepare(m)
	w.step(5000)
	chain := m.Species[0].Topology
	shapes, excess := chain.Typical(beta, 2000), [2][]float64{make([]float64, blocks), make([]float64, blocks)}
	for i := range blocks * 400 {
		w.step(20)
		for _, label := range w.Config.Labels {
			excess[int(label)][i/400] += 1.0 / 400
		}
		for test := range 20 {
			species, internal := test%2, 0.0
			c := domain.Change{Kind: domain.Insert, Label: float32(species), Orientation: domain.RandomOrientation(random), Conformation: make([][3]float64, 5)}
			if shape := shapes[random.IntN(len(shapes))]; species == 0 {
				internal = chain.Energy(shape)
				for site, p := range shape {
					c.Conformation[site] = [3]float64{p.X, p.Y, p.Z}
				}
			}
			w.Random.Scatter(&c.To)
			excess[species][i/400] -= math.Exp(lnActivities[species]-w.Test(c)+beta*internal) * w.Config.Volume / 4000
		}
	}
	for species, list := range excess {
		got, deviation := stat.MeanStdDev(list, nil)
		if e := stat.StdErr(deviation, blocks); math.Abs(got) > standardErrors*e || e > 0.1 || w.Counts.Changes[domain.Relabel].Accepted == 0 {
			t.Errorf("species %d has %.3f ± %.3f molecules too many", species, got, e)
		}

	}
}

func BenchmarkWater(b *testing.B) {
	for _, n := range []int{512, 5120} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			w := liquidWater(n, 60, 300, 0.03345)
			for b.Loop() {
				w.step(1)
			}
		})
	}
}

func TestTheOverlapsOfAStartLeaveNoRounding(t *testing.T) {
	m, w := water.Model(fastestKernel(), 7, water.Chain(12, 0)), &Walker{Random: chance.New(1, 0, 0)}
	h := &Host{Model: m, Ledger: &Ledger{Trials: []int64{0}}}
	setup := Setup{Fields: domain.Fields{Beta: 0.2}, Sigma: 3, Scatter: 30, Start: domain.Configuration{Box: domain.Cuboid(22, 22, 22)}}
	if err := setup.Seat(h, w); err != nil || w.Config.Energy < 1e8 {
		t.Fatalf("the start has the energy %v: %v", w.Config.Energy, err)
	}
	walkers := []Walker{*w}
	for w = &walkers[0]; w.Counts.Trials < 20_000; {
		if err := h.run(0, walkers, 1000, w.sample); err != nil {
			t.Fatal(err)
		}
	}
	if fresh := w.chain.System.Recompute().Energy; math.Abs(fresh-w.Config.Energy) > 0.05 {
		t.Errorf("the running energy is %v, and a fresh sum %v", w.Config.Energy, fresh)
	}
}
