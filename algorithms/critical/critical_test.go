package critical

import (
	"math"
	"testing"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/algorithms/multicanonical"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/domain/spin"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/mpi"
	"github.com/binodal/binodal/replica"
)

func truncated(p pair.Potential, cutoff float64, t pair.Truncation) domain.Model {
	kernels := domain.Kernels()
	return pair.New(p, cutoff, t, kernels[len(kernels)-1])
}

func TestTheFirstGuessIsWithinAStride(t *testing.T) {
	for name, test := range map[string]struct {
		model    domain.Model
		critical float64 // 0 for none
	}{
		"Lennard-Jones":         {truncated(pair.LennardJones(1, 1), 2.5, pair.Cut), 1.188},
		"in other units":        {truncated(pair.LennardJones(120, 3.4), 8.5, pair.Cut), 1.188 * 120},
		"shifted":               {truncated(pair.LennardJones(1, 1), 2.5, pair.Shift), 1.08},
		"with a tail":           {truncated(pair.LennardJones(1, 1), 3, pair.Tail), 1.29},
		"a narrow square well":  {truncated(pair.SquareWell(1, 1, 1.25), 0, ""), 0.76},
		"a wide square well":    {truncated(pair.SquareWell(1, 1, 2), 0, ""), 2.68},
		"Ising":                 {spin.Ising(), 4.5115},
		"hard spheres":          {truncated(pair.HardSphere(1), 0, ""), 0},
		"the ideal gas":         {truncated(pair.IdealGas(), 0, ""), 0},
		"soft spheres":          {truncated(pair.SoftSphere(1, 1, 12), 2, pair.Tail), 0},
		"a repulsion cut short": {truncated(pair.LennardJones(1, 1), math.Pow(2, 1.0/6), pair.Shift), 0},
	} {
		guess, attracts := FirstGuess(test.model)
		if attracts != (test.critical > 0) || attracts && math.Abs(test.critical/guess-1) > stride {
			t.Errorf("%s: got %g (attracts: %t), want about %g", name, guess, attracts, test.critical)
		}
	}
}

// The references are Wilding's for infinite size, with an allowance for this box.
func TestLennardJonesFromAPoorGuess(t *testing.T) {
	setup := drive.Fluid(replica.MuVT, domain.Fields{Beta: 1 / 1.5}, 5.2, 0)
	goal := result.Precision{{Name: "temperature", Value: 0.01}}
	r, a := drive.Run(t, truncated(pair.LennardJones(1, 1), 2.5, pair.Cut), goal, 2e8, func(h *replica.Host) (*Run, error) {
		return New(h, setup, multicanonical.TransitionMatrix, 2, nil, false)
	})
	drive.Agree(t, "temperature", a.Result("temperature"), result.Estimate{Value: 1.1876, Error: 0.002})
	drive.Agree(t, "density", a.Result("density"), result.Estimate{Value: 0.3197, Error: 0.002})
	drive.Agree(t, "ln_activity", a.Result("ln_activity"), result.Estimate{Value: -2.778, Error: 0.008})
	if len(r.Tried) < 2 || math.Abs(r.sampled()/a.Result("temperature").Value-1) > 0.04 || len(a.Warnings) > 0 {
		t.Errorf("sampled at %v with the warnings %q, want a restart near the match", r.Tried, a.Warnings)
	}
}

func TestASearchThatGetsNowhereEnds(t *testing.T) {
	model, setup := truncated(pair.SquareWell(1, 1, 1.02), 0, ""), drive.Fluid(replica.MuVT, domain.Fields{Beta: 1 / 0.28}, 5, 0)
	r, a := drive.Run(t, model, nil, 1e8, func(h *replica.Host) (*Run, error) {
		r, err := New(h, setup, multicanonical.TransitionMatrix, 1, nil, false)
		r.Trials = r.patience() - 1e6 // as if the wait were nearly over
		return r, err
	})
	drive.Warns(t, a, "no critical point is within reach")
	if len(a.Results) > 0 || a.Verdict != result.Hopeless {
		t.Errorf("got %v and the verdict %d, want no number", a.Results, a.Verdict)
	}
	if err := mpi.Run(1, func(c *mpi.Comm) error {
		larger, err := New(&replica.Host{Comm: c, Model: model, Ledger: new(replica.Ledger)}, setup, r.Builder, 1, r, false)
		drive.Warns(t, larger.Assess(nil), "failed in a smaller box")
		return err
	}); err != nil {
		t.Fatal(err)
	}
}
