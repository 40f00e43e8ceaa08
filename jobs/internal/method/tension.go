package method

import (
	"slices"

	"github.com/binodal/binodal/algorithms/multicanonical"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/jobs/internal/jobfile"
)

// The names of the tensions, and why a tail correction has neither.
const (
	InterfaceTension = "interface_tension"
	ApparentTension  = multicanonical.ApparentTension

	tailHasNoTension = "under a tail correction there is no interface tension, since the tail is right only for a uniform phase " +
		`and adds to the barrier in proportion to the volume: if it is wanted, choose the truncation "cut", "shift" or "force-shift", ` +
		"and list sizes under [finite_size]"
)

// planTension settles what a recipe's barrier tells of an interface. One box has an apparent
// tension, a series of sizes has the true one as its limit, and a tail correction leaves neither.
func (p *Planner) planTension(r *Recipe) error {
	apparent := slices.IndexFunc(r.Targets, func(q result.Quantity) bool { return q.Name == ApparentTension })
	key := &p.Job.Run.Precision
	wanted := func(name string) bool {
		return slices.ContainsFunc(key.Peek(), func(t jobfile.Target) bool { return t.Name == name })
	}
	switch {
	case apparent < 0:
	case p.Model.HasTail() && !wanted(InterfaceTension) && !wanted(ApparentTension):
		r.Targets, r.Tensionless = slices.Delete(r.Targets, apparent, apparent+1), true
	case p.Model.HasTail() && p.Saved: // its other results stand
		r.Targets[apparent].Name, r.Tensionless = InterfaceTension, true
	case p.Model.HasTail():
		return key.Errorf(tailHasNoTension)
	case p.OneOfSeries:
		r.Targets[apparent].Name = InterfaceTension
	case wanted(InterfaceTension):
		r.StandIns = map[string]string{InterfaceTension: ApparentTension}
		p.Warnings = append(p.Warnings, "one box has no interface_tension, so the precision applies to its apparent_tension, "+
			"which depends on its size: for the interface tension, list sizes under [finite_size]")
	}
	return nil
}
