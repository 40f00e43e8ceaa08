package manybody

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats/scalar"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/fixture"
)

func TestEachChangeOfAtomsCostsWhatTheFormulasGive(t *testing.T) {
	for _, k := range domain.Kernels() {
		m, random := metal(t, k), rand.New(rand.NewPCG(1, 2))
		for _, box := range []domain.Box{domain.Cuboid(4.5, 4.5, 4.5), fixture.Tilted(4.5)} {
			c := fixture.Shaken(m, box, 0.5, random)
			domain.Measure(m, &c)
			s := m.NewSystem(&c)
			for range 200 {
				change := fixture.RandomChange(&c, random)
				s.Try(&change)
				got, want := change.Next.Energy-c.Energy, fixture.MetalEnergy(fixture.After(&c, change))-fixture.MetalEnergy(&c)
				if min(got, want) < 100 && !scalar.EqualWithinAbsOrRel(got, want, 1e-4, 1e-5) {
					t.Fatalf("%v: %+v costs %v, and the formulas give %v", k, change, got, want)
				}
				if got < 3 {
					s.Apply(&change)
				}
			}
		}
	}
}

func TestAtomsInCellsForgetTheirHistory(t *testing.T) {
	for _, k := range domain.Kernels() {
		m, random := metal(t, k), rand.New(rand.NewPCG(5, 6))
		c := fixture.Shaken(m, fixture.Tilted(13), 0.5, random)
		domain.Measure(m, &c)
		s := m.newSystem(&c)
		if s.pairs.Neighbors.Single() {
			t.Fatal("the box is too small for cells")
		}
		for trial := range 6000 {
			if change := fixture.RandomChange(&c, random); change.Kind != domain.Rescale || trial < 50 {
				s.Try(&change)
				if change.Next.Energy-c.Energy < 3 {
					s.Apply(&change)
				}
			}
		}
		if want := fixture.MetalEnergy(&c); !scalar.EqualWithinRel(c.Energy, want, 1e-6) {
			t.Errorf("%v: the running energy is %v, and the formulas give %v", k, c.Energy, want)
		}
		s.Prepare()
		if fresh := c.Clone(); !slices.Equal(s.hosts, m.newSystem(&fresh).hosts) {
			t.Errorf("%v: a used system has other densities than a rebuilt one", k)
		}
	}
}

func TestThePressureOfAtomsIsTheSlopeOfTheirEnergy(t *testing.T) {
	for _, k := range domain.Kernels() {
		m := metal(t, k)
		c := fixture.Shaken(m, fixture.Tilted(5), 0.7, rand.New(rand.NewPCG(3, 4)))
		domain.Measure(m, &c)
		want := -fd.Derivative(func(lnScale float64) float64 {
			return fixture.MetalEnergy(&domain.Configuration{Box: c.Box.Scaled(math.Exp(lnScale)), Positions: c.Positions})
		}, 0, &fd.Settings{Formula: fd.Central})
		exact, _ := m.Totals(&c)
		pressure, _ := m.newSystem(&c).Pressure(0.1)
		got := 3*c.Volume*pressure.Total - 0.3*float64(c.Particles)
		if !scalar.EqualWithinRel(exact.Virial, want, 1e-6) || !scalar.EqualWithinRel(got, want, 1e-4) {
			t.Errorf("%v: the virial is %v, or %v on the kernel, and differences give %v", k, exact.Virial, got, want)
		}
	}
}

func metal(t *testing.T, k domain.Kernel) *Model {
	t.Helper()
	m, err := New(EmbeddedAtom(fixture.Metal()).Interpolate(), 0, k)
	if err != nil {
		t.Fatal(err)
	}
	return m
}
