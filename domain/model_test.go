package domain

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/integrate/quad"
)

func potentials() map[string]Potential {
	return map[string]Potential{
		"lennard-jones":    LennardJones(1.3, 0.9),
		"soft-sphere":      SoftSphere(0.7, 1.1, 9.5),
		"yukawa":           Yukawa(2, 1.05, 1.8, false),
		"hard-core yukawa": Yukawa(-1, 0.8, 2.5, true),
		"morse":            Morse(1.2, 1.1, 4),
		"hard-sphere":      HardSphere(0.8),
		"square-well":      SquareWell(1.5, 0.8, 1.5),
		"ideal-gas":        IdealGas(),
	}
}

// eachModel runs a test on every potential, truncation and kernel.
func eachModel(t *testing.T, test func(t *testing.T, m *PairModel)) {
	t.Helper()
	for name, p := range potentials() {
		for _, truncation := range []Truncation{Cut, Tail, Shift, ForceShift} {
			if !p.NeedsCutoff() && truncation != Cut {
				continue
			}
			for _, k := range Kernels() {
				t.Run(name+"/"+string(truncation)+"/"+k.String(), func(t *testing.T) {
					test(t, NewPairModel(p, 2.2, truncation, k))
				})
			}
		}
	}
}

func tilted(width float64) Box {
	return Box{Edges: [3][3]float64{{1, 0.1, 0}, {0.2, 1.1, -0.1}, {-0.3, 0.15, 1.2}}}.Scaled(width)
}

// bruteForce is the energy by another route: every pair, in double precision.
func bruteForce(m *PairModel, c *Configuration) float64 {
	sum := m.tailEnergy(len(c.Positions), c.Box.Volume())
	for i, p := range c.Positions {
		for _, q := range c.Positions[:i] {
			d := c.Box.Separation(p, q)
			sum += m.PairEnergy(math.Sqrt(d[0]*d[0] + d[1]*d[1] + d[2]*d[2]))
		}
	}
	return sum
}

func randomPoint(random *rand.Rand) Point {
	return Point{random.Uint32(), random.Uint32(), random.Uint32()}
}

// shaken returns a disordered configuration with no close pairs.
func shaken(t *testing.T, m *PairModel, box Box, density float64, random *rand.Rand) Configuration {
	t.Helper()
	c, ok := FluidStart(m, box, int(density*box.Volume()), random)
	if !ok {
		t.Fatal("no room for the particles")
	}
	for i := range c.Positions {
		for k, width := range box.Widths() {
			c.Positions[i][k] += uint32(random.Float64() * 0.2 / width * edge)
		}
	}
	Measure(m, &c)
	return c
}

