package stability

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/binodal/binodal/algorithms/integration"
	"github.com/binodal/binodal/algorithms/internal/solid"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/packing"
	"github.com/binodal/binodal/replica"
)

// Survey finds the free energy of one phase along an isotherm, as plain data. The pressures
// on a grid of densities give it but for a constant, which a route to a reference fixes at one
// of them, the anchor. A fluid's route heats it and expands it to the ideal gas, and a crystal's
// leads to the Einstein solid.
//
// It samples in rounds, each twice as long as the last. The earlier ones are its warm-up.
type Survey struct {
	Isotherm  `store:"isotherm"`
	Lattice   crystal.Lattice `store:"lattice"`
	Particles int             `store:"particles"`
	Densities []float64       `store:"densities"` // rising
	Anchor    int             `store:"anchor"`

	Grid, Route Batch          `store:"grid,route"`
	HotBeta     float64        `store:"hot_beta"` // at which a fluid is expanded
	Internal    float64        `store:"internal"` // the rise in βF of a lone molecule on the way there
	Specimen    solid.Specimen `store:"specimen"`
	Einstein    solid.Einstein `store:"einstein"`

	Rounds, Epochs int `store:"rounds,epochs"` // that have ended, and those of the open round
}

const (
	lastRound      = 5
	blocksPerRound = 16
	sweepsPerEpoch = 8

	// The points of the routes.
	expansionPoints, heatingPoints, einsteinPoints = 6, 5, 9
)

// newSurvey lays the grid about a scale, which is near the density of the crystal at melting.
func newSurvey(h *replica.Host, r *Request) (*Survey, error) {
	s := &Survey{Isotherm: r.on, Lattice: r.lattice}
	if s.Lattice == fluid {
		s.beginFluid(h, r.model, r.scale)
		return s, nil
	}
	return s, s.beginCrystal(h, r.model, r.scale)
}

func (s *Survey) beginFluid(h *replica.Host, m domain.Substance, scale float64) {
	const steps, fewest = 20, 216
	s.Particles, s.Anchor = max(fewest, int(1.01*scale*math.Pow(m.Traits().MinWidth, 3))+1), 0.9*steps-1
	for k := range steps {
		s.Densities = append(s.Densities, scale*float64(k+1)/steps)
	}
	place := func(w *replica.Walker, density, beta float64) bool {
		edge := math.Cbrt(float64(s.Particles) / density)
		setup := replica.Setup{Fields: domain.Fields{Beta: beta}, Sigma: m.Scales().Sigma, Scatter: s.Particles}
		setup.Start.Box = domain.Cuboid(edge, edge, edge)
		var c domain.Configuration
		var fits bool
		if m.Traits().Core > 0 { // which would be slow to leave a lattice
			c, fits = packing.Packed(m, setup.Start.Box, s.Particles, nil, rand.New(&w.Random))
		} else {
			c, fits = setup.Arrange(m, rand.New(&w.Random))
		}
		w.Place(c)
		w.Fields, w.Moves = setup.Fields, setup.MovesFor(m)
		return fits
	}
	s.Grid = newBatch(h, steps, func(i int, w *replica.Walker) bool { return place(w, s.Densities[i], s.Beta) })

	s.HotBeta = 1 / integration.Supercritical(m, 1/s.Beta)
	s.Internal = m.Traits().InternalAt(s.HotBeta) - m.Traits().InternalAt(s.Beta)
	densities, _ := s.expansion()
	betas, _ := s.heating()
	s.Route = newBatch(h, len(densities)+len(betas), func(i int, w *replica.Walker) bool {
		if i < len(densities) {
			return place(w, densities[i], s.HotBeta)
		}
		return place(w, s.Densities[s.Anchor], betas[i-len(densities)])
	})
}

// expansion returns the densities on a fluid's hot isotherm, and their weights.
func (s *Survey) expansion() (densities, weights []float64) {
	return legendre(expansionPoints, 0, s.Densities[s.Anchor])
}

// heating returns the values of β on the way to that, and their weights.
func (s *Survey) heating() (betas, weights []float64) {
	if s.HotBeta > 0.999*s.Beta {
		return nil, nil
	}
	return legendre(heatingPoints, s.HotBeta, s.Beta)
}

