package tempering

import (
	"math"
	"testing"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/domain/spin"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/mpi"
	"github.com/binodal/binodal/replica"
)

// tolerance is in standard errors.
const tolerance = 4

// job is a run that ends when it is settled, or at its budget.
type job struct {
	model  domain.Model
	setup  replica.Setup
	ladder Ladder
	goal   result.Precision
	budget int64
}

func temperatures(list ...float64) (l Ladder) {
	for _, t := range list {
		l.Points = append(l.Points, Rung{Temperature: t})
	}
	return l
}

func lattice(m *spin.Model, field float64, l Ladder, shape ...int) job {
	setup := replica.Setup{Ensemble: replica.Spins, Fields: domain.Fields{Magnetic: field}, Start: m.Ordered(shape)}
	return job{model: m, setup: setup, ladder: l, budget: 1e8}
}

func fluid(p pair.Potential, cutoff float64, e replica.Ensemble, edge float64, l Ladder) job {
	kernels := domain.Kernels()
	m := pair.New(p, cutoff, pair.Tail, kernels[len(kernels)-1])
	start := domain.Configuration{Box: domain.Cuboid(edge, edge, edge)}
	domain.Measure(m, &start)
	return job{model: m, setup: replica.Setup{Ensemble: e, Sigma: 1, Start: start}, ladder: l, budget: 1e8}
}

func (j job) run(t *testing.T) (r *Run, a result.Assessment) {
	t.Helper()
	err := mpi.Run(1, func(c *mpi.Comm) (err error) {
		h := &replica.Host{Comm: c, Model: j.model, Ledger: &replica.Ledger{Seed: 1}}
		r, err = New(h, j.setup, j.ladder)
		for fresh := false; err == nil && !a.Settled() && h.Ledger.Total() < j.budget; {
			fresh, err = r.Advance(h, j.goal)
			if fresh {
				a = r.Assess(j.goal)
			}
		}
		t.Logf("%.3g trials", float64(h.Ledger.Total()))
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return r, r.Assess(j.goal)
}

// agree checks a row against exact values. So that a huge error cannot pass,
// each must also be within a share of its value.
func agree(t *testing.T, a result.Assessment, table string, row int, share float64, want map[string]float64) {
	t.Helper()
	for name, exact := range want {
		c := a.Table(table).Column(name)
		if len(c.Errors) <= row {
			t.Fatalf("there is no %s in row %d of %s (warnings: %q)", name, row, table, a.Warnings)
		}
		if got := c.At(row); !(math.Abs(got.Value-exact) <= tolerance*got.Error+1e-8) || got.Error > share*math.Abs(exact) {
			t.Errorf("row %d: %s = %v, want %.6g to %g%%", row, name, got, exact, 100*share)
		}
	}
}

// refuses checks that there is a warning in the place of a table.
func refuses(t *testing.T, r *Run, a result.Assessment, table, phrase string) {
	t.Helper()
	drive.Warns(t, a, phrase)
	if a.Table(table).Name != "" || a.Verdict == result.Sound {
		t.Errorf("got the verdict %d and %v, want no such table", a.Verdict, a.Table(table))
	}
	if table == "states" && r.Sources() != nil {
		t.Error("the samples are offered for reweighting")
	}
	r.Illustrate(&a.Findings)
}
