package record

import (
	"fmt"

	"github.com/binodal/binodal/algorithms/freezing"
	"github.com/binodal/binodal/algorithms/multicanonical"
	"github.com/binodal/binodal/internal/plain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/jobs/internal/method"
	"github.com/binodal/binodal/jobs/internal/model"
	"github.com/binodal/binodal/replica"
)

// The kinds of excursion from the tables of a model. A checkpoint holds these numbers.
const (
	beyondDensities uint64 = 1 << iota
	tooClose
	collapsed
)

// A vetted method has findings that have passed the checks which a model calls for, and no method knows of.
type vetted struct {
	method.Method
	run Record
}

// look returns the excursions of the walkers that this rank holds.
//
// A walker that is hotter than the job is on a route to the ideal gas. Any model will do for
// that, unless it collapses on the way.
func (r Record) look() (seen uint64) {
	hottest := max(r.Plan.Job.Hottest(), r.Plan.Hottest)
	for _, stop := range append(plain.Find[*freezing.Stop](&r.Method), plain.Find[*freezing.Stop](&r.Sizes)...) { // whose temperature may be sought
		hottest = max(hottest, 1/stop.Pair.Fields.Beta)
	}
	for _, w := range append(plain.Find[*replica.Walker](&r.Method), plain.Find[*replica.Walker](&r.Sizes)...) {
		if len(w.Config.Positions) == 0 || w.Moves.Grow.Share > 0 { // a fractional particle may lie anywhere
			continue
		}
		e, hot := r.Plan.Model.Atoms.Excursion(&w.Config, 1/w.Fields.Beta), w.Fields.Beta*hottest < 0.99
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
	return seen
}

func (r Record) lost() bool { return r.Excursions.Seen&(tooClose|collapsed) != 0 }

// Advance looks for excursions about every hundred sweeps, and more often in a short run.
func (m vetted) Advance(h *replica.Host, goal result.Precision) (fresh bool, err error) {
	if m.run.lost() {
		return true, nil
	}
	fresh, err = m.Method.Advance(h, goal)
	now, e := h.Ledger.Total(), &m.run.Excursions
	if err != nil || m.run.Plan.Model.Atoms == nil || now < e.Next {
		return fresh, err
	}
	e.Seen |= h.Comm.Or(m.run.look())
	e.Next = now + min(100*int64(len(h.Ledger.Trials))*max(m.run.Plan.Particles(), 100), now/16)
	return fresh || m.run.lost(), nil
}

func (m vetted) Assess(goal result.Precision) (a result.Assessment) {
	const advice = ", so there are no results: lower the pressure, the density or the temperature, or take a potential that was made for them"
	p, seen := m.run.Plan, m.run.Excursions.Seen
	switch {
	case seen&collapsed != 0:
		a.Abandon("the atoms have collapsed into a state that the potential was not fitted to, far denser or far lower in energy than its crystal" + advice)
	case seen&tooClose != 0:
		a.Abandon(fmt.Sprintf("atoms have collapsed to within r = %.4g of each other, where the potential no longer holds them apart",
			units.Length.Of(p.Model.Atoms.Scales().Shortest)) + advice)
	default:
		a = m.Method.Assess(goal)
		p.Tail.Vet(&a)
	}
	if seen&beyondDensities != 0 {
		a.Warnings = append(a.Warnings, model.DensityWarning(p.Model.Atoms, "the density at an atom has been"))
	}
	m.withhold(&a.Findings)
	return a
}

// Illustrate draws nothing for results that were withdrawn.
func (m vetted) Illustrate(f *result.Findings) {
	if !m.run.lost() && (m.run.Plan.Tail == nil || len(f.Results)+len(f.Tables) > 0) {
		m.Method.Illustrate(f)
		m.withhold(f)
	}
}

func (m vetted) withhold(f *result.Findings) {
	if m.run.Plan.Tensionless {
		f.Omit(multicanonical.ApparentTension)
	}
}
