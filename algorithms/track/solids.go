package track

import (
	"fmt"

	"github.com/binodal/binodal/algorithms/internal/flat"
	"github.com/binodal/binodal/algorithms/internal/scheduler"
	"github.com/binodal/binodal/algorithms/latticeswitch"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

// Solids follows the boundary between two crystals through a list of pressures,
// as plain data. The search at each starts from the temperature found at the last.
type Solids struct {
	scheduler.Line[*latticeswitch.Crossing]
	Guess float64 `store:"guess"` // β for the next
}

// NewSolids starts at the fields of a setup, which has the first pressure.
func NewSolids(h *replica.Host, setup replica.Setup, spec crystal.Spec, builder flat.Builder, pressures []float64, walkers int) (*Solids, error) {
	first, err := latticeswitch.New(h, setup, spec, builder, walkers)
	s := &Solids{Guess: setup.Fields.Beta}
	s.Values, s.Points = pressures, []*latticeswitch.Crossing{{Run: first}}
	return s, err
}

// Advance makes one epoch, and reports whether the assessment may have changed.
func (s *Solids) Advance(h *replica.Host, goal result.Precision) (bool, error) {
	return s.Refine(h, scheduler.Balanced(goal, "temperature"), s.begin)
}

// begin starts the next pressure.
func (s *Solids) begin(h *replica.Host) error {
	last := s.Points[len(s.Points)-1]
	a := last.Assess(nil)
	if t := a.Result("temperature"); t.Valid() {
		s.Guess = 1 / t.Value
	}
	setup := last.Run.Specimen.Setup
	setup.Fields.Beta, setup.Fields.Pressure = s.Guess, s.Values[len(s.Points)]
	run, err := latticeswitch.New(h, setup, last.Run.Specimen.Crystal, last.Run.Builder, last.Run.Walkers)
	s.Points = append(s.Points, &latticeswitch.Crossing{Run: run})
	return err
}

// Assess returns the line so far.
func (s *Solids) Assess(goal result.Precision) result.Assessment {
	return s.Boundary(goal, "temperature", result.Pressure())
}

func (s *Solids) names() string {
	phases := s.Points[0].Run.Specimen.Crystal.Phases
	return phases[0].Name + " and " + phases[1].Name
}

// Describe says how the numbers were obtained.
func (s *Solids) Describe() (title, method string) {
	_, each := s.Points[0].Run.Describe()
	return "Boundary between " + s.names(), "At each pressure the temperature was sought by Newton's method, from the differences in free " +
		"energy and enthalpy that a lattice switch gives. " + each + " That of a temperature also allows for the last step."
}

// Illustrate adds what only the output files need.
func (s *Solids) Illustrate(f *result.Findings) {
	line := f.Table("coexistence")
	t := line.Column("temperature")
	if t.Name == "" {
		return
	}
	// The phase of higher enthalpy is the stable one above the line.
	phases, hot := s.Points[0].Run.Specimen.Crystal.Phases, 0
	if line.Column("enthalpy_difference").Values[0] > 0 {
		hot = 1
	}
	f.Plots = append(f.Plots, result.Plot{
		Name: "boundary", Title: "Coexistence of " + s.names(), XLabel: "pressure P", XDimension: units.Pressure, YLabel: "temperature T", YDimension: units.Temperature,
		Caption: fmt.Sprintf("At the first pressure %s is stable above the line, and %s below it.", phases[hot].Name, phases[1-hot].Name),
		Series:  []result.Series{{X: line.Column("pressure").Values, Y: t.Values, YError: t.Errors}},
	})
}
