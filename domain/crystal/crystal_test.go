package crystal

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/manybody"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/fixture"
)

func stacked(t testing.TB, counts [3]int, density float64) []Structure {
	t.Helper()
	var pair []Structure
	for _, l := range []Lattice{FCC, HCP} {
		s, err := l.Stacked(counts, density)
		if err != nil {
			t.Fatal(err)
		}
		pair = append(pair, s)
	}
	return pair
}

func crystalOf(t testing.TB, s domain.Substance, c Spec) *Model {
	t.Helper()
	m, err := New(s, c)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// shells counts the neighbors of a site at each of the first few distances, in spacings.
func shells(s *Structure, distances ...float64) (counts []int) {
	spacing, within := s.Spacing(), 0
	for _, r := range distances {
		all := 2 * len(s.Distances(r*spacing*(1+1e-6))) / len(s.Sites)
		counts, within = append(counts, all-within), all
	}
	return counts
}

func TestStructuresHaveTheirShells(t *testing.T) {
	want := map[string][]int{"fcc": {12, 0, 6, 0, 24}, "hcp": {12, 0, 6, 2, 18}, "bcc": {8, 6, 0, 12, 0}}
	all := stacked(t, [3]int{6, 6, 6}, 1.1)
	for _, l := range []Lattice{FCC, HCP} {
		bcc, packed, err := l.FromBCC([3]int{5, 4, 4}, 1.1)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, bcc, packed)
	}
	for _, s := range all {
		if got := shells(&s, 1, math.Sqrt(4.0/3), math.Sqrt2, math.Sqrt(8.0/3), math.Sqrt(3)); !slices.Equal(got, want[s.Name]) {
			t.Errorf("%s has shells of %v, want %v", s.Name, got, want[s.Name])
		}
		if density := float64(len(s.Sites)) / s.Box.Volume(); !scalar.EqualWithinRel(density, 1.1, 1e-12) {
			t.Errorf("%s has the density %v", s.Name, density)
		}
	}
}

// The figures are the textbook sums Σ r⁻¹² and Σ r⁻⁶ of fcc and hcp, for a spacing of 1.
func TestLatticeSumsAreTheKnownOnes(t *testing.T) {
	const density = 1.07
	m := crystalOf(t, pair.New(pair.LennardJones(1, 1), 1.65, pair.LatticeSum, 0), Spec{Phases: stacked(t, [3]int{6, 6, 6}, density)})
	for phase, sums := range [][2]float64{{12.131880, 14.453921}, {12.132294, 14.454897}} {
		for _, scale := range []float64{1, 0.95, 1.04} {
			c := m.Start(phase)
			c.Box = c.Box.Scaled(scale)
			domain.Measure(m, &c)
			x := density * density / 2 / math.Pow(scale, 6)
			if got, want := c.Energy/216, 2*(sums[0]*x*x-sums[1]*x); math.Abs(got-want) > 1e-5 {
				t.Errorf("phase %d, scaled by %g: energy %.7f, want %.7f", phase, scale, got, want)
			}
		}
	}
}

// The sum in a stretched box must be that of sites that were set up in it.
func TestLatticeSumFollowsAStretch(t *testing.T) {
	pairs := pair.New(pair.LennardJones(1, 1), 1.3, pair.LatticeSum, 0)
	ideal := stacked(t, [3]int{4, 4, 6}, 1.07)[1]
	strained := ideal
	strained.Box = ideal.Box.Stretched([3]float64{1.02, 0.97, 1.04})
	m := crystalOf(t, pairs, Spec{Phases: []Structure{ideal}})
	c := m.Start(0)
	c.Box = strained.Box
	domain.Measure(m, &c)
	if want := crystalOf(t, pairs, Spec{Phases: []Structure{strained}}).Start(0).Energy; math.Abs(c.Energy-want) > 96*2e-5 {
		t.Errorf("energy %.6f, want %.6f", c.Energy, want)
	}
}

