package neighbor_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/internal/neighbor"
	"github.com/binodal/binodal/internal/fixture"
)

// The values are those of Steinhardt, Nelson and Ronchetti, Phys. Rev. B 28, 784 (1983).
func TestBondOrderTellsCrystalsFromFluids(t *testing.T) {
	cells := [3]int{6, 6, 6}
	for lattice, want := range map[crystal.Lattice]float64{crystal.FCC: 0.5745, crystal.HCP: 0.4848, crystal.BCC: 0.5107, crystal.SimpleCubic: 0.3536} {

		// A crystal this large is far beyond the order of a fluid, which is 0.2 at most.
		if q6 := 0.2 * neighbor.Orderliness(lattice.Box(cells, 1), lattice.Sites(cells)); math.Abs(q6-want) > 1e-4 {
			t.Errorf("%s: Q6 = %.4f, want %.4f", lattice, q6, want)
		}
	}
	random := rand.New(rand.NewPCG(11, 12))
	gas := domain.Configuration{Box: domain.Cuboid(8, 8, 8)}
	for range 300 {
		gas.Positions = append(gas.Positions, fixture.RandomPoint(random))
		if neighbor.Orderliness(gas.Box, gas.Positions) > 1 {
			t.Errorf("%d random points count as a crystal", len(gas.Positions))
		}
	}
}
