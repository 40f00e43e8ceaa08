package replica

import (
	"bytes"
	"encoding/gob"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/mpi"
	"github.com/binodal/binodal/replica/move"
)

// throughCheckpoint saves the team, and lets every rank read it back.
func throughCheckpoint(h *Host, team *Team) ([]byte, error) {
	var out bytes.Buffer
	team.Collect(h)
	if h.Comm.Rank() == 0 {
		if err := gob.NewEncoder(&out).Encode(team); err != nil {
			return nil, err
		}
	}
	saved := h.Comm.Broadcast(out.Bytes())
	*team = Team{}
	if err := gob.NewDecoder(bytes.NewReader(saved)).Decode(team); err != nil {
		return nil, err
	}
	team.Release(h)
	return saved, nil
}

// temper runs five walkers at different temperatures, and returns their last state.
func temper(t *testing.T, ranks int, restart bool) (last []byte) {
	t.Helper()
	err := mpi.Run(ranks, func(c *mpi.Comm) error {
		h, setup := &Host{Comm: c, Model: lennardJones(2, fastestKernel()), Ledger: &Ledger{Seed: 1}}, liquid(MuVT, 50)
		team, err := setup.NewTeam(h, 5)
		if err != nil {
			return err
		}
		for i, w := range team.Local(h) {
			w.Fields.Beta -= 0.02 * float64(i)
			w.Probe = &Probe{Every: 30, PressureEvery: 7, KeepEvery: 10}
		}
		for epoch := range 40 {
			if err := team.Sample(h, func(walker int) int64 { return 500 + int64(walker) }); err != nil {
				return err
			}
			team.Exchange(h)
			if restart && epoch%7 == 0 {
				if _, err := throughCheckpoint(h, &team); err != nil {
					return err
				}
			}
		}
		for i, rate := range Pool(h, &team, func(w *Walker) move.Rate { return w.Counts.Exchanges })[:4] {
			if rate.Tried != 20 || rate.Accepted == 0 {
				t.Errorf("on %d ranks, walkers %d and %d exchanged %+v", ranks, i, i+1, rate)
			}
		}
		saved, err := throughCheckpoint(h, &team)
		if c.Rank() == 0 {
			last = saved
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return last
}

func TestRanksAndRestartsChangeNothing(t *testing.T) {
	want := temper(t, 1, false)
	for _, ranks := range []int{1, 2, 3, 7} {
		for _, restart := range []bool{false, true} {
			if !bytes.Equal(temper(t, ranks, restart), want) {
				t.Errorf("%d ranks, restarts %v: the walkers end in another state", ranks, restart)
			}
		}
	}
}

// Exchanges far outnumber volume moves here, so a wrong rule would mix the two
// distributions. Each has ⟨V⟩ = (N + 1)·T/P.
func TestExchangeKeepsEachEnsemble(t *testing.T) {
	const n, blocks, length = 3, 40, 1000
	fields := []domain.Fields{{Beta: 1, Pressure: 0.2}, {Beta: 0.5, Pressure: 0.25}}
	means := [2][blocks]float64{}
	err := mpi.Run(1, func(c *mpi.Comm) error {
		h, setup := &Host{Comm: c, Model: pair.New(pair.IdealGas(), 0, pair.Cut, 0), Ledger: &Ledger{Seed: 1}}, liquid(NPT, n)
		team, err := setup.NewTeam(h, 2)
		for epoch := 0; err == nil && epoch < (blocks+1)*length; epoch++ {
			for i, w := range team.Local(h) {
				w.Fields = fields[i]
				if epoch >= length {
					means[i][epoch/length-1] += w.Config.Volume / length
				}
			}
			err = team.Sample(h, func(int) int64 { return 2 })
			team.Exchange(h)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	for i, f := range fields {
		got, spread := stat.MeanStdDev(means[i][:], nil)
		if want, e := (n+1)/f.Beta/f.Pressure, spread/math.Sqrt(blocks); math.Abs(got-want) > 4*e || e > 0.02*want {
			t.Errorf("walker %d has the volume %.2f ± %.2f, want %v within 4 standard errors", i, got, e, want)
		}
	}
}
