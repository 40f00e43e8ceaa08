// Package freezing finds the pressure or the temperature at which two phases coexist,
// where no walker can pass between them unaided: above all a fluid and a crystal.
//
// Both phases are sampled apart at a first state, where their Gibbs free energies
// are compared, by integrating each to its reference or by a phase switch. Their
// volumes carry the difference to other pressures, or their enthalpies to other temperatures. There they
// are sampled in turn, until coexistence is within reach of reweighting.
package freezing

import (
	"fmt"
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/integration"
	"github.com/binodal/binodal/algorithms/internal/flat"
	"github.com/binodal/binodal/algorithms/internal/isobar"
	"github.com/binodal/binodal/algorithms/internal/scheduler"
	"github.com/binodal/binodal/algorithms/phaseswitch"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// Phase is how the walkers of one phase start.
type Phase = isobar.Phase

// System says what to compare, and how.
type System struct {
	Phases [2]Phase      `store:"phases"`
	Fields domain.Fields `store:"fields"` // with a first guess at the one that is sought

	// ByTemperature keeps the pressure, and seeks the temperature.
	ByTemperature bool `store:"by_temperature"`
	// Infinite takes all that is known of the terms in N out of the free energies, and adds what is not to the errors.
	Infinite bool `store:"infinite"`
	// Untruncated adds the [domain.Remainder] to them.
	Untruncated bool `store:"untruncated"`

	// Leap asks for a phase switch, between a fluid and a crystal of as many particles.
	Leap    bool         `store:"leap"`
	Builder flat.Builder `store:"builder"` // of its weights
	Points  int          `store:"points"`  // of each integration, or 0
	// Bulk takes the terms in (ln N)/N out of the free energies of an integration.
	// Otherwise coexistence is equal weights in the finite system, as in a phase switch.
	Bulk bool `store:"bulk"`
}

// Run is the state of the method, as plain data.
type Run struct {
	System  `store:"system"`
	Walkers int     `store:"walkers"`
	Stops   []*Stop `store:"stops"`
	// Pinned keeps the run from further stops, and gives its time to the difference in βG/N at the first.
	Pinned bool `store:"pinned"`

	// Once the first stop has held, one of these ties the phases together there.
	Free    []*integration.Run `store:"free"`    // by phase
	Volumes [2]float64         `store:"volumes"` // at which those are
	Switch  *phaseswitch.Run   `store:"switch"`

	Scheduler scheduler.Scheduler `store:"scheduler"`
	// Restarts counts the times that a phase was lost. The first [System.sought] must lie
	// above Floor and below Ceiling, unless that is 0.
	Restarts       int     `store:"restarts"`
	Floor, Ceiling float64 `store:"floor,ceiling"`
	Failure        string  `store:"failure"`
}

const mostRestarts, mostStops = 10, 40

// New starts a run, with so many walkers in each of its parts.
func New(h *replica.Host, s System, walkers int) (*Run, error) {
	r := &Run{System: s, Walkers: walkers}
	r.Untruncated = h.Model.Traits().Longer != nil
	return r, r.begin(h, s.sought(s.Fields))
}

func (r *Run) begin(h *replica.Host, x float64) error {
	r.Stops, r.Free, r.Switch, r.Scheduler = []*Stop{{}}, nil, nil, scheduler.Scheduler{}
	return r.seat(h, r.Stops[0], r.at(x))
}

func (r *Run) seat(h *replica.Host, s *Stop, f domain.Fields) (err error) {
	s.Pair, err = isobar.StartUneven(h, &r.Phases, f, r.Walkers)
	return err
}

func (s *System) hasVapor() bool {
	return s.Phases[0].Name == isobar.Vapor || s.Phases[1].Name == isobar.Vapor
}

// ties are the members that compare the free energies.
func (r *Run) ties() []scheduler.Member {
	if r.Switch != nil {
		return []scheduler.Member{r.Switch}
	}
	return scheduler.Members(r.Free)
}

// members are the first stop, the ties, and the other stops.
func (r *Run) members() (members []scheduler.Member) {
	for _, s := range r.Stops {
		members = append(members, member{&r.System, s})
	}
	return slices.Insert(members, 1, r.ties()...)
}

// number is that of a stop among the members.
func (r *Run) number(stop int) int { return stop + min(stop, 1)*len(r.ties()) }

func (r *Run) label(number int) string {
	switch m := r.members()[number].(type) {
	case member:
		return r.word(m.Pair.Fields, "%.5g")
	case *phaseswitch.Run:
		return "the phase switch"
	}
	return "the free energy of the " + r.Phases[number-1].Name
}

// assessments returns each member's, and the solution if there is one.
func (r *Run) assessments() ([]result.Assessment, *solution) {
	all := r.Scheduler.Assessments(r.members(), nil)
	return all, r.solve(all)
}

// Advance makes one epoch, and reports whether the assessment may have changed.
// Once every part is sound, the turn goes to whichever does most for the result that
// is furthest from the goal.
func (r *Run) Advance(h *replica.Host, goal result.Precision) (bool, error) {
	fresh, err := r.Scheduler.Advance(h, r.members(), nil)
	if !fresh || err != nil {
		return false, err
	}
	all, s := r.assessments()
	current := &all[r.Scheduler.Current]
	m, atStop := r.members()[r.Scheduler.Current].(member)
	switch {
	case atStop && !m.Held && m.Pair.EndIfStalled(current):
		r.Failure = fmt.Sprintf("at %s %s, so there are no results", r.label(r.Scheduler.Current), m.Pair.Lost)
		return true, nil
	case r.tieStalled(all):
		r.Failure = fmt.Sprintf("the comparison of the phases at %s made no headway, so there are no results: "+
			"the fluid may be glassy or keep ordering, or the crystal may be unstable", r.label(0))
		return true, nil
	case current.Verdict == result.Hopeless:
		return true, r.recover(h, current.Warnings[0])
	case atStop && current.Verdict == result.Sound:
		m.Held = true
	}
	if len(r.ties()) == 0 {
		return true, r.tie(h, current)
	}
	if s != nil && !s.arrived && !r.Pinned && r.Stops[len(r.Stops)-1].Held {
		r.moveOn(h, s)
		return true, nil
	}
	r.Scheduler.Choose(all, func(i int) float64 {
		if all[i].Progress < 1 || s == nil {
			return 1 / all[i].Progress * math.MaxFloat32
		}
		return math.Pow(s.part(i, goal), 2) / float64(r.Scheduler.Trials[i])
	})
	return true, nil
}

// moveOn begins the next stop on the way to coexistence, or says why there is none.
func (r *Run) moveOn(h *replica.Host, s *solution) {
	last := &r.Stops[len(r.Stops)-1].Pair
	switch onward, worthwhile := s.next(); {
	case !worthwhile:
		r.Failure = "even in the bulk the phases would coexist only under a large tension, so there are no results"
		if r.Phases[0].Setup.Crystal != r.Phases[1].Setup.Crystal {
			r.Failure += `: the temperature is below that of the triple point, where the crystal meets the "vapor"`
		}
	case len(r.Stops) == mostStops:
		r.Failure = fmt.Sprintf("the phases do not coexist between %s and %s, so there are no results",
			r.word(r.Stops[0].Pair.Fields, "%.4g"), r.word(last.Fields, "%.4g"))
	default:
		r.Stops = append(r.Stops, &Stop{Pair: last.Next(h, &r.Phases, r.at(onward))})
		r.Scheduler.Current = r.number(len(r.Stops) - 1)
	}
}

// tieStalled reports whether the comparison of the phases has failed to begin, or an integration
// to give a first sound result, in far more sweeps than either should take. A phase switch
// has limits of its own.
func (r *Run) tieStalled(members []result.Assessment) bool {
	const patience = 2e5 // sweeps of each walker
	r.Scheduler.Open(members)
	current := r.Scheduler.Current
	if len(r.ties()) == 0 {
		return float64(r.Scheduler.Since(0)) > patience*r.particles()*float64(2*r.Walkers)
	}
	waiting := 0 < current && current <= len(r.Free) && current >= len(r.Scheduler.Opening)
	return waiting && float64(r.Scheduler.Trials[current]) > patience*r.particles()*float64(integration.TeamSize(max(r.Points, 12), r.Walkers))
}

// recover answers the failure of the current member. A phase that is lost at the first
// stop shows which way to look, unless it was lost by a rare chance.
func (r *Run) recover(h *replica.Host, why string) error {
	m, stop := r.members()[r.Scheduler.Current].(member)
	lost := r.Scheduler.Current - 1
	if stop {
		lost, why = m.Pair.Culprit, fmt.Sprintf("at %s %s, so there are no results", r.label(r.Scheduler.Current), why)
	}
	r.Restarts++
	switch {
	case r.Restarts > mostRestarts || stop && m.Pair.Lost == "":
	case stop && m.Held && m.Pair.Fields.Pressure < 0: // a fresh fluid is too thin to bear the tension
		r.Scheduler.Forget()
		m.Pair = r.Stops[0].Pair.Next(h, &r.Phases, m.Pair.Fields)
		return nil
	case stop && m.Held:
		r.Scheduler.Forget()
		return r.seat(h, m.Stop, m.Pair.Fields)
	case stop && r.Scheduler.Current > 0:
		why += ": the phases do not both last on the way to coexistence, so use more particles or another lattice"
	case r.Switch == nil && (!stop || !m.Pair.Cramped):
		melted := r.Phases[lost].Setup.Crystal && !r.hasVapor() && (!stop || !m.Pair.Crushed)
		if next := r.retreat(melted || stop && (m.Pair.Boiled() || m.Pair.Evaporated)); next > 0 {
			return r.begin(h, next)
		}
		why += ": there is no " + r.variable().Name + " at which both phases last, so use more particles or another lattice"
	}
	r.Failure = why
	return nil
}

// retreat returns the next first [System.sought], or 0 if there is none left to try. Upward favors the denser phase.
func (r *Run) retreat(upward bool) float64 {
	x := r.sought(r.Stops[0].Pair.Fields)
	step := r.stride(x)
	if r.ByTemperature { // whose guess is the rougher
		step *= 2
	}
	next := x + step
	switch {
	case upward:
		r.Floor = x
	case r.hasVapor() && !r.ByTemperature:
		r.Ceiling, next = x, x/4
	default:
		r.Ceiling, next = x, max(x-step, x/4)
	}
	switch {
	case r.Floor == 0 || r.Ceiling == 0:
		return next
	case r.Ceiling-r.Floor < r.stride(r.Floor)/4:
		return 0
	}
	return (r.Floor + r.Ceiling) / 2
}

// particles are those of the first phase.
func (s *System) particles() float64 {
	setup := &s.Phases[0].Setup
	return float64(setup.Start.Particles + setup.Scatter)
}

// Describe says how the numbers were obtained.
func (r *Run) Describe() (title, method string) {
	title = fmt.Sprintf("Coexistence of %s and %s", r.Phases[0].Name, r.Phases[1].Name)
	method = "At one state, the free energy of each phase was integrated from its reference: the ideal gas, or the Einstein solid. "
	if r.Leap {
		title, method = title+", by phase switch", "At one state, walkers leapt between the fluid and the crystal, under multicanonical "+
			"weights on their tethers and on the overlaps or the enthalpy that a switch would add. Transition counts gave the weights of the phases. "
	}
	method += "Walkers in each phase carried the difference to the " + r.variable().Name + " of coexistence, by thermodynamic integration and reweighting. "
	if r.Untruncated {
		method += "They sampled the potential at short range, with the rest as a uniform field, and what that leaves out was measured and added. "
	}
	switch {
	case r.Infinite:
		return title, method + "The terms in (ln N)/N and 1/N were taken out. Each error is the total of a jackknife over blocks of time in every part, " +
			"the rules of integration, and what is uncertain in those terms: the table error_budget splits it."
	case r.Bulk:
		method += "The terms in (ln N)/N were taken out. "
	default:
		method += "There the phases of this finite system have equal weights. "
	}
	method += "Each error adds up a jackknife over blocks of time in every part."
	if len(r.bulkQuantities()) > 0 {
		method += " The estimates for the bulk are without the terms in (ln N)/N and 1/N, and their errors allow for what is uncertain in those."
	}
	return title, method
}
