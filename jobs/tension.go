package jobs

import (
	"slices"

	"github.com/binodal/binodal/algorithms/multicanonical"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/jobs/internal/jobfile"
)

const (
	interfaceTension = "interface_tension"
	apparentTension  = multicanonical.ApparentTension

	tailHasNoTension = "under a tail correction there is no interface tension, since the tail is right only for a uniform phase " +
		`and adds to the barrier in proportion to the volume: if it is wanted, choose the truncation "cut", "shift" or "force-shift", ` +
		"and list sizes under [finite_size]"
)

// planTension settles what a recipe's barrier tells of an interface. One box has an apparent
// tension, a series of sizes has the true one as its limit, and a tail correction leaves neither.
func (p *planner) planTension(r *recipe) error {
	apparent := slices.Index(r.targets, apparentTension)
	key := &p.job.Run.Precision
	wanted := func(name string) bool {
		return slices.ContainsFunc(key.Peek(), func(t jobfile.Target) bool { return t.Name == name })
	}
	switch {
	case apparent < 0:
	case p.hasTail() && !wanted(interfaceTension) && !wanted(apparentTension):
		r.targets, r.tensionless = slices.Delete(r.targets, apparent, apparent+1), true
	case p.hasTail() && p.restored: // its other results stand
		r.targets[apparent], r.tensionless = interfaceTension, true
	case p.hasTail():
		return key.Errorf(tailHasNoTension)
	case p.oneOfSeries:
		r.targets[apparent] = interfaceTension
	case wanted(interfaceTension):
		r.standIns = map[string]string{interfaceTension: apparentTension}
		p.warnings = append(p.warnings, "one box has no interface_tension, so the precision applies to its apparent_tension, "+
			"which depends on its size: for the interface tension, list sizes under [finite_size]")
	}
	return nil
}

// tensionless is a method whose apparent tension is withheld.
type tensionless struct{ method }

func (m tensionless) Assess(goal result.Precision) result.Assessment {
	a := m.method.Assess(goal)
	a.Omit(apparentTension)
	return a
}

func (m tensionless) Illustrate(f *result.Findings) {
	m.method.Illustrate(f)
	f.Omit(apparentTension)
}
