package replica

import (
	"errors"
	"math"
	"math/rand/v2"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/packing"
	"github.com/binodal/binodal/replica/move"
)

// Ensemble says which macrovariables fluctuate, besides the energy.
type Ensemble int

// The ensembles.
const (
	NVT Ensemble = iota
	NPT
	MuVT
	Spins // a lattice at fixed temperature and magnetic field
)

// Setup is what a method needs to start walkers.
type Setup struct {
	Ensemble Ensemble      `store:"ensemble"`
	Fields   domain.Fields `store:"fields"`
	Sigma    float64       `store:"sigma"` // the size of a particle

	// Start is the first configuration. Each walker adds Scatter particles to
	// an empty one, in an arrangement of its own.
	Start   domain.Configuration `store:"start"`
	Scatter int                  `store:"scatter"`
	Crystal bool                 `store:"crystal"` // whether Start is crystalline

	// Of a mixture: the labels of the particles to scatter, and the walkers' spectrum.
	Labels   []float32      `store:"labels"`
	Spectrum *move.Spectrum `store:"spectrum"`

	// Moves has shares only if the user gave them.
	Moves move.Mix `store:"moves"`
}

// Mixed reports whether the user gave the mix of moves.
func (s *Setup) Mixed() bool {
	return s.Moves.Translate.Share+s.Moves.Exchanges()+s.Moves.Rescale.Share > 0
}

// NewTeam returns walkers that stand at the start.
func (s *Setup) NewTeam(h *Host, size int) (Team, error) {
	t := NewTeam(h, size)
	for _, w := range t.Local(h) {
		if err := s.Seat(h, w); err != nil {
			return Team{}, err
		}
	}
	return t, nil
}

// Seat puts one walker at the start.
func (s *Setup) Seat(h *Host, w *Walker) error {
	if err := h.abandoned(); err != nil {
		return err
	}
	c, fits := s.Arrange(h.Model, rand.New(&w.Random))
	if !fits {
		return errors.New("the particles do not fit in the box, in which a fluid of them is all but jammed: lower the density")
	}
	w.Place(c)
	w.Fields, w.Moves, w.Spectrum = s.Fields, s.MovesFor(h.Model), s.Spectrum
	return nil
}

// Arrange returns a first configuration, and reports whether the particles fit.
func (s *Setup) Arrange(m domain.Model, random *rand.Rand) (domain.Configuration, bool) {
	if s.Scatter == 0 {
		return s.Start.Clone(), true
	}
	return packing.Fluid(m, s.Start.Box, s.Scatter, s.Labels, random)
}

// Under returns the setup under some fields. A lattice of spins then starts in the phase that is
// stable there, and any other start stays as it is.
func (s Setup) Under(m domain.Model, f domain.Fields) Setup {
	if spins := m.Traits().Spins; spins != nil {
		s.Start = spins.Stable(s.Start.Shape, f)
	}
	s.Fields = f
	return s
}

// Resized returns the setup with its particles in a box of another volume.
func (s Setup) Resized(volume float64) Setup {
	s.Start.Box = s.Start.Box.Scaled(math.Cbrt(volume / s.Start.Box.Volume()))
	s.Start.Volume = s.Start.Box.Volume()
	return s
}

// FirstMoves fills in what the user left open. Steps are first guesses, for tuning.
func (s *Setup) FirstMoves() move.Mix {
	m, particles := s.Moves, s.Start.Particles+s.Scatter
	m.Translate.Repeat, m.Translate.Regrowths, m.Translate.Flexes = 1, 0.15, 0.3
	if !m.Translate.Fixed {
		m.Translate.Step = 0.15 * s.Sigma
	}
	if !m.Rescale.Fixed {
		m.Rescale.Step = 10 / float64(particles+20)
	}
	switch {
	case s.Ensemble == Spins:
		m.Flip.Share = 1
	case s.Mixed():
	case s.Ensemble == MuVT:
		m.Translate.Share = 0.2
		m.SetExchanges(0.8)
	case s.Ensemble == NPT && m.Translate.Short: // where a volume move costs a third of the usual
		m.SetRescalings(6 / float64(particles+12))
	case s.Ensemble == NPT: // a volume move costs a quarter of a sweep, so this is a third of the time
		m.SetRescalings(2 / float64(particles+4))
	default:
		m.Translate.Share = 1
	}
	if s.Spectrum != nil && len(s.Spectrum.LnActivities) > 1 && !s.Mixed() {
		const share = 0.25
		m.Dilute(share)
		m.Relabel.Share = share
	}
	if m.Relabel.Share > 0 && s.Spectrum != nil && len(s.Spectrum.Diameters) > 0 {
		m.Relabel.Step = s.Spectrum.Extent() / 4
	}
	return m
}

// MovesFor is FirstMoves, with the better moves that a model's traits allow. Where the user left the mix
// open, insertions are aimed at cavities, and a dense phase of hard spheres or square wells is rescaled gradually.
func (s *Setup) MovesFor(model domain.Model) move.Mix {
	m, t := s.FirstMoves(), model.Traits()
	if t.Repeats {
		m.Translate.Repeat = 3
	}
	if t.Flexible() { // which has more ways to move
		m.Translate.Repeat = 6
	}
	if t.Substance != nil && s.Ensemble == MuVT && !s.Mixed() {
		m.Insert.Cavity = move.CavityRadius(t.Substance, s.Fields.Beta)
	}
	if t.Oriented() && s.Ensemble == NPT && !s.Mixed() { // where a volume move costs half a sweep or more
		each := 0.35
		if t.Cancels == 0 { // or far less, without charges
			each = 1
		}
		m.SetRescalings(each / float64(s.Start.Particles+s.Scatter+4))
	}
	if t.Stepwise && m.Translate.Short && !s.Mixed() && !m.Rescale.Fixed && s.Start.Box.Rectangular() {
		m.SetRescalings(1 / float64(s.Start.Particles+s.Scatter+4))
		m.Rescale.Gradual, m.Translate.Short = true, false
	}
	return m
}