func TestTailAndVirialFollowFromThePotential(t *testing.T) {
	for name, p := range potentials() {
		if !p.NeedsCutoff() {
			continue
		}
		for _, r := range []float64{1.2, 2.5, 4} {
			// With s = r/x the infinite range becomes 0 < x < 1.
			want := quad.Fixed(func(x float64) float64 { return r * r * r / math.Pow(x, 4) * p.energy(r/x) }, 0, 1, 200, nil, 0)
			if got := NewPairModel(p, r, Tail, 0).tailEnergy(3, 7); !scalar.EqualWithinRel(got, 2*math.Pi*9/7*want, 1e-9) {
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
		if u := NewPairModel(p, 2.2, Shift, 0).PairEnergy(2.2 - 1e-9); math.Abs(u) > 1e-8 {
			t.Errorf("%s: shifted energy at the cutoff = %g", name, u)
		}
		if u := NewPairModel(p, 2.2, ForceShift, 0).PairEnergy(2.2 - 1e-4); math.Abs(u) > 1e-7 {
			t.Errorf("%s: force-shifted energy near the cutoff = %g, want second order in 1e-4", name, u)
		}
	}
}

func TestKernelsAgreeWithDoublePrecision(t *testing.T) {
	eachModel(t, func(t *testing.T, m *PairModel) {
		for _, box := range []Box{Cuboid(6, 6, 6), Cuboid(5, 6, 7), tilted(6)} {
			c := shaken(t, m, box, 0.5, rand.New(rand.NewPCG(1, 2)))
			exact, sampled := m.Totals(&c)
			if want := bruteForce(m, &c); !scalar.EqualWithinAbsOrRel(exact.Pair+exact.Tail, want, 1e-9, 1e-12) ||
				!scalar.EqualWithinAbsOrRel(c.Energy, want, 1e-4, 2e-6) {
				t.Errorf("energy: double %v, kernel %v, every pair %v", exact.Pair+exact.Tail, c.Energy, want)
			}
			if !scalar.EqualWithinAbsOrRel(sampled.Virial, exact.Virial, 1e-3, 2e-6) {
				t.Errorf("virial: kernel %v, double %v", sampled.Virial, exact.Virial)
			}
		}
	})
}

func randomChange(c *Configuration, random *rand.Rand) Change {
	change := Change{Kind: ChangeKind(random.IntN(4)), To: randomPoint(random)}
	for k := range change.Scale {
		change.Scale[k] = 1 + 0.004*(random.Float64()-0.4)
	}
	change.Index = random.IntN(len(c.Positions))
	if change.Kind == Translate {
		for k := range change.To {
			change.To[k] = c.Positions[change.Index][k] + uint32(int32(change.To[k])/40)
		}
	}
	return change
}

// after makes a change by hand.
func after(c *Configuration, change Change) *Configuration {
	next := c.Clone()
	switch last := len(next.Positions) - 1; change.Kind {
	case Translate:
		next.Positions[change.Index] = change.To
	case Insert:
		next.Positions = append(next.Positions, change.To)
	case Remove:
		next.Positions[change.Index] = next.Positions[last]
		next.Positions = next.Positions[:last]
	case Rescale:
		next.Box = next.Box.Stretched(change.Scale)
	}
	return &next
}

func TestEachChangeCostsWhatARecomputationGives(t *testing.T) {
	eachModel(t, func(t *testing.T, m *PairModel) {
		random := rand.New(rand.NewPCG(3, 4))
		c := shaken(t, m, tilted(5), 0.35, random)
		s := m.NewSystem(&c)
		for range 80 {
			change := randomChange(&c, random)
			s.Try(&change)
			got, want := change.Next.Energy-c.Energy, bruteForce(m, after(&c, change))-bruteForce(m, &c)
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
	for _, k := range Kernels() {
		m := NewPairModel(LennardJones(1, 1), 1.9, Shift, k)
		random := rand.New(rand.NewPCG(5, 6))
		c := shaken(t, m, tilted(14), 0.4, random)
		s := m.newSystem(&c)
		if s.neighbors.single() {
			t.Fatal("the box is too small for cells")
		}
		for trial := range 6000 {
			change := randomChange(&c, random)
			if change.Kind == Rescale && trial%100 != 0 {
				continue
			}
			if change.Kind == Insert && trial%2 == 0 { // crowd one corner, to overfill its cells
				change.To = Point{change.To[0] / 4, change.To[1] / 4, change.To[2] / 4}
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
	eachModel(t, func(t *testing.T, m *PairModel) {
		random := rand.New(rand.NewPCG(7, 8))
		c := shaken(t, m, Cuboid(6, 6, 6), 0.5, random)
		s := m.NewSystem(&c)
		for range 200 {
			open := Change{Kind: Insert, To: randomPoint(random)}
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

func TestPositionsSurviveATiltedBox(t *testing.T) {
	box, random := tilted(7), rand.New(rand.NewPCG(9, 10))
	for range 100 {
		p := randomPoint(random)
		r := box.Position(p)
		for axis := range r {
			r[axis] += 2*box.Edges[0][axis] - 3*box.Edges[2][axis]
		}
		if got := box.Point(r); got != p {
			t.Fatalf("an image of %v became %v", p, got)
		}
	}
}

// The values are those of Steinhardt, Nelson and Ronchetti, Phys. Rev. B 28, 784 (1983).
func TestBondOrderTellsCrystalsFromFluids(t *testing.T) {
	m, cells := NewPairModel(IdealGas(), 0, Cut, 0), [3]int{4, 4, 4}
	for lattice, want := range map[Lattice]float64{FCC: 0.5745, HCP: 0.4848, BCC: 0.5107, SimpleCubic: 0.3536} {
		s := m.newSystem(&Configuration{Box: lattice.Box(cells, 1), Positions: lattice.Sites(cells)})
		if q6, _ := s.bondOrder(); math.Abs(q6-want) > 1e-4 || !s.Crystalline() {
			t.Errorf("%s: Q6 = %.4f, want %.4f; crystalline %v", lattice, q6, want, s.Crystalline())
		}
	}
	random := rand.New(rand.NewPCG(11, 12))
	gas := Configuration{Box: Cuboid(8, 8, 8)}
	for range 300 {
		gas.Positions = append(gas.Positions, randomPoint(random))
		if m.newSystem(&gas).Crystalline() {
			t.Errorf("%d random points count as a crystal", len(gas.Positions))
		}
	}
}
