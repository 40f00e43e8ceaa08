package jobs

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/binodal/binodal/algorithms/critical"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/jobs/internal/record"
)

const untruncated = "for the untruncated potential"

const smallSeries = `[model];potential = "lennard-jones";cutoff = 1.5;truncation = "tail";[state];temperature = 1.3` + byCritical +
	`[finite_size];box = [4, 5];[run];seed = 1;walkers = 2;precision.temperature = 0.05`

func TestTheCutoffOfACriticalPointGrowsWithItsBox(t *testing.T) {
	writeJob(t, smallSeries)
	got := mustRun(t, Options{Folder: "short", Ranks: 1})
	// Potoff and Panagiotopoulos, with an allowance for these small boxes.
	agrees(t, "temperature", got.Results["temperature"], result.Estimate{Value: 1.312, Error: 0.005})
	if got.Status != result.Converged || !strings.Contains(fmt.Sprint(got.Warnings), "the limit is that of the untruncated potential") {
		t.Errorf("got %+v", got)
	}
	mustRun(t, Options{Folder: "first", Ranks: 1, Settings: []string{"run.trials=3e5"}})
	mustRun(t, Options{Folder: "other", Ranks: 1, Settings: []string{"run.trials=3e5", "model.cutoff=2"}})
	first, other := loaded(t, "first").Sizes[0].Critical, loaded(t, "other").Sizes[0].Critical
	if a, b := first.Sample.Sampler.Team.Walkers[0].Config.Macrostate, other.Sample.Sampler.Team.Walkers[0].Config.Macrostate; a != b {
		t.Errorf("the job's cutoff makes a difference: %+v and %+v", a, b)
	}

	// Boxes with no cutoff of their own are those of format 1.
	r := loaded(t, "short")
	if a := r.Active().Assess(nil); !strings.HasSuffix(a.Results[0].Meaning, untruncated) {
		t.Errorf("the first result is %+v", a.Results[0])
	}
	for _, size := range r.Sizes {
		size.Critical.Cutoff = 0
	}
	if a := r.Active().Assess(nil); len(a.Results) > 0 || len(a.Table("sizes").Columns) == 0 || !strings.Contains(fmt.Sprint(a.Warnings), critical.NoLimit) {
		t.Errorf("with one cutoff there are the results %v and the warnings %q, want only those of each box", a.Results, a.Warnings)
	}
}

func loaded(t *testing.T, folder string) record.Record {
	t.Helper()
	r, err := record.Load(folder)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestAGrowingCutoffDependsOnNeitherRanksNorInterruptions(t *testing.T) {
	long.Test(t)
	writeJob(t, smallSeries)
	want, got := mustRun(t, Options{Folder: "whole", Ranks: 1}), interruptedRun(t, Options{Folder: "pieces", Ranks: 2}, 4)
	if d := cmp.Diff(want.Results, got.Results); d != "" {
		t.Error(d)
	}
}

// The reference is Potoff and Panagiotopoulos's 1.3120(7), which later work puts up to 0.001 higher.
func TestTheCriticalPointOfTheUntruncatedPotential(t *testing.T) {
	long.Test(t)
	writeJob(t, lennardJones+byCritical+`[finite_size];box = [6, 7.5, 9.5];[run];seed = 1;walkers = 2;precision.temperature = 2e-3`)
	agrees(t, "temperature", mustRun(t, Options{Folder: "out"}).Results["temperature"], result.Estimate{Value: 1.3125, Error: 0.001})
}

func TestATableIsFollowedToALongerCutoff(t *testing.T) {
	tapered := func(r float64) float64 { return twelveSix(r) * math.Pow(max(1-r/4, 0), 3) }
	for name, u := range map[string]func(float64) float64{"that goes on": twelveSix, "that ends": tapered} {
		p, err := planWithTable(t, tableOf("P", "%g", 0.6, 6, u), `cutoff = 2.5;truncation = "tail"`+byCritical+`[finite_size];box = [8, 16]`)
		if err != nil {
			t.Fatal(err)
		}
		m, err := p.Vary(8)
		if err != nil {
			t.Fatal(err)
		}
		// Of two particles in a box of 16, ∫ r²·u dr from 8 on is −4/(3·8³) if it goes on.
		tail := 2 * math.Pi * 4 / 4096 * 512 * u(8) / 3
		for _, r := range []float64{1.1, 3, 7} {
			c := domain.Configuration{Box: domain.Cuboid(16, 16, 16)}
			c.Positions = []domain.Point{{}, c.Box.Point([3]float64{r})}
			domain.Measure(m, &c)
			if math.Abs(c.Energy-u(r)-tail) > 1e-8+1e-5*math.Abs(u(r)) {
				t.Errorf("a table %s gives %v at r = %g, want %v", name, c.Energy, r, u(r)+tail)
			}
		}
	}
}
