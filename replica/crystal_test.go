package replica

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/replica/move"
)

// switcher is a walker among hard spheres in fcc and hcp, in a window on their
// overlaps, after some sweeps. It has as many sites along each edge.
func switcher(tb testing.TB, k domain.Kernel, edge int, slide bool) *Walker {
	tb.Helper()
	return switcherAt(tb, k, edge, slide, 1.1, 0)
}

// switcherAt is switcher at any density. The lists are those for a start at 1.1, and a pressure.
func switcherAt(tb testing.TB, k domain.Kernel, edge int, slide bool, density, pressure float64) *Walker {
	tb.Helper()
	spec := crystal.Spec{Pressure: pressure}
	for _, l := range []crystal.Lattice{crystal.FCC, crystal.HCP} {
		s, _ := l.Stacked([3]int{edge, edge, edge}, 1.1)
		spec.Phases = append(spec.Phases, s)
	}
	m, err := crystal.New(pair.New(pair.HardSphere(1), 0, "", k), spec)
	if err != nil {
		tb.Fatal(err)
	}
	moves := move.Mix{Translate: move.Translate{Share: 63.0 / 64, Step: 0.07, Fixed: true, Slide: slide}, Switch: move.Switch{Share: 1.0 / 64}}
	start := m.Start(0)
	start.Box = start.Box.Scaled(math.Cbrt(1.1 / density))
	domain.Measure(m, &start)
	w, _ := alone(tb, m, Setup{Ensemble: NVT, Fields: domain.Fields{Beta: 1}, Moves: moves, Start: start, Crystal: true}, 0)
	n := w.Config.Particles
	w.Window = NewWindow(Axis{Variable: Gap, Origin: 0.5, Width: 1, Reach: crystal.Reach}, -n, make([]float64, 2*n), 0)
	w.prepare(m)
	w.sample(100 * int64(n))
	return w
}

func TestTranslationsAndSlidesKeepCountOfTheOverlaps(t *testing.T) {
	for _, k := range domain.Kernels() {
		for i, pressure := range []float64{0, 0, 12, 12} { // with one shell of neighbors, and with two
			w := switcherAt(t, k, 6, i%2 == 1, 1.1, pressure)
			fresh := w.Config
			domain.Measure(w.model, &fresh)
			if w.engine == nil || fresh.Macrostate != w.Config.Macrostate || fresh.Gap < 10 {
				t.Errorf("%v: the macrostate is %+v, and afresh %+v", k, w.Config.Macrostate, fresh.Macrostate)
			}
			if n := testing.AllocsPerRun(5, func() { w.sample(1000) }); n > 0 {
				t.Errorf("%v: %g allocations in 1000 trials", k, n)
			}
		}
	}
}

func TestEveryKernelSlidesAlike(t *testing.T) {
	for _, pressure := range []float64{0, 12} {
		want := switcherAt(t, domain.Kernels()[0], 6, true, 1.1, pressure)
		for _, k := range domain.Kernels()[1:] {
			if got := switcherAt(t, k, 6, true, 1.1, pressure); !slices.Equal(got.Config.Positions, want.Config.Positions) {
				t.Errorf("%v ends elsewhere than plain Go", k)
			}
		}
	}
}

func TestSpheresThatHaveExpandedDoNotOverlap(t *testing.T) {
	overlapping := func(pressure float64) (snapshots int) {
		w := switcherAt(t, slices.Max(domain.Kernels()), 6, true, 1.02, pressure)
		for range 2000 {
			w.sample(5 * int64(w.Config.Particles))
			c := w.Config
			domain.Measure(pair.New(pair.HardSphere(1-1e-5), 0, "", slices.Max(domain.Kernels())), &c)
			if c.Energy > 0 {
				snapshots++
			}
		}
		return snapshots
	}
	if short, long := overlapping(0), overlapping(11); short == 0 || long > 0 {
		t.Errorf("%d snapshots have an overlap with lists for the pressure, and %d with those of the start", long, short)
	}
}

func BenchmarkLooseLatticeSwitch(b *testing.B) {
	w := switcherAt(b, slices.Max(domain.Kernels()), 6, true, 1.04, 11.6)
	b.ResetTimer()
	w.sample(int64(b.N))
}

func BenchmarkLatticeSwitch(b *testing.B) {
	for _, edge := range []int{6, 12, 18, 24} {
		for _, k := range domain.Kernels() {
			b.Run(fmt.Sprintf("%d/%v", edge*edge*edge, k), func(b *testing.B) {
				w := switcher(b, k, edge, true)
				b.ResetTimer()
				w.sample(int64(b.N))
			})
		}
	}
}
