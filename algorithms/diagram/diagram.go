// Package diagram maps the phase diagram of a pair potential over a range of
// temperature, by composing the other methods.
//
// The diagram is made of pieces, each a run of one method. A piece tells the rest
// only its report. From the reports come the chart, which says what is stable, and the
// plan, which adds the pieces that the chart still needs. Pieces that do not wait for
// each other run side by side, in lanes.
package diagram

import (
	"fmt"
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/critical"
	"github.com/binodal/binodal/algorithms/freezing"
	"github.com/binodal/binodal/algorithms/reweight"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// The phases that are not crystals.
const (
	vapor  = "vapor"
	liquid = "liquid"
	fluid  = "fluid"
)

// System is what to map, and at which sizes.
type System struct {
	Temperatures []float64 // descending
	Crystals     []crystal // in order of preference
	Particles    int       // of a fluid at fixed pressure
	Edge         float64   // of the smallest box that particles enter and leave

	Sigma, Core float64
	// Jump is the energy at a cutoff that is no part of the model which the user means.
	Jump float64
	// Guess is the critical temperature by the second virial coefficient, or 0 if there
	// can be no liquid in the range. Top is where the melting line begins.
	Guess, Top float64
}

// NewSystem gives each phase about so many particles, or as many more as the cutoff needs.
// Tail says that the model has a tail correction.
func NewSystem(m *domain.PairModel, tail bool, temperatures []float64, lattices []domain.Lattice, particles int) System {
	s := System{Temperatures: slices.Clone(temperatures), Sigma: m.Sigma(), Core: m.Core()}
	slices.Sort(s.Temperatures)
	slices.Reverse(s.Temperatures)
	if s.Edge = max(7*s.Sigma, 1.05*m.MinWidth()); tail {
		s.Jump = math.Abs(m.PairEnergy(0.4999 * m.MinWidth()))
	}
	// Well above the critical point, the fluid that freezes is dense whatever the range.
	guess, attracts := critical.FirstGuess(m)
	if s.Top = s.hottest(); attracts && latitude*guess > s.coldest() {
		s.Guess, s.Top = guess, s.snap(max(s.Top, 1.5*guess))
	}
	densest, _ := freezing.GuessFor(m, domain.FCC, s.Top, false)
	densest *= 1.3
	s.Particles = max(particles, int(densest*math.Pow(m.MinWidth(), 3))+1)
	for _, lattice := range lattices {
		c := crystal{Lattice: lattice}
		for n := s.Particles; ; n += 1 + n/50 {
			c.Cells = lattice.Block(n)
			if widths := lattice.Box(c.Cells, densest).Widths(); slices.Min(widths[:]) >= m.CrystalWidth(math.Cbrt(math.Sqrt2/densest)) {
				break
			}
		}
		s.Crystals = append(s.Crystals, c)
	}
	return s
}

// latitude is the factor by which the guess at the critical temperature may be off.
const latitude = 1.3

func (s *System) hottest() float64 { return s.Temperatures[0] }

func (s *System) coldest() float64 { return s.Temperatures[len(s.Temperatures)-1] }

// near is the relative difference within which two temperatures are as good as one. Nodes
// that are closer would make the corrector of a line magnify their noise.
const near = 0.025

// snap returns a listed temperature in place of one that is near it.
func (s *System) snap(t float64) float64 {
	if listed := nearest(s.Temperatures, t); math.Abs(listed/t-1) <= near {
		return listed
	}
	return t
}

func nearest(list []float64, x float64) float64 {
	best := list[0]
	for _, y := range list {
		if math.Abs(y-x) < math.Abs(best-x) {
			best = y
		}
	}
	return best
}

// between returns the listed temperatures from low to high.
func (s *System) between(low, high float64) []float64 {
	return slices.DeleteFunc(slices.Clone(s.Temperatures), func(t float64) bool { return t < low || t > high })
}

// Names lists the results and columns that may be given a precision.
func (s *System) Names() []string {
	names := []string{"pressure", "triple_temperature", "critical_temperature", "critical_density", "critical_pressure",
		"density_" + vapor, "density_" + liquid, "density_" + fluid}
	for _, c := range s.Crystals {
		names = append(names, "density_"+string(c.Lattice))
	}
	return names
}

// Precision is the goal of a job that states none.
func (s *System) Precision() result.Precision {
	return result.Precision{{Name: "pressure", Value: 0.01, Relative: true}}
}

// Run is the state of the method, as plain data.
type Run struct {
	System
	Pieces []*piece // in the order of their making
	Lanes  []lane
	// Walkers is the number in each piece.
	Walkers int

	// Tc and Pc are the first values of the critical point, by which lines are laid
	// out. Tc is 0 until then, and for good if there is none.
	Tc, Pc float64
	// Probes are where the crystals are compared, up to the density Ceiling.
	Probes  []probe
	Ceiling float64
}

// New starts a run, whose walkers are shared among its lanes.
func New(h *replica.Host, s System, walkers int) *Run {
	r := &Run{System: s}
	r.layLanes(h, walkers)
	r.plan(h.Model.(*domain.PairModel))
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
	r.plan(h.Model.(*domain.PairModel))
	return true, nil
}

// Teams returns nothing, since no team spans all ranks: see [Run.Collect].
func (r *Run) Teams() []*replica.Team { return nil }

// Sources returns nothing, since the pieces sample different systems.
func (r *Run) Sources() []reweight.Source { return nil }

// Describe says how the numbers were obtained.
func (r *Run) Describe() (title, method string) {
	return "Phase diagram", fmt.Sprintf("Each boundary starts from one point: by multicanonical sampling for liquid and vapor, and otherwise "+
		"by integrating both free energies, with their terms in (ln N)/N taken out. Gibbs–Duhem integration follows it from there, and a second "+
		"point checks it. Between two crystals every point is integrated by itself. Triple points are where the lines cross. The critical point is extrapolated from three boxes, in each of which "+
		"the Ising form was matched. Crystals were compared by Einstein integration. The table of pieces has the method and size of each part. "+
		"Each error is one standard error for these sizes: terms in 1/N remain, with N about %d.", r.Particles)
}