// wander makes changes of every kind that a crystal takes, accepting all that
// are allowed, and checks each against a system built afresh.
func wander(t *testing.T, m *Model, swell float64) {
	t.Helper()
	random, c := rand.New(rand.NewPCG(1, 2)), m.Start(0)
	system, made := m.NewSystem(&c), map[domain.ChangeKind]int{}
	system.Prepare()
	for trial := range 400 {
		change := domain.Change{Kind: domain.Translate, Index: random.IntN(c.Particles)}
		step := func(size float64) float64 { return size * (2*random.Float64() - 1) }
		change.To = c.Positions[change.Index].Plus(c.Box.Point([3]float64{step(0.08), step(0.08), step(0.08)}))
		switch {
		case trial%20 == 7:
			change = domain.Change{Kind: domain.Rescale, Scale: [3]float64{1 + step(0.003), 1 + step(0.003), 1}, Swell: swell}
		case trial%20 == 0 && len(m.phases) == 2:
			change = domain.Change{Kind: domain.Switch}
		}
		system.Try(&change)
		if math.IsInf(change.Next.Energy, 1) {
			continue
		}
		system.Apply(&change)
		made[change.Kind]++
		if change.Kind == domain.Translate && trial%10 > 0 {
			continue
		}
		fresh := c
		fresh.Positions = slices.Clone(c.Positions)
		domain.Measure(m, &fresh)
		if math.Abs(fresh.Energy-c.Energy) > 2e-3 || math.Abs(fresh.Gap-c.Gap)+math.Abs(fresh.Spread-c.Spread) > 2e-3 || fresh.Phase != c.Phase || !scalar.EqualWithinRel(fresh.Volume, c.Volume, 1e-12) {
			t.Fatalf("after trial %d, of kind %d, the macrostate is %+v, and afresh %+v", trial, change.Kind, c.Macrostate, fresh.Macrostate)
		}
	}
	if made[domain.Translate] == 0 || made[domain.Rescale] == 0 || made[domain.Switch] == 0 && len(m.phases) == 2 {
		t.Errorf("the changes that were made, by kind: %v", made)
	}
}

func TestCrystalChangesMatchARecomputation(t *testing.T) {
	for _, k := range domain.Kernels() {
		for name, pairs := range map[string]*pair.Model{
			"hard-sphere": pair.New(pair.HardSphere(1), 0, "", k),
			"listed":      pair.New(pair.LennardJones(1, 1), 1.65, pair.LatticeSum, k),
			"searched":    pair.New(pair.LennardJones(1, 1), 1.8, pair.ForceShift, k),
		} {
			t.Run(name+"/"+k.String(), func(t *testing.T) {
				pair, swell := stacked(t, [3]int{4, 4, 6}, 1.05), 0.0
				wander(t, crystalOf(t, pairs, Spec{Phases: pair[:1]}), 0)
				if !pairs.Traits().Thermal {
					swell = 10
				}
				wander(t, crystalOf(t, pairs, Spec{Phases: pair}), swell)
			})
		}
	}
}

// jiggled is a phase with every particle up to some distance from its site along each axis.
func jiggled(m *Model, phase int, size float64) domain.Configuration {
	random, c := rand.New(rand.NewPCG(3, 4)), m.Start(phase)
	for i, p := range c.Positions {
		c.Positions[i] = p.Plus(c.Box.Point([3]float64{size * (2*random.Float64() - 1), size * (2*random.Float64() - 1), size * (2*random.Float64() - 1)}))
	}
	domain.Measure(m, &c)
	return c
}

func TestSwitchOfNormalModesKeepsTheHarmonicEnergy(t *testing.T) {
	pairs := pair.New(pair.LennardJones(1, 1), 1.3, pair.LatticeSum, 0)
	m := crystalOf(t, pairs, Spec{Phases: stacked(t, [3]int{3, 4, 6}, 1.07), NormalModes: true})
	c := jiggled(m, 0, 0.006)
	start, heat := slices.Clone(c.Positions), c.Energy-m.Start(0).Energy
	system := m.NewSystem(&c)
	system.Prepare()
	leap := func() {
		change := domain.Change{Kind: domain.Switch}
		system.Try(&change)
		system.Apply(&change)
	}
	leap()
	if c.Phase != 1 || !scalar.EqualWithinRel(c.Energy-m.Start(1).Energy, heat, 0.005) {
		t.Errorf("the thermal energy went from %g to %g, in phase %d", heat, c.Energy-m.Start(1).Energy, c.Phase)
	}
	leap()
	for i, p := range c.Positions {
		if d := domain.Length(c.Box.Separation(p, start[i])); d > 1e-7 {
			t.Fatalf("two switches moved particle %d by %g", i, d)
		}
	}

	// Such a switch does no work, so its Jacobian is the whole of the harmonic difference.
	var entropies [2]float64
	for phase := range entropies {
		h, err := m.Harmonic(phase)
		if err != nil {
			t.Fatal(err)
		}
		entropies[phase] = h.Energy - h.FreeEnergy(1)
	}
	if want := entropies[1] - entropies[0]; math.Abs(m.LnJacobian()-want) > 1e-8 || math.Abs(want) < 0.01 {
		t.Errorf("ln of the Jacobian is %g, want %g", m.LnJacobian(), want)
	}
}

