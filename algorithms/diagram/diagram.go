// Package diagram maps the phase diagram of a pure substance from the free energy of each phase.
//
// A phase is sampled at nodes, whose pressures and energies are the slopes of βF/N, and at anchors, where βF/N itself is
// integrated. A surface is fitted through all of them. Along any isotherm the surfaces say what is stable, and so
// give the chart: the boundaries, and the points where those meet or turn back. The chart in turn says where to sample: first
// wherever it has no support, and then where that does most for the results.
package diagram

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// Run is the state of the method, as plain data.
type Run struct {
	Request `store:"request"`
	Walkers int    `store:"walkers"`
	Limits  Limits `store:"limits"`
	Scales  scales `store:"scales"`

	Phases   []*phase      `store:"phases"` // the fluid, and then the crystals
	Visit    *visit        `store:"visit"`  // that is under way, or nil
	Critical CriticalPoint `store:"critical"`

	// Sampled counts the trials of the nodes and anchors. After Opening of them the search first found nothing more to do.
	Sampled, Opening int64 `store:"sampled,opening"`
	Dueled           int64 `store:"dueled"`    // those that were planned for [chart.duels]
	Searching        bool  `store:"searching"` // it has found something since
	Shown            int64 `store:"shown"`     // those trials at the last assessment
	// The worst ratio of an error to its target last fell clearly to Best, after so many of those trials.
	Best  float64 `store:"best"`
	Since int64   `store:"since"`

	Earlier *Earlier `store:"earlier"` // or nil

	known *chart
}

// New returns a run that has not begun.
func New(q Request, walkers int) *Run {
	r := &Run{Request: q, Walkers: walkers, Phases: []*phase{{}}}
	for _, lattice := range q.Crystals {
		r.Phases = append(r.Phases, &phase{Lattice: lattice})
	}
	return r
}

func (r *Run) whole() bool { return r.Opening > 0 }

func (r *Run) begun() bool { return len(r.Scales.Bulks) > 0 }

func (r *Run) begin(m domain.Substance) {
	r.Limits = r.FirstLimits(m)
	r.Scales = newScales(m, &r.Request, &r.Limits)
	r.Critical.lay(m, r.Tail)
	for _, p := range r.Phases {
		p.pack(r.Scales.Core)
	}
}

// Advance makes one epoch, and reports whether the assessment may have changed.
func (r *Run) Advance(h *replica.Host, goal result.Precision) (fresh bool, err error) {
	m := h.Model.Traits().Substance
	if !r.begun() {
		r.begin(m)
	}
	r.known = nil
	if r.Critical.busy() {
		err = r.Critical.advance(h, r, goal)
	} else {
		before := h.Ledger.Total()
		err = r.sample(h)
		r.Sampled += h.Ledger.Total() - before
	}
	if err != nil || r.busy() {
		return false, err
	}

	r.Scales.Internal = m.Traits().InternalOver(r.Limits.Coldest, r.Limits.Hottest)
	for _, p := range r.Phases {
		r.learn(p)
	}
	r.Searching = r.explore(m)
	if !r.Searching {
		r.Opening, r.Earlier = cmp.Or(r.Opening, r.Sampled), nil
		r.refine(h, goal)
	}
	// A chart is slow to assess, and at first changes little from one round to the next.
	if fresh = r.whole() || 2*r.Sampled > 3*r.Shown; fresh {
		r.Shown = r.Sampled
	}
	return fresh, nil
}

// busy reports whether any work that was planned is left.
func (r *Run) busy() bool {
	nodes, _ := r.pendingNodes()
	a, _ := r.pendingAnchor()
	return r.Visit != nil || len(nodes) > 0 || a != nil || r.Critical.busy()
}

// sample makes an epoch of that at the nodes or the anchors.
func (r *Run) sample(h *replica.Host) error {
	if nodes, waits := r.pendingNodes(); r.Visit == nil && len(nodes) > 0 {
		r.beginVisit(h, nodes, shortestLength<<waits)
	}
	if r.Visit != nil {
		return r.visit(h)
	}
	if a, p := r.pendingAnchor(); a != nil {
		return a.advance(h, p, r.Walkers)
	}
	return nil
}

// pendingNodes returns those that have waited least.
func (r *Run) pendingNodes() (nodes []address, waits int) {
	for ; waits <= r.mostWaits(); waits++ {
		for k, p := range r.Phases {
			for i, n := range p.Nodes {
				if n.pending() && n.Waits == waits {
					nodes = append(nodes, address{k, i})
				}
			}
		}
		if len(nodes) > 0 {
			break
		}
	}
	return nodes, waits
}

func (r *Run) pendingAnchor() (*anchor, *phase) {
	for _, p := range r.Phases {
		if i := slices.IndexFunc(p.Anchors, func(a *anchor) bool { return a.Busy }); i >= 0 {
			return p.Anchors[i], p
		}
	}
	return nil, nil
}

// Describe says how the numbers were obtained.
func (r *Run) Describe() (title, method string) {
	if r.Earlier != nil {
		return "Phase diagram", r.Earlier.Method
	}
	title, size := "Phase diagram, in the bulk", "The terms in (ln N)/N and 1/N were taken out. Each error is the total that the table error_budget splits."
	if r.Particles > 0 {
		title, size = "Phase diagram", fmt.Sprintf("The terms in (ln N)/N were taken out, and those in 1/N remain, for N = %d.", r.Particles)
	}
	return title, "Each phase was sampled at fixed volume, at many states. Its free energy is a Gaussian process that was fitted to the pressures and " +
		"energies there, and to integrations from the ideal gas or the Einstein solid. The boundaries are the common tangents of those free energies. " +
		"Any critical point is extrapolated from three boxes, in each of which the Ising form was matched. " + size
}
