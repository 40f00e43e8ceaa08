// Package phaseswitch weighs a fluid against a crystal in one simulation at fixed
// pressure. Multicanonical weights lead the walkers to the rare configurations from
// which a switch to the other phase succeeds: see [melt.Model].
package phaseswitch

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/flat"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/melt"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
	"github.com/binodal/binodal/replica/move"
)

// MaxParticles is well beyond the size that any run could cross.
const MaxParticles = 2048

// The names of the results.
const (
	LnRatio  = "ln_ratio"
	Switches = "switches"
)

// Run is the state of the sampling, as plain data.
type Run struct {
	PhaseSwitch melt.Switch  `store:"switch"`
	Sampler     flat.Sampler `store:"sampler"`

	model domain.Model
}

// New starts a run at the fields of a phase switch. The moves are the crystal's, with
// their steps tuned, and shares only if the user gave them.
func New(h *replica.Host, w melt.Switch, moves move.Mix, builder flat.Builder, walkers int) (*Run, error) {
	r := &Run{PhaseSwitch: w}
	leave, err := r.enter(h)
	if err != nil {
		return nil, err
	}
	defer leave()
	setup := replica.Setup{
		Ensemble: replica.NPT, Fields: domain.Fields{Beta: w.Beta, Pressure: w.Pressure, PhaseBias: w.Bias},
		Start: w.Start(r.model), Crystal: true, Moves: moves,
	}
	const swaps, switches = 1.0 / 8, 1.0 / 64
	m, n := &setup.Moves, float64(setup.Start.Particles)
	if !setup.Mixed() {
		m.SetRescalings(1 / (n + 2))
	}
	m.Dilute(swaps + switches)
	m.Swap.Share, m.Switch.Share, m.Translate.Fixed, m.Rescale.Fixed = swaps, switches, true, true
	m.Rescale.Anisotropic = false // the fluid shares the shape of the box, and would not hold it
	r.Sampler, err = flat.New(h, setup, flat.Spec{
		Axis: replica.Axis{Variable: replica.Gap, Origin: 0.5, Width: 1, Reach: 4}, Builder: builder,
		Stride: max(12, int(2*math.Sqrt(n))), Size: n, LongestStep: math.Inf(1),
		Limits: [2]float64{math.Inf(-1), math.Inf(1)}, Tilts: []float64{0}, Upward: true,
	}, walkers, nil)
	return r, err
}

func (r *Run) enter(h *replica.Host) (leave func(), err error) {
	if r.model == nil {
		if r.model, err = melt.New(h.Model.Traits().Substance, r.PhaseSwitch); err != nil {
			return nil, err
		}
	}
	return h.Use(r.model), nil
}

// Advance makes one epoch, and reports whether the assessment may have changed.
func (r *Run) Advance(h *replica.Host, _ result.Precision) (bool, error) {
	leave, err := r.enter(h)
	if err != nil {
		return false, err
	}
	defer leave()
	fresh, err := r.Sampler.Advance(h)
	return fresh || r.strayed(), err
}

// strayed reports whether any walker's phase was too often on the point of becoming the
// other. Runs of trials that did so were undone, and if a share p of them were, the
// weight of the phase depends by about p on where the line was drawn.
func (r *Run) strayed() bool {
	return slices.ContainsFunc(r.Sampler.Posts, func(p flat.Post) bool {
		return p.Counts.Strays.Accepted > 200+p.Counts.Strays.Tried/10
	})
}

// Assess returns ln of the true weight of the fluid over that of the crystal, which
// is βG of the crystal less that of the fluid.
func (r *Run) Assess(result.Precision) result.Assessment {
	const leastSwitches = 100
	s := &r.Sampler
	a, ready := s.Begin()
	switch {
	case r.strayed():
		a.Abandon("the fluid kept freezing, or the crystal melting, without a switch, so there are no results: " +
			"start nearer to coexistence, or use more particles")
	case s.Pressed():
		a.Abandon("the box shrank to twice the cutoff, so there are no results: use more particles or a shorter cutoff")
	case s.Stuck():
		a.Abandon("the walkers found no way between the fluid and the crystal, so there are no results: " +
			"use fewer particles, or the method integration")
	}
	if !ready || a.Verdict == result.Hopeless {
		return a
	}
	gateway, _ := s.Gateway()
	spread := s.Jackknife(func(p flat.Profile) []float64 {
		return []float64{p.LnRatio(gateway) - r.PhaseSwitch.Bias - r.PhaseSwitch.LnUnsampled()}
	})
	switches := s.Total().Changes[domain.Switch].Accepted
	a.Results = result.Name([]result.Quantity{{Name: LnRatio}, {Name: Switches, Meaning: "between the fluid and the crystal, made in production"}},
		append(spread.Estimates, result.Estimate{Value: float64(switches)}))
	a.Progress = 1
	s.Judge(&a, spread.Correlations)
	if switches < leastSwitches {
		a.Doubt(fmt.Sprintf("fewer than %d switches were made, so the errors may be too small: run longer", leastSwitches))
	}
	return a
}

// Illustrate adds the windows, the counts, and the way between the phases.
func (r *Run) Illustrate(f *result.Findings) {
	s := &r.Sampler
	gateway, _ := s.Gateway()
	lnP := result.NewColumn("ln_probability", s.Jackknife(func(p flat.Profile) []float64 {
		floats.AddConst(-p.LnRatio(gateway), p.LnP[gateway:])
		return p.Tilted(0).LnP
	}).Estimates)
	order := result.ExactColumn("order_parameter", len(lnP.Values), s.Land.Axis.Center)
	f.Tables = append(f.Tables, result.Table{Name: "gateway", Title: "The way between the phases", Columns: []result.Column{order, lnP}}, s.WindowTable())
	f.Arrays = append(f.Arrays, s.Arrays()...)
	plot := result.Plot{Name: "gateway", Title: "The way between the phases", XLabel: "distance from a switch, signed by the phase", YLabel: "ln Π",
		Caption: "The phases have equal weights here. The fluid falls further, since it must also find the one numbering of its particles that the crystal has."}
	f.Plots = append(f.Plots, s.GatewayPlot(plot, r.PhaseSwitch.Phases[:], order, lnP))
}