// With nearest neighbors at the minimum of the potential, the dynamical matrix
// of fcc at the wave vector q is u″·Σ n·nᵀ·(1 − cos q·r), over the twelve bonds r along n.
func TestHarmonicMatchesThePhononsOfFCC(t *testing.T) {
	const cells = 3
	spacing := math.Pow(2, 1.0/6)
	stiffness, edge := 72/(spacing*spacing), cells*math.Sqrt2*spacing
	s := FCC.Structure([3]int{cells, cells, cells}, domain.Cuboid(edge, edge, edge))
	want := 0.0
	for wave := 1; wave < 4*cells*cells*cells; wave++ {
		// The reciprocal lattice is bcc, so half of a cube of 2·cells holds each wave once.
		q := [3]float64{float64(wave % (2 * cells)), float64(wave / (2 * cells) % (2 * cells)), float64(wave / (4 * cells * cells))}
		var d [3][3]float64
		for r := range s.Bonds(1.1 * spacing)(0) {
			for k := range 9 {
				d[k/3][k%3] += stiffness * r[k/3] * r[k%3] / domain.Square(r) * (1 - math.Cos(2*math.Pi/edge*(q[0]*r[0]+q[1]*r[1]+q[2]*r[2])))
			}
		}
		want += math.Log(domain.Box{Edges: d}.Volume())
	}
	h, err := crystalOf(t, pair.New(pair.LennardJones(1, 1), 1.3, pair.Cut, 0), Spec{Phases: []Structure{s}}).Harmonic(0)
	if err != nil || math.Abs(h.LnStiffness-want) > 1e-4 || math.Abs(h.Energy+6*108) > 1e-6 {
		t.Errorf("got %+v and %v, want Σ ln h = %v and an energy of −648", h, err, want)
	}
}

func TestUnstableLatticeHasNoHarmonicFreeEnergy(t *testing.T) {
	cells := [3]int{4, 4, 4}
	s := SimpleCubic.Structure(cells, SimpleCubic.Box(cells, 1))
	if _, err := crystalOf(t, pair.New(pair.SoftSphere(1, 1, 12), 1.9, pair.Cut, 0), Spec{Phases: []Structure{s}}).Harmonic(0); err == nil {
		t.Error("simple cubic soft spheres passed as stable")
	}
}

func TestIntact(t *testing.T) {
	m := crystalOf(t, pair.New(pair.SoftSphere(1, 1, 6), 1.5, pair.Cut, 0), Spec{Phases: stacked(t, [3]int{4, 4, 6}, math.Sqrt2)})
	for name, test := range map[string]struct {
		alter func(c *domain.Configuration)
		want  bool
	}{
		"as hot as at melting": {func(*domain.Configuration) {}, true},
		"adrift": {func(c *domain.Configuration) {
			for i, p := range c.Positions {
				c.Positions[i] = p.Plus(domain.Point{1 << 31, 1 << 30, 12345})
			}
		}, true},
		"two neighbors swapped": {func(c *domain.Configuration) { c.Positions[0], c.Positions[1] = c.Positions[1], c.Positions[0] }, false},
		"molten":                {func(c *domain.Configuration) { *c = jiggled(m, 0, 0.35) }, false},
		"the other phase":       {func(c *domain.Configuration) { c.Phase = 1 }, false},
		"sheared":               {func(c *domain.Configuration) { c.Box = c.Box.Stretched([3]float64{1.1, 1, 0.9}) }, false},
	} {
		c := jiggled(m, 0, 0.17)
		test.alter(&c)
		if m.Intact(&c) != test.want {
			t.Errorf("%s: intact is %v", name, !test.want)
		}
	}
}

