package pair

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/fixture"
)

// A mix is a model with its labels, and its pair energy and tail by another route.
type mix struct {
	model *Mixture
	label func(*rand.Rand) float32
	pair  func(a, b float32) *Model
}

func mixes(k domain.Kernel) map[string]mix {
	species := func(aa, ab, bb *Model) mix {
		table := [][]*Model{{aa, ab}, {ab, bb}}
		return mix{NewMixture(table), func(r *rand.Rand) float32 { return float32(r.IntN(2)) },
			func(a, b float32) *Model { return table[int(a)][int(b)] }}
	}
	sized := func(potential func(sigma float64) Potential, truncation Truncation) mix {
		return mix{NewPolydisperse(New(potential(1), 1.9, truncation, k), 0.6, 1.1),
			func(r *rand.Rand) float32 { return 0.6 + 0.5*r.Float32() },
			func(a, b float32) *Model {
				d := (float64(a) + float64(b)) / 2
				return New(potential(d), 1.9*d, truncation, k)
			}}
	}
	lj := func(epsilon, sigma, cutoff float64) *Model {
		return New(LennardJones(epsilon, sigma), cutoff, Tail, k)
	}
	plain := func(p Potential) *Model { return New(p, 0, "", k) }
	return map[string]mix{
		"lennard-jones":       species(lj(1, 1, 2.2), lj(1.5, 0.8, 2), lj(0.5, 0.88, 1.7)),
		"wells":               species(plain(SquareWell(1, 1, 1.5)), plain(HardSphere(0.7)), plain(IdealGas())),
		"sized lennard-jones": sized(func(d float64) Potential { return LennardJones(1.2, d) }, Tail),
		"sized soft spheres":  sized(func(d float64) Potential { return SoftSphere(1, d, 9) }, ForceShift),
		"sized hard spheres":  sized(HardSphere, Cut),
	}
}

func (m mix) bruteForce(c *domain.Configuration) (sum float64) {
	for i, p := range c.Positions {
		for j, q := range c.Positions[:i+1] {
			pair := m.pair(c.Labels[i], c.Labels[j])
			sum += pair.tail / c.Box.Volume()
			if j < i {
				sum += pair.tail/c.Box.Volume() + pair.PairEnergy(domain.Length(c.Box.Separation(p, q)))
			}
		}
	}
	return sum
}

func (m mix) start(box domain.Box, density float64, random *rand.Rand) domain.Configuration {
	c := fixture.Shaken(New(IdealGas(), 0, "", 0), box, density, random)
	for range c.Positions {
		c.Labels = append(c.Labels, m.label(random))
	}
	domain.Measure(m.model, &c)
	return c
}

// stir makes random changes of every kind, and checks each that is allowed.
func (m mix) stir(s domain.System, c *domain.Configuration, random *rand.Rand, changes int, check func(domain.Change)) {
	for range changes {
		change := domain.Change{Index: random.IntN(c.Particles), To: fixture.RandomPoint(random), Label: m.label(random), Scale: [3]float64{1.002, 0.999, 0.999}}
		change.Kind = []domain.ChangeKind{domain.Translate, domain.Translate, domain.Insert, domain.Insert, domain.Insert, domain.Remove, domain.Relabel, domain.Relabel, domain.Rescale}[random.IntN(9)]
		s.Try(&change)
		if change.Next.Energy < c.Energy+5 {
			s.Apply(&change)
			check(change)
		}
	}
}

func TestEachChangeOfAMixtureCostsWhatASumOverPairsGives(t *testing.T) {
	for _, k := range domain.Kernels() {
		for name, m := range mixes(k) {
			random := rand.New(rand.NewPCG(1, 1))
			c := m.start(fixture.Tilted(4.9), 0.2, random)
			var seen [domain.Relabel + 1]int
			m.stir(m.model.NewSystem(&c), &c, random, 150, func(change domain.Change) {
				seen[change.Kind]++
				if !(math.Abs(c.Energy-m.bruteForce(&c)) < 2e-3) || c.Particles != len(c.Labels) {
					t.Fatalf("%s on %s: after a change of kind %d the energy is %v, want %v", name, k, change.Kind, c.Energy, m.bruteForce(&c))
				}
			})
			if min(seen[domain.Translate], seen[domain.Insert], seen[domain.Remove], seen[domain.Relabel], seen[domain.Rescale]) == 0 {
				t.Errorf("%s: some kind of change was never made: %v", name, seen)
			}
			if exact, sampled := m.model.Totals(&c); math.Abs(exact.Energy()-m.bruteForce(&c)) > 1e-6 ||
				math.Abs(sampled.Virial-exact.Virial) > 1e-5*math.Abs(exact.Virial)+1e-3 {
				t.Errorf("%s on %s: the totals are %v and %v, want an energy of %v", name, k, exact, sampled, m.bruteForce(&c))
			}
		}
	}
}

func TestCellListsOfAMixtureFindEveryPairAndForgetTheirHistory(t *testing.T) {
	for name, m := range mixes(domain.Kernels()[len(domain.Kernels())-1]) {
		random := rand.New(rand.NewPCG(2, 2))
		c := m.start(domain.Cuboid(8, 8, 40), 0.35, random)
		s := m.model.newSystem(&c)
		m.stir(s, &c, random, 600, func(domain.Change) {})
		if want := m.bruteForce(&c); s.groups[0].Single() || math.Abs(c.Energy-want) > 1e-5*math.Abs(want)+1e-2 {
			t.Errorf("%s: in the cells %v the energy is %v, want %v", name, s.groups[0].Shape, c.Energy, want)
		}
		s.Prepare()
		if s.Recompute() != m.model.NewSystem(new(c.Clone())).Recompute() {
			t.Errorf("%s: the sums depend on the history", name)
		}
	}
}

func TestLabelsThatMakeNoDifferenceGiveThePureFluid(t *testing.T) {
	eachModel(t, func(t *testing.T, m *Model) {
		random := rand.New(rand.NewPCG(3, 3))
		pure := fixture.Shaken(m, fixture.Tilted(5.5), 0.5, random)
		mixed := pure.Clone()
		for range mixed.Positions {
			mixed.Labels = append(mixed.Labels, float32(random.IntN(2)))
		}
		mixture := NewMixture([][]*Model{{m, m}, {m, m}})
		domain.Measure(mixture, &mixed)
		got, _ := mixture.newSystem(&mixed).Pressure(1.1)
		want, _ := m.NewPlainSystem(&pure).Pressure(1.1)
		if math.Abs(mixed.Energy-pure.Energy) > 1e-5*math.Abs(pure.Energy) || math.Abs(got.Total-want.Total)+math.Abs(got.Virial-want.Virial) > 1e-4*(1+math.Abs(want.Total)) {
			t.Errorf("the energy is %v and the pressure %v, want %v and %v", mixed.Energy, got, pure.Energy, want)
		}
	})
}
