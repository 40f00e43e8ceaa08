package canonical

import (
	"math"
	"testing"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/mpi"
	"github.com/binodal/binodal/replica"
)

// tolerance is in standard errors.
const tolerance = 4

func model(p pair.Potential, cutoff float64) *pair.Model {
	kernels := domain.Kernels()
	return pair.New(p, cutoff, pair.Tail, kernels[len(kernels)-1])
}

func lennardJones(cutoff float64) *pair.Model { return model(pair.LennardJones(1, 1), cutoff) }

// fluid is a setup that scatters particles in a cube.
func fluid(e replica.Ensemble, f domain.Fields, edge float64, particles int) replica.Setup {
	start := domain.Configuration{Box: domain.Cuboid(edge, edge, edge)}
	start.Volume = start.Box.Volume()
	return replica.Setup{Ensemble: e, Fields: f, Sigma: 1, Start: start, Scatter: particles}
}

// job is a run that ends when it is settled, if it has a goal, or at its budget.
type job struct {
	model   domain.Model
	setup   replica.Setup
	goal    result.Precision
	budget  int64
	walkers int
	alter   func(*Run) // before the first trial
}

func (j job) start(c *mpi.Comm) (*replica.Host, *Run, error) {
	h := &replica.Host{Comm: c, Model: j.model, Ledger: &replica.Ledger{Seed: 1}}
	r, err := New(h, j.setup, max(j.walkers, 1))
	if err == nil && j.alter != nil {
		j.alter(r)
	}
	return h, r, err
}

func (j job) finish(h *replica.Host, r *Run) error {
	for h.Ledger.Total() < j.budget {
		changed, err := r.Advance(h, j.goal)
		if err != nil {
			return err
		}
		if changed && j.goal != nil {
			if a := r.Assess(j.goal); a.Settled() {
				break
			}
		}
	}
	return nil
}

func (j job) run(t *testing.T) (r *Run, a result.Assessment) {
	t.Helper()
	must(t, mpi.Run(1, func(c *mpi.Comm) (err error) {
		var h *replica.Host
		if h, r, err = j.start(c); err != nil {
			return err
		}
		return j.finish(h, r)
	}))
	return r, r.Assess(j.goal)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// agree checks results against exact values. So that a huge error cannot pass,
// each must also be within a share of its value.
func agree(t *testing.T, a result.Assessment, share float64, want map[string]float64) {
	t.Helper()
	for name, exact := range want {
		got := a.Result(name)
		t.Logf("%s = %v, exactly %.6g", name, got, exact)
		if !(math.Abs(got.Value-exact) <= tolerance*got.Error+1e-8*math.Abs(exact)) || got.Error > share*math.Abs(exact) {
			t.Errorf("%s = %v, want %.6g to %g%% (warnings: %q)", name, got, exact, 100*share, a.Warnings)
		}
	}
}

func refuses(t *testing.T, a result.Assessment, phrase string) {
	t.Helper()
	drive.Warns(t, a, phrase)
	if len(a.Results) > 0 || a.Verdict == result.Sound {
		t.Errorf("got the verdict %d and the results %v, want none", a.Verdict, a.Results)
	}
}
