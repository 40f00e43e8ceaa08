package jobs

import (
	"fmt"

	"github.com/binodal/binodal/algorithms/reweight"
	"github.com/binodal/binodal/domain/manybody"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// excursions are the ways in which embedded atoms have left their tables during a run.
type excursions struct {
	Seen uint64 `store:"seen"` // a set of the bits below
	Next int64  `store:"next"` // the trials at which to look again
}

// The kinds of excursion. A checkpoint holds these numbers.
const (
	beyondDensities uint64 = 1 << iota
	tooClose
	collapsed
)

// An inspected method is one on embedded atoms, whose walkers are looked at as it goes.
type inspected struct {
	method
	*excursions
	atoms *manybody.Model
	plan  *plan
}

// inspect wraps a method, if it samples embedded atoms.
func (e *excursions) inspect(m method, p *plan) method {
	atoms, embedded := p.model.Model.(*manybody.Model)
	if m == nil || !embedded {
		return m
	}
	return inspected{m, e, atoms, p}
}

// inspectStored looks at the walkers of a checkpoint, unless its run has done so.
func (e *excursions) inspectStored(m method, p *plan) {
	atoms, embedded := p.model.Model.(*manybody.Model)
	if embedded && e.Next == 0 {
		e.Seen, _ = inspected{m, e, atoms, p}.look()
	}
}

// look returns the excursions of the walkers that this rank holds, and counts those of all ranks.
//
// A walker that is hotter than the job is on a route to the ideal gas. Any model will do for
// that, unless it collapses on the way.
func (m inspected) look() (seen uint64, walkers int64) {
	for _, team := range m.Teams() {
		walkers += int64(len(team.Walkers))
		for i := range team.Walkers {
			w := &team.Walkers[i]
			if len(w.Config.Positions) == 0 {
				continue
			}
			e, hot := m.atoms.Excursion(&w.Config, 1/w.Fields.Beta), w.Fields.Beta < 0.99*m.plan.setup.Fields.Beta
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
	fresh, err = m.method.Advance(h, goal)
	now := h.Ledger.Total()
	if err != nil || now < m.Next {
		return fresh, err
	}
	seen, walkers := m.look()
	m.Seen |= h.Comm.Or(seen)
	m.Next = now + min(100*walkers*m.plan.particles(), now/16)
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
		a = m.method.Assess(goal)
	}
	if m.Seen&beyondDensities != 0 {
		a.Warnings = append(a.Warnings, densityWarning(m.atoms, "the density at an atom has been"))
	}
	return a
}

func (m inspected) Illustrate(f *result.Findings) {
	if !m.lost() {
		m.method.Illustrate(f)
	}
}

func (m inspected) Sources() []reweight.Source {
	if m.lost() {
		return nil
	}
	return m.method.Sources()
}

func densityWarning(atoms *manybody.Model, subject string) string {
	return fmt.Sprintf("%s beyond the table of the embedding energy F, which goes from 0 to %.6g; F is extrapolated there as in LAMMPS, "+
		"so the energy is not one that the file gives", subject, atoms.DensityLimit())
}

// excursionWarnings describe the excursion of one configuration.
func excursionWarnings(atoms *manybody.Model, e manybody.Excursion) (warnings []string) {
	if e.Density != 0 {
		warnings = append(warnings, densityWarning(atoms, fmt.Sprintf("the density at an atom, %.6g, lies", e.Density)))
	}
	if e.Collapsed {
		warnings = append(warnings, "the atoms have collapsed: they are far denser, or one is far lower in energy, than in the crystal of this potential")
	}
	if e.TooClose {
		warnings = append(warnings, fmt.Sprintf("atoms are closer than r = %.4g, within which a run holds the tables level; "+
			"the energy is the file's own, and the kernel's is not", atoms.Scales().Shortest))
	}
	return warnings
}
