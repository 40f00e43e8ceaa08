package replica

import (
	"testing"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/replica/move"
)

// fenced is an ideal gas that may not end a run of trials with more than some particles.
type fenced struct {
	domain.Model
	most int
}

type fencedSystem struct {
	domain.System
	config *domain.Configuration
	most   int
}

func (m fenced) NewSystem(c *domain.Configuration) domain.System {
	return fencedSystem{m.Model.NewSystem(c), c, m.most}
}

func (s fencedSystem) Strayed() bool { return s.config.Particles > s.most }

func TestARunThatIsUndoneLeavesNoTally(t *testing.T) {
	const bins, runs, trials = 8, 200, 10 * observeEvery
	m := fenced{pair.New(pair.IdealGas(), 0, "", 0), 4}
	start := domain.Configuration{Box: domain.Cuboid(2, 2, 1)}
	domain.Measure(m, &start)
	w, h := alone(t, m, Setup{Ensemble: MuVT, Fields: domain.Fields{Beta: 1}, Sigma: 1, Start: start, Moves: move.Mix{Insert: move.Insert{Share: 0.5}, Remove: move.Remove{Share: 0.5}}}, 0)
	w.Window, w.Counts = NewWindow(Axis{Variable: Particles, Width: 1, Reach: 1}, 0, make([]float64, bins), 0), Counts{}
	walkers := []Walker{*w}
	w = &walkers[0]
	w.Place(start)
	for range runs {
		if err := h.run(0, walkers, trials, w.sample); err != nil {
			t.Fatal(err)
		}
	}
	kept, tallied := trials*(runs-w.Counts.Strays.Accepted), 0.0
	for bin := range bins {
		tallied += w.Window.Tally.Trials(bin)
	}
	tried := w.Counts.Changes[domain.Insert].Tried + w.Counts.Changes[domain.Remove].Tried
	if kept == 0 || kept == trials*runs || tallied != float64(kept) || tried != kept || w.Counts.Trials != trials*runs {
		t.Errorf("%d of %d trials were kept, but %g are tallied and %d counted", kept, w.Counts.Trials, tallied, tried)
	}
}
