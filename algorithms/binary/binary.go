// Package binary maps the fluid phases of two species, at one temperature or one pressure.
//
// The liquid and the vapor are each sampled at nodes, at fixed pressure and with particles that change their species. A node gives
// the slopes of βG/N and, where test particles find room, its value. A surface is fitted through all that, and the phases that
// coexist are the common tangents of the surfaces. Those in turn say where to sample: first wherever they have no support,
// and then where that does most for the results.
package binary

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/binodal/binodal/algorithms/critical"
	"github.com/binodal/binodal/algorithms/internal/kriging"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// Request is what to map.
type Request struct {
	Species []string  `store:"species"`
	Masses  []float64 `store:"masses"` // of those, if they are known
	// One of these is given, and the other is 0.
	Temperature, Pressure float64 `store:"temperature,pressure"`
	// Fractions are those of the first species in the liquid at which rows are wanted, in ascending order.
	Fractions []float64 `store:"fractions"`
}

func (q *Request) isobaric() bool { return q.Pressure > 0 }

// field is the one that is not given.
func (q *Request) field() result.Variable {
	if q.isobaric() {
		return result.Temperature()
	}
	return result.Pressure()
}

// fields returns both, given ln of that one.
func (q *Request) fields(y float64) domain.Fields {
	if q.isobaric() {
		return domain.Fields{Beta: math.Exp(-y), Pressure: q.Pressure}
	}
	return domain.Fields{Beta: 1 / q.Temperature, Pressure: math.Exp(y)}
}

// condensing is about the change in that which does as much to condense a vapor as a factor of e in its pressure.
func (q *Request) condensing() float64 {
	if q.isobaric() {
		return -0.12
	}
	return 1
}

// A phase is the vapor, or any liquid.
type phase int

const (
	vapor phase = iota
	liquid
	phases
)

func (p phase) String() string { return [phases]string{"vapor", "liquid"}[p] }

// Run is the state of the method, as plain data.
type Run struct {
	Request `store:"request"`
	Walkers int `store:"walkers"`
	// By species, guesses at the volume of a particle in a warm liquid, and at the critical temperature. That is 0 if it does not attract.
	Volumes, Criticals [2]float64 `store:"volumes,criticals"`

	Nodes     []*node                     `store:"nodes"`
	Priors    [phases][fits]kriging.Prior `store:"priors"`
	Seeded    [seeds]int                  `store:"seeded"`    // how often each was tried
	Whole     bool                        `store:"whole"`     // the search has once found nothing more to do
	Searching bool                        `store:"searching"` // it has found something since

	known *chart
}

// New returns a run that has not begun.
func New(m domain.Model, q Request, walkers int) *Run {
	const packing = 0.7
	r, t := &Run{Request: q, Walkers: walkers}, m.Traits()
	for i, own := range t.Components() {
		r.Volumes[i] = math.Pow(max(own.Traits().Size, t.Size/4), 3) / packing
		r.Criticals[i], _ = critical.FirstGuess(own)
	}
	return r
}

// Advance makes one epoch, and reports whether the assessment may have changed.
func (r *Run) Advance(h *replica.Host, goal result.Precision) (fresh bool, err error) {
	r.known = nil
	if i := slices.IndexFunc(r.Nodes, (*node).busy); i >= 0 {
		n := r.Nodes[i]
		if err := r.sample(h, n); err != nil || n.busy() {
			return false, err
		}
		r.learn(n.Phase)
	}
	c := r.chart()
	if r.Searching = c.explore(h.Model); !r.Searching {
		r.Whole = true
		c.refine(h.Model, goal)
	}
	return true, nil
}

// Describe says how the numbers were obtained.
func (r *Run) Describe() (title, method string) {
	return "Phase diagram of " + r.Species[0] + " and " + r.Species[1] + ", in the bulk",
		"The liquid and the vapor were each sampled at several states, at fixed pressure and with particles that changed their species. " +
			"There the densities have no terms in 1/N. The Gibbs energy of each phase is a Gaussian process that was fitted to its slopes, " +
			"and to the activities that test particles found. The phases that coexist are the common tangents. " +
			"Each error is the total that the table error_budget splits. No crystal was considered."
}

// fractionName is that of the mole fraction of the first species.
func (q *Request) fractionName() string { return "mole_fraction_" + strings.ToLower(q.Species[0]) }

// worded gives a state for a message.
func (r *Run) worded(at state) string {
	return fmt.Sprintf("x = %.3g and %s = %.4g", at.X, r.field().Symbol, r.field().Dimension.Of(math.Exp(at.Y)))
}
