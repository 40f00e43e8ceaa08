package domain

import (
	"math"
	"slices"

	"github.com/binodal/binodal/domain/internal/kernel"
)

// Crystal says what a [CrystalModel] is made of, as plain data.
type Crystal struct {
	// Phases are one structure, or two with the same number of sites.
	Phases []Structure `store:"phases"`
	// NormalModes makes a switch conserve normal-mode coordinates.
	NormalModes bool `store:"normal_modes"`
	// Pressure is βP, if the box is free. Hard spheres then list the neighbors that they meet as it grows.
	Pressure float64 `store:"pressure"`
}

// CrystalModel is a [Model] of particles that stay near their sites. Its systems
// can translate and rescale, and are [Solid].
//
// With one phase, [Macrostate.Order] is Σ|u − ū|² over the displacements u.
//
// With two, a [Switch] exchanges the sites and keeps the displacements, as
// fractions of the box edges. Order is the energy that this would add or, for
// hard spheres, the number of overlaps that it would make. A switch of normal
// modes is too costly to follow at each trial, and leaves Order at zero.
type CrystalModel struct {
	pairs    *PairModel
	embedded *EmbeddedModel // of which those are a part, or nil
	phases   []phase
	modes    *modeMap // or nil
	turns    *turns   // nil unless its systems are [Shaker]
}

type phase struct {
	*Structure
	spacing float64
	lists   *lists // nil if neighbors are searched for
}

// Solid is a system whose particles each belong to a site.
type Solid interface {
	System
	// Intact is [CrystalModel.Intact] for its configuration.
	Intact() bool
	// Admits reports whether the system may take a box.
	Admits(box Box) bool
}

// contactRange, in spacings, takes in the sites that surround one: 12 in fcc and hcp, and 14 in bcc.
const contactRange = 1.25

// contacts is how far the lists of hard spheres reach, at βP or, if that is 0, in the box of the sites.
//
// A pair that they leave out is 6 times as far from touching as nearest neighbors would be if they
// were close-packed. There are then under 10⁻⁷ overlaps for each sphere, by a fit to the second
// neighbors of 500 in fcc at densities from 1.035 to 1.08. So those are listed below 1.092.
func (p *phase) contacts(diameter, pressure float64) float64 {
	const gaps, farthest = 6, 2 // beyond which a pair cannot meet in an intact crystal
	start := math.Cbrt(math.Sqrt2) * p.cell()
	spacing := start
	for pressure > 0 && spacing < farthest*start && freeVolumePressure(diameter, spacing) > pressure {
		spacing *= 1.0002
	}
	reach := min(diameter+gaps*(spacing-diameter), farthest*spacing) * start / spacing
	return max(reach, contactRange*p.spacing)
}

// freeVolumePressure is βP of close-packed hard spheres at a spacing. The offset to the
// theory's βP/ρ makes it good to 2% from melting up.
func freeVolumePressure(diameter, spacing float64) float64 {
	const offset = 0.1
	ratio := diameter / spacing
	packing := ratio * ratio * ratio
	return (3/(1-packing) - offset) * math.Sqrt2 / (spacing * spacing * spacing)
}

// OnSites puts the particles on sites. The box of each phase must fit
// [PairModel.CrystalWidth]. Two phases cannot have a hard core but of hard
// spheres. The only error is from a phase that has no normal modes.
func (m *PairModel) OnSites(c Crystal) (*CrystalModel, error) { return newCrystalModel(m, nil, c) }

// OnSites is as [PairModel.OnSites].
func (m *EmbeddedModel) OnSites(c Crystal) (*CrystalModel, error) {
	return newCrystalModel(m.pairs, m, c)
}