func TestSecondNeighborsAreListedWhereTheyWouldMeet(t *testing.T) {
	for name, test := range map[string]struct {
		counts            [3]int
		density, pressure float64
		want              int
	}{
		"dense":                {[3]int{6, 6, 6}, 1.1, 0, 12},
		"dense at a pressure":  {[3]int{6, 6, 6}, 1.1, 14.58, 12},
		"looser":               {[3]int{6, 6, 6}, 1.08, 0, 18},
		"beyond melting":       {[3]int{6, 6, 6}, 1.03, 0, 18},
		"about to expand":      {[3]int{6, 6, 6}, 1.3, 11.6, 18},
		"in a box of few rows": {[3]int{3, 4, 6}, 1.04, 0, 18},
	} {
		m := crystalOf(t, pair.New(pair.HardSphere(1), 0, "", 0), Spec{Phases: stacked(t, test.counts, test.density), Pressure: test.pressure})
		if m.turns == nil || m.turns.neighbors != test.want {
			t.Errorf("%s: the spheres do not slide among %d neighbors; one has %d", name, test.want, len(m.phases[0].lists.of(0)))
		}
	}
	// Here a second neighbor lies half of the box away, on either side.
	cells := [3]int{2, 2, 2}
	m := crystalOf(t, pair.New(pair.HardSphere(1), 0, "", 0), Spec{Phases: []Structure{FCC.Structure(cells, FCC.Box(cells, 1.04))}})
	if !m.phases[0].lists.uniform(15) {
		t.Errorf("among 32 spheres one lists %d", len(m.phases[0].lists.of(0)))
	}
}

func TestAStackingSwitchChangesOnlyTheNeighborsAcrossEveryOtherGap(t *testing.T) {
	for _, counts := range [][3]int{{6, 6, 6}, {5, 8, 12}, {12, 12, 12}} {
		fcc, _ := FCC.Stacked(counts, 1.1)
		hcp, _ := HCP.Stacked(counts, 1.1)
		m, err := New(pair.New(pair.HardSphere(1), 0, "", domain.Kernels()[0]), Spec{Phases: []Structure{fcc, hcp}})
		if err != nil {
			t.Fatal(err)
		}
		if m.turns.differing != 3 || m.turns.span < 4 {
			t.Errorf("%v: a sphere has %d new neighbors, and %d slide at once", counts, m.turns.differing, m.turns.span)
		}
	}
}

func TestTheStiffnessOfAtomsGivesTheirEnergyNearTheSites(t *testing.T) {
	atoms, err := manybody.New(manybody.EmbeddedAtom(fixture.Metal()).Interpolate(), 0, 0)
	if err != nil {
		t.Fatal(err)
	}
	m := crystalOf(t, atoms, Spec{Phases: stacked(t, [3]int{4, 4, 6}, 1.05)})
	for phase := range 2 {
		matrix, _, h, err := m.dynamicalMatrix(phase)
		if err != nil {
			t.Fatal(err)
		}
		c := jiggled(m, phase, 1e-3)
		u := mat.NewVecDense(3*c.Particles, m.phases[phase].Displacements(c.Positions))
		sites := m.Start(phase)
		if got, want := mat.Inner(u, matrix, u)/2, fixture.MetalEnergy(&c)-fixture.MetalEnergy(&sites); !scalar.EqualWithinRel(got, want, 2e-3) ||
			!scalar.EqualWithinRel(h.Energy, fixture.MetalEnergy(&sites), 1e-8) {
			t.Errorf("phase %d: the harmonic energy is %v + %v, and the formulas give %v + %v", phase, h.Energy, got, fixture.MetalEnergy(&sites), want)
		}
	}
}

func TestATableGivesTheLatticeSumAndThePhononsOfItsFormula(t *testing.T) {
	p, phases := pair.LennardJones(1, 1), stacked(t, [3]int{4, 4, 6}, 1.05)
	table := pair.Table{R: floats.Span(make([]float64, 10000), 0.5, 12), Warm: 1}
	for _, r := range table.R {
		table.Energy = append(table.Energy, p.Energy(r))
	}
	tabulated, _, err := pair.FromTable(table, 1.65, pair.LatticeSum, 0)
	if err != nil {
		t.Fatal(err)
	}
	models := [2]*pair.Model{tabulated, pair.New(p, 1.65, pair.LatticeSum, 0)}
	for phase := range phases {
		var free [2]float64
		for i, m := range models {
			h, err := crystalOf(t, m, Spec{Phases: phases}).Harmonic(phase)
			if err != nil {
				t.Fatal(err)
			}
			free[i] = h.FreeEnergy(1) / float64(h.Sites)
		}
		if math.Abs(free[0]-free[1]) > 1e-4 {
			t.Errorf("phase %d has βF/N = %v by the table, and %v by the formula", phase, free[0], free[1])
		}
	}
}
