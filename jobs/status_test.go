package jobs

import (
	"strings"
	"testing"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/io/checkpoint"
)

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
	writeFile(t, "out/status.json", `{"stage": "sampling", "seconds": 10, "seconds_left": 30, "results": [{"name": "energy", "value": -1.5, "error": 0.25}]}`)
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
