package domain

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// A mix is a model with its labels, and its pair energy and tail by another route.
type mix struct {
	model *MixtureModel
	label func(*rand.Rand) float32
	pair  func(a, b float32) *PairModel
}

func mixes(k Kernel) map[string]mix {
	species := func(aa, ab, bb *PairModel) mix {
		table := [][]*PairModel{{aa, ab}, {ab, bb}}
		return mix{NewMixture(table), func(r *rand.Rand) float32 { return float32(r.IntN(2)) },
			func(a, b float32) *PairModel { return table[int(a)][int(b)] }}
	}
	sized := func(potential func(sigma float64) Potential, truncation Truncation) mix {
		return mix{NewPolydisperse(NewPairModel(potential(1), 1.9, truncation, k), 0.6, 1.1),
			func(r *rand.Rand) float32 { return 0.6 + 0.5*r.Float32() },
			func(a, b float32) *PairModel {
				d := (float64(a) + float64(b)) / 2
				return NewPairModel(potential(d), 1.9*d, truncation, k)
			}}
	}
	lj := func(epsilon, sigma, cutoff float64) *PairModel {
		return NewPairModel(LennardJones(epsilon, sigma), cutoff, Tail, k)
	}
	plain := func(p Potential) *PairModel { return NewPairModel(p, 0, "", k) }
	return map[string]mix{
		"lennard-jones":       species(lj(1, 1, 2.2), lj(1.5, 0.8, 2), lj(0.5, 0.88, 1.7)),
		"wells":               species(plain(SquareWell(1, 1, 1.5)), plain(HardSphere(0.7)), plain(IdealGas())),
		"sized lennard-jones": sized(func(d float64) Potential { return LennardJones(1.2, d) }, Tail),
		"sized soft spheres":  sized(func(d float64) Potential { return SoftSphere(1, d, 9) }, ForceShift),
		"sized hard spheres":  sized(HardSphere, Cut),
	}
}

func (m mix) bruteForce(c *Configuration) (sum float64) {
	for i, p := range c.Positions {
		for j, q := range c.Positions[:i+1] {
			pair := m.pair(c.Labels[i], c.Labels[j])
			sum += pair.tail / c.Box.Volume()
			if j < i {
				sum += pair.tail/c.Box.Volume() + pair.PairEnergy(math.Sqrt(square(c.Box.Separation(p, q))))
			}
		}
	}
	return sum
}

func (m mix) start(t *testing.T, box Box, density float64, random *rand.Rand) Configuration {
	t.Helper()
	labels := make([]float32, int(density*box.Volume()))
	for i := range labels {
		labels[i] = m.label(random)
	}
	c, fits := m.model.Start(box, labels, random)
	if !fits {
		t.Fatal("no room")
	}
	return c
}

// stir makes random changes of every kind, and checks each that is allowed.
func (m mix) stir(s System, c *Configuration, random *rand.Rand, changes int, check func(Change)) {
	for range changes {
		change := Change{Index: random.IntN(c.Particles), To: randomPoint(random), Label: m.label(random), Scale: [3]float64{1.002, 0.999, 0.999}}
		change.Kind = []ChangeKind{Translate, Translate, Insert, Insert, Insert, Remove, Relabel, Relabel, Rescale}[random.IntN(9)]
		s.Try(&change)
		if change.Next.Energy < c.Energy+5 {
			s.Apply(&change)
			check(change)
		}
	}
}

func TestEachChangeOfAMixtureCostsWhatASumOverPairsGives(t *testing.T) {
	for _, k := range Kernels() {
		for name, m := range mixes(k) {
			random := rand.New(rand.NewPCG(1, 1))
			c := m.start(t, tilted(4.9), 0.2, random)
			var seen [Relabel + 1]int
			m.stir(m.model.NewSystem(&c), &c, random, 150, func(change Change) {
				seen[change.Kind]++
				if !(math.Abs(c.Energy-m.bruteForce(&c)) < 2e-3) || c.Particles != len(c.Labels) {
					t.Fatalf("%s on %s: after a change of kind %d the energy is %v, want %v", name, k, change.Kind, c.Energy, m.bruteForce(&c))
				}
			})
			if min(seen[Translate], seen[Insert], seen[Remove], seen[Relabel], seen[Rescale]) == 0 {
				t.Errorf("%s: some kind of change was never made: %v", name, seen)
			}
			if exact, sampled := m.model.Totals(&c); math.Abs(exact.Pair+exact.Tail-m.bruteForce(&c)) > 1e-6 ||
				math.Abs(sampled.Virial-exact.Virial) > 1e-5*math.Abs(exact.Virial)+1e-3 {
				t.Errorf("%s on %s: the totals are %v and %v, want an energy of %v", name, k, exact, sampled, m.bruteForce(&c))
			}
		}
	}
}

func TestCellListsOfAMixtureFindEveryPairAndForgetTheirHistory(t *testing.T) {
	for name, m := range mixes(Kernels()[len(Kernels())-1]) {
		random := rand.New(rand.NewPCG(2, 2))
		c := m.start(t, Cuboid(8, 8, 40), 0.35, random)
		s := m.model.newSystem(&c)
		m.stir(s, &c, random, 600, func(Change) {})
		if want := m.bruteForce(&c); s.groups[0].single() || math.Abs(c.Energy-want) > 1e-5*math.Abs(want)+1e-2 {
			t.Errorf("%s: in the cells %v the energy is %v, want %v", name, s.groups[0].shape, c.Energy, want)
		}
		s.Prepare()
		if s.Recompute() != m.model.NewSystem(new(c.Clone())).Recompute() {
			t.Errorf("%s: the sums depend on the history", name)
		}
	}
}

func TestLabelsThatMakeNoDifferenceGiveThePureFluid(t *testing.T) {
	eachModel(t, func(t *testing.T, m *PairModel) {
		random := rand.New(rand.NewPCG(3, 3))
		pure := shaken(t, m, tilted(5.5), 0.5, random)
		mixed := pure.Clone()
		for range mixed.Positions {
			mixed.Labels = append(mixed.Labels, float32(random.IntN(2)))
		}
		mixture := NewMixture([][]*PairModel{{m, m}, {m, m}})
		Measure(mixture, &mixed)
		got, want := mixture.newSystem(&mixed).Pressure(1.1), m.newSystem(&pure).Pressure(1.1)
		if math.Abs(mixed.Energy-pure.Energy) > 1e-5*math.Abs(pure.Energy) || math.Abs(got.Total-want.Total)+math.Abs(got.Virial-want.Virial) > 1e-4*(1+math.Abs(want.Total)) {
			t.Errorf("the energy is %v and the pressure %v, want %v and %v", mixed.Energy, got, pure.Energy, want)
		}
	})
}

func TestLargeSpheresStartAmongManySmallOnes(t *testing.T) {
	hard := func(sigma float64) *PairModel { return NewPairModel(HardSphere(sigma), 0, "", 0) }
	m := NewMixture([][]*PairModel{{hard(0.3), hard(0.65)}, {hard(0.65), hard(1)}})
	labels := slices.Concat(make([]float32, 200), slices.Repeat([]float32{1}, 40))
	c, fits := m.Start(Cuboid(4, 4, 4), labels, rand.New(rand.NewPCG(4, 4)))
	slices.Sort(c.Labels)
	if !fits || c.Energy != 0 || !slices.Equal(c.Labels, labels) {
		t.Errorf("at a packing of 0.37 they fit: %v, with an energy of %v", fits, c.Energy)
	}
}
