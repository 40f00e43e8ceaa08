package defect

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/manybody"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/fixture"
)

func TestDefectChangesMatchARecomputation(t *testing.T) {
	atoms, err := manybody.New(manybody.EmbeddedAtom(fixture.Metal()).Interpolate(), 0, 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, pairs := range []domain.Substance{pair.New(pair.SquareWell(1, 0.6, 1.8), 0, pair.Cut, 0), pair.New(pair.SoftSphere(0.1, 1, 6), 1.5, pair.Tail, 0), atoms} {
		random, cells := rand.New(rand.NewPCG(1, 2)), [3]int{3, 3, 3}
		sites := crystal.FCC.Structure(cells, crystal.FCC.Box(cells, 1))
		m := New(pairs, &sites)
		c := m.Start(Doubled)
		made := fixture.Walk(t, m, &c, 3000, func(trial int) domain.Change {
			switch trial % 5 {
			case 0:
				return domain.Change{Kind: domain.Grow, Index: c.Rung + 1}
			case 1:
				return domain.Change{Kind: domain.Swap}
			case 2:
				return fixture.Nudged(&c, len(sites.Sites), 0.4, random)
			}
			return fixture.Nudged(&c, random.IntN(len(sites.Sites)), 0.2, random)
		})
		// At full size the fractional particle is a particle like any other.
		plain := c.Clone()
		domain.Measure(pairs, &plain)
		if c.Rung != Rungs || math.Abs(c.Energy-plain.Energy) > 2e-3 || made[domain.Swap] < 5 {
			t.Errorf("on rung %d the energy is %v, want %v, after the changes %v", c.Rung, c.Energy, plain.Energy, made)
		}
	}
}

// The cells fill the box, so each has the volume of a site.
func TestCellsOfADefectModel(t *testing.T) {
	for _, l := range []crystal.Lattice{crystal.FCC, crystal.HCP, crystal.BCC, crystal.SimpleCubic} {
		random, cells := rand.New(rand.NewPCG(1, 2)), l.Block(100)
		sites := l.Structure(cells, l.Box(cells, 1))
		m := New(pair.New(pair.IdealGas(), 0, pair.Cut, 0), &sites)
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
