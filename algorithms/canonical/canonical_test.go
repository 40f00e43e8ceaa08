package canonical

import (
	"bytes"
	"encoding/gob"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/mpi"
	"github.com/binodal/binodal/replica"
	"github.com/binodal/binodal/replica/move"
)

// loose is met as soon as there is any result.
func loose() result.Precision { return result.Precision{{Name: "energy", Value: 10}} }

type checkpoint struct {
	Run    *Run
	Ledger *replica.Ledger
}

// leg goes on from a checkpoint, or from the start, and returns the next one.
func (j job) leg(t *testing.T, ranks int, saved []byte) (next []byte, a result.Assessment) {
	t.Helper()
	must(t, mpi.Run(ranks, func(c *mpi.Comm) error {
		h, r, err := j.start(c)
		if err != nil {
			return err
		}
		if saved != nil {
			var from checkpoint
			if err := gob.NewDecoder(bytes.NewReader(saved)).Decode(&from); err != nil {
				return err
			}
			r, h.Ledger = from.Run, from.Ledger
			r.Sampler.Team.Release(h)
		}
		if err := j.finish(h, r); err != nil {
			return err
		}
		r.Sampler.Team.Collect(h)
		if c.Rank() > 0 {
			return nil
		}
		var out bytes.Buffer
		err = gob.NewEncoder(&out).Encode(checkpoint{r, h.Ledger})
		next, a = out.Bytes(), r.Assess(nil)
		r.Illustrate(&a.Findings)
		return err
	}))
	return next, a
}

func TestRanksAndRestartsChangeNothing(t *testing.T) {
	for _, e := range []replica.Ensemble{replica.NVT, replica.NPT, replica.MuVT} {
		j := job{model: lennardJones(2), setup: fluid(e, domain.Fields{Beta: 0.5, Pressure: 0.5, LnActivity: -2}, 5, 36), walkers: 3}
		const budget = 1.2e6
		j.budget = budget
		whole, want := j.leg(t, 1, nil)
		if len(want.Results) == 0 {
			t.Fatalf("no results: %q", want.Warnings)
		}
		var (
			pieces []byte
			got    result.Assessment
		)
		legs := []int{2, 3, 1, 4, 2}
		for i, ranks := range legs {
			j.budget = int64(budget * (i + 1) / len(legs))
			pieces, got = j.leg(t, ranks, pieces)
		}
		if diff := cmp.Diff(want, got); diff != "" || !bytes.Equal(whole, pieces) {
			t.Errorf("ensemble %d ends in another state\n%s", e, diff)
		}
	}
}

func TestShortRunGivesNoNumber(t *testing.T) {
	r, a := job{model: lennardJones(2), setup: fluid(replica.NVT, domain.Fields{Beta: 0.5}, 5, 50), budget: 5e4}.run(t)
	refuses(t, a, "larger budget")
	r.Illustrate(&a.Findings)
	if len(a.Plots) > 0 || r.Sources() != nil {
		t.Error("the warm-up was passed off as data")
	}
}

func TestWalkersInDifferentPhases(t *testing.T) {
	m := lennardJones(2.5)
	setup := fluid(replica.MuVT, domain.Fields{Beta: 1 / 0.9, LnActivity: -4.3}, 5.5, 0)
	r, a := job{model: m, setup: setup, goal: loose(), budget: 2e7, walkers: 2, alter: func(r *Run) {
		liquid := domain.Configuration{Box: setup.Start.Box, Positions: crystal.SimpleCubic.Sites([3]int{5, 5, 5})}
		domain.Measure(m, &liquid)
		r.Sampler.Team.Walkers[1].Place(liquid)
	}}.run(t)
	refuses(t, a, "different phases")
	if r.Sources() != nil {
		t.Error("the samples are offered for reweighting")
	}
}

func TestFrozenFluid(t *testing.T) {
	setup := fluid(replica.NVT, domain.Fields{Beta: 1}, math.Cbrt(108/1.2), 108)
	_, a := job{model: model(pair.HardSphere(1), 0), setup: setup, goal: loose(), budget: 2e6}.run(t)
	refuses(t, a, "crystallized")
	if !a.Settled() {
		t.Error("the run would go on")
	}
}

// disordered is a setup at fixed volume with random positions.
func disordered(m domain.Model, beta, edge float64, particles int) replica.Setup {
	setup, r := fluid(replica.NVT, domain.Fields{Beta: beta}, edge, 0), rand.New(rand.NewPCG(1, 1))
	for range particles {
		setup.Start.Positions = append(setup.Start.Positions, domain.Point{r.Uint32(), r.Uint32(), r.Uint32()})
	}
	domain.Measure(m, &setup.Start)
	return setup
}

func TestAgingGlass(t *testing.T) {
	m := lennardJones(2)
	_, a := job{model: m, setup: disordered(m, 20, 6, 200), goal: loose(), budget: 2e6}.run(t)
	refuses(t, a, "no results")
}

