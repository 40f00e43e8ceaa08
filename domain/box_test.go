package domain_test

import (
	"math/rand/v2"
	"testing"

	"github.com/binodal/binodal/internal/fixture"
)

func TestPositionsSurviveATiltedBox(t *testing.T) {
	box, random := fixture.Tilted(7), rand.New(rand.NewPCG(9, 10))
	for range 100 {
		p := fixture.RandomPoint(random)
		r := box.Position(p)
		for axis := range r {
			r[axis] += 2*box.Edges[0][axis] - 3*box.Edges[2][axis]
		}
		if got := box.Point(r); got != p {
			t.Fatalf("an image of %v became %v", p, got)
		}
	}
}
