package jobs

import (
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
	"github.com/binodal/binodal/algorithms/reweight"
	"github.com/binodal/binodal/algorithms/tempering"
	"github.com/binodal/binodal/algorithms/testparticle"
	"github.com/binodal/binodal/algorithms/track"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// A method is a state machine of plain data. Every rank holds the same one,
// apart from the walkers of its teams.
//
// To add a method, give it a field in [methods], a case in [methods.active] and in
// [planner.method], its name and keys in [methodKeys], and a file with its recipe.
type method interface {
	// Advance makes one epoch, on all ranks together, and reports whether the
	// assessment may have changed.
	Advance(h *replica.Host, goal result.Precision) (fresh bool, err error)
	// Assess estimates the results. It alters nothing and needs no other rank.
	Assess(goal result.Precision) result.Assessment
	// Describe says what the results are, and how they were obtained.
	Describe() (title, method string)
	// Illustrate adds the plots and arrays that only the output files need.
	Illustrate(f *result.Findings)
	// Sources returns the samples, for reweighting.
	Sources() []reweight.Source
	// Teams returns all the walkers, for a checkpoint.
	Teams() []*replica.Team
}

// methods holds exactly one method, in a form that a checkpoint can store.
type methods struct {
	Canonical      *canonical.Run       `store:"canonical"`
	Multicanonical *multicanonical.Run  `store:"multicanonical"`
	Expanded       *expanded.Run        `store:"expanded"`
	Track          *track.Run           `store:"track"`
	Tempering      *tempering.Run       `store:"tempering"`
	Critical       *critical.Run        `store:"critical"`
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
}

// active returns the method that is held, or nil before the start.
func (m *methods) active() method {
	switch {
	case m.Canonical != nil:
		return m.Canonical
	case m.Multicanonical != nil:
		return m.Multicanonical
	case m.Expanded != nil:
		return m.Expanded
	case m.Track != nil:
		return m.Track
	case m.Tempering != nil:
		return m.Tempering
	case m.Critical != nil:
		return m.Critical
	case m.Integration != nil:
		return m.Integration
	case m.LatticeSwitch != nil:
		return m.LatticeSwitch
	case m.FastGrowth != nil:
		return m.FastGrowth
	case m.Solids != nil:
		return m.Solids
	case m.Gibbs != nil:
		return m.Gibbs
	case m.GibbsLine != nil:
		return m.GibbsLine
	case m.TestParticle != nil:
		return m.TestParticle
	case m.GibbsDuhem != nil:
		return m.GibbsDuhem
	case m.Polydisperse != nil:
		return m.Polydisperse
	case m.Freezing != nil:
		return m.Freezing
	case m.Defects != nil:
		return m.Defects
	case m.Anchored != nil:
		return m.Anchored
	case m.Diagram != nil:
		return m.Diagram
	}
	return nil
}

// A recipe is what a method makes of a job.
type recipe struct {
	setup replica.Setup
	// walkers, if positive, is the number of walkers that the method needs.
	walkers int
	// ownWalkers means that the method finds that number as it runs.
	ownWalkers bool
	// onSites means that each particle keeps to a site.
	onSites bool
	// unweighable means that the method keeps no samples to reweight.
	unweighable bool
	// vary, if not nil, is the [replica.Host.Vary] that the method needs.
	vary func(value float64) (domain.Model, error)
	// custom means that the walkers need [Options.OrderParameter].
	custom bool
	// start makes the method's first state, on all ranks together.
	start func(h *replica.Host, walkers int) (methods, error)
	// follow, if not nil, is start with the help of the run at a smaller size.
	follow func(h *replica.Host, walkers int, smaller methods) (methods, error)
	// targets are the names that may have a precision.
	targets []string
	// standIns are the targets that take the precision given for other names.
	standIns map[string]string
	// tensionless means that the method's barrier tells nothing of an interface.
	tensionless bool
	// precision is the goal of a job that does not say when to stop.
	precision result.Precision
	// tail, if not nil, checks what a tail correction does to the method's crystals.
	tail *tailCheck
}

// method reads the keys of the named method, and no others, so that any which
// it would ignore are noticed.
func (p *planner) method(name string) (recipe, error) {
	if k := &p.job.Model; k.Species.Given() && p.model.mixture != nil && name != "canonical" && name != "gibbs" {
		return recipe{}, k.Species.Errorf("the method %s takes one species; those for mixtures are canonical and gibbs", name)
	} else if p.model.shape != nil && name != "canonical" && name != "polydisperse" {
		return recipe{}, k.Diameters.Errorf("the method %s takes one size; those for diameters are canonical and polydisperse", name)
	}
	switch name {
	case "gibbs":
		return p.gibbs()
	case "test-particle":
		return p.testParticle()
	case "gibbs-duhem":
		return p.gibbsDuhem()
	case "polydisperse":
		return p.polydisperse()
	case "canonical":
		return p.canonical()
	case "multicanonical":
		return p.multicanonical()
	case "expanded-ensemble":
		return p.expanded()
	case "track":
		return p.track()
	case "tempering":
		return p.tempering()
	case "critical-point":
		return p.critical()
	case "integration":
		return p.integration()
	case "lattice-switch":
		return p.latticeSwitch()
	case "defects":
		return p.defects()
	case "phase-switch":
		return p.freezing(true)
	case "fast-growth":
		return p.fastGrowth()
	case "phase-diagram":
		return p.phaseDiagram()
	default:
		return recipe{}, p.job.Method.Name.Errorf("%s has no recipe", name)
	}
}

func names(quantities []result.Quantity) []string {
	list := make([]string, len(quantities))
	for i, q := range quantities {
		list[i] = q.Name
	}
	return list
}