// The averages are steady and the moves accepted, as in a jammed packing whose
// step was tuned to fit its cages.
func TestParticlesThatGoNowhere(t *testing.T) {
	m := model(pair.IdealGas(), 0)
	setup := disordered(m, 1, 5, 100)
	setup.Moves = move.Mix{Translate: move.Translate{Step: 1e-4, Fixed: true}}
	_, a := job{model: m, setup: setup, goal: loose(), budget: 1e6}.run(t)
	refuses(t, a, "have not left their places")
}

func TestNothingAccepted(t *testing.T) {
	setup := fluid(replica.NVT, domain.Fields{Beta: 1}, math.Cbrt(27/0.99), 27)
	setup.Moves = move.Mix{Translate: move.Translate{Step: 1.5, Fixed: true}}
	_, a := job{model: model(pair.HardSphere(1), 0), setup: setup, goal: loose(), budget: 5e5}.run(t)
	refuses(t, a, "translations were accepted")
}

func TestCrystal(t *testing.T) {
	for density, melts := range map[float64]bool{0.6: true, 1.1: false} {
		m, cells := lennardJones(2), [3]int{3, 3, 3}
		start := domain.Configuration{Box: crystal.FCC.Box(cells, density), Positions: crystal.FCC.Sites(cells)}
		domain.Measure(m, &start)
		setup := replica.Setup{Fields: domain.Fields{Beta: 0.8}, Sigma: 1, Start: start, Crystal: true}
		_, a := job{model: m, setup: setup, goal: loose(), budget: 1e7}.run(t)
		if melts {
			drive.Warns(t, a, "melted")
		} else if len(a.Warnings) > 0 || a.Result("density") != (result.Estimate{Value: density}) {
			t.Errorf("a stable crystal gives %v and %q", a.Results, a.Warnings)
		}
	}
}

// Single precision loses the whole energy beside that of one close pair.
func TestOverlapAtTheStartLeavesNoTrace(t *testing.T) {
	long.Test(t)
	m := lennardJones(2)
	j := job{model: m, setup: fluid(replica.NVT, domain.Fields{Beta: 0.5}, 8, 300), goal: loose(), budget: 1e7}
	_, clean := j.run(t)
	j.alter = func(r *Run) {
		w := &r.Sampler.Team.Walkers[0]
		c := w.Config
		c.Positions[1] = c.Positions[0]
		c.Positions[1][0] += 1 << 26
		domain.Measure(m, &c)
		w.Place(c)
	}
	_, rough := j.run(t)
	a, b := clean.Result("energy"), rough.Result("energy")
	if !(math.Abs(a.Value-b.Value) < tolerance*math.Hypot(a.Error, b.Error)) || b.Error > 0.05 {
		t.Errorf("the energy is %v after a rough start, and %v otherwise", b, a)
	}
}

// A vapor's step is half the box, and would leave a liquid standing still.
func TestStepsAreTunedAgainAfterAChangeOfPhase(t *testing.T) {
	j := job{model: lennardJones(2), setup: fluid(replica.MuVT, domain.Fields{Beta: 0.8, LnActivity: -4}, 4.5, 0)}
	must(t, mpi.Run(1, func(c *mpi.Comm) error {
		h, r, err := j.start(c)
		for err == nil && (!r.Sampler.Producing || len(r.Sampler.Series.Blocks) < 20) {
			_, err = r.Advance(h, nil)
		}
		if err != nil {
			return err
		}
		before := r.Sampler.Steps[0].Translate.Step
		r.Sampler.Team.Walkers[0].Fields.LnActivity, j.budget = -1.5, 5*h.Ledger.Total()
		err = j.finish(h, r)
		if after := r.Sampler.Steps[0].Translate.Step; before < 2 || after > 0.5 {
			t.Errorf("the step went from %v to %v", before, after)
		}
		return err
	}))
}

// Without an energy, only the motion of the particles can tell that steps are short. With the
// shorter ones they lose their places in about 600 sweeps, which this run does 50 times.
func TestSluggishFluidRunsLonger(t *testing.T) {
	m := model(pair.IdealGas(), 0)
	for step, want := range map[float64]result.Verdict{0.5: result.Sound, 0.015: result.Immature} {
		setup := disordered(m, 1, 4, 64)
		setup.Moves = move.Mix{Translate: move.Translate{Step: step, Fixed: true}}
		_, a := job{model: m, setup: setup, budget: 2e6, walkers: 2}.run(t)
		if a.Verdict != want || len(a.Results) == 0 {
			t.Errorf("steps of %v give the verdict %v and %d results, with the warnings %q", step, a.Verdict, len(a.Results), a.Warnings)
		}
		if want == result.Immature {
			drive.Warns(t, a, "renewals of the fluid's structure")
		}
	}
}
