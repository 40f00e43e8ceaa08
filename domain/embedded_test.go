package domain

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"
)

// A metal after Finnis and Sinclair, with a spacing near 1.1.
const metalCutoff = 1.8

func metalDensity(r float64) float64 { return math.Pow(max(metalCutoff-r, 0), 4) }
func metalPair(r float64) float64    { return 2 * math.Exp(-9*(r-1)) * metalDensity(r) }
func metalEmbedding(density float64) float64 {
	return -2 * math.Sqrt(density+0.1)
}

func metal(t *testing.T, k Kernel) *EmbeddedModel {
	t.Helper()
	e := EmbeddedAtom{DensityStep: 0.004, Step: 0.001, Cutoff: metalCutoff}
	for i := range 10000 {
		e.Embedding = append(e.Embedding, metalEmbedding(float64(i)*e.DensityStep))
	}
	for i := range 1801 {
		r := float64(i) * e.Step
		e.Density, e.Pair = append(e.Density, metalDensity(r)), append(e.Pair, r*metalPair(r))
	}
	m, err := NewEmbeddedModel(e, k)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// metalEnergy goes by the formulas, over every pair.
func metalEnergy(c *Configuration) (sum float64) {
	for i, p := range c.Positions {
		density := 0.0
		for j, q := range c.Positions {
			if r := math.Sqrt(square(c.Box.Separation(p, q))); j != i && r < metalCutoff {
				sum, density = sum+metalPair(r)/2, density+metalDensity(r)
			}
		}
		sum += metalEmbedding(density)
	}
	return sum
}

func TestEachChangeOfAtomsCostsWhatTheFormulasGive(t *testing.T) {
	for _, k := range Kernels() {
		m, random := metal(t, k), rand.New(rand.NewPCG(1, 2))
		for _, box := range []Box{Cuboid(4.5, 4.5, 4.5), tilted(4.5)} {
			c := shaken(t, m.pairs, box, 0.6, random)
			Measure(m, &c)
			s := m.NewSystem(&c)
			for range 200 {
				change := randomChange(&c, random)
				s.Try(&change)
				got, want := change.Next.Energy-c.Energy, metalEnergy(after(&c, change))-metalEnergy(&c)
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
	for _, k := range Kernels() {
		m, random := metal(t, k), rand.New(rand.NewPCG(5, 6))
		c := shaken(t, m.pairs, tilted(13), 0.5, random)
		Measure(m, &c)
		s := m.newSystem(&c)
		if s.pairs.neighbors.single() {
			t.Fatal("the box is too small for cells")
		}
		for trial := range 6000 {
			if change := randomChange(&c, random); change.Kind != Rescale || trial < 50 {
				s.Try(&change)
				if change.Next.Energy-c.Energy < 3 {
					s.Apply(&change)
				}
			}
		}
		if want := metalEnergy(&c); !scalar.EqualWithinRel(c.Energy, want, 1e-6) {
			t.Errorf("%v: the running energy is %v, and the formulas give %v", k, c.Energy, want)
		}
		s.Prepare()
		if fresh := c.Clone(); !slices.Equal(s.hosts, m.newSystem(&fresh).hosts) {
			t.Errorf("%v: a used system has other densities than a rebuilt one", k)
		}
	}
}

func TestThePressureOfAtomsIsTheSlopeOfTheirEnergy(t *testing.T) {
	for _, k := range Kernels() {
		m := metal(t, k)
		c := shaken(t, m.pairs, tilted(5), 0.7, rand.New(rand.NewPCG(3, 4)))
		Measure(m, &c)
		want := -fd.Derivative(func(lnScale float64) float64 {
			return metalEnergy(&Configuration{Box: c.Box.Scaled(math.Exp(lnScale)), Positions: c.Positions})
		}, 0, &fd.Settings{Formula: fd.Central})
		exact, _ := m.Totals(&c)
		got := 3*c.Volume*m.newSystem(&c).Pressure(0.1).Total - 0.3*float64(c.Particles)
		if !scalar.EqualWithinRel(exact.Virial, want, 1e-6) || !scalar.EqualWithinRel(got, want, 1e-4) {
			t.Errorf("%v: the virial is %v, or %v on the kernel, and differences give %v", k, exact.Virial, got, want)
		}
	}
}

func TestCrystalsOfAtomsMatchARecomputation(t *testing.T) {
	pair := stacked(t, [3]int{4, 4, 6}, 1.05)
	for _, k := range Kernels() {
		for _, phases := range [][]Structure{pair[:1], pair} {
			m, err := metal(t, k).OnSites(Crystal{Phases: phases})
			if err != nil {
				t.Fatal(err)
			}
			if c := m.Start(len(phases) - 1); !scalar.EqualWithinRel(c.Energy, metalEnergy(&c), 1e-6) {
				t.Errorf("the sites have the energy %v, and the formulas give %v", c.Energy, metalEnergy(&c))
			}
			wander(t, m, 0)
		}
	}
}

func TestTheStiffnessOfAtomsGivesTheirEnergyNearTheSites(t *testing.T) {
	m, err := metal(t, 0).OnSites(Crystal{Phases: stacked(t, [3]int{4, 4, 6}, 1.05)})
	if err != nil {
		t.Fatal(err)
	}
	for phase := range 2 {
		matrix, _, h, err := m.dynamicalMatrix(phase)
		if err != nil {
			t.Fatal(err)
		}
		c := jiggled(m, phase, 1e-3)
		u := mat.NewVecDense(3*c.Particles, m.phases[phase].Displacements(c.Positions))
		sites := m.Start(phase)
		if got, want := mat.Inner(u, matrix, u)/2, metalEnergy(&c)-metalEnergy(&sites); !scalar.EqualWithinRel(got, want, 2e-3) ||
			!scalar.EqualWithinRel(h.Energy, metalEnergy(&sites), 1e-8) {
			t.Errorf("phase %d: the harmonic energy is %v + %v, and the formulas give %v + %v", phase, h.Energy, got, metalEnergy(&sites), want)
		}
	}
}
