package solid_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/algorithms/internal/solid"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/replica"
)

// The body centers are shuffled against the corners. Lengths are root mean squares, in spacings.
func TestALastingShuffleIsToldFromHeat(t *testing.T) {
	for name, test := range map[string]struct {
		shuffle, heat float64
		lasts         int // snapshots before it reverses
		want          string
	}{
		"hot":                {0, 0.17, 64, ""},
		"shuffled":           {0.09, 0.11, 64, "moved off its sites"},
		"a slow, soft mode":  {0.09, 0.11, 20, ""},
		"cold, and strained": {0.03, 0.01, 64, ""},
		"molten":             {0, 0.3, 64, "melted"},
	} {
		bcc := drive.Cube(crystal.BCC, 4, 1)
		specimen := solid.Specimen{Crystal: crystal.Spec{Phases: []crystal.Structure{bcc}}}
		if _, err := specimen.Enter(&replica.Host{Model: drive.Smooth()}); err != nil {
			t.Fatal(err)
		}
		var shift solid.Shift
		random, spacing := rand.New(rand.NewPCG(1, 2)), bcc.Spacing()
		for snapshot := range 64 {
			c := specimen.Model().Start(0)
			for i := range c.Positions {
				u := [3]float64{test.shuffle * float64(1-2*((i+snapshot/test.lasts)%2))}
				for k := range u {
					u[k] = spacing * (u[k] + test.heat*(2*random.Float64()-1))
				}
				for k, step := range c.Box.Point(u) {
					c.Positions[i][k] += step
				}
			}
			shift.Add(&specimen, &c, true)
		}
		if got := shift.Broken(&specimen); !strings.Contains(got, test.want) || (got == "") != (test.want == "") {
			t.Errorf("%s: got %q, want %q", name, got, test.want)
		}
	}
}