func newCrystalModel(pairs *PairModel, embedded *EmbeddedModel, c Crystal) (_ *CrystalModel, err error) {
	m := &CrystalModel{pairs: pairs, embedded: embedded}
	for i := range c.Phases {
		p := phase{Structure: &c.Phases[i], spacing: c.Phases[i].Spacing()}
		switch {
		case pairs.Athermal():
			p.lists = newLists(p.Structure, p.contacts(pairs.Core(), c.Pressure))
		case pairs.summed:
			p.lists = newLists(p.Structure, pairs.siteReach())
			p.lists.far = newLatticeSum(&pairs.potential, p.Structure, p.lists)
		}
		m.phases = append(m.phases, p)
	}
	if len(m.phases) == 2 && pairs.Athermal() && closePacked(m.phases) {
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

// siteReach is the cutoff for sites. Rounding must not split a shell that lies right on it.
func (m *PairModel) siteReach() float64 { return m.cutoff * (1 + 1e-6) }

// CrystalWidth is the least width of the box for a crystal whose sites have a spacing.
func (m *PairModel) CrystalWidth(spacing float64) float64 {
	return max(m.MinWidth(), 2*m.siteReach(), 2*contactRange*spacing)
}

// MinWidth implements [Model]. It is [Solid.Admits] that binds.
func (m *CrystalModel) MinWidth() float64 { return 0 }

// Start returns a phase with every particle on its site.
func (m *CrystalModel) Start(phase int) Configuration {
	c := Configuration{Box: m.phases[phase].Box, Positions: slices.Clone(m.phases[phase].Sites)}
	c.Phase = phase
	Measure(m, &c)
	return c
}

// NewSystem implements [Model].
func (m *CrystalModel) NewSystem(c *Configuration) System {
	if len(m.phases) == 1 {
		return m.newTethered(c)
	}
	s := m.newTwins(c)
	if m.turns != nil {
		return &shaker{twins: s}
	}
	return s
}

// energies returns the system that gives one phase its energy.
func (m *CrystalModel) energies(phase int, c *Configuration) System {
	switch l := m.phases[phase].lists; {
	case m.embedded != nil:
		return m.embedded.newSystem(c)
	case l == nil:
		return m.pairs.newSystem(c)
	case m.pairs.Athermal():
		return spheres{l.newSystem(m.pairs, c)}
	default:
		return l.newSystem(m.pairs, c)
	}
}

func (m *CrystalModel) admits(phase int, box Box) bool {
	return m.phases[phase].lists != nil || box.Fits(m.pairs)
}

// moltenDisplacement, in spacings, is a root mean square that no crystal has.
const moltenDisplacement = 0.25

// Tolerated is the share of configurations that may fail [CrystalModel.Intact]. A share
// p alters βF by about p, so it is 10⁻⁵ for each particle.
func Tolerated(particles int) float64 { return min(1e-5*float64(particles), 0.05) }

// Intact reports whether a crystal is still itself, as far as one configuration
// can show, and its lists of neighbors still hold. It allows displacements well
// beyond those at melting, whose root mean square is 0.14 to 0.19 spacings, but
// short of a hop to the next site.
func (m *CrystalModel) Intact(c *Configuration) bool {
	const limit, sheared = 0.75, 1.12
	p, sum := &m.phases[c.Phase], 0.0
	// A box whose edges are free can take bcc to fcc with every particle on its
	// site. With one phase it is only ever stretched on purpose.
	if stretch := c.Box.Stretch(p.Box); len(m.phases) > 1 && slices.Max(stretch[:]) > sheared*slices.Min(stretch[:]) {
		return false
	}
	for u := range slices.Chunk(p.Displacements(c.Positions), 3) {
		u2 := square([3]float64(u)) / (p.spacing * p.spacing)
		sum += u2
		if u2 > limit*limit {
			return false
		}
	}
	if sum > moltenDisplacement*moltenDisplacement*float64(c.Particles) {
		return false
	}
	// No pair that the lists leave out may overlap. The margin covers rounding.
	return p.lists == nil || m.pairs.Core() == 0 || m.pairs.newSystem(c).macrostateIn(c.Box, m.pairs.Core()*(1-1e-5)).Energy < math.Inf(1)
}
