// Package multicanonical samples a whole range of an order parameter, with
// weights that carry the walkers over the barrier between two phases. It finds
// the range, the weights and coexistence by itself.
package multicanonical

import (
	"slices"

	"github.com/binodal/binodal/algorithms/internal/flat"
	"github.com/binodal/binodal/algorithms/reweight"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// Builder is a way to learn the weights.
type Builder = flat.Builder

// The builders.
const (
	TransitionMatrix = flat.TransitionMatrix
	VisitedStates    = flat.VisitedStates
	WangLandau       = flat.WangLandau
)

// Guess is what one run can leave to another, as plain data.
type Guess = flat.Guess

// Options say what to sample. Only the variable is needed.
type Options struct {
	Variable replica.Variable `store:"variable"`
	Builder  Builder          `store:"builder"`
	Range    []float64        `store:"range"`     // the lowest and the highest value
	BinWidth float64          `store:"bin_width"` // of a variable that is continuous
	// Stated means that the field which couples to the variable was given, so
	// that averages there are wanted if there is only one phase.
	Stated bool `store:"stated"`
	// Joint adds the energy as a second variable. The fields must then be those of
	// the lowest of the temperatures.
	Joint bool `store:"joint"`
	// Temperatures at which results are wanted, if the energy is a variable.
	Temperatures []float64 `store:"temperatures"`
}

// Run is the state of the method, as plain data.
type Run struct {
	Options Options      `store:"options"`
	System  System       `store:"system"`
	Sampler flat.Sampler `store:"sampler"`
	// Internal covers the temperatures, if the particles are a variable.
	Internal domain.Internal `store:"internal"`
}

// System is what the estimates need to know of the model and its size.
type System struct {
	Particles, Volume float64    `store:"particles,volume"` // at the start
	Area              float64    `store:"area"`             // of the smallest cross-section
	Dimensions        int        `store:"dimensions"`
	States            int        `store:"states"` // of a spin, or 0
	Ends              [2]float64 `store:"ends"`   // beyond which the order parameter cannot go
	Blur              float64    `store:"blur"`   // the variance of the energy, or of ln V, within one of its bins
}

// New starts a run. A guess, if not nil, gives the first weights.
func New(h *replica.Host, setup replica.Setup, o Options, walkers int, guess *Guess) (*Run, error) {
	r := &Run{Options: o}
	if o.Variable == replica.Custom {
		setup.Start = setup.Start.Clone()
		domain.Measure(h.Model, &setup.Start)
	}
	if o.Joint && o.Variable == replica.Particles {
		r.Internal = h.Model.Traits().InternalOver(slices.Min(o.Temperatures), slices.Max(o.Temperatures))
	}
	spec := r.plan(h.Model, &setup)
	var err error
	r.Sampler, err = flat.New(h, setup, spec, walkers, guess)
	return r, err
}

// Check returns an error if a run would need more bins than it may have.
func Check(m domain.Model, setup replica.Setup, o Options) error {
	spec := (&Run{Options: o}).plan(m, &setup)
	return spec.Check()
}

// Advance makes one epoch, and reports whether the assessment may have changed.
func (r *Run) Advance(h *replica.Host, _ result.Precision) (bool, error) { return r.Sampler.Advance(h) }

// Guess returns weights for a later run, or nil if there are none yet.
func (r *Run) Guess() *Guess {
	if _, ready := r.Sampler.Begin(); !ready {
		return nil
	}
	return r.Sampler.Guess()
}

// Sources returns the joint histogram of particles and energy, for reweighting.
func (r *Run) Sources() []reweight.Source {
	if _, ready := r.Sampler.Begin(); !ready || r.Options.Variable != replica.Particles {
		return nil
	}
	return []reweight.Source{r.Sampler.Source(r.System.Volume)}
}

// Describe says how the numbers were obtained.
func (r *Run) Describe() (title, method string) {
	builder := [...]string{
		TransitionMatrix: "transition counts", VisitedStates: "the histogram of visited states", WangLandau: "Wang and Landau's method",
	}[r.Options.Builder]
	v := r.variable()
	if r.Options.Joint {
		v.noun += " and the energy together"
	}
	return v.title, "Walkers sampled the " + v.noun + " in overlapping windows, under multicanonical weights built from " + builder +
		", and exchanged configurations with their neighbors. The distribution comes from the transition counts of the " +
		"production run alone. Coexistence means equal weight under the peaks, each counted once for every phase that it stands for. " +
		"Each error is one standard error, from a jackknife over blocks of time."
}
