package jobs

import (
	"slices"
	"strings"
	"testing"

	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/internal/result"
)

func (s summary) warns(words string) bool {
	return slices.ContainsFunc(s.Warnings, func(w string) bool { return strings.Contains(w, words) })
}

// At T = 0.8 the saturation pressure is near 0.0046, with ln z near −5.2, and the liquid has a density of 0.80.
func TestChosenStartIsTheStableFluid(t *testing.T) {
	for name, test := range map[string]struct {
		job       string
		low, high float64
	}{
		"liquid at a pressure":  {`particles = 150;[state];temperature = 0.8;pressure = 0.012`, 0.76, 0.84},
		"vapor at an activity":  {`box = 6;[state];temperature = 0.8;ln_activity = -5.6`, 0.003, 0.005},
		"liquid at an activity": {`box = 6;[state];temperature = 0.8;ln_activity = -4.7`, 0.78, 0.88},
	} {
		t.Run(name, func(t *testing.T) {
			if strings.Contains(name, "activity") {
				long.Test(t)
			}
			writeJob(t, lennardJones+`[system];`+test.job+byCanonical+`[run];seed = 1;walkers = 1;trials = 3e6`)
			s := mustRun(t, Options{Folder: "out"})
			if density := s.Results["density"].Value; !(density > test.low && density < test.high) || s.warns("stable") {
				t.Errorf("got %+v, want a density from %g to %g", s, test.low, test.high)
			}
		})
	}
}

func TestUnstableStatesAreNamed(t *testing.T) {
	for words, job := range map[string]string{
		"two-phase region":      lennardJones + `[system];particles = 60;density = 0.4;[state];temperature = 0.9`,
		"pressure is negative":  lennardJones + `species = [{name = "A"}, {name = "B"}];[system];particles = {A = 30, B = 30};density = 0.4;[state];temperature = 0.9`,
		"crystal is metastable": hardSpheres + `[system];lattice = "fcc";cells = 3;density = 0.95`,
	} {
		t.Run(words, func(t *testing.T) {
			writeJob(t, job+byCanonical+`[run];seed = 1;walkers = 1;trials = 1e6`)
			if s := mustRun(t, Options{Folder: "out"}); !s.warns(words) || len(s.Results) == 0 {
				t.Errorf("got %+v", s)
			}
		})
	}
}

// Hard spheres freeze at P = 11.57.
func TestChosenStartGivesNoMetastableResults(t *testing.T) {
	long.Test(t)
	writeJob(t, hardSpheres+`[system];particles = 300;[state];pressure = 13.5`+byCanonical+`[run];seed = 1;walkers = 1;trials = 2e7`)
	if s := mustRun(t, Options{Folder: "out"}); s.Status != result.Unresolved || len(s.Results) > 0 || !s.warns(`system.lattice = "fcc"`) {
		t.Errorf("got %+v", s)
	}
}
