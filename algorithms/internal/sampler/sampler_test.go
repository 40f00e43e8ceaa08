package sampler

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/mpi"
	"github.com/binodal/binodal/replica"
)

// withGas hands over a sampler of an ideal gas, and a way to advance it until
// something holds.
func withGas(t *testing.T, body func(s *Sampler, h *replica.Host, until func(func() bool))) {
	t.Helper()
	err := mpi.Run(1, func(c *mpi.Comm) error {
		h := &replica.Host{Comm: c, Model: pair.New(pair.IdealGas(), 0, pair.Cut, 0), Ledger: &replica.Ledger{Seed: 1}}
		setup := replica.Setup{Ensemble: replica.MuVT, Fields: domain.Fields{Beta: 1, LnActivity: -1}, Sigma: 1}
		setup.Start.Box, setup.Start.Volume = domain.Cuboid(3, 3, 3), 27
		team, err := setup.NewTeam(h, 2)
		if err != nil {
			return err
		}
		s := New(h, team, setup.Ensemble, 0)
		body(&s, h, func(done func() bool) {
			for err == nil && !done() {
				_, err = s.Advance(h, nil)
			}
		})
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestBookkeeping(t *testing.T) {
	withGas(t, func(s *Sampler, h *replica.Host, until func(func() bool)) {
		until(func() bool { return s.Producing })
		level := s.Series.Level
		until(func() bool { return s.Series.Level == level+2 && len(s.Series.Blocks) > block.Least+3 })

		length := s.UnitTrials << s.Series.Level
		if got := s.Warming + int64(len(s.Series.Blocks))*length; got != h.Ledger.Trials[0] {
			t.Errorf("warm-up and blocks account for %d of %d trials", got, h.Ledger.Trials[0])
		}
		for i, w := range s.Team.Local(h) {
			if w.Moves != s.Steps[i] {
				t.Errorf("the steps changed in production, from %+v to %+v", s.Steps[i], w.Moves)
			}
		}
		source := s.Source([]domain.Fields{{Beta: 1}})
		counts, perBlock := make([]float64, len(source.Points)), float64(len(source.Points)/source.Blocks)
		for b := range source.Blocks {
			source.Without(b, counts)
			if kept := float64(len(counts)) - floats.Sum(counts); kept < 0.98*perBlock || kept > 1.02*perBlock || kept > 2*keptPerBlock {
				t.Errorf("block %d keeps %v samples, and the average block %v", b, kept, perBlock)
			}
		}
	})
}

func TestLateRelaxationIsDiscarded(t *testing.T) {
	withGas(t, func(s *Sampler, h *replica.Host, until func(func() bool)) {
		until(func() bool { return s.Producing && len(s.Series.Blocks) == 20 })
		level := s.Series.Level
		for _, w := range s.Team.Local(h) {
			w.Fields.LnActivity = 0
		}
		until(func() bool { return s.Series.Level > level })
		if lowest := slices.Min(Means(s.Pooled(), replica.N)); lowest < 20 {
			t.Errorf("a block with %.1f particles remains, from before the number rose to 27", lowest)
		}
	})
}

func TestManyShortWalkersDoNotMeetTheDemandOfAFew(t *testing.T) {
	withGas(t, func(s *Sampler, _ *replica.Host, until func(func() bool)) {
		until(s.Merged)
		blocks := s.Pooled()
		for walkers, want := range map[int]result.Verdict{8: result.Sound, 32: result.Immature} {
			a := result.Assessment{Verdict: result.Sound, Progress: 1}
			s.Counts = make([]replica.Counts, walkers)
			s.Demand(&a, blocks, Independent(blocks)/2)
			if a.Verdict != want {
				t.Errorf("with %d walkers the verdict is %v, and the progress %v", walkers, a.Verdict, a.Progress)
			}
		}
	})
}

func TestInPlace(t *testing.T) {
	const n, spacing = 125, 1 << 32 / 5
	r := rand.New(rand.NewPCG(1, 1))
	for spread, want := range map[float64]bool{0.1: true, 0.5: false} {
		before, now := make([]domain.Point, n), make([]domain.Point, n)
		for i := range n {
			for k := range 3 {
				before[i][k] = r.Uint32()
				now[i][k] = before[i][k] + uint32(int64(spacing*(0.4+spread*r.NormFloat64()))) // with a common drift
			}
		}
		if inPlace(before, now, n) != want {
			t.Errorf("displacements of %v spacings: in place is not %v", spread, want)
		}
	}
}
