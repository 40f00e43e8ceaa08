package domain

import (
	"math"
	"slices"
)

// PhaseSwitch joins a crystal to a fluid of as many particles, as plain data.
type PhaseSwitch struct {
	// Phases are the crystal and then a reference for the fluid, in boxes of one
	// shape whose volumes are typical of the two.
	Phases [2]Structure `store:"phases"`
	// The fields, and ln of an extra weight for the fluid, by which a switch is priced.
	Beta, Pressure, Bias float64 `store:"beta,pressure,bias"`
}

// PhaseSwitchModel is a [Model] of a fluid and a crystal, between which a [Switch]
// leaps (Wilding and Bruce's phase switch). Its systems are [Solid] and [Guarded], and can also
// translate, rescale and [Relabel].
//
// Particle i has the displacement uᵢ from site i of its phase, in the frame in which
// particle 0 has none. The fluid has no limit on them. The crystal is the states in
// which every one is short, so it is one of the (N − 1)! ways to number the others,
// with particle 0 anywhere. A switch exchanges the sites, keeps the displacements as
// fractions of the box, and multiplies the volume by the ratio s of those of the phases.
//
// [Macrostate.Order] is 0 where a switch is easy. It grows with the overlaps, or the
// enthalpy, that a switch would add, and with the tethers,
// which are the parts of the displacements beyond some slack. Any such function
// would leave the results the same.
type PhaseSwitchModel struct {
	PhaseSwitch
	pairs   *PairModel
	crystal *CrystalModel
	// For hard spheres: a model in which each pair in range has an energy of one.
	overlaps *PairModel
	// By phase: the factor by which a switch from it multiplies the volume.
	expansions [2]float64
	unit       Box     // that of the crystal, in its spacings
	nearest    float32 // the squared distance below which an image's energy stops rising
}

// Lengths of displacements are in spacings of the crystal.
const (
	// longestTether leaves out displacements beyond 5 standard deviations at melting,
	// and is too short for two particles to take each other's sites.
	longestTether = 0.7
	// gateOrder bounds the order before and after a switch, which spares most tries a sum over all pairs.
	gateOrder = 4
	// swapOrder bounds in the same way what a swap may do to the tethers. It must allow
	// two neighbors on each other's sites to swap back, or they trap a walker short of the gateway.
	swapOrder = 16
)

// NewPhaseSwitchModel takes hard spheres, or a potential with no hard core.
func NewPhaseSwitchModel(pairs *PairModel, w PhaseSwitch) *PhaseSwitchModel {
	m := &PhaseSwitchModel{PhaseSwitch: w, pairs: pairs}
	spacing := w.Phases[0].Spacing()
	ratio := w.Phases[1].Box.Volume() / w.Phases[0].Box.Volume()
	m.expansions = [2]float64{ratio, 1 / ratio}
	m.unit = w.Phases[0].Box.Scaled(1 / spacing)
	m.crystal = &CrystalModel{pairs: pairs, phases: []phase{{Structure: &m.Phases[0], spacing: spacing}}}
	if pairs.Athermal() {
		m.overlaps = &PairModel{offset: 1}
		return m
	}
	// The image of a loose fluid is an ideal gas, whose closest pair would be all of its
	// energy. So a pair counts up to this much, in kT, above the tangent at the spacing.
	const most = 15
	u, force := pairs.PairEnergy(spacing), (pairs.PairEnergy(0.999*spacing)-pairs.PairEnergy(spacing))/(0.001*spacing)
	r := spacing
	for r > 0.1*spacing && w.Beta*(pairs.PairEnergy(r)-u-force*(spacing-r)) < most {
		r *= 0.998
	}
	m.nearest = float32(r * r)
	return m
}

// MinWidth implements [Model].
func (m *PhaseSwitchModel) MinWidth() float64 { return m.pairs.MinWidth() }

