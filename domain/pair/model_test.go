package pair

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/integrate/quad"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/fixture"
)

func potentials() map[string]Potential {
	return map[string]Potential{
		"lennard-jones":    LennardJones(1.3, 0.9),
		"soft-sphere":      SoftSphere(0.7, 1.1, 9.5),
		"yukawa":           Yukawa(2, 1.05, 1.8, false),
		"hard-core yukawa": Yukawa(-1, 0.8, 2.5, true),
		"morse":            Morse(1.2, 1.1, 4),
		"mie":              Mie(1.1, 0.9, 14, 7),
		"gaussian":         Gaussian(2, 0.9),
		"buckingham":       Buckingham(1.2, 1.1, 12),
		"hard-sphere":      HardSphere(0.8),
		"square-well":      SquareWell(1.5, 0.8, 1.5),
		"ideal-gas":        IdealGas(),
	}
}

// eachModel runs a test on every potential, truncation and kernel.
func eachModel(t *testing.T, test func(t *testing.T, m *Model)) {
	t.Helper()
	for name, p := range potentials() {
		for _, truncation := range []Truncation{Cut, Tail, Shift, ForceShift, None} {
			if !p.NeedsCutoff() && truncation != Cut {
				continue
			}
			for _, k := range domain.Kernels() {
				t.Run(name+"/"+string(truncation)+"/"+k.String(), func(t *testing.T) {
					test(t, mustTruncate(t, p, 2.2, truncation, k))
				})
			}
		}
	}
}

// bruteForce is the energy by another route: every pair, in double precision.
func bruteForce(m *Model, c *domain.Configuration) float64 {
	sum := m.tailEnergy(len(c.Positions), c.Box.Volume())
	for i, p := range c.Positions {
		for _, q := range c.Positions[:i] {
			d := c.Box.Separation(p, q)
			sum += m.PairEnergy(math.Sqrt(d[0]*d[0] + d[1]*d[1] + d[2]*d[2]))
		}
	}
	return sum
}

func TestTailAndVirialFollowFromThePotential(t *testing.T) {
	for name, p := range potentials() {
		if !p.NeedsCutoff() {
			continue
		}
		for _, r := range []float64{1.2, 2.5, 4} {
			// With s = r/x the infinite range becomes 0 < x < 1.
			want := quad.Fixed(func(x float64) float64 { return r * r * r / math.Pow(x, 4) * p.energy(r/x) }, 0, 1, 200, nil, 0)
			if got := New(p, r, Tail, 0).tailEnergy(3, 7); !scalar.EqualWithinRel(got, 2*math.Pi*9/7*want, 1e-9) {
				t.Errorf("%s: tail beyond %g = %g, quadrature gives %g", name, r, got, 2*math.Pi*9/7*want)
			}
			slope := fd.Derivative(p.energy, r, &fd.Settings{Formula: fd.Central})
			if got := p.virial(r); !scalar.EqualWithinRel(got, -r*slope, 1e-6) {
				t.Errorf("%s: virial at %g = %g, differences give %g", name, r, got, -r*slope)
			}
		}
	}
}

func TestShiftsEndAtZero(t *testing.T) {
	for name, p := range potentials() {
		if !p.NeedsCutoff() {
			continue
		}
		if u := New(p, 2.2, Shift, 0).PairEnergy(2.2 - 1e-9); math.Abs(u) > 1e-8 {
			t.Errorf("%s: shifted energy at the cutoff = %g", name, u)
		}
		if u := New(p, 2.2, ForceShift, 0).PairEnergy(2.2 - 1e-4); math.Abs(u) > 1e-7 {
			t.Errorf("%s: force-shifted energy near the cutoff = %g, want second order in 1e-4", name, u)
		}
	}
}

