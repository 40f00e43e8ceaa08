package replica

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/mpi"
	"github.com/binodal/binodal/replica/move"
)

// In a Gibbs ensemble of ideal gases every split of N is as likely as another. So is
// every split of a fixed volume, and every choice of the particles for a box. What is
// symmetric in the boxes must not notice that they are kept in order.
func TestCoupledBoxesOfIdealGases(t *testing.T) {
	const n, marked, volume, pressure, batches, each = 7, 3, 16.0, 0.5, 40, 1500
	ideal := pair.New(pair.IdealGas(), 0, "", 0)
	model := pair.NewMixture([][]*pair.Model{{ideal, ideal}, {ideal, ideal}})
	want := [3]float64{n * (n - 1) / 6.0}
	for first := range n + 1 {
		for a := max(0, first-n+marked); a <= min(first, marked); a++ {
			ways := combin.Binomial(first, a) * combin.Binomial(n-first, marked-a)
			want[1] += float64(a*(marked-a)*ways) / float64(combin.Binomial(n, marked)*(n+1))
		}
	}
	for _, c := range []Coupling{{}, {Weights: []float64{1, -0.7}}, {Isobaric: true}, {Isobaric: true, Weights: []float64{-1, 0.4}}} {
		fields := domain.Fields{Beta: 1}
		want[2] = volume * volume / 6
		if c.Isobaric {
			fields.Pressure, want[2] = pressure, (want[0]+n+1)/(pressure*pressure)
		}
		var means [3][batches]float64
		err := mpi.Run(1, func(comm *mpi.Comm) error {
			h := &Host{Comm: comm, Model: model, Ledger: &Ledger{Seed: 1}}
			team := NewCouples(h, 1, c)
			for i, labels := range [][]float32{{1, 1, 1, 0}, {0, 0, 0}} {
				setup, w := Setup{Fields: fields, Start: domain.Configuration{Box: domain.Cuboid(2, 2, 2)}, Scatter: len(labels), Labels: labels}, &team.Walkers[i]
				if err := setup.Seat(h, w); err != nil {
					return err
				}
				w.Moves, w.Probe = move.Mix{Insert: move.Insert{Share: 0.2}, Remove: move.Remove{Share: 0.2}, Rescale: move.Rescale{Share: 0.4, Step: 1}, Relabel: move.Relabel{Share: 0.1}, Translate: move.Translate{Step: 1}}, &Probe{Countdown: math.MaxInt64}
			}
			for k := range batches * each {
				if err := team.Sample(h, func(int) int64 { return 3 }); err != nil {
					return err
				}
				a, b, ones := &team.Walkers[0].Config, &team.Walkers[1].Config, 0.0
				for _, label := range a.Labels {
					ones += float64(label)
				}
				for q, x := range [3]float64{float64(a.Particles * b.Particles), ones * (marked - ones), a.Volume * b.Volume} {
					means[q][k/each] += x / each
				}
				if a.Order > b.Order+1e-9 {
					t.Fatalf("%+v: the boxes are out of order", c)
				}
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
		for q, name := range []string{"N·N′", "the same for one species", "V·V′"} {
			mean, scatter := stat.MeanStdDev(means[q][:], nil)
			if noise := scatter / math.Sqrt(batches); math.Abs(mean-want[q]) > 4*noise || noise > 0.02*want[q] {
				t.Errorf("%+v: %s is %.4f ± %.4f, want %.4f", c, name, mean, noise, want[q])
			}
		}
	}
}
