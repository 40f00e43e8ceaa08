package jobs

import (
	"strings"
	"testing"
	"time"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/io/checkpoint"
)

func TestTimeLeft(t *testing.T) {
	goal := result.Precision{{Name: "energy", Value: 1}}
	// The run has made 1000 trials in 30 s, lately 50 each second, and was assessed at 800.
	s := &state{Seconds: 30}
	s.Ledger.Trials = []int64{1000}
	for _, test := range []struct {
		schedule
		progress, want float64
		atMost         bool
	}{
		{schedule{goal: goal}, 0, -1, false},
		{schedule{goal: goal}, 0.25, 44, false},
		{schedule{goal: goal}, 0.9, 0, false},
		{schedule{goal: goal, trials: 2000}, 0.25, 20, false},
		{schedule{goal: goal, trials: 2000, maxTime: 35 * time.Second}, 0.25, 5, false},
		{schedule{maxTime: time.Minute}, 1e9, 30, false},
		{schedule{goal: goal, maxTime: time.Minute}, 0, 30, true},
	} {
		shot := newSnapshot(s, &test.schedule, &result.Assessment{Progress: test.progress}, effort{500, 20}, effort{800, 26})
		if shot.SecondsLeft != test.want || shot.AtMost != test.atMost || shot.AtMost && shot.progress().Fraction >= 0 {
			t.Errorf("%+v leaves %v", test, shot.progress())
		}
	}
}

func TestALiveRunIsShownAndLeftAlone(t *testing.T) {
	writeJob(t, smallJob)
	guard, err := checkpoint.Lock("out")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = guard.Release() }()
	show := func(want string) {
		t.Helper()
		var out strings.Builder
		if err := Status(&out, "out"); err != nil || !strings.HasPrefix(out.String(), "live") || !strings.Contains(out.String(), want) {
			t.Errorf("got %v and %q, want a live run with %q", err, out.String(), want)
		}
	}
	show("starting")
	newStatusBoard(guard.Dir()).close(snapshot{Stage: "sampling", Seconds: 10, SecondsLeft: 30, Results: []reading{{"energy", "", -1.5, 0.25}}})
	show("sampling: 25%, 30 s left")
	show("-1.50 ± 0.25")

	for want, err := range map[string]error{
		"writes its report when it stops": Report(nil, nil, "out"),
		"in use by another run":           Run(t.Context(), "job.toml", Options{Folder: "out", Force: true}),
		"a run is live":                   Submit(nil, "job.toml", SubmitOptions{Folder: "out", Tasks: 1, Time: "1h"}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want %q", err, want)
		}
	}
	show("sampling")
}

func TestHistoryIsBounded(t *testing.T) {
	f := result.Findings{Results: []result.Quantity{{Name: "energy", Estimate: result.Estimate{Value: 1, Error: 0.1}}}}
	var h history
	for trials := int64(1e4); trials < 1e15; trials += trials / 1000 {
		h.add(trials, &f, result.Precision{{Name: "energy", Value: 0.05}})
	}
	if last := h[len(h)-1]; len(h) > 700 || last.Trials < 9e14 || last.Shortfall != 2 {
		t.Errorf("%d milestones, the last being %+v", len(h), last)
	}
}

// A simple cubic lattice of spacing 1 has a whole shell exactly at a cutoff of 3.
func TestRoundingExplainsAShellAtTheCutoffButNoFault(t *testing.T) {
	cells := [3]int{7, 7, 7}
	for _, kernel := range domain.Kernels() {
		m := pair.New(pair.LennardJones(1, 1), 3, pair.Cut, kernel)
		for _, density := range []float64{1, 0.8} {
			c := &domain.Configuration{Box: crystal.SimpleCubic.Box(cells, density), Positions: crystal.SimpleCubic.Sites(cells)}
			domain.Measure(m, c)
			exact, sampled := m.Totals(c)
			if !withinRounding(m, c, exact, sampled) {
				t.Errorf("%s at density %g: %+v is refused beside %+v", kernel, density, sampled, exact)
			}
			sampled.Terms[0].Energy *= 1.001
			if density != 1 && withinRounding(m, c, exact, sampled) {
				t.Errorf("%s: an error of 0.1%% passes", kernel)
			}
		}
	}
}
