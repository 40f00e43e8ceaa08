// Package drive runs a method for a test, and checks what it finds.
package drive

import (
	"math"
	"strings"
	"testing"

	"github.com/binodal/binodal/algorithms/internal/scheduler"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/domain/spin"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/mpi"
	"github.com/binodal/binodal/replica"
)

// Tolerance is in standard errors.
const Tolerance = 4

// Run samples on one rank until the method is settled, which must not take more
// than some trials.
func Run[M scheduler.Member](t *testing.T, m domain.Model, goal result.Precision, trials int64, start func(*replica.Host) (M, error)) (M, result.Assessment) {
	t.Helper()
	var method M
	var a result.Assessment
	ledger := &replica.Ledger{Seed: 1}
	err := mpi.Run(1, func(c *mpi.Comm) (err error) {
		h := &replica.Host{Comm: c, Model: m, Ledger: ledger}
		for method, err = start(h); err == nil && !a.Settled() && ledger.Total() < trials; {
			var fresh bool
			fresh, err = method.Advance(h, goal)
			if fresh {
				a = method.Assess(goal)
			}
		}
		return err
	})
	if err != nil || !a.Settled() {
		t.Fatalf("not settled after %d trials, at the stage %q: %v, %q", ledger.Total(), a.Stage, err, a.Warnings)
	}
	t.Logf("%d trials", ledger.Total())
	return method, a
}

// Agree checks an estimate against a reference, whose error may be 0.
func Agree(t *testing.T, name string, got, want result.Estimate) {
	t.Helper()
	if !(math.Abs(got.Value-want.Value) <= Tolerance*math.Hypot(got.Error, want.Error)+1e-9*math.Abs(want.Value)) {
		t.Errorf("%s = %v, want %v", name, got, want)
	}
}

// Warns checks that some warning has a phrase.
func Warns(t *testing.T, a result.Assessment, phrase string) {
	t.Helper()
	if !strings.Contains(units.System{}.Expand(strings.Join(a.Warnings, "\n")), phrase) {
		t.Errorf("the warnings are %q, want one with %q", a.Warnings, phrase)
	}
}

// kernel is AVX2 if there is one, so that a seed gives the same samples with and without AVX-512.
func kernel() domain.Kernel {
	kernels := domain.Kernels()
	return kernels[min(len(kernels)-1, 1)]
}

// Pairs truncates a potential with a tail correction.
func Pairs(p pair.Potential, cutoff float64) *pair.Model {
	return pair.New(p, cutoff, pair.Tail, kernel())
}

// Fluid is a setup that scatters particles in a cube.
func Fluid(e replica.Ensemble, f domain.Fields, edge float64, particles int) replica.Setup {
	start := domain.Configuration{Box: domain.Cuboid(edge, edge, edge)}
	start.Volume = start.Box.Volume()
	return replica.Setup{Ensemble: e, Fields: f, Sigma: 1, Start: start, Scatter: particles}
}

// Lattice is a setup of ordered spins.
func Lattice(m *spin.Model, beta float64, shape ...int) replica.Setup {
	return replica.Setup{Ensemble: replica.Spins, Fields: domain.Fields{Beta: beta}, Sigma: 1, Start: m.Ordered(shape)}
}

// Refuses checks that a method gave up, with a phrase and without a number.
func Refuses(t *testing.T, a result.Assessment, phrase string) {
	t.Helper()
	Warns(t, a, phrase)
	if a.Verdict != result.Hopeless || len(a.Results) > 0 {
		t.Errorf("the verdict is %v, with the results %v", a.Verdict, a.Results)
	}
}
