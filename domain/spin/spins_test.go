package spin

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/binodal/binodal/domain"
)

func TestEachFlipCostsWhatARecomputationGives(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, m := range []*Model{Ising(), Potts(2), Potts(3), Potts(256)} {
		for _, shape := range [][]int{{3, 3}, {5, 4}, {3, 4, 5}} {
			c := m.Ordered(shape)
			s := m.NewSystem(&c)
			_, step := m.Levels(&c)
			for range 2000 {
				before := c.Clone()
				change := domain.Change{Kind: domain.Flip, Index: random.IntN(len(c.Spins)), To: domain.Point{random.Uint32()}}
				s.Try(&change)
				if c.Macrostate != before.Macrostate || !slices.Equal(c.Spins, before.Spins) {
					t.Fatalf("%d states on %v: trying a flip altered the lattice", m.States(), shape)
				}
				if steps := (change.Next.Energy - c.Energy) / step; steps != float64(int(steps)) {
					t.Fatalf("%d states on %v: the energy changes by %v levels", m.States(), shape, steps)
				}
				if random.IntN(4) == 0 {
					continue
				}
				s.Apply(&change)
				if fresh := m.NewSystem(&c).Recompute(); c.Macrostate != fresh {
					t.Fatalf("%d states on %v: the running macrostate is %+v, want %+v", m.States(), shape, c.Macrostate, fresh)
				}
			}
		}
	}
}

func TestAFlipPicksEachOtherValueEqually(t *testing.T) {
	const states, each = 5, 100
	m := Potts(states)
	c := m.Ordered([]int{3, 3})
	for old := range uint8(states) {
		c.Spins[0] = old
		s, picked := m.NewSystem(&c), make([]int, states)
		for k := range (states - 1) * each {
			change := domain.Change{Kind: domain.Flip, To: domain.Point{uint32((float64(k) + 0.5) / ((states - 1) * each) * (1 << 32))}}
			s.Try(&change)
			picked[change.Spin]++
		}
		want := slices.Repeat([]int{each}, states)
		want[old] = 0
		if !slices.Equal(picked, want) {
			t.Errorf("from %d the values were picked %v times, want %v", old, picked, want)
		}
	}
}

func TestEnergiesOfStripes(t *testing.T) {
	// The first of four layers differs, which breaks two planes of 15 of the 180 bonds.
	for m, want := range map[*Model]domain.Macrostate{
		Ising():  {Particles: 60, Volume: 60, Energy: -150 + 30, Magnetization: 45 - 15},
		Potts(3): {Particles: 60, Volume: 60, Energy: -150, Magnetization: (3*45 - 60) / 2.0},
	} {
		c := m.Ordered([]int{3, 5, 4})
		for site := range 15 {
			c.Spins[site] = 1
		}
		domain.Measure(m, &c)
		if c.Macrostate != want {
			t.Errorf("%d states: got %+v, want %+v", m.States(), c.Macrostate, want)
		}
	}
}
