package canonical

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/algorithms/reweight"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

func TestIdealGas(t *testing.T) {
	const temperature, n, volume = 2.0, 5.0, 27.0
	f := domain.Fields{Beta: 1 / temperature, Pressure: 0.3, LnActivity: -2}
	z := math.Exp(f.LnActivity)
	for e, want := range map[replica.Ensemble]map[string]float64{
		replica.NVT: {"energy": 0, "density": n / volume, "pressure": n * temperature / volume, "heat_capacity": 0},
		replica.NPT: {
			"volume": (n + 1) * temperature / f.Pressure, "density": f.Pressure / temperature,
			"pressure": f.Pressure, "heat_capacity": (n + 1) / n,
		},
		replica.MuVT: {"particles": z * volume, "density": z, "pressure": z * temperature, "heat_capacity": 0},
	} {
		_, a := job{model: model(pair.IdealGas(), 0), setup: fluid(e, f, 3, n), budget: 2e6, walkers: 2}.run(t)
		agree(t, a, 0.015, want)
	}
}

func cube(x float64) float64 { return x * x * x }

// pair describes a potential independently of package domain.
type dimer struct {
	model        *pair.Model
	u            func(r float64) float64
	core, cutoff float64 // exp(−βu) vanishes inside the core
	tail         float64 // the tail energy is tail·N²/V
}

func pairs() map[string]dimer {
	const cutoff = 1.5
	return map[string]dimer{
		"Lennard-Jones": {
			lennardJones(cutoff), func(r float64) float64 { return 4 * (math.Pow(r, -12) - math.Pow(r, -6)) },
			0.6, cutoff, 8 * math.Pi * (math.Pow(cutoff, -9)/9 - math.Pow(cutoff, -3)/3),
		},
		"square well": {model(pair.SquareWell(1, 1, cutoff), 0), func(float64) float64 { return -1 }, 1, cutoff, 0},
	}
}

// sum is (1/N!) ∫ g(U)·exp(−βU) over the positions of up to two particles.
func (p dimer) sum(n, volume, beta float64, g func(energy float64) float64) float64 {
	term := func(u float64) float64 {
		u += p.tail * n * n / volume
		return g(u) * math.Exp(-beta*u)
	}
	if n < 2 {
		return math.Pow(volume, n) * term(0)
	}
	near := quad.Fixed(func(r float64) float64 { return 4 * math.Pi * r * r * term(p.u(r)) }, p.core, p.cutoff, 60, nil, 0)
	return volume / 2 * (near + (volume-4*math.Pi/3*cube(p.cutoff))*term(0))
}

// exact returns the results in an ensemble that holds at most two particles.
func (p dimer) exact(e replica.Ensemble, f domain.Fields, volume float64) map[string]float64 {
	type function = func(n, v, u float64) float64
	// The stretch applies to the configuration integral alone, which gives −∂F/∂V.
	total := func(stretch float64, g function) float64 {
		at := func(n, v float64) float64 {
			return math.Exp(f.LnActivity*n-f.Beta*f.Pressure*v) * p.sum(n, v+stretch, f.Beta, func(u float64) float64 { return g(n, v, u) })
		}
		switch e {
		case replica.NPT:
			least := cube(p.model.Traits().MinWidth)
			return quad.Fixed(func(v float64) float64 { return at(2, v) }, least, least+40/(f.Beta*f.Pressure), 100, nil, 0)
		case replica.MuVT:
			return at(0, volume) + at(1, volume) + at(2, volume)
		}
		return at(2, volume)
	}
	one := func(_, _, _ float64) float64 { return 1 }
	particles := func(n, _, _ float64) float64 { return n }
	enthalpy := func(_, v, u float64) float64 { return u + f.Pressure*v }
	mean := func(g function) float64 { return total(0, g) / total(0, one) }
	covariance := func(a, b function) float64 {
		return mean(func(n, v, u float64) float64 { return a(n, v, u) * b(n, v, u) }) - mean(a)*mean(b)
	}

	want := map[string]float64{
		"energy":   mean(func(_, _, u float64) float64 { return u }) / mean(particles),
		"density":  mean(func(n, v, _ float64) float64 { return n / v }),
		"pressure": math.Log(total(1e-3, one)/total(-1e-3, one)) / 2e-3 / f.Beta,
	}
	variance := covariance(enthalpy, enthalpy)
	switch e {
	case replica.NPT:
		want["volume"] = mean(func(_, v, _ float64) float64 { return v })
	case replica.MuVT:
		want["particles"] = mean(particles)
		variance -= math.Pow(covariance(enthalpy, particles), 2) / covariance(particles, particles)
	}
	want["heat_capacity"] = f.Beta * f.Beta * variance / mean(particles)
	return want
}

