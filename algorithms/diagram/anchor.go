package diagram

import (
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/integration"
	"github.com/binodal/binodal/algorithms/internal/solid"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// An anchor is a state at which the free energy of a phase is integrated from its reference.
type anchor struct {
	sample `store:"sample"`
	// Detour is the least temperature at which a fluid may be expanded, lest it meet a crystal.
	Detour float64 `store:"detour"`
	// A crystal is cooled to the harmonic one of the bulk if it can be, and otherwise it is tied to springs.
	Harmonic  crystal.Harmonic `store:"harmonic"`
	Unstable  bool             `store:"unstable"`  // it was to be cooled, and could not be
	Softening float64          `store:"softening"` // see [integration.Softening]
	Run       *integration.Run `store:"run"`       // nil before it begins, and once it is lost
	// Free is βF/N when it was last sound: of a fluid, the excess. Its error is 0 until then.
	Free result.Estimate `store:"free"`
	// Trials were made. It is Busy until it has made Wanted, and is sound. It first was after Opening.
	Busy                    bool   `store:"busy"`
	Trials, Wanted, Opening int64  `store:"trials,wanted,opening"`
	Lost                    string `store:"lost"` // why it gets no more
}

func (a *anchor) held() bool { return a.Free.Error > 0 }

func (a *anchor) cooled() bool { return a.Harmonic.Sites > 0 }

// The limits on the particles of an anchor that is cooled, on its βU/N, and on its [integration.Softening].
const mostCooled, deepestCooled, mostSoftening = 900, 200, 0.3

// coolable reports whether a new anchor at a node would be cooled, as far as can be told: it would not be near one that has springs for want of that.
func (s *surface) coolable(n *landmark) bool {
	return n.Particles <= mostCooled && math.Abs(n.Slopes[1]) < deepestCooled && !slices.ContainsFunc(s.Anchors, func(a *anchor) bool {
		return a.cooled() && a.Lost != "" || a.Unstable && s.place(a.At).distance(n.place) < 1
	})
}

// cool makes the anchor one that is cooled, if its crystal is harmonic when cold and single precision can tell what is not.
func (a *anchor) cool(m domain.Substance, p *phase) {
	if t := m.Traits(); p.fluid() || t.Core > 0 || t.Longer == nil || a.Particles > mostCooled {
		return
	}
	if h, err := crystal.BulkHarmonic(m, new(p.structure(&a.sample)), a.Cells); err == nil && math.Abs(h.Energy) < deepestCooled*float64(a.Particles)*a.At.temperature() {
		a.Harmonic = h
	}
	a.Unstable = !a.cooled()
}

// patience is the trials after which an anchor that is not sound is given up. Most take a fifth of it.
func (a *anchor) patience(walkers int) float64 {
	const sweeps = 2.5e5 // of all walkers together
	n := float64(a.Particles)
	return sweeps * max(n, 500) * max(1, math.Pow(n/500, 2.0/3)) * max(1, float64(walkers)/32)
}

// advance makes one epoch.
func (a *anchor) advance(h *replica.Host, p *phase, walkers int) (err error) {
	if a.Run == nil {
		if a.Run, err = a.begin(h, p, walkers); err != nil {
			return err
		}
	}
	before := h.Ledger.Total()
	fresh, err := a.Run.Advance(h, nil)
	a.Trials += h.Ledger.Total() - before
	if !fresh || err != nil || a.held() && a.Trials < a.Wanted {
		return err
	}
	found, name := a.Run.Assess(nil), solid.FreeEnergy
	if p.fluid() {
		name = "excess_" + name
	}
	free := found.Result(name)
	if a.cooled() {
		free = found.Result(integration.Anharmonic)
		free.Value += a.Harmonic.BulkFreeEnergy(1 / a.At.temperature())
	}
	switch {
	case found.Verdict == result.Hopeless:
		a.Lost, a.Run = found.Warnings[0], nil
	case a.cooled() && math.Abs(found.Result(integration.Softening).Value) > mostSoftening && !a.held():
		// Such a crystal owes its stiffness to heat, and its last approach to the harmonic one would be missed.
		*a = anchor{sample: a.sample, Unstable: true, Busy: true}
		return nil
	case found.Verdict == result.Sound && free.Valid():
		if !a.held() {
			a.Opening = a.Trials
		}
		a.Free, a.Softening = free, result.Row(found.Result).Or(integration.Softening, 0)
		if a.Trials < a.Wanted {
			p.touch()
			return nil
		}
	case float64(a.Trials-a.Wanted) > a.patience(walkers):
		a.Lost, a.Run = "it made no headway", nil
	default:
		return nil
	}
	a.Busy = false
	p.touch()
	return nil
}

// begin starts a fluid from the positions of its node, if they are as many.
func (a *anchor) begin(h *replica.Host, p *phase, walkers int) (*integration.Run, error) {
	sigma := h.Model.Traits().Substance.Scales().Sigma
	setup := replica.Setup{Fields: domain.Fields{Beta: 1 / a.At.temperature()}, Sigma: sigma, Crystal: !p.fluid()}
	setup.Start.Box, setup.Start.Volume = a.Box, a.Box.Volume()
	if a.cooled() {
		return integration.NewCooling(h, setup, new(p.structure(&a.sample)), walkers)
	}
	if !p.fluid() {
		return integration.New(h, setup, []crystal.Structure{p.structure(&a.sample)}, 0, walkers)
	}
	if i := slices.IndexFunc(p.Nodes, func(n *node) bool { return n.sample == a.sample }); i >= 0 {
		setup.Start.Positions, setup.Start.Orientations = slices.Clone(p.Nodes[i].Positions), slices.Clone(p.Nodes[i].Orientations)
		setup.Start.Conformations = slices.Clone(p.Nodes[i].Conformations)
	}
	setup.Scatter = a.Particles
	return integration.NewFluidBy(h, setup, a.Detour, 0, walkers)
}
