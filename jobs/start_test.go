package jobs

import (
	"fmt"
	"math"
	"testing"

	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/internal/result"
)

// cell returns a result or, if there is a table of states, its first row.
func cell(t *testing.T, dir, name string) result.Estimate {
	t.Helper()
	r := loaded(t, dir)
	a := r.Assess()
	if states := a.Table("states"); states.Name != "" {
		return states.Column(name).At(0)
	}
	return a.Result(name)
}

// By symmetry the energy is the same in both fields. Against the field it would be −1.941.
func TestSpinsEndWithTheField(t *testing.T) {
	for name, method := range map[string]string{
		"canonical":         `temperature = 1.5;[method];name = "canonical"`,
		"tempering":         `[method];name = "tempering";temperatures = [1.5, 1.6]`,
		"expanded-ensemble": `[method];name = "expanded-ensemble";temperatures = [1.5, 1.6]`,
	} {
		t.Run(name, func(t *testing.T) {
			writeJob(t, `[model];potential = "ising";[system];cells = [16, 16];[state];magnetic_field = -0.1;`+method+
				`;[run];seed = 1;precision.energy = 2e-3`)
			mustRun(t, Options{Folder: "out", Ranks: 1})
			agrees(t, "energy", cell(t, "out", "energy"), result.Estimate{Value: -1.9591, Error: 0.0005})
		})
	}
}

// The transition of twenty states is at T = 0.5883, between the energies −1.82 and −0.63 (Baxter).
func TestPottsStartsInItsStablePhase(t *testing.T) {
	for temperature, want := range map[float64]float64{0.575: -1.86, 0.6: -0.58} {
		t.Run(fmt.Sprint(temperature), func(t *testing.T) {
			writeJob(t, fmt.Sprintf(`[model];potential = "potts";states = 20;[system];cells = [24, 24];[state];temperature = %v`, temperature)+
				byCanonical+`[run];seed = 1;walkers = 1;trials = 5e6`)
			if got := mustRun(t, Options{Folder: "out"}).Results["energy"]; math.Abs(got.Value-want) > 0.1 {
				t.Errorf("the energy is %v, want about %v", got, want)
			}
		})
	}
}

// Two species that are alike make the pure fluid, which boils at P = 0.025 for T = 1.
func TestMixtureStartsInItsStablePhase(t *testing.T) {
	long.Test(t)
	for pressure, want := range map[float64]float64{0.015: 0.0164, 0.04: 0.7} {
		t.Run(fmt.Sprint(pressure), func(t *testing.T) {
			writeJob(t, lennardJones+`species = [{name = "A"}, {name = "B"}];[system];particles = {A = 80, B = 80};`+
				fmt.Sprintf(`[state];temperature = 1;pressure = %v`, pressure)+byCanonical+`[run];seed = 1;walkers = 1;precision.density = "2%"`)
			if got := mustRun(t, Options{Folder: "out"}).Results["density"]; math.Abs(got.Value/want-1) > 0.05 {
				t.Errorf("the density is %v, want about %v", got, want)
			}
		})
	}
}
