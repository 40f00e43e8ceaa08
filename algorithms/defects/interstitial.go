package defects

import (
	"fmt"
	"math"

	"github.com/binodal/binodal/algorithms/internal/flat"
	"github.com/binodal/binodal/domain/defect"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
	"github.com/binodal/binodal/replica/move"
)

// Interstitial finds the free energy f of a second particle in one given cell, as plain data.
//
// Walkers move over the ladder of a fractional particle, under multicanonical weights. On the lowest
// rung it is an ideal particle in the cell's volume v, and on the highest it cannot be told
// from the one beside it. So exp(−βf) = (v/2)·Π(highest)/Π(lowest).
type Interstitial struct {
	Sampler flat.Sampler `store:"sampler"`
}

func newInterstitial(h *replica.Host, m *defect.Model, setup replica.Setup, step float64, builder flat.Builder, walkers int) (*Interstitial, error) {
	// Swaps with its cellmate let it take either part in an interstitial whose two differ.
	const hops, swaps = 0.12, 0.004
	setup.Start = m.Start(defect.Doubled)
	setup.Moves = move.Mix{
		Translate: move.Translate{Share: 1 - hops - swaps, Step: step, Fixed: true},
		Grow:      move.Grow{Share: hops, Step: step}, Swap: move.Swap{Share: swaps},
	}
	s, err := flat.New(h, setup, flat.Spec{
		Axis: replica.Axis{Variable: replica.Rung, Width: 1, Reach: 1, Aimed: true}, Builder: builder, Stride: 10, LongestStep: math.Inf(1),
		Limits: [2]float64{0, defect.Rungs}, Keep: [2]bool{true, true}, Even: true,
	}, walkers, nil)
	return &Interstitial{s}, err
}

// Advance makes one epoch, under a host that has the model.
func (g *Interstitial) Advance(h *replica.Host, _ result.Precision) (bool, error) {
	fresh, err := g.Sampler.Advance(h)
	return fresh || g.Sampler.Disordered(), err
}

// Assess returns βf.
func (g *Interstitial) Assess(result.Precision) result.Assessment {
	s := &g.Sampler
	a, ready := s.Begin()
	switch {
	case s.Disordered():
		a.Abandon("an interstitial melts this crystal, so there is no result for it: use more particles")
	case s.Stuck():
		a.Abandon("the fractional particle could not be grown to full size, so there is no result for the interstitial")
	}
	if !ready || a.Verdict == result.Hopeless {
		return a
	}
	cell := s.Setup.Start.Volume / float64(s.Setup.Start.Particles-1)
	spread := s.Jackknife(func(p flat.Profile) []float64 {
		return []float64{p.LnP[0] - p.LnP[defect.Rungs] - math.Log(cell/2)}
	})
	a.Results, a.Progress = []result.Quantity{{Estimate: spread.Estimates[0]}}, 1
	s.Judge(&a, spread.Correlations)
	return a
}

// illustrate also warns of the size, which a series of sizes has no need of.
func (g *Interstitial) illustrate(f *result.Findings) {
	s := &g.Sampler
	f.Warnings = append(f.Warnings, fmt.Sprintf("an interstitial strains a box of %d sites, so its results are not those of the bulk: "+
		"use [finite_size], since its free energy has a term in 1/N that can be several kT", s.Setup.Start.Particles-1))
	rise := result.NewColumn("free_energy_change", s.Jackknife(func(p flat.Profile) (rises []float64) {
		for _, lnP := range p.LnP {
			rises = append(rises, p.LnP[0]-lnP)
		}
		return rises
	}).Estimates)
	rungs := result.ExactColumn("rung", len(rise.Values), s.Land.Axis.Center)
	f.Tables = append(f.Tables, result.Table{Name: "ghost", Title: "The growth of the interstitial", Columns: []result.Column{rungs, rise}}, s.WindowTable())
	f.Arrays = append(f.Arrays, s.Arrays()...)
	f.Plots = append(f.Plots, result.Plot{
		Name: "ghost", Title: "Growing an interstitial", XLabel: "rung", YLabel: "change in βF",
		Caption: "The particle is ideal on the lowest rung, and like any other on the highest.",
		Series:  []result.Series{{Style: result.Line, X: rungs.Values, Y: rise.Values, YError: rise.Errors}},
	})
}
