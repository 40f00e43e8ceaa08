// Package track follows a phase boundary through a list of states. For liquid and
// vapor each is a multicanonical run, whose first weights are reweighted from the
// nearest one before it. For two crystals each is a lattice switch.
package track

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/scheduler"
	"github.com/binodal/binodal/algorithms/multicanonical"
	"github.com/binodal/binodal/algorithms/reweight"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// Run is the state of the method, as plain data.
type Run struct {
	scheduler.Line[*multicanonical.Run]                        // in temperature
	Setup                               replica.Setup          `store:"setup"` // but for the temperature
	Options                             multicanonical.Options `store:"options"`
	Walkers                             int                    `store:"walkers"`
	Internal                            domain.Internal        `store:"internal"`
}

// New starts a run.
func New(h *replica.Host, setup replica.Setup, o multicanonical.Options, temperatures []float64, walkers int) (*Run, error) {
	r := &Run{Setup: setup, Options: o, Walkers: walkers}
	r.Values, r.Internal = temperatures, h.Model.Traits().InternalOver(slices.Min(temperatures), slices.Max(temperatures))
	return r, r.begin(h)
}

// begin starts the next temperature.
func (r *Run) begin(h *replica.Host) error {
	setup := r.Setup
	setup.Fields.Beta = 1 / r.Values[len(r.Points)]
	// From further away than this, a fresh survey gives better weights.
	var guess *multicanonical.Guess
	nearest := 0.3
	for i, point := range r.Points {
		if distance := math.Abs(r.Values[i]*setup.Fields.Beta - 1); distance < nearest {
			if g := point.Guess(); g != nil {
				guess, nearest = g, distance
			}
		}
	}
	point, err := multicanonical.New(h, setup, r.Options, r.Walkers, guess)
	r.Points = append(r.Points, point)
	return err
}

// Advance makes one epoch, and reports whether the assessment may have changed.
func (r *Run) Advance(h *replica.Host, goal result.Precision) (bool, error) {
	return r.Refine(h, scheduler.Balanced(goal, "ln_activity"), r.begin)
}

// Assess returns the curve so far.
func (r *Run) Assess(goal result.Precision) result.Assessment {
	return r.Boundary(goal, "ln_activity", result.Temperature())
}

// Sources returns the joint histograms of all temperatures, for reweighting.
func (r *Run) Sources() []reweight.Source {
	var sources []reweight.Source
	for _, i := range r.ascending() {
		sources = append(sources, r.Points[i].Sources()...)
	}
	return sources
}

// ascending returns the numbers of the points, from the coldest up.
func (r *Run) ascending() []int {
	order := make([]int, len(r.Points))
	floats.Argsort(slices.Clone(r.Values[:len(order)]), order)
	return order
}

// Describe says how the numbers were obtained.
func (r *Run) Describe() (title, method string) {
	_, each := r.Points[0].Describe()
	return "Liquid–vapor coexistence curve", "Each temperature is a run of its own, whose first weights were reweighted from the nearest one before. " +
		each + " Between the temperatures, the curve comes from multi-histogram reweighting of the two on either side."
}
