package replica

import (
	"math"

	"github.com/binodal/binodal/domain"
)

// An Observer measures more than the macrostate, at each observation of a walker's [Probe].
// It adds to so many sums of its own.
type Observer struct {
	Sums    int
	Observe func(w *Walker, sums []float64)
}

// Pressure returns one sample of the pressure of a fluid.
func (w *Walker) Pressure() float64 {
	p, _ := w.chain.System.Pressure(1 / w.Fields.Beta)
	return p.Total
}

// Test returns βΔU of a change that it does not make.
func (w *Walker) Test(c domain.Change) float64 {
	c.Ceiling = w.change.Ceiling
	w.change = c
	w.chain.System.Try(&w.change)
	return w.Fields.Beta * (w.change.Next.Energy - w.Config.Energy)
}

// TestParticles returns the sums of exp(−βΔU), and of its square, over some
// insertions that it does not make.
func (w *Walker) TestParticles(label float32, count int) (sum, squares float64) {
	c := &w.change
	for range count {
		c.Kind, c.Label = domain.Insert, label
		w.Random.Scatter(&c.To)
		lnFactor := 0.0
		if w.chain.Traits.Oriented() {
			lnFactor = w.chain.Orient(c)
		}
		if math.IsInf(lnFactor, -1) {
			continue
		}
		w.chain.System.Try(c)
		if c.Next.Energy < math.Inf(1) {
			weight := math.Exp(lnFactor + w.Fields.Beta*(w.Config.Energy-c.Next.Energy))
			sum, squares = sum+weight, squares+weight*weight
		}
	}
	return sum, squares
}

// TestRelabel returns ln of the ratio, but for the activities, of a change of species that it does not make. Some particle must have the first.
func (w *Walker) TestRelabel(from, to float32) float64 {
	c := &w.change
	for c.Index = w.Random.Below(w.Config.Particles); w.Config.Labels[c.Index] != from; {
		c.Index = w.Random.Below(w.Config.Particles)
	}
	c.Kind, c.Label = domain.Relabel, to
	lnFactor := w.chain.Replace(c)
	if math.IsInf(lnFactor, -1) {
		return lnFactor
	}
	w.chain.System.Try(c)
	return lnFactor + w.Fields.Beta*(w.Config.Energy-c.Next.Energy)
}