// springs returns the points on the way to the Einstein solid, which crowd at its ends, and their weights.
func springs() (t, weights []float64) {
	t, weights = legendre(einsteinPoints, 0, 1)
	solid.Crowd(t, weights)
	return t, weights
}

func legendre(points int, low, high float64) (x, weights []float64) {
	x, weights = make([]float64, points), make([]float64, points)
	quad.Legendre{}.FixedLocations(x, weights, low, high)
	return x, weights
}

func (s *Survey) beginCrystal(h *replica.Host, m domain.Substance, scale float64) error {
	const steps, thinnest, step, fewest = 11, 0.85, 0.03, 250
	for k := range steps {
		s.Densities = append(s.Densities, scale*(thinnest+step*float64(k)))
	}
	s.Anchor = steps - 4
	var cells [3]int
	at := func(i int) crystal.Structure { return s.Lattice.Structure(cells, s.Lattice.Box(cells, s.Densities[i])) }
	for n := fewest; ; n += n / 8 {
		cells = s.Lattice.Block(n)
		densest := at(steps - 1)
		if widths := densest.Box.Widths(); slices.Min(widths[:]) >= crystal.LeastWidth(m, densest.Spacing()) {
			break
		}
	}
	anchor := at(s.Anchor)
	s.Particles = len(anchor.Sites)
	setup := replica.Setup{Fields: domain.Fields{Beta: s.Beta}, Sigma: m.Scales().Sigma}
	s.Grid = newBatch(h, steps, func(i int, w *replica.Walker) bool {
		c := domain.Configuration{Box: at(i).Box, Positions: slices.Clone(anchor.Sites)}
		domain.Measure(m, &c)
		w.Place(c)
		w.Fields, w.Moves = setup.Fields, setup.MovesFor(m)
		return c.Energy < math.Inf(1)
	})
	s.Grid.Sites = anchor.Sites
	if s.Grid.Idle[s.Anchor] {
		return nil
	}

	s.Specimen = solid.Specimen{Crystal: crystal.Spec{Phases: []crystal.Structure{anchor}}, Setup: setup}
	leave, err := s.Specimen.Enter(h)
	if err != nil {
		return err
	}
	defer leave()
	// A crystal's waves take its particles about 1.6 times as far as cell theory does.
	_, displacement := crystal.NewCellTheory(m, s.Lattice, 1/s.Beta).At(s.Densities[s.Anchor])
	s.Einstein = solid.NewEinstein(&s.Specimen, float64(s.Particles)*math.Pow(1.6*displacement*anchor.Spacing(), 2))
	t, _ := springs()
	s.Route = newBatch(h, len(t), func(i int, w *replica.Walker) bool {
		w.Place(s.Specimen.Model().Start(0))
		w.Fields, w.Moves = s.Einstein.At(t[i]), setup.FirstMoves()
		return true
	})
	return nil
}

// advance makes one epoch, and reports whether it ended a round.
func (s *Survey) advance(h *replica.Host) (bool, error) {
	s.Epochs++
	e := epoch{
		particles: int64(s.Particles), tuning: s.Rounds == 0,
		endsBlock: s.Epochs%(1<<max(s.Rounds-1, 0)) == 0, endsRound: s.Epochs == blocksPerRound<<max(s.Rounds-1, 0),
	}
	if err := s.Grid.advance(h, e, s.Lattice != fluid); err != nil {
		return false, err
	}
	if len(s.Specimen.Crystal.Phases) > 0 {
		leave, err := s.Specimen.Enter(h)
		if err != nil {
			return false, err
		}
		defer leave()
	}
	if err := s.Route.advance(h, e, s.Lattice != fluid); err != nil {
		return false, err
	}
	if e.endsRound {
		s.Rounds, s.Epochs = s.Rounds+1, 0
	}
	return e.endsRound, nil
}

// ready reports whether a round has followed the first, which only tunes.
func (s *Survey) ready() bool { return s.Rounds >= 2 }

// holds reports whether the phase lasted along its route and at the anchor.
func (s *Survey) holds() bool { return !s.Grid.Lost[s.Anchor] && !slices.Contains(s.Route.Lost, true) }
