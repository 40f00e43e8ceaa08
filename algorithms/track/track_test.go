package track

import (
	"slices"
	"testing"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/algorithms/multicanonical"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

func TestCurveAgreesWithSeparateRuns(t *testing.T) {
	long.Test(t)
	m, setup := drive.Pairs(pair.LennardJones(1, 1), 2), drive.Fluid(replica.MuVT, domain.Fields{}, 4, 0)
	o, goal := multicanonical.Options{Variable: replica.Particles}, result.Precision{{Name: "ln_activity", Value: 5e-3}}
	r, a := drive.Run(t, m, goal, 3e8, func(h *replica.Host) (*Run, error) { return New(h, setup, o, []float64{1.8, 1.15, 1.05}, 2) })
	r.Illustrate(&a.Findings)

	drive.Warns(t, a, "no coexistence at T = 1.8")
	if got := a.Table("coexistence").Column("temperature").Values; !slices.Equal(got, []float64{1.15, 1.05}) || a.Verdict != result.Sound {
		t.Fatalf("coexistence at %v, with the verdict %d", got, a.Verdict)
	}
	if worst, _ := goal.Shortfall(&result.Findings{Tables: []result.Table{a.Table("coexistence")}}); worst > 1 {
		t.Errorf("an error is %.2f times its target", worst)
	}
	// One temperature was sampled from inherited weights, and the other not at all.
	curve := a.Table("curve")
	for _, temperature := range []float64{1.05, 1.1} {
		setup.Fields.Beta = 1 / temperature
		_, want := drive.Run(t, m, goal, 1e8, func(h *replica.Host) (*multicanonical.Run, error) { return multicanonical.New(h, setup, o, 1, nil) })
		row := slices.Index(curve.Column("temperature").Values, temperature)
		if row < 0 {
			t.Fatalf("the curve has the temperatures %v", curve.Column("temperature").Values)
		}
		for _, c := range curve.Columns[1:] {
			drive.Agree(t, c.Name, c.At(row), want.Result(c.Name))
		}
	}
}
