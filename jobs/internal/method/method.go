// Package method lists the methods, with what each needs of a model, and makes the recipe of each from a job.
package method

import (
	"reflect"

	"github.com/binodal/binodal/algorithms/binary"
	"github.com/binodal/binodal/algorithms/canonical"
	"github.com/binodal/binodal/algorithms/critical"
	"github.com/binodal/binodal/algorithms/defects"
	"github.com/binodal/binodal/algorithms/diagram"
	"github.com/binodal/binodal/algorithms/expanded"
	"github.com/binodal/binodal/algorithms/fastgrowth"
	"github.com/binodal/binodal/algorithms/freezing"
	"github.com/binodal/binodal/algorithms/gibbs"
	"github.com/binodal/binodal/algorithms/gibbsduhem"
	"github.com/binodal/binodal/algorithms/integration"
	"github.com/binodal/binodal/algorithms/latticeswitch"
	"github.com/binodal/binodal/algorithms/multicanonical"
	"github.com/binodal/binodal/algorithms/polydisperse"
	"github.com/binodal/binodal/algorithms/tempering"
	"github.com/binodal/binodal/algorithms/testparticle"
	"github.com/binodal/binodal/algorithms/track"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/jobs/internal/start"
	"github.com/binodal/binodal/replica"
)

// A Method is a state machine of plain data. Every rank holds the same one,
// apart from the walkers of its teams.
//
// One that keeps samples is also a [reweight.Sampled]. To add a method, give it a file with its recipe, a line in [catalog] and a field in [Held].
type Method interface {
	// Advance makes one epoch, on all ranks together, and reports whether the
	// assessment may have changed.
	Advance(h *replica.Host, goal result.Precision) (fresh bool, err error)
	// Assess estimates the results. It alters nothing and needs no other rank.
	Assess(goal result.Precision) result.Assessment
	// Describe says what the results are, and how they were obtained.
	Describe() (title, method string)
	// Illustrate adds the plots and arrays that only the output files need.
	Illustrate(f *result.Findings)
}

// Held holds exactly one method, in a form that a checkpoint can store.
type Held struct {
	Canonical      *canonical.Run       `store:"canonical"`
	Multicanonical *multicanonical.Run  `store:"multicanonical"`
	Expanded       *expanded.Run        `store:"expanded"`
	Track          *track.Run           `store:"track"`
	Tempering      *tempering.Run       `store:"tempering"`
	Critical       *critical.Run        `store:"critical"`
	Demixing       *critical.Demixing   `store:"demixing"`
	Integration    *integration.Run     `store:"integration"`
	LatticeSwitch  *latticeswitch.Run   `store:"lattice_switch"`
	FastGrowth     *fastgrowth.Run      `store:"fast_growth"`
	Solids         *track.Solids        `store:"solids"`
	Gibbs          *gibbs.Run           `store:"gibbs"`
	GibbsLine      *gibbs.Line          `store:"gibbs_line"`
	TestParticle   *testparticle.Run    `store:"test_particle"`
	GibbsDuhem     *gibbsduhem.Run      `store:"gibbs_duhem"`
	Polydisperse   *polydisperse.Run    `store:"polydisperse"`
	Freezing       *freezing.Run        `store:"freezing"`
	Defects        *defects.Run         `store:"defects"`
	Anchored       *gibbsduhem.Anchored `store:"anchored"`
	Diagram        *diagram.Run         `store:"diagram"`
	Binary         *binary.Run          `store:"binary"`
	Melting        *track.Melting       `store:"melting"`
	Limit          *freezing.Limit      `store:"limit"`
}

// Active returns the method that is held, or nil before the start.
func (m *Held) Active() Method {
	for _, field := range reflect.ValueOf(*m).Fields() {
		if !field.IsNil() {
			return field.Interface().(Method)
		}
	}
	return nil
}

// Hold puts a method in its place.
func Hold(m Method) (held Held) {
	for _, field := range reflect.ValueOf(&held).Elem().Fields() {
		if field.Type() == reflect.TypeOf(m) {
			field.Set(reflect.ValueOf(m))
		}
	}
	return held
}

// A Recipe is what a method makes of a job.
type Recipe struct {
	Setup replica.Setup
	// Walkers, if positive, is the number of walkers that the method needs.
	Walkers int
	// OwnWalkers means that the method finds that number as it runs.
	OwnWalkers bool
	// OnSites means that each particle keeps to a site.
	OnSites bool

	// Untruncated means that the results allow for all that sampling leaves out of an untruncated potential.
	Untruncated bool
	// Bulk means that the method chooses its sizes, and gives the results of an infinite system.
	Bulk bool
	// Vary, if not nil, is the [replica.Host.Vary] that the method needs.
	Vary func(value float64) (domain.Model, error)
	// Custom means that the walkers need [jobs.Options.OrderParameter].
	Custom bool
	// Start makes the method's first state, on all ranks together. The run at a smaller size, if not nil, may help.
	Start func(h *replica.Host, walkers int, smaller Method) (Method, error)
	// Targets are the results that may have a precision.
	Targets []result.Quantity
	// StandIns are the targets that take the precision given for other names.
	StandIns map[string]string
	// Tensionless means that the method's barrier tells nothing of an interface.
	Tensionless bool
	// Precision is the goal of a job that does not say when to stop.
	Precision result.Precision
	// Hottest, if positive, is a k_B·T beyond the job's own at which results may come to lie.
	Hottest float64

	// Tail, if not nil, checks what a tail correction does to the method's crystals.
	Tail *tailCheck
}

// A Planner makes the recipe of a job. Its methods each read some keys, and a recipe calls those that it
// needs and no others, so that any which it would ignore are noticed.
type Planner struct {
	*start.Reader
	Guess       *multicanonical.Guess // as read from method.weights_from, or nil
	From        *gibbsduhem.Origin    // as read from method.start_from, or nil
	OneOfSeries bool                  // the job is one size of [finite_size]
}

// manyStates is a refusal of run.trajectory_every.
const manyStates = "these walkers sample many states; remove it, or use the method canonical"
