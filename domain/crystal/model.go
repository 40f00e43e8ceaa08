// Package crystal holds lattices, and the model of any substance whose particles keep to their sites.
package crystal

import (
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/internal/kernel"
	"github.com/binodal/binodal/domain/pair"
)

// Spec says what a [Model] is made of, as plain data.
type Spec struct {
	// Phases are one structure, or two with the same number of sites.
	Phases []Structure `store:"phases"`
	// NormalModes makes a switch conserve normal-mode coordinates.
	NormalModes bool `store:"normal_modes"`
	// Pressure is βP, if the box is free. Hard spheres then list the neighbors that they meet as it grows.
	Pressure float64 `store:"pressure"`
}

// Model is a [domain.Model] of particles that stay near their sites. Its systems
// can translate and rescale.
//
// With one phase, they keep [domain.Macrostate.Spread].
//
// With two, a [domain.Switch] exchanges the sites and keeps the displacements, as
// fractions of the box edges. The Gap is the energy that this would add or, for
// hard spheres, the number of overlaps that it would make. A switch of normal
// modes is too costly to follow at each trial, and leaves it at zero.
type Model struct {
	substance domain.Substance
	pairs     *pair.Model // the same, if fixed lists of neighbors serve it
	spheres   bool        // it is of hard spheres
	traits    domain.Traits
	phases    []phase
	modes     *modeMap // or nil
	turns     *turns   // nil unless its systems are [Spheres]
}

type phase struct {
	*Structure
	spacing float64
	lists   *lists // nil if neighbors are searched for
}

// ContactRange is in spacings, and takes in the sites that surround one: 12 in fcc and hcp, and 14 in bcc.
const ContactRange = 1.25

// contacts is how far the lists of hard spheres reach, at βP or, if that is 0, in the box of the sites.
//
// A pair that they leave out is 6 times as far from touching as nearest neighbors would be if they
// were close-packed. There are then under 10⁻⁷ overlaps for each sphere, by a fit to the second
// neighbors of 500 in fcc at densities from 1.035 to 1.08. So those are listed below 1.092.
func (p *phase) contacts(diameter, pressure float64) float64 {
	const gaps, farthest = 6, 2 // beyond which a pair cannot meet in an intact crystal
	start := math.Cbrt(math.Sqrt2) * p.Cell()
	spacing := start
	for pressure > 0 && spacing < farthest*start && freeVolumePressure(diameter, spacing) > pressure {
		spacing *= 1.0002
	}
	reach := min(diameter+gaps*(spacing-diameter), farthest*spacing) * start / spacing
	return max(reach, ContactRange*p.spacing)
}

// freeVolumePressure is βP of close-packed hard spheres at a spacing. The offset to the
// theory's βP/ρ makes it good to 2% from melting up.
func freeVolumePressure(diameter, spacing float64) float64 {
	const offset = 0.1
	ratio := diameter / spacing
	packing := ratio * ratio * ratio
	return (3/(1-packing) - offset) * math.Sqrt2 / (spacing * spacing * spacing)
}

// New puts the particles of a substance on sites. The box of each phase must have the [LeastWidth].
// Two phases cannot have a hard core but of hard spheres. The only error is from a phase that has no normal modes.
func New(s domain.Substance, c Spec) (_ *Model, err error) {
	own := s.Traits()
	m := &Model{substance: s, spheres: !own.Thermal, traits: domain.Traits{Interaction: own.Interaction, Core: own.Core, Crystal: true}}
	if pairs, ok := s.(*pair.Model); ok && (m.spheres || pairs.Summed()) {
		m.pairs = pairs
	}
	for i := range c.Phases {
		p := phase{Structure: &c.Phases[i], spacing: c.Phases[i].Spacing()}
		switch {
		case m.pairs == nil:
		case m.spheres:
			p.lists = newLists(p.Structure, p.contacts(own.Core, c.Pressure))
		default:
			p.lists = newLists(p.Structure, pair.SiteReach(m.pairs.Cutoff))
			p.lists.far = newLatticeSum(m.pairs.Potential(), p.Structure, p.lists)
		}
		m.phases = append(m.phases, p)
	}
	if len(m.phases) == 2 && m.spheres && closePacked(m.phases) {
		m.turns = newTurns(m.phases)
	}
	if c.NormalModes {
		m.modes, err = m.newModeMap()
	}
	return m, err
}

