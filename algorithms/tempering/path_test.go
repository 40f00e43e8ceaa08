package tempering

import (
	"math"
	"testing"

	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// smallPath is the Lennard-Jones fluid in a box whose critical point is near T = 1.3.
func smallPath(temperature float64, points ...Rung) job {
	return fluid(pair.LennardJones(1, 1), 2, replica.MuVT, 4, Ladder{Path: true, Points: points, Temperatures: []float64{temperature}})
}

func TestPathAgreesWithFlatSampling(t *testing.T) {
	_, a := smallPath(1.1, Rung{1.35, -2.6}, Rung{1.22, -2.96}, Rung{1.1, -3.35}).run(t)
	if a.Verdict != result.Sound {
		t.Fatalf("got the verdict %d and %q", a.Verdict, a.Warnings)
	}
	// From the method track, which crosses the barrier instead.
	for name, want := range map[string]result.Estimate{
		"ln_activity": {Value: -3.3682, Error: 0.0015}, "pressure": {Value: 0.04876, Error: 0.0001},
		"density_vapor": {Value: 0.06354, Error: 0.00022}, "density_liquid": {Value: 0.6272, Error: 0.0014},
	} {
		got := a.Table("coexistence").Column(name).At(0)
		if !(math.Abs(got.Value-want.Value) <= tolerance*math.Hypot(got.Error, want.Error)) || got.Error > 0.04*math.Abs(want.Value) {
			t.Errorf("%s = %v, want %v", name, got, want)
		}
	}
}

// Both phases are there and configurations go round, but in the shares of the start.
func TestAPathBelowTheCriticalPointGivesNoNumber(t *testing.T) {
	j := smallPath(0.8, Rung{0.82, -5}, Rung{0.8, -5.18})
	j.budget = 1e7
	r, a := j.run(t)
	refuses(t, r, a, "states", "ends above the critical point")
	refuses(t, r, a, "coexistence", "passed only")
}

func TestAPathThatMissesCoexistenceEnds(t *testing.T) {
	r, a := smallPath(1, Rung{1.3, -4}, Rung{1, -4.5}).run(t)
	refuses(t, r, a, "coexistence", "raise its ln z if that is a vapor")
	if a.Verdict != result.Hopeless || a.Table("states").Name == "" {
		t.Errorf("got the verdict %d and the tables %v, want the end and the states", a.Verdict, a.Tables)
	}
}

func TestPassagesFollowConfigurationsAndNotRungs(t *testing.T) {
	s := sampler.Sampler{Counts: make([]replica.Counts, 2)}
	// Particles and label. The two swap twice, and then the vapor condenses and boils.
	for _, moment := range [][2][2]int{
		{{5, 1}, {90, 2}}, {{95, -2}, {8, -1}}, {{50, 1}, {99, 2}}, {{9, 1}, {60, 2}}, {{85, 1}, {92, 2}}, {{90, 2}, {3, -1}},
	} {
		var records []sampler.Record
		for _, m := range moment {
			records = append(records, sampler.Record{Kept: []domain.Macrostate{{Particles: m[0], Replica: m[1]}}})
		}
		s.Series.Blocks = append(s.Series.Blocks, records)
	}
	if n := passages(&s, 10, 80); n != 2 {
		t.Errorf("got %v passages, want 2", n)
	}
}
