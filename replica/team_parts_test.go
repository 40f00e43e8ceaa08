package replica

import (
	"errors"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/spin"
	"github.com/binodal/binodal/mpi"
)

// costly is a model whose trials each count for a millisecond.
type costly struct{ domain.Model }

type costlySystem struct{ domain.System }

func (m costly) NewSystem(c *domain.Configuration) domain.System {
	return costlySystem{m.Model.NewSystem(c)}
}

func (s costlySystem) Work() float64 { return 1.25e5 * s.System.Work() }

func hotSpins() Setup {
	return Setup{Ensemble: Spins, Fields: domain.Fields{Beta: 0.2}, Start: spin.Ising().Ordered([]int{4, 4})}
}

func TestPartsChangeNothing(t *testing.T) {
	const walkers = 13
	sample := func(ranks int, step func(*Team, *Host, func(int) int64) error) (states []domain.Configuration, calls int) {
		err := mpi.Run(ranks, func(c *mpi.Comm) error {
			h, setup, n := &Host{Comm: c, Model: costly{spin.Ising()}, Ledger: &Ledger{Seed: 1}}, hotSpins(), 0
			team, err := setup.NewTeam(h, walkers)
			for ; err == nil && (n == 0 || team.Midway()); n++ {
				if h.Ledger.Total() != 0 {
					t.Error("trials were entered in the ledger midway")
				}
				err = step(&team, h, func(int) int64 { return 200 })
			}
			all := Pool(h, &team, func(w *Walker) domain.Configuration { return w.Config })
			if h.Ledger.Total() != 200*walkers {
				t.Errorf("the ledger has %d trials", h.Ledger.Total())
			}
			if c.Rank() == 0 {
				states, calls = all, n
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
		return states, calls
	}
	want, _ := sample(1, (*Team).Sample)
	for ranks, parts := range map[int]int{1: 7, 3: 3, walkers: 1} {
		got, calls := sample(ranks, (*Team).SamplePart)
		if diff := cmp.Diff(want, got); diff != "" || calls != parts {
			t.Errorf("%d ranks took %d parts, want %d\n%s", ranks, calls, parts, diff)
		}
	}
}

func TestWorkIsAbandoned(t *testing.T) {
	stop := errors.New("stop")
	for name, patience := range map[string]int{"while placing": 1, "while sampling": 4} {
		err := mpi.Run(1, func(c *mpi.Comm) error {
			h, setup := &Host{Comm: c, Model: spin.Ising(), Ledger: &Ledger{}}, hotSpins()
			h.Abandon = func() error {
				patience--
				if patience < 0 {
					return stop
				}
				return nil
			}
			team, err := setup.NewTeam(h, 3)
			if err != nil {
				return err
			}
			return team.Sample(h, func(int) int64 { return 1e15 })
		})
		if !errors.Is(err, stop) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