func TestKernelsAgreeWithDoublePrecision(t *testing.T) {
	eachModel(t, func(t *testing.T, m *Model) {
		for _, box := range []domain.Box{domain.Cuboid(6, 6, 6), domain.Cuboid(5, 6, 7), fixture.Tilted(6)} {
			c := fixture.Shaken(m, box, 0.5, rand.New(rand.NewPCG(1, 2)))
			exact, sampled := m.Totals(&c)
			if want := bruteForce(m, &c); !scalar.EqualWithinAbsOrRel(exact.Energy(), want, 1e-9, 1e-12) ||
				!scalar.EqualWithinAbsOrRel(c.Energy, want, 1e-4, 2e-6) {
				t.Errorf("energy: double %v, kernel %v, every pair %v", exact.Energy(), c.Energy, want)
			}
			if !scalar.EqualWithinAbsOrRel(sampled.Virial, exact.Virial, 1e-3, 2e-6) {
				t.Errorf("virial: kernel %v, double %v", sampled.Virial, exact.Virial)
			}
		}
	})
}

func TestEachChangeCostsWhatARecomputationGives(t *testing.T) {
	eachModel(t, func(t *testing.T, m *Model) {
		random := rand.New(rand.NewPCG(3, 4))
		c := fixture.Shaken(m, fixture.Tilted(5), 0.35, random)
		s := m.NewSystem(&c)
		for range 80 {
			change := fixture.RandomChange(&c, random)
			s.Try(&change)
			got, want := change.Next.Energy-c.Energy, bruteForce(m, fixture.After(&c, change))-bruteForce(m, &c)
			if got != want && !scalar.EqualWithinAbsOrRel(got, want, 2e-4, 1e-5) {
				t.Fatalf("change %+v costs %v, recomputation gives %v", change, got, want)
			}
			if got < 10 {
				s.Apply(&change)
			}
		}
		if want := s.Recompute(); c.Particles != want.Particles || math.Abs(c.Energy-want.Energy) > 1e-3 {
			t.Errorf("running macrostate %+v, recomputed %+v", c.Macrostate, want)
		}
	})
}

func TestCellListsFindEveryPairAndForgetTheirHistory(t *testing.T) {
	for _, k := range domain.Kernels() {
		m := New(LennardJones(1, 1), 1.9, Shift, k)
		random := rand.New(rand.NewPCG(5, 6))
		c := fixture.Shaken(m, fixture.Tilted(14), 0.4, random)
		s := m.NewPlainSystem(&c)
		if s.Neighbors.Single() {
			t.Fatal("the box is too small for cells")
		}
		for trial := range 6000 {
			change := fixture.RandomChange(&c, random)
			if change.Kind == domain.Rescale && trial%100 != 0 {
				continue
			}
			if change.Kind == domain.Insert && trial%2 == 0 { // crowd one corner, to overfill its cells
				change.To = domain.Point{change.To[0] / 4, change.To[1] / 4, change.To[2] / 4}
			}
			s.Try(&change)
			if change.Next.Energy-c.Energy < 300 {
				s.Apply(&change)
			}
		}
		if want := bruteForce(m, &c); !scalar.EqualWithinRel(c.Energy, want, 1e-5) {
			t.Errorf("%v: running energy %v, every pair gives %v", k, c.Energy, want)
		}
		s.Prepare()
		fresh := c.Clone()
		if used, rebuilt := s.Recompute(), m.NewSystem(&fresh).Recompute(); used != rebuilt {
			t.Errorf("%v: a used system gives %v, a rebuilt one %v", k, used, rebuilt)
		}
	}
}

func TestCeilingHidesOnlyCostlierInsertions(t *testing.T) {
	eachModel(t, func(t *testing.T, m *Model) {
		random := rand.New(rand.NewPCG(7, 8))
		c := fixture.Shaken(m, domain.Cuboid(6, 6, 6), 0.5, random)
		s := m.NewSystem(&c)
		for range 200 {
			open := domain.Change{Kind: domain.Insert, To: fixture.RandomPoint(random)}
			capped := open
			capped.Ceiling = 20
			s.Try(&open)
			s.Try(&capped)
			if open.Next.Energy-c.Energy <= 20 && capped.Next != open.Next {
				t.Fatalf("an insertion costing %v was screened", open.Next.Energy-c.Energy)
			}
		}
	})
}
