package replica

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/spin"
)

// A walker with a probe makes its trials one by one.
func TestEveryEngineSamplesWhatPlainTrialsDo(t *testing.T) {
	spins := func(m *spin.Model, axis Axis, first, bins int) func() *Walker {
		return func() *Walker {
			w, _ := alone(t, m, Setup{Ensemble: Spins, Fields: domain.Fields{Beta: 0.3, Magnetic: 0.1}, Start: m.Ordered([]int{4, 4})}, 0)
			w.Window = NewWindow(axis, first, floats.Span(make([]float64, bins), 0, 1), 0)
			return w
		}
	}
	spheres := func(slide bool) func() *Walker {
		return func() *Walker { return switcher(t, slices.Max(domain.Kernels()), 6, slide) }
	}
	for name, start := range map[string]func() *Walker{
		"flips along the energy":  spins(spin.Ising(), Axis{Variable: Energy, Width: 4, Reach: 2}, -8, 17),
		"flips along M":           spins(spin.Ising(), Axis{Variable: Magnetization, Width: 2, Reach: 1}, -8, 17),
		"flips of three states":   spins(spin.Potts(3), Axis{Variable: Energy, Width: 1, Reach: 4}, -32, 33),
		"translations of spheres": spheres(false),
		"slides of spheres":       spheres(true),
	} {
		const blocks, samples, trials = 40, 600, 216
		var means, errors [2]float64
		for i, probe := range []*Probe{nil, {Countdown: math.MaxInt64}} {
			w, values := start(), make([]float64, blocks)
			w.Probe = probe
			w.prepare(w.model)
			if (w.engine == nil) != (probe != nil) {
				t.Fatalf("%s: the engine is %v", name, w.engine)
			}
			for k := range blocks * samples {
				w.sample(trials)
				values[k/samples] += math.Abs(w.Window.Axis.Value(&w.Config.Macrostate)) / samples
			}
			means[i], errors[i] = stat.Mean(values, nil), stat.StdErr(stat.StdDev(values, nil), blocks)
		}
		if bound := 4 * math.Hypot(errors[0], errors[1]); math.Abs(means[0]-means[1]) > bound || bound > 0.05*means[0] {
			t.Errorf("%s: the means are %.3f ± %.3f", name, means, errors)
		}
	}
}
