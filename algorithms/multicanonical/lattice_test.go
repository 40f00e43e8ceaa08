package multicanonical

import (
	"fmt"
	"math"
	"testing"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/algorithms/internal/exact"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/spin"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/mpi"
	"github.com/binodal/binodal/replica"
)

func run(t *testing.T, m domain.Model, setup replica.Setup, o Options, walkers int, goal ...result.Target) (*Run, result.Assessment) {
	t.Helper()
	r, a := drive.Run(t, m, goal, 3e8, func(h *replica.Host) (*Run, error) { return New(h, setup, o, walkers, nil) })
	r.Illustrate(&a.Findings)
	return r, a
}

func eachBuilder(t *testing.T, test func(*testing.T, Builder)) {
	t.Helper()
	for builder, name := range []string{TransitionMatrix: "transitions", VisitedStates: "visits", WangLandau: "wang-landau"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, Builder(builder))
		})
	}
}

func exactly(value float64) result.Estimate { return result.Estimate{Value: value} }

func TestDensityOfStates(t *testing.T) {
	for _, c := range []struct {
		model *spin.Model
		exact exact.Lattice
		shape []int
	}{
		{spin.Ising(), exact.Ising(4, 5), []int{4, 5}},
		{spin.Potts(3), exact.Potts(3, 3, 4), []int{3, 4}},
	} {
		eachBuilder(t, func(t *testing.T, b Builder) {
			_, a := run(t, c.model, drive.Lattice(c.model, 0, c.shape...), Options{Variable: replica.Energy, Builder: b}, 2,
				result.Target{Name: "ln_g", Value: 0.03})
			table, want := a.Table("density_of_states"), c.exact.States()
			if energies := table.Column("energy").Values; len(energies) != len(want) {
				t.Fatalf("the levels are %v, want those of %v", energies, want)
			}
			for row, energy := range table.Column("energy").Values {
				drive.Agree(t, fmt.Sprint("ln g at ", energy), table.Column("ln_g").At(row), exactly(math.Log(want[energy])))
			}
		})
	}
}

func TestAveragesFromTheDensityOfStates(t *testing.T) {
	m, o := spin.Ising(), Options{Variable: replica.Energy, Temperatures: []float64{1.8, 2.5, 4}}
	_, a := run(t, m, drive.Lattice(m, 0, 4, 4), o, 1, result.Target{Name: "energy", Value: 5e-3})
	for row, temperature := range o.Temperatures {
		want, _ := exact.Ising(4, 4).At(temperature, 0)
		for _, name := range []string{"energy", "heat_capacity"} {
			drive.Agree(t, name, a.Table("states").Column(name).At(row), exactly(want[name]))
		}
	}
}

// The weights of the phases are as q : 1 at the exact transition, but for terms
// that fall exponentially with the size. With thirty states a small lattice will do.
func TestPottsTransition(t *testing.T) {
	const q = 30
	m := spin.Potts(q)
	eachBuilder(t, func(t *testing.T, b Builder) {
		_, a := run(t, m, drive.Lattice(m, 1/0.6, 6, 6), Options{Variable: replica.Energy, Builder: b, Stated: true}, 2,
			result.Target{Name: "temperature", Value: 1e-3})
		drive.Agree(t, "temperature", a.Result("temperature"), exactly(1/math.Log(1+math.Sqrt(q))))
	})
}

// Yang's magnetization and Onsager's energy, which a lattice many correlation
// lengths wide already has.
func TestIsingBelowTheCriticalPoint(t *testing.T) {
	const temperature = 1.5
	m := spin.Ising()
	eachBuilder(t, func(t *testing.T, b Builder) {
		_, a := run(t, m, drive.Lattice(m, 1/temperature, 8, 8), Options{Variable: replica.Magnetization, Builder: b, Stated: true}, 3,
			result.Target{Name: "magnetization", Value: 1e-3})
		drive.Agree(t, "magnetization", a.Result("magnetization"), exactly(math.Pow(1-math.Pow(math.Sinh(2/temperature), -4), 1.0/8)))
		if barrier := a.Result("barrier"); !(barrier.Value > 10) {
			t.Errorf("the barrier is %v", barrier)
		}
	})
}

func TestIsingAboveTheCriticalPoint(t *testing.T) {
	m := spin.Ising()
	_, a := run(t, m, drive.Lattice(m, 1/3.5, 4, 4), Options{Variable: replica.Magnetization, Stated: true}, 1, result.Target{Name: "energy", Value: 5e-3})
	drive.Warns(t, a, "no coexistence")
	want, _ := exact.Ising(4, 4).At(3.5, 0)
	for _, name := range []string{"energy", "magnetization"} {
		drive.Agree(t, name, a.Result(name), exactly(want[name]))
	}
}

func TestMagnetizationAndEnergyTogether(t *testing.T) {
	m, temperatures := spin.Ising(), []float64{1.3, 1.55, 1.8}
	eachBuilder(t, func(t *testing.T, b Builder) {
		o := Options{Variable: replica.Magnetization, Builder: b, Stated: true, Joint: true, Temperatures: temperatures}
		_, a := run(t, m, drive.Lattice(m, 1/1.3, 4, 5), o, 2, result.Target{Name: "energy", Value: 2e-3})
		for row, temperature := range temperatures {
			want, _ := exact.Ising(4, 5).At(temperature, 0)
			drive.Agree(t, "energy", a.Table("coexistence").Column("energy").At(row), exactly(want["energy"]))
		}
	})
}

// At infinite temperature the zeros among half of the spins are binomial.
func TestOwnOrderParameter(t *testing.T) {
	const half = 32
	spins := spin.Ising()
	m := domain.WithOrder(spins, func(c *domain.Configuration) (zeros float64) {
		for _, spin := range c.Spins[:half] {
			zeros += float64(1 - spin)
		}
		return zeros
	})
	eachBuilder(t, func(t *testing.T, b Builder) {
		o := Options{Variable: replica.Custom, Builder: b, Stated: true, BinWidth: 1, Range: []float64{0, half}}
		_, a := run(t, m, drive.Lattice(spins, 1e-12, 8, 8), o, 2, result.Target{Name: "ln_probability", Value: 0.05})
		lnP, want := a.Table("distribution").Column("ln_probability"), -half*math.Ln2
		for k := range half + 1 {
			drive.Agree(t, fmt.Sprint("ln Π at ", k), lnP.At(k), exactly(want))
			want += math.Log(float64(half-k) / float64(k+1))
		}
	})
}

func BenchmarkPotts(b *testing.B) {
	m := spin.Potts(10)
	benchmark(b, m, drive.Lattice(m, 1/0.7, 16, 16), Options{Variable: replica.Energy, Stated: true})
}

// benchmark times whole epochs of one walker, with their assessments.
func benchmark(b *testing.B, m domain.Model, setup replica.Setup, o Options) {
	h := &replica.Host{Model: m, Ledger: &replica.Ledger{}}
	err := mpi.Run(1, func(c *mpi.Comm) error {
		h.Comm = c
		r, err := New(h, setup, o, 1, nil)
		for fresh := false; err == nil && b.Loop(); {
			fresh, err = r.Advance(h, nil)
			if fresh {
				r.Assess(nil)
			}
		}
		return err
	})
	if err != nil {
		b.Fatal(err)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(h.Ledger.Total()), "ns/trial")
}