// atMostTwo forbids a third particle, so that the grand sum has three terms.
type atMostTwo struct{ domain.Model }

func (m atMostTwo) NewSystem(c *domain.Configuration) domain.System {
	return capped{m.Model.NewSystem(c)}
}

type capped struct{ domain.System }

func (s capped) Try(c *domain.Change) {
	s.System.Try(c)
	if c.Next.Particles > 2 {
		c.Next.Energy = math.Inf(1)
	}
}

const pairBox = 3.2

func TestTwoParticles(t *testing.T) {
	for name, p := range pairs() {
		for e, f := range []domain.Fields{
			replica.NVT: {Beta: 1.25}, replica.NPT: {Beta: 1.25, Pressure: 0.001}, replica.MuVT: {Beta: 1.25, LnActivity: -3.5},
		} {
			e := replica.Ensemble(e)
			t.Run(name+" "+[]string{"NVT", "NPT", "muVT"}[e], func(t *testing.T) {
				goal := result.Precision{{Name: "pressure", Value: 1e-9}}
				_, a := job{model: atMostTwo{p.model}, setup: fluid(e, f, pairBox, 2), goal: goal, budget: 3e6, walkers: 2}.run(t)
				agree(t, a, 0.03, p.exact(e, f, cube(pairBox)))
				if e == replica.NPT {
					drive.Warns(t, a, "narrower than twice the cutoff")
				}
			})
		}
	}
}

// Without the limit on the box, a sixth of the volumes would lie below it.
func TestABoxAtItsLimitGivesNoNumber(t *testing.T) {
	setup := fluid(replica.NPT, domain.Fields{Beta: 1.25, Pressure: 0.04}, pairBox, 2)
	_, a := job{model: lennardJones(1.5), setup: setup, budget: 1e6, walkers: 2}.run(t)
	drive.Refuses(t, a, "keeps shrinking to twice the cutoff")
}

func TestTwoParticlesReweightedInTemperature(t *testing.T) {
	for name, p := range pairs() {
		t.Run(name, func(t *testing.T) {
			var sources []reweight.Source
			for _, beta := range []float64{0.8, 2.5} {
				r, _ := job{model: p.model, setup: fluid(replica.NVT, domain.Fields{Beta: beta}, pairBox, 2), budget: 1e6}.run(t)
				sources = append(sources, r.Sources()...)
			}
			f := domain.Fields{Beta: 1.4}
			want := p.exact(replica.NVT, f, cube(pairBox))
			delete(want, "pressure")
			for runs := range sources {
				d, err := reweight.Combine(sources[:runs+1]...)
				must(t, err)
				agree(t, d.Averages(f), 0.02, want)
			}
		})
	}
}

// Kolafa's form of the Carnahan–Starling equation is good to 0.1% here, and 256
// particles differ from the limit by as little. Both are well inside the error.
func TestHardSpheres(t *testing.T) {
	const n, density = 256, 0.7
	eta := math.Pi / 6 * density
	pressure := density * (1 + eta + eta*eta - 2.0/3*cube(eta)*(1+eta)) / cube(1-eta)
	_, a := job{
		model: model(pair.HardSphere(1), 0), setup: fluid(replica.NVT, domain.Fields{Beta: 1}, math.Cbrt(n/density), n),
		goal: result.Precision{{Name: "pressure", Value: 0.003, Relative: true}}, budget: 1e8,
	}.run(t)
	agree(t, a, 0.004, map[string]float64{"pressure": pressure, "density": density, "energy": 0})
	if !a.Settled() || len(a.Warnings) > 0 {
		t.Errorf("the run did not end cleanly: %q", a.Warnings)
	}
}
