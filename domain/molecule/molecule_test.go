package molecule_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/molecule"
	"github.com/binodal/binodal/domain/packing"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/fixture"
	"github.com/binodal/binodal/internal/fixture/water"
)

func onEachKernel(t *testing.T, test func(t *testing.T, k domain.Kernel)) {
	for _, k := range domain.Kernels() {
		t.Run(k.String(), func(t *testing.T) { test(t, k) })
	}
}

// scattered returns molecules of each species in turn, with no order and no close pairs.
func scattered(m *molecule.Model, box domain.Box, n int, random *rand.Rand) domain.Configuration {
	var labels []float32
	for i := 0; i < n && len(m.Species) > 1; i++ {
		labels = append(labels, float32(i%len(m.Species)))
	}
	c, _ := packing.Packed(m, box, n, labels, random)
	return c
}

func TestRockSaltHasMadelungsConstant(t *testing.T) {
	const madelung, spacing, cells = 1.747564594633, 2.82, 8
	onEachKernel(t, func(t *testing.T, k domain.Kernel) {
		m := water.Model(k, 9, water.Atom(1), water.Atom(-1))
		c := domain.Configuration{Box: domain.Cuboid(1, 1, 1).Scaled(cells * spacing), Positions: crystal.SimpleCubic.Sites([3]int{cells, cells, cells})}
		for _, p := range c.Positions {
			d := p.Minus(c.Positions[0])
			c.Labels, c.Orientations = append(c.Labels, float32((d[0]+d[1]+d[2]+1<<28)>>29&1)), append(c.Orientations, domain.Orientation{1})
		}
		exact, sampled := m.Totals(&c)
		unit := -m.Coulomb / spacing * float64(len(c.Positions)) / 2
		if got := exact.Terms[2].Energy / unit; math.Abs(got-madelung) > 1e-8 {
			t.Errorf("double precision gives %.10f", got)
		}
		if got := sampled.Terms[2].Energy / unit; math.Abs(got/madelung-1) > 2*m.Tolerance {
			t.Errorf("the kernel gives %.8f", got)
		}
	})
}

// The two sums share no code. Beside the energy of liquid water, their difference must be within the tolerance.
func TestTheKernelsAgreeWithEwaldsOwnSum(t *testing.T) {
	const liquid = 50 // kJ/mol
	onEachKernel(t, func(t *testing.T, k domain.Kernel) {
		rigid, flexible := water.Model(k, 7, water.SPCE(), water.CarbonDioxide(), water.Atom(0)), water.Model(k, 7, water.Chain(4, 0.3))
		for name, c := range map[string]struct {
			box domain.Box
			n   int
		}{
			"few": {domain.Cuboid(14, 14, 14), 6}, "gas": {domain.Cuboid(90, 90, 90), 60}, "slab": {domain.Cuboid(14, 17, 45), 150},
			"tilted": {fixture.Tilted(16), 70}, "cells": {domain.Cuboid(52, 52, 52), 2000},
			"monoclinic": {domain.Box{Edges: [3][3]float64{{15, 0, 0}, {0, 18, 0}, {0, 7, 17}}}, 60},
		} {
			for _, m := range []*molecule.Model{rigid, flexible} {
				config := scattered(m, c.box, c.n, rand.New(rand.NewPCG(1, 2)))
				exact, sampled := m.Totals(&config)
				for i, term := range exact.Terms {
					if !scalar.EqualWithinAbsOrRel(sampled.Terms[i].Energy, term.Energy, m.Tolerance*liquid*float64(c.n), 2e-6) {
						t.Errorf("%s: the %s energy is %v, want %v", name, term.Name, sampled.Terms[i].Energy, term.Energy)
					}
				}
			}
		}
	})
}