// Start returns the crystal, with every particle on its site.
func (w *PhaseSwitch) Start(m Model) Configuration {
	c := Configuration{Box: w.Phases[0].Box, Positions: slices.Clone(w.Phases[0].Sites)}
	Measure(m, &c)
	return c
}

// LnUnsampled is ln of what the crystal's weight lacks, against the fluid's, if
// switches are accepted by their Boltzmann factors alone. That is the other (N − 1)!
// numberings, and the Jacobian of the switch: in fractional coordinates the measure
// is Vᴺ dV, which V → V/s multiplies by s^−(N+1).
func (w *PhaseSwitch) LnUnsampled() float64 {
	n := float64(len(w.Phases[0].Sites))
	lnNumberings, _ := math.Lgamma(n)
	return lnNumberings - (n+1)*math.Log(w.Phases[1].Box.Volume()/w.Phases[0].Box.Volume())
}

// length is that of the displacement of particle i at a point, with particle 0 at
// another. It copies no array, which would take longer than the arithmetic.
func (m *PhaseSwitchModel) length(phase, i int, p, first *Point) float64 {
	site, origin, e := &m.Phases[phase].Sites[i], &m.Phases[phase].Sites[0], &m.unit.Edges
	along := func(k int) float64 { return float64(int32(p[k] - site[k] - first[k] + origin[k])) }
	u, v, w := along(0), along(1), along(2)
	x, y, z := u*e[0][0]+v*e[1][0]+w*e[2][0], u*e[0][1]+v*e[1][1]+w*e[2][1], u*e[0][2]+v*e[1][2]+w*e[2][2]
	return math.Sqrt(x*x+y*y+z*z) / edge
}

// tether is steep where it begins, so that particles are held to their sites before
// the image counts for much. A fluid that must suit both at once is a glass.
func tether(length float64) float64 {
	const slack, near = 0.25, 0.3
	beyond := max(length-slack, 0)
	return 12*min(beyond, near) + 2*beyond
}

// strain adds up the overlaps at a point of an image or, for a soft potential, the bounded
// energy there. The slots are as for [neighbors.energy].
func (m *PhaseSwitchModel) strain(n *neighbors, p Point, skip, end int32) float64 {
	if m.overlaps != nil {
		return n.energy(m.overlaps, p, skip, end, 0)
	}
	squares, _ := n.search(p, skip, end, 0)
	for k, r2 := range squares {
		if r2 < m.nearest {
			squares[k] = m.nearest
		}
	}
	return m.pairs.energyOf(squares)
}

// order takes a macrostate, the strain of its image and its tethers. The logarithm
// spends few bins on switches that are hopeless. A crystal's tethers count only up to
// about their mean: when particle 0 strays they all grow at once, and flat weights over
// that long tail would pull the crystal apart.
func (m *PhaseSwitchModel) order(state *Macrostate, strain, tethers float64) float64 {
	if state.Phase == 0 {
		tethers = min(tethers, gateOrder+float64(state.Particles)/8)
	}
	if !m.pairs.Athermal() {
		volume := state.Volume * m.expansions[state.Phase]
		strain += m.pairs.tailEnergy(state.Particles, volume) - state.Energy + m.Pressure*(volume-state.Volume)
		strain = max(m.Beta*strain+float64(2*state.Phase-1)*m.Bias, 0)
	}
	scale := 2 * float64(state.Particles)
	return scale*math.Log1p(strain/scale) + max(tethers, 0)
}

// NewSystem implements [Model].
func (m *PhaseSwitchModel) NewSystem(c *Configuration) System {
	s := &mirrored{model: m, config: c}
	now := c.Phase
	image := &s.configs[1-now]
	s.configs[now], image.Box = *c, s.imageOf(c.Box)
	for i := range c.Positions {
		image.Positions = append(image.Positions, s.reflect(i, &c.Positions[i]))
	}
	for phase := range s.systems {
		s.systems[phase] = m.pairs.newSystem(&s.configs[phase])
	}
	return s
}
