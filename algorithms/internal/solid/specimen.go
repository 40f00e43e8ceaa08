// Package solid holds what the methods for crystals share: the crystal itself,
// a pilot run of it, the checks that it stays what it was, and the Einstein path.
package solid

import (
	"fmt"
	"strings"

	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/replica"
	"github.com/binodal/binodal/replica/move"
)

// Specimen is a crystal at a state, as plain data.
type Specimen struct {
	Crystal crystal.Spec  `store:"crystal"`
	Setup   replica.Setup `store:"setup"` // but for its start, which is the sites
	// Known once it has been entered.
	Core     float64 `store:"core"`
	Athermal bool    `store:"athermal"`

	model *crystal.Model
}

// Enter makes the host sample the crystal in place of its substance, until leave is called.
func (s *Specimen) Enter(h *replica.Host) (leave func(), err error) {
	if s.model == nil {
		substance := h.Model.Traits().Substance
		if s.model, err = crystal.New(substance, s.Crystal); err != nil {
			return nil, err
		}
		s.Core, s.Athermal = substance.Traits().Core, !substance.Traits().Thermal
	}
	return h.Use(s.model), nil
}

// Model is that of a specimen that has been entered.
func (s *Specimen) Model() *crystal.Model { return s.model }

// Particles is their number.
func (s *Specimen) Particles() int { return len(s.Crystal.Phases[0].Sites) }

// NewTeam returns walkers on the sites, which take the phases in turn.
func (s *Specimen) NewTeam(h *replica.Host, size int) replica.Team {
	setup, team := s.Setup, replica.NewTeam(h, size)
	setup.Start.Particles = s.Particles()
	for i, w := range team.Local(h) {
		w.Place(s.model.Start(i % len(s.Crystal.Phases)))
		w.Fields, w.Moves = setup.Fields, setup.FirstMoves()
	}
	return team
}

// Harmonics returns the harmonic approximation to each phase, or nil unless all have one.
func (s *Specimen) Harmonics() []crystal.Harmonic {
	var all []crystal.Harmonic
	for phase := range s.Crystal.Phases {
		h, err := s.model.Harmonic(phase)
		if err != nil || s.Setup.Ensemble != replica.NVT {
			return nil
		}
		all = append(all, h)
	}
	return all
}

// Broken says why there are no results if too many audits found the crystal
// damaged, and otherwise nothing.
func (s *Specimen) Broken(intact move.Rate) string {
	if float64(intact.Tried-intact.Accepted) <= 2+crystal.Tolerated(s.Particles())*float64(intact.Tried) {
		return ""
	}
	var names []string
	for _, phase := range s.Crystal.Phases {
		names = append(names, phase.Name)
	}
	return lost(strings.Join(names, " or "), "melted or changed its structure")
}

func lost(name, how string) string {
	return fmt.Sprintf("the %s crystal %s, so there are no results: choose a colder or denser state, or another lattice", name, how)
}
