package replica

import (
	"fmt"
	"math"
	"testing"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/fixture/water"
	"github.com/binodal/binodal/replica/internal/chance"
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
