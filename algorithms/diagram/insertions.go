package diagram

import (
	"cmp"
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/kriging"
	"github.com/binodal/binodal/algorithms/internal/observe"
	"github.com/binodal/binodal/replica"
)

// insertions are what test particles found at a node. Where they find room they give βμ, which ties the fluid down as an anchor would.
type insertions struct {
	Count, Sum, Squares float64 `store:"count,sum,squares"` // of exp(−βΔU)
	Variance            float64 `store:"variance"`          // of the Sum
}

// testParticles take about a third of a visit.
func testParticles(size float64) replica.Observer {
	return replica.Observer{Sums: 3, Observe: func(w *replica.Walker, sums []float64) {
		count := w.Config.Particles / 3
		if float64(w.Config.Particles)*size*size*size < 0.2*w.Config.Volume { // where each is grown to its end, and few will do
			count /= 8
		}
		sum, squares := w.TestParticles(0, count)
		sums[0], sums[1], sums[2] = sums[0]+float64(count), sums[1]+sum, sums[2]+squares
	}}
}

// add takes in the blocks of a visit.
func (t *insertions) add(blocks [][]float64) {
	total := block.Sum(blocks)
	if mean := block.Jackknife(blocks, func(sums []float64) []float64 { return []float64{sums[1] / sums[0]} }).Estimates[0]; mean.Valid() {
		*t = insertions{t.Count + total[0], t.Sum + total[1], t.Squares + total[2], t.Variance + total[0]*total[0]*mean.Error*mean.Error}
	}
}

// effective is the number of equal terms that would make as steady a sum.
func (t *insertions) effective() float64 { return t.Sum * t.Sum / t.Squares }

// sound reports whether enough of them found room to be of any use.
func (t *insertions) sound() bool { return t.effective() > observe.FewestEffective }

// variance is that of βμ.
func (t *insertions) variance(times float64) float64 {
	return t.Variance / (t.Sum * t.Sum) / times * observe.Doubt(times*t.effective())
}

// potential is the gauge of βμ.
func potential() gauge { return gauge{1, 1, 0} }

// inserted is the datum of a node's test particles, as if they had been so many times as many. The step
// from N to N + 1 stands for N + ½. Of the term in 1/N it has only the slope, since N times that term is the same for both.
func (s *surface) inserted(n *node, times float64) kriging.Datum {
	t, particles := &n.Insertions, float64(n.Particles)
	at := state{n.At.X + math.Log1p(0.5/particles), n.At.Y}
	d := kriging.Datum{Reading: s.reading(freeEnergy, at, potential(), n.Particles), Variance: t.variance(times), Rough: true}
	d.Value = -math.Log(t.Sum/t.Count) - s.scales.Lone/at.temperature() + s.correction(at, potential(), n.Particles)
	if fit := s.fits[sizeTerm]; fit != nil {
		d.Value += fit.Mean(s.reading(sizeTerm, at, value(), 0)) / particles
	}
	return d
}

// seekRoom leads a fluid that is not tied down to where test particles find room: thinner until its pressure is gone, and then hotter.
func (e explorer) seekRoom() {
	const most, step = 10, 0.6
	s := e.of(0)
	if !e.Scales.Costly || len(s.held) == 0 || len(s.Nodes) >= most || slices.ContainsFunc(s.held, func(n landmark) bool { return n.tied }) {
		return
	}
	n := slices.MinFunc(s.held, func(a, b landmark) int { return cmp.Compare(a.place[0]-a.place[1], b.place[0]-b.place[1]) })
	at := s.moved(n.At, -step*min(n.Slopes[0]/4, 1))
	if n.Slopes[0] < 1 || s.vacancy(at) < 0.1 {
		hotter := n.At.temperature() * math.Exp(step*temperatureStep)
		at, e.Limits.Hottest = stateAt(n.At.density(), hotter), max(e.Limits.Hottest, hotter)
	}
	e.fill(0, []state{at}, 0.1)
}