func randomChange(m *molecule.Model, c *domain.Configuration, random *rand.Rand) domain.Change {
	change := fixture.RandomChange(c, random)
	change.Orientation, change.Label = domain.RandomOrientation(random), float32(random.IntN(len(m.Species)))
	if change.Kind == domain.Rescale && random.IntN(8) > 0 {
		change = fixture.Nudged(c, 0, 0.2, random) // which keeps a list of neighbors
		change.Orientation = c.Orientations[0].Turned(0.1, 0, 0.05)
	}
	if change.Kind == domain.Insert && len(m.Species) > 1 && random.IntN(3) == 0 {
		change.Kind = domain.Relabel
	}
	if t := m.Traits(); t.Flexible() {
		typical := t.Conformations[int(change.Label)]
		change.Conformation = typical[random.IntN(len(typical))]
		if system := m.NewSystem(new(c.Clone())).(domain.Flexible); change.Kind == domain.Translate && random.IntN(3) > 0 {
			flexed := change
			if flexed.Kind = domain.Flex + domain.ChangeKind(random.IntN(2)); system.Reshape(&flexed, 0.3, 0.5, random) > math.Inf(-1) {
				return flexed
			}
		}
	}
	return change
}

func TestChangesKeepTheEnergy(t *testing.T) {
	onEachKernel(t, func(t *testing.T, k domain.Kernel) {
		for _, m := range []*molecule.Model{
			water.Model(k, 7, water.SPCE()), water.Model(k, 7, water.CarbonDioxide(), water.Atom(0), water.SPCE()),
			water.Model(k, 7, water.Chain(5, 0.3), water.SPCE()), water.Model(k, 7, water.Worm(5)),
		} {
			random := rand.New(rand.NewPCG(3, 4))
			c := scattered(m, fixture.Tilted(19), 60, random)
			for c.Energy > 3000 { // whose rounding would outlast the overlaps
				c = scattered(m, fixture.Tilted(19), len(c.Positions)-2, random)
			}
			made := fixture.Walk(t, m, &c, 120, func(int) domain.Change { return randomChange(m, &c, random) })
			if min(made[domain.Translate], made[domain.Insert], made[domain.Remove], made[domain.Rescale]) == 0 || m.Traits().Flexible() && made[domain.Flex]*made[domain.Regrow] == 0 {
				t.Errorf("some kind of change was never made: %v", made)
			}
		}
	})
}

// In a box twice as wide, the images of a long chain are other molecules.
func TestAChainMeetsItsOwnImages(t *testing.T) {
	m := water.Model(0, 5, water.Chain(24, 0))
	c := scattered(m, domain.Cuboid(10.5, 11, 12), 1, rand.New(rand.NewPCG(1, 2)))
	for i, site := range m.Species[0].Sites { // which are stretched out
		c.Conformations[i] = site.Position
	}
	tiled := domain.Configuration{Box: c.Box.Scaled(2)}
	for corner := range uint32(8) {
		p := c.Positions[0]
		tiled.Positions = append(tiled.Positions, domain.Point{p[0]>>1 | corner<<31, p[1]>>1 | corner>>1<<31, p[2]>>1 | corner>>2<<31})
		tiled.Orientations, tiled.Conformations = append(tiled.Orientations, c.Orientations...), append(tiled.Conformations, c.Conformations...)
	}
	exact, sampled := m.Totals(&c)
	_, eight := m.Totals(&tiled)
	want := eight.Terms[0].Energy / 8
	if want == 0 || !scalar.EqualWithinRel(exact.Terms[0].Energy, want, 1e-5) || !scalar.EqualWithinRel(sampled.Terms[0].Energy, want, 1e-5) {
		t.Errorf("the energy is %v, or %v as sampled; want %v", exact.Terms[0].Energy, sampled.Terms[0].Energy, want)
	}
}

