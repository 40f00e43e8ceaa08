package flat

import (
	"slices"
	"strings"
	"testing"

	"github.com/binodal/binodal/replica"
)

func TestOnlyAStuckWalkerEndsTheRun(t *testing.T) {
	const bins, work = 50, 500
	for name, test := range map[string]struct {
		mobility, patiences float64
		crossings           int64
		ends                bool
	}{
		"stuck":                  {0.1, 2, 0, true},
		"stuck after a crossing": {0.1, 2, 1, true},
		"not for long":           {0.1, 0.1, 0, false},
		"crossing now and then":  {0.1, 2, 5, false},
		"slow all the way":       {1e-4, 2, 0, false},
	} {
		axis := replica.Axis{Variable: replica.Particles, Width: 1, Reach: 1}
		s := Sampler{Spec: Spec{Axis: axis}, Stage: producing, Effort: make([]float64, bins)}
		s.Land = Landscape{Axis: axis, Bins: slices.Repeat([]Bin{{Seen: true, Mobility: test.mobility}}, bins)}
		counts := replica.Counts{Work: test.patiences * patience, Trials: int64(test.patiences * patience / work), Crossings: test.crossings}
		s.Posts = []Post{{High: bins - 1, Marks: [2]int{0, bins - 1}, Placed: true, Counts: counts}}
		s.checkHeadway()
		if ended := s.Stage == failed && strings.Contains(s.Failure, "makes no headway between the order parameters 0 and 49"); ended != test.ends {
			t.Errorf("%s: the failure is %q", name, s.Failure)
		}
	}
}
