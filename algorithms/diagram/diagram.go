// Package diagram maps the phase diagram of a pure substance over a range of
// temperature, by composing the other methods.
//
// The diagram is made of pieces, each a run of one method. A piece tells the rest
// only its report. From the reports come the chart, which says what is stable, and the
// plan, which adds the pieces that the chart still needs. Pieces that do not wait for
// each other run side by side, in lanes.
package diagram

import (
	"fmt"

	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// The phases that are not crystals.
const (
	vapor  = "vapor"
	liquid = "liquid"
	fluid  = "fluid"
)

// Run is the state of the method, as plain data.
type Run struct {
	System `store:"system"`
	Pieces []*piece `store:"pieces"` // in the order of their making
	Lanes  []lane   `store:"lanes"`
	// Walkers is the number in each piece.
	Walkers int `store:"walkers"`

	// Tc and Pc are the first values of the critical point, by which lines are laid
	// out. Tc is 0 until then, and for good if there is none.
	Tc, Pc float64 `store:"tc,pc"`
	// Probes are where the crystals are compared, up to the density Ceiling.
	Probes  []probe `store:"probes"`
	Ceiling float64 `store:"ceiling"`
	// Artifacts are those of a tail correction, wherever crystals were compared.
	Artifacts []artifact `store:"artifacts"`
}

// New starts a run, whose walkers are shared among its lanes.
func New(h *replica.Host, s System, walkers int) *Run {
	r := &Run{System: s}
	r.layLanes(h, walkers)
	r.plan(h.Model.Traits().Substance)
	return r
}

// Advance gives every lane a turn, after which the assessment may have changed.
func (r *Run) Advance(h *replica.Host, goal result.Precision) (bool, error) {
	if len(goal) == 0 {
		goal = r.Precision()
	}
	r.deal(goal)
	if err := r.takeTurns(h, goal); err != nil {
		return false, err
	}
	r.plan(h.Model.Traits().Substance)
	return true, nil
}

// Describe says how the numbers were obtained.
func (r *Run) Describe() (title, method string) {
	return "Phase diagram", fmt.Sprintf("Each boundary starts from one point: by multicanonical sampling for liquid and vapor, and otherwise "+
		"by integrating both free energies, with their terms in (ln N)/N taken out. Gibbs–Duhem integration follows it from there, and a second "+
		"point checks it. Between two crystals every point is integrated by itself. Triple points are where the lines cross. The critical point is extrapolated from three boxes, in each of which "+
		"the Ising form was matched. Crystals were compared by Einstein integration. The table of pieces has the method and size of each part. "+
		"Each error is one standard error for these sizes: terms in 1/N remain, with N about %d.", r.Particles)
}