// The cores of a chain lie in several cells, each of which must leave them out.
func TestChangesKeepTheEnergyInCells(t *testing.T) {
	k, _ := domain.ChooseKernel("")
	m, random := water.Model(k, 5, water.Chain(8, 0), water.Atom(0)), rand.New(rand.NewPCG(3, 4))
	c := domain.Configuration{Box: domain.Cuboid(110, 110, 110), Positions: crystal.SimpleCubic.Sites([3]int{8, 8, 8})}
	for i := range c.Positions {
		label := i % 8 / 7
		c.Labels, c.Orientations = append(c.Labels, float32(label)), append(c.Orientations, domain.RandomOrientation(random))
		c.Conformations = append(c.Conformations, m.Traits().Conformations[label][0]...)
	}
	domain.Measure(m, &c)
	fixture.Walk(t, m, &c, 100, func(int) domain.Change { return randomChange(m, &c, random) })
}

// That is what an exact restart needs. The box is large enough to have cells.
func TestTrialsDoNotDependOnHistory(t *testing.T) {
	k, _ := domain.ChooseKernel("")
	m, random := water.Model(k, 6, water.SPCE(), water.CarbonDioxide()), rand.New(rand.NewPCG(5, 6))
	c := scattered(m, domain.Cuboid(70, 70, 70), 4000, random)
	used := m.NewSystem(&c)
	for range 200 {
		change := randomChange(m, &c, random)
		used.Try(&change)
		if change.Next.Energy < c.Energy+100 {
			used.Apply(&change)
		}
	}
	used.Prepare()
	fresh := m.NewSystem(new(c.Clone()))
	fresh.Prepare()
	for range 100 {
		a := randomChange(m, &c, random)
		b := a
		used.Try(&a)
		fresh.Try(&b)
		if a.Next != b.Next {
			t.Fatalf("a change of kind %d leads to %+v, and afresh to %+v", a.Kind, a.Next, b.Next)
		}
	}
}

// The sum is tuned afresh as the box fills, which must not show in the energy.
func TestRetuningKeepsTheEnergy(t *testing.T) {
	k, _ := domain.ChooseKernel("")
	m := water.Model(k, 9, water.SPCE())
	c := scattered(m, domain.Cuboid(30, 30, 30), 700, rand.New(rand.NewPCG(7, 8)))
	before := c.Energy
	c.Tuning = 100
	m.NewSystem(&c)
	if c.Tuning != 700 || c.Energy != before {
		t.Errorf("it is tuned for %d, with the energy %v in place of %v", c.Tuning, c.Energy, before)
	}
}

func TestAnAtomHasTheSecondVirialOfASphere(t *testing.T) {
	m, sphere := water.Model(0, 9, water.Atom(0)), pair.New(pair.LennardJones(1, 3), 9, pair.Tail, 0)
	for _, temperature := range []float64{0.7, 1.3, 8} {
		got, _ := m.SecondVirial(temperature)
		if want, _ := sphere.SecondVirial(temperature); math.Abs(got/want-1) > 0.03 {
			t.Errorf("B₂(%g) = %g, want %g", temperature, got, want)
		}
	}
}

func TestFitFindsAnyPose(t *testing.T) {
	random := rand.NewPCG(9, 10)
	for _, s := range []molecule.Species{water.SPCE().Centered(), water.CarbonDioxide().Centered(), water.Atom(0)} {
		for range 50 {
			o, center := domain.RandomOrientation(random), [3]float64{3, -4, 5}
			var sites []int
			var positions [][3]float64
			for i, site := range s.Sites {
				p := o.Rotate(site.Position)
				sites, positions = append(sites, i), append(positions, [3]float64{p[0] + center[0], p[1] + center[1], p[2] + center[2]})
			}
			if found, _, miss := s.Fit(sites, positions); miss > 1e-7 || domain.Distance(found, center) > 1e-9 {
				t.Fatalf("%s is found at %v, and misses by %g", s.Name, found, miss)
			}
		}
	}
}

func TestChargesMustBeShielded(t *testing.T) {
	f := water.Model(0, 9, water.SPCE()).ForceField
	f.Species[0].Sites[1].Position[0] = 2.5
	if _, err := molecule.New(f); err == nil || !strings.Contains(err.Error(), "no cores keep them apart") {
		t.Errorf("a charge far outside the core gave the error %v", err)
	}
}
