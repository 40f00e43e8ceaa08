package record

import (
	"fmt"

	"github.com/binodal/binodal/algorithms/reweight"
	"github.com/binodal/binodal/domain/manybody"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/jobs/internal/method"
	"github.com/binodal/binodal/jobs/internal/model"
	"github.com/binodal/binodal/jobs/internal/plan"
	"github.com/binodal/binodal/jobs/internal/state"
	"github.com/binodal/binodal/replica"
)

// The kinds of excursion. A checkpoint holds these numbers.
const (
	beyondDensities uint64 = 1 << iota
	tooClose
	collapsed
)

// An inspected method is one on embedded atoms, whose walkers are looked at as it goes.
type inspected struct {
	method.Method
	*state.Excursions
	atoms *manybody.Model
	plan  *plan.Plan
}

// inspect wraps a method, if its model has tables that can be left.
func (r Record) inspect(m method.Method) method.Method {
	if m == nil || r.Plan.Model.Atoms == nil {
		return m
	}
	return inspected{m, &r.Excursions, r.Plan.Model.Atoms, r.Plan}
}

// inspectStored looks at the walkers of a checkpoint, unless its run has done so.
func (r Record) inspectStored() {
	if m, ok := r.inspect(r.Active()).(inspected); ok && m.Next == 0 {
		m.Seen, _ = m.look()
	}
}

// look returns the excursions of the walkers that this rank holds, and counts those of all ranks.
//
// A walker that is hotter than the job is on a route to the ideal gas. Any model will do for
// that, unless it collapses on the way.
func (m inspected) look() (seen uint64, walkers int64) {
	hottest := max(m.plan.Job.Hottest(), m.plan.Hottest)
	for _, team := range m.Teams() {
		walkers += int64(len(team.Walkers))
		for i := range team.Walkers {
			w := &team.Walkers[i]
			if len(w.Config.Positions) == 0 || w.Moves.Grow.Share > 0 { // a fractional particle may lie anywhere
				continue
			}
			e, hot := m.atoms.Excursion(&w.Config, 1/w.Fields.Beta), w.Fields.Beta*hottest < 0.99
			if e.Collapsed {
				seen |= collapsed
			}
			if e.TooClose && !hot {
				seen |= tooClose
			}
			if e.Density != 0 && !hot {
				seen |= beyondDensities
			}
		}
	}
	return seen, walkers
}

func (m inspected) lost() bool { return m.Seen&(tooClose|collapsed) != 0 }

// Advance looks about every hundred sweeps, and more often in a short run.
func (m inspected) Advance(h *replica.Host, goal result.Precision) (fresh bool, err error) {
	if m.lost() {
		return true, nil
	}
	fresh, err = m.Method.Advance(h, goal)
	now := h.Ledger.Total()
	if err != nil || now < m.Next {
		return fresh, err
	}
	seen, walkers := m.look()
	m.Seen |= h.Comm.Or(seen)
	m.Next = now + min(100*walkers*max(m.plan.Particles(), 100), now/16)
	return fresh || m.lost(), nil
}

func (m inspected) Assess(goal result.Precision) (a result.Assessment) {
	const advice = ", so there are no results: lower the pressure, the density or the temperature, or take a potential that was made for them"
	switch {
	case m.Seen&collapsed != 0:
		a.Abandon("the atoms have collapsed into a state that the potential was not fitted to, far denser or far lower in energy than its crystal" + advice)
	case m.Seen&tooClose != 0:
		a.Abandon(fmt.Sprintf("atoms have collapsed to within r = %.4g of each other, where the potential no longer holds them apart", m.atoms.Scales().Shortest) + advice)
	default:
		a = m.Method.Assess(goal)
	}
	if m.Seen&beyondDensities != 0 {
		a.Warnings = append(a.Warnings, model.DensityWarning(m.atoms, "the density at an atom has been"))
	}
	return a
}

func (m inspected) Illustrate(f *result.Findings) {
	if !m.lost() {
		m.Method.Illustrate(f)
	}
}

func (m inspected) Sources() []reweight.Source {
	if m.lost() {
		return nil
	}
	return m.Method.Sources()
}
