package spin

import (
	"math/rand/v2"
	"testing"

	"github.com/binodal/binodal/domain"
)

// With one row and a column for each kind, the counts of the accepted kinds must
// add up to the change in the macrostate.
func TestTabulatedFlipsAreOfTheKindsCounted(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, m := range []*Model{Ising(), Potts(2), Potts(3), Potts(256)} {
		for _, shape := range [][]int{{3, 3}, {5, 4}, {3, 4, 5}} {
			for range 50 {
				c := m.Ordered(shape)
				for site := range c.Spins {
					c.Spins[site] = uint8(random.IntN(min(m.States(), 4)))
				}
				domain.Measure(m, &c)
				s, want := m.NewSystem(&c).(Flipper), c.Macrostate
				table := domain.TrialTable{Cells: make([]domain.TrialCell, 64)}
				for kind := range s.FlipKinds() {
					table.Columns[kind], table.Cells[kind].Odds = uint8(kind), random.Int64N(2)<<32
				}
				draws := make([]uint64, 100)
				for i := range draws {
					draws[i] = random.Uint64()
				}
				accepted, uncounted := s.Flip(&table, draws), int64(len(draws))
				for kind, change := range s.FlipKinds() {
					cell := table.Cells[kind]
					uncounted -= cell.Tried
					if cell.Odds > 0 {
						accepted -= cell.Tried
						want.Energy += float64(cell.Tried) * change.Energy
						want.Magnetization += float64(cell.Tried) * change.Magnetization
					}
				}
				off := want.Magnetization - c.Magnetization
				if fresh := m.NewSystem(&c).Recompute(); c.Macrostate != fresh || c.Energy != want.Energy || off*off > 1e-18 || accepted != 0 || uncounted != 0 {
					t.Fatalf("%d states on %v: running %+v, fresh %+v, by the counts %+v; %d accepted and %d tried are not counted",
						m.States(), shape, c.Macrostate, fresh, want, accepted, uncounted)
				}
			}
		}
	}
}
