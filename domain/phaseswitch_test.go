package domain

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
)

// walk tries the changes that propose makes, applies all that are not far too costly,
// and compares each running macrostate with a fresh one. It counts those of each kind.
func walk(t *testing.T, m Model, c *Configuration, trials int, propose func(trial int) Change) (made [8]int) {
	t.Helper()
	s := m.NewSystem(c)
	s.Prepare()
	for trial := range trials {
		change := propose(trial)
		s.Try(&change)
		if !(change.Next.Energy < c.Energy+150) {
			continue
		}
		s.Apply(&change)
		made[change.Kind]++
		fresh := c.Clone()
		Measure(m, &fresh)
		if got, want := c.Macrostate, fresh.Macrostate; got.Phase != want.Phase || got.Volume != want.Volume ||
			!scalar.EqualWithinAbsOrRel(got.Energy, want.Energy, 2e-3, 1e-5) || !scalar.EqualWithinAbs(got.Order, want.Order, 5e-3) {
			t.Fatalf("after a change of kind %d the macrostate is %+v, want %+v", change.Kind, got, want)
		}
	}
	return made
}

func nudged(c *Configuration, i int, step float64, random *rand.Rand) Change {
	var u [3]float64
	for k := range u {
		u[k] = step * (2*random.Float64() - 1)
	}
	return Change{Kind: Translate, Index: i, To: c.Positions[i].plus(c.Box.Point(u))}
}

func TestPhaseSwitchChangesMatchARecomputation(t *testing.T) {
	random, cells := rand.New(rand.NewPCG(1, 2)), [3]int{2, 2, 3}
	w := PhaseSwitch{Beta: 0.02, Pressure: 1}
	w.Phases[0] = FCC.Structure(cells, FCC.Box(cells, 0.7))
	for amorphous := false; !amorphous; {
		gas := make([]Point, len(w.Phases[0].Sites))
		for i := range gas {
			gas[i] = Point{random.Uint32(), random.Uint32(), random.Uint32()}
		}
		w.Phases[1], amorphous = Glass(gas, FCC.Box(cells, 0.6), &w.Phases[0])
	}
	for _, k := range Kernels() {
		for _, pairs := range []*PairModel{NewPairModel(HardSphere(1), 0, Cut, k), NewPairModel(LennardJones(1, 1), 1.6, Tail, k)} {
			m := NewPhaseSwitchModel(pairs, w)
			c := w.Start(m)
			made := walk(t, m, &c, 900, func(trial int) Change {
				n, scale := len(c.Positions), 1+0.004*random.NormFloat64()
				switch {
				case trial%10 == 0 && (trial < 200 || c.Phase == 0):
					return Change{Kind: Switch}
				case trial%10 == 1:
					return Change{Kind: Rescale, Scale: [3]float64{scale, scale, scale}}
				case trial%2 == 0 && trial > 600:
					return Change{Kind: Relabel, Index: random.IntN(n), Other: random.IntN(n)}
				}
				return nudged(&c, random.IntN(n), math.Pow(float64(trial)/900, 3), random)
			})
			if min(made[Switch], made[Rescale], made[Relabel], made[Translate]) < 5 {
				t.Errorf("too few changes of some kind were made: %v", made)
			}
		}
	}
}

func TestDefectChangesMatchARecomputation(t *testing.T) {
	for _, pairs := range []*PairModel{NewPairModel(SquareWell(1, 0.6, 1.8), 0, Cut, 0), NewPairModel(SoftSphere(0.1, 1, 6), 1.5, Tail, 0)} {
		random, cells := rand.New(rand.NewPCG(1, 2)), [3]int{2, 2, 2}
		sites := FCC.Structure(cells, FCC.Box(cells, 1))
		m := NewDefectModel(pairs, &sites)
		c := m.Start(Doubled)
		made := walk(t, m, &c, 3000, func(trial int) Change {
			switch trial % 5 {
			case 0:
				return Change{Kind: Hop, Index: int(c.Order) + 1}
			case 1:
				return Change{Kind: Relabel}
			case 2:
				return nudged(&c, len(sites.Sites), 0.4, random)
			}
			return nudged(&c, random.IntN(len(sites.Sites)), 0.2, random)
		})
		// At full size the ghost is a particle like any other.
		plain := c.Clone()
		Measure(pairs, &plain)
		if c.Order != GhostRungs || math.Abs(c.Energy-plain.Energy) > 2e-3 || made[Relabel] < 5 {
			t.Errorf("on rung %g the energy is %v, want %v, after the changes %v", c.Order, c.Energy, plain.Energy, made)
		}
	}
}

// The cells fill the box, so each has the volume of a site.
func TestCellsOfADefectModel(t *testing.T) {
	for _, l := range []Lattice{FCC, HCP, BCC, SimpleCubic} {
		random, cells := rand.New(rand.NewPCG(1, 2)), l.Block(100)
		sites := l.Structure(cells, l.Box(cells, 1))
		m := NewDefectModel(NewPairModel(IdealGas(), 0, Cut, 0), &sites)
		const points = 100_000
		inside := 0.0
		for range points {
			if _, ok := m.Near([3]float64{2*random.Float64() - 1, 2*random.Float64() - 1, 2*random.Float64() - 1}); ok {
				inside++
			}
		}
		if volume := 8 * inside / points; math.Abs(volume-1) > 4*math.Sqrt(7.0/points) {
			t.Errorf("a cell of %s has the volume %v", l, volume)
		}
	}
}