// closePacked reports whether the boxes are rectangular, and all sites list one shell of a close packing or all list two.
func closePacked(phases []phase) bool {
	neighbors := phases[0].lists.longest
	irregular := func(p phase) bool { return !p.lists.uniform(neighbors) || !p.Box.Rectangular() }
	return (neighbors == kernel.Shell || neighbors == kernel.TwoShells) && !slices.ContainsFunc(phases, irregular)
}

// LeastWidth is that of the box for a crystal whose sites have a spacing.
func LeastWidth(s domain.Substance, spacing float64) float64 {
	return max(s.Traits().MinWidth, 2*pair.SiteReach(s.Scales().Cutoff), 2*ContactRange*spacing)
}

// Traits implements [domain.Model].
func (m *Model) Traits() *domain.Traits { return &m.traits }

// Start returns a phase with every particle on its site.
func (m *Model) Start(phase int) domain.Configuration {
	c := domain.Configuration{Box: m.phases[phase].Box, Positions: slices.Clone(m.phases[phase].Sites)}
	c.Phase = phase
	domain.Measure(m, &c)
	return c
}

// NewSystem implements [domain.Model].
func (m *Model) NewSystem(c *domain.Configuration) domain.System {
	if len(m.phases) == 1 {
		return m.newTethered(c)
	}
	s := m.newTwins(c)
	if m.turns != nil {
		return &sphereEngine{twins: s}
	}
	return s
}

// energies returns what gives one phase its energy.
func (m *Model) energies(phase int, c *domain.Configuration) domain.Hamiltonian {
	switch l := m.phases[phase].lists; {
	case l == nil:
		return m.substance.NewSystem(c)
	case m.spheres:
		return spheres{l.newSystem(m.pairs, c)}
	default:
		return l.newSystem(m.pairs, c)
	}
}

func (m *Model) admits(phase int, box domain.Box) bool {
	return m.phases[phase].lists != nil || box.Fits(m.substance)
}

// MoltenDisplacement is a root mean square, in spacings, that no crystal has.
const MoltenDisplacement = 0.25

// Tolerated is the share of configurations that may fail [Model.Intact]. A share
// p alters βF by about p, so it is 10⁻⁵ for each particle.
func Tolerated(particles int) float64 { return min(1e-5*float64(particles), 0.05) }

// Holds reports whether some particles keep to the sites, which have a spacing. It allows displacements well beyond
// those at melting, whose root mean square is 0.14 to 0.19 spacings, but short of a hop to the next site.
func (s *Structure) Holds(positions []domain.Point, spacing float64) bool {
	const limit = 0.75
	sum := 0.0
	for u := range slices.Chunk(s.Displacements(positions), 3) {
		u2 := domain.Square([3]float64(u)) / (spacing * spacing)
		sum += u2
		if u2 > limit*limit {
			return false
		}
	}
	return sum <= MoltenDisplacement*MoltenDisplacement*float64(len(positions))
}

// Intact reports whether a crystal is still itself, as far as one configuration
// can show, and its lists of neighbors still hold.
func (m *Model) Intact(c *domain.Configuration) bool {
	const sheared = 1.12
	p := &m.phases[c.Phase]
	// A box whose edges are free can take bcc to fcc with every particle on its
	// site. With one phase it is only ever stretched on purpose.
	if stretch := c.Box.Stretch(p.Box); len(m.phases) > 1 && slices.Max(stretch[:]) > sheared*slices.Min(stretch[:]) {
		return false
	}
	if !p.Holds(c.Positions, p.spacing) {
		return false
	}
	if p.lists == nil || m.traits.Core == 0 {
		return true
	}
	// No pair that the lists leave out may overlap. The margin covers rounding.
	cores := pair.New(pair.HardSphere(m.traits.Core*(1-1e-5)), 0, pair.Cut, domain.Kernel(m.pairs.Path))
	return cores.NewSystem(c).Recompute().Energy == 0
}
