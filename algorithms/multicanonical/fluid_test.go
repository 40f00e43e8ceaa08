package multicanonical

import (
	"fmt"
	"math"
	"testing"

	"github.com/binodal/binodal/algorithms/canonical"
	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/algorithms/reweight"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// small is a Lennard-Jones fluid in a box that holds fifty particles of liquid.
func small(temperature float64) (*pair.Model, replica.Setup) {
	return drive.Pairs(pair.LennardJones(1, 1), 2), drive.Fluid(replica.MuVT, domain.Fields{Beta: 1 / temperature}, 4, 0)
}

// Π(N) is Poisson's, and transition counts get it exactly, edges of windows and
// the empty box included: every insertion at one N has the same ratio.
func TestIdealGasInParticles(t *testing.T) {
	const mean = 20
	setup := drive.Fluid(replica.MuVT, domain.Fields{Beta: 1, LnActivity: math.Log(mean / 64.0)}, 4, 0)
	eachBuilder(t, func(t *testing.T, b Builder) {
		_, a := run(t, drive.Pairs(pair.IdealGas(), 0), setup, Options{Variable: replica.Particles, Builder: b, Stated: true, Range: []float64{0, 70}}, 3)
		lnP, want := a.Table("distribution").Column("ln_probability"), -float64(mean)
		for n := range 71 {
			if got := lnP.At(n); !(math.Abs(got.Value-want) < 1e-6) {
				t.Errorf("ln Π(%d) = %v, want %v", n, got, want)
			}
			want += math.Log(mean / float64(n+1))
		}
		drive.Agree(t, "pressure", a.Result("pressure"), result.Estimate{Value: mean / 64.0, Error: 1e-8})
	})
}

func TestIdealGasInVolume(t *testing.T) {
	const pressure = 0.1
	setup := drive.Fluid(replica.NPT, domain.Fields{Beta: 1, Pressure: pressure}, 5, 12)
	eachBuilder(t, func(t *testing.T, b Builder) {
		o := Options{Variable: replica.BoxVolume, Builder: b, Stated: true, Range: []float64{15, 500}}
		_, a := run(t, drive.Pairs(pair.IdealGas(), 0), setup, o, 2,
			result.Target{Name: "density", Value: 5e-3, Relative: true})
		drive.Agree(t, "density", a.Result("density"), exactly(pressure))
	})
}

// plain samples a state under Boltzmann weights, as an independent route.
func plain(t *testing.T, m domain.Model, setup replica.Setup, goal result.Target) result.Assessment {
	t.Helper()
	_, a := drive.Run(t, m, result.Precision{goal}, 1e8, func(h *replica.Host) (*canonical.Run, error) { return canonical.New(h, setup, 1) })
	return a
}

func TestCoexistence(t *testing.T) {
	const temperature = 1.1
	m, setup := small(temperature)
	goal := result.Target{Name: "ln_activity", Value: 6e-3}
	first, want := run(t, m, setup, Options{Variable: replica.Particles}, 1, goal)

	t.Run("plain sampling", func(t *testing.T) {
		long.Test(t)
		t.Parallel()
		setup := setup // whose barrier is low enough to cross without weights
		setup.Fields.LnActivity = want.Result("ln_activity").Value + 0.03
		density, err := reweight.Combine(first.Sources()...)
		if err != nil {
			t.Fatal(err)
		}
		got, direct := density.Averages(setup.Fields), plain(t, m, setup, result.Target{Name: "density", Value: 0.02})
		for _, name := range []string{"density", "energy"} {
			drive.Agree(t, name, got.Result(name), direct.Result(name))
		}
	})
	t.Run("in windows", func(t *testing.T) {
		t.Parallel()
		_, got := run(t, m, setup, Options{Variable: replica.Particles}, 3, goal)
		for _, q := range want.Results {
			drive.Agree(t, q.Name, got.Result(q.Name), q.Estimate)
		}
	})
	t.Run("reweighted from a warmer run", func(t *testing.T) {
		t.Parallel()
		m, setup := small(1.16)
		warm, _ := run(t, m, setup, Options{Variable: replica.Particles, Range: []float64{0, first.Sampler.Land.Axis.Center(len(first.Sampler.Land.Bins) - 1)}}, 2, goal)
		for _, sources := range [][]reweight.Source{warm.Sources(), append(warm.Sources(), first.Sources()...)} {
			density, err := reweight.Combine(sources...)
			if err != nil {
				t.Fatal(err)
			}
			got := density.Coexistence(temperature)
			for _, name := range []string{"ln_activity", "pressure", "density_vapor", "density_liquid", "energy_liquid"} {
				drive.Agree(t, fmt.Sprint(name, " from ", len(sources)), got.Result(name), want.Result(name))
			}
			drive.Warns(t, density.Coexistence(0.6), "do not reach")
		}
	})
	t.Run("with the energy", func(t *testing.T) {
		long.Test(t)
		eachBuilder(t, func(t *testing.T, b Builder) {
			m, setup := small(1.03)
			_, got := run(t, m, setup, Options{Variable: replica.Particles, Builder: b, Joint: true, Temperatures: []float64{temperature, 1.03}}, 2,
				result.Target{Name: "ln_activity", Value: 8e-3})
			for _, q := range want.Results {
				drive.Agree(t, q.Name, got.Table("coexistence").Column(q.Name).At(0), q.Estimate)
			}
		})
	})
}

func TestEnergyOfAFluid(t *testing.T) {
	m := drive.Pairs(pair.LennardJones(1, 1), 2)
	setup := drive.Fluid(replica.NVT, domain.Fields{Beta: 1 / 1.5}, 4, 32)
	o := Options{Variable: replica.Energy, Stated: true, Temperatures: []float64{3}}
	_, a := run(t, m, setup, o, 2, result.Target{Name: "energy", Value: 5e-3})
	setup.Fields.Beta = 1.0 / 3
	want := plain(t, m, setup, result.Target{Name: "energy", Value: 2e-3})
	for _, name := range []string{"energy", "heat_capacity"} {
		drive.Agree(t, name, a.Table("states").Column(name).At(0), want.Result(name))
	}
}

func TestNoCoexistenceAboveTheCriticalPoint(t *testing.T) {
	m, setup := small(1.8)
	_, a := run(t, m, setup, Options{Variable: replica.Particles}, 2)
	drive.Warns(t, a, "no coexistence")
	if len(a.Results) > 0 || a.Verdict != result.Sound {
		t.Errorf("got the verdict %d and the results %v", a.Verdict, a.Results)
	}
}

func TestPeakAtTheEdgeOfTheRange(t *testing.T) {
	m, setup := small(1.05)
	_, a := run(t, m, setup, Options{Variable: replica.Particles, Range: []float64{0, 44}}, 2)
	drive.Warns(t, a, "widen method.range")
	if len(a.Results) > 0 || a.Verdict != result.Hopeless {
		t.Errorf("got the verdict %d and the results %v", a.Verdict, a.Results)
	}
}

// Fifty particles freeze readily, at first only in the tail of the liquid.
func TestFreezing(t *testing.T) {
	long.Test(t)
	m, setup := small(0.7)
	r, a := run(t, m, setup, Options{Variable: replica.Particles}, 1)
	drive.Warns(t, a, "froze")
	if len(a.Results) > 0 || a.Verdict != result.Hopeless || !r.Sampler.Blocked[1] {
		t.Errorf("got the verdict %d and the results %v", a.Verdict, a.Results)
	}
}

func TestGuessFromASmallerSystemSavesTheSurvey(t *testing.T) {
	m, setup := small(1.1)
	o := Options{Variable: replica.Particles}
	smaller, _ := run(t, m, setup, o, 1)
	larger, goal := drive.Fluid(replica.MuVT, setup.Fields, 4.6, 0), result.Precision{{Name: "ln_activity", Value: 5e-3}}
	_, want := run(t, m, larger, o, 1, goal...)
	r, got := drive.Run(t, m, goal, 1e8, func(h *replica.Host) (*Run, error) {
		r, err := New(h, larger, o, 1, smaller.Guess())
		if bins := len(r.Sampler.Land.Bins); bins < 3*len(smaller.Sampler.Land.Bins)/2-2 {
			t.Errorf("the guess has only %d bins", bins)
		}
		return r, err
	})
	drive.Agree(t, "ln_activity", got.Result("ln_activity"), want.Result("ln_activity"))
	if r.Guess() == nil {
		t.Error("it leaves no guess of its own")
	}
}

func BenchmarkLennardJones(b *testing.B) {
	setup := drive.Fluid(replica.MuVT, domain.Fields{Beta: 1 / 1.2}, 8, 0)
	benchmark(b, drive.Pairs(pair.LennardJones(1, 1), 3), setup, Options{Variable: replica.Particles})
}
