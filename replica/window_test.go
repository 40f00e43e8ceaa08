package replica

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/property"
	"github.com/binodal/binodal/replica/internal/chance"
	"github.com/binodal/binodal/replica/move"
)

// An ideal gas has one acceptance probability for each N and direction, so the
// flows are known exactly. They must not depend on the weights, the mix or the edges.
func TestFlowsDependOnTheGaugeAlone(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		const bins, mean = 4, 3
		first := rapid.IntRange(0, 5).Draw(t, "first")
		weights := rapid.SliceOfN(rapid.Float64Range(-1, 1), bins, bins).Draw(t, "weights")
		w := Walker{Random: chance.New(1, 0, 0), Fields: domain.Fields{Beta: 1, LnActivity: math.Log(mean)}}
		w.Window = NewWindow(Axis{Width: 1, Reach: 1}, first, weights, 1)
		w.Window.Gauge = rapid.SliceOfN(rapid.Float64Range(-2, 2), bins+2, bins+2).Draw(t, "gauge")
		for _, share := range rapid.SliceOfN(rapid.Float64Range(0.3, 1), bins, bins).Draw(t, "mix") {
			w.Window.Moves = append(w.Window.Moves, move.Mix{Insert: move.Insert{Share: share / 2}, Remove: move.Remove{Share: share / 2}, Translate: move.Translate{Share: 1 - share, Step: 0.1}})
		}
		m := pair.New(pair.IdealGas(), 0, "", 0)
		c := domain.Configuration{Box: domain.Cuboid(1, 1, 1), Positions: make([]domain.Point, first)}
		domain.Measure(m, &c)
		w.Place(c)
		w.prepare(m)
		w.sample(10_000)

		tally, _ := w.Window.TakeTallies()
		gauge := func(n int) float64 { return w.Window.Gauge[n-first+1] }
		for n := first; n < first+bins; n++ {
			for to, ratio := range map[int]float64{n + 1: mean / float64(n+1), n - 1: float64(n) / mean} {
				got, want := tally.Flow(n, to)/tally.Attempts(n, to), min(1, ratio*math.Exp(gauge(to)-gauge(n)))
				if !(math.Abs(got-want) < 1e-9) {
					t.Errorf("T(%d→%d) = %v, want %v", n, to, got, want)
				}
			}
		}
	})
}
