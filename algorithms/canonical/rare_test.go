package canonical

import (
	"testing"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// The variance of its energy is 10⁻¹³ of the square of the mean.
func TestColdCrystalHasTheHeatCapacityOfItsSprings(t *testing.T) {
	const n = 108
	m, s := lennardJones(2), drive.Cube(crystal.FCC, 3, 1.05)
	setup := replica.Setup{Fields: domain.Fields{Beta: 1e4}, Sigma: 1, Start: domain.Configuration{Box: s.Box, Positions: s.Sites}, Crystal: true}
	domain.Measure(m, &setup.Start)
	_, a := job{model: m, setup: setup, budget: 2e6}.run(t)
	agree(t, a, 0.1, map[string]float64{"heat_capacity": 1.5 * (n - 1) / n})
}

// Translations alone would not bring the two together in the whole run.
func TestRareDimer(t *testing.T) {
	const edge = 200
	p, f := pairs()["Lennard-Jones"], domain.Fields{Beta: 1 / 0.08}
	_, a := job{model: p.model, setup: fluid(replica.NVT, f, edge, 2), budget: 3e6}.run(t)
	agree(t, a, 0.1, map[string]float64{"energy": p.exact(replica.NVT, f, cube(edge))["energy"]})
}

func TestParticlesThatNeverMeetGetNoEnergy(t *testing.T) {
	_, a := job{model: lennardJones(2), setup: fluid(replica.NVT, domain.Fields{Beta: 1}, 2000, 2), budget: 1e6}.run(t)
	drive.Warns(t, a, "there is no energy")
	if energy := a.Result("energy"); energy.Valid() {
		t.Errorf("the energy is %v", energy)
	}
}

func TestABoxThatStaysEmptyEndsTheRun(t *testing.T) {
	setup := fluid(replica.MuVT, domain.Fields{Beta: 1, LnActivity: -50}, 6, 0)
	_, a := job{model: lennardJones(2), setup: setup, goal: loose(), budget: 5e7}.run(t)
	refuses(t, a, "all but empty")
	if a.Verdict != result.Hopeless {
		t.Error("the run would go on")
	}
}
