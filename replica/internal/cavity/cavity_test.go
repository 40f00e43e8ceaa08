package cavity

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/property"
	"github.com/binodal/binodal/replica/internal/chance"
)

// compareCover counts, cell by cell, the particles that are near. It returns how many cells
// pass for vacant, and whether the bricks hold the same counts.
func compareCover(c *Cover, positions []domain.Point) (vacant int, same bool) {
	nx, ny, nz := uint(brickSpan*c.shape[0]), uint(brickSpan*c.shape[1]), uint(brickSpan*c.shape[2])
	square := func(a, b, n uint) float64 {
		if d := math.Remainder(float64(a)-float64(b), float64(n)); math.Abs(d) <= coverReach {
			return d * d
		}
		return math.Inf(1)
	}
	same = true
	for i := range nx * ny * nz {
		at, cover := cell{i % nx, i / nx % ny, i / nx / ny}, uint64(0)
		for _, p := range positions {
			if own := c.cellOf(&p); square(own.x, at.x, nx)+square(own.y, at.y, ny)+square(own.z, at.z, nz) <= float64(c.square) {
				cover++
			}
		}
		if cover%8 == 0 {
			vacant++
		}
		b := c.at(at)
		same = same && b.ones&1+2*(b.twos&1)+4*(b.fours&1) == cover%8 && c.lone(at) == (cover%8 == 1)
	}
	return vacant, same
}

func TestTheCoverIsThatOfThePositions(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		edge := rapid.Float64Range(2.3, 5)
		config := domain.Configuration{Box: domain.Cuboid(edge.Draw(t, "x"), edge.Draw(t, "y"), edge.Draw(t, "z"))}
		random := chance.New(rapid.Int64().Draw(t, "seed"), 0, 0)
		for range rapid.IntRange(2, 60).Draw(t, "particles") { // enough for counts beyond 7
			config.Positions = append(config.Positions, domain.Point{})
			random.Scatter(&config.Positions[len(config.Positions)-1])
		}
		var c Cover
		c.Lay(&config, 1)
		moved, left := domain.Point{}, config.Positions[1:]
		random.Scatter(&moved)
		c.Follow(&domain.Change{Kind: domain.Translate, Index: 1, To: moved}, config.Positions)
		left[0] = moved
		foreseen := c.without(c.cellOf(&config.Positions[0]))
		c.Follow(&domain.Change{Kind: domain.Remove}, config.Positions)
		if vacant, same := compareCover(&c, left); !same || c.vacant != vacant || foreseen != vacant {
			t.Errorf("%d cells are vacant, against %d foreseen and %d counted, or the covers differ", c.vacant, foreseen, vacant)
		}
	})
}

func TestDrawsAreUniformOverTheVacantCells(t *testing.T) {
	config, random := domain.Configuration{Box: domain.Cuboid(3, 4.5, 6), Positions: make([]domain.Point, 40)}, chance.New(1, 0, 0)
	for i := range config.Positions {
		random.Scatter(&config.Positions[i])
	}
	var c Cover
	c.Lay(&config, 1)
	const each = 200
	counts, p := map[cell]float64{}, new(domain.Point)
	for range each * c.vacant {
		c.Draw(p, &random)
		if c.at(c.cellOf(p)).covered()&1 != 0 {
			t.Fatalf("%v is covered", *p)
		}
		counts[c.cellOf(p)]++
	}
	chiSquared, n := 0.0, float64(c.vacant)
	for _, count := range counts {
		chiSquared += (count - each) * (count - each) / each
	}
	if len(counts) != c.vacant || math.Abs(chiSquared-n) > 4*math.Sqrt(2*n) {
		t.Errorf("%d of %d cells were drawn, with χ² = %v", len(counts), c.vacant, chiSquared)
	}
}
