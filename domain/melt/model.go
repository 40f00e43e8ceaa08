// Package melt holds the model of a crystal and its melt, which a phase switch joins.
package melt

import (
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
)

// Switch joins a crystal to a fluid of as many particles, as plain data.
type Switch struct {
	// Phases are the crystal and then a reference for the fluid, in boxes of one
	// shape whose volumes are typical of the two.
	Phases [2]crystal.Structure `store:"phases"`
	// The fields, and ln of an extra weight for the fluid, by which a switch is priced.
	Beta, Pressure, Bias float64 `store:"beta,pressure,bias"`
}

// Model is a [domain.Model] of a fluid and a crystal, between which a [domain.Switch]
// leaps (Wilding and Bruce's phase switch). Its systems are [domain.Guarded], and can also
// translate, rescale and [domain.Swap].
//
// Particle i has the displacement uᵢ from site i of its phase, in the frame in which
// particle 0 has none. The fluid has no limit on them. The crystal is the states in
// which every one is short, so it is one of the (N − 1)! ways to number the others,
// with particle 0 anywhere. A switch exchanges the sites, keeps the displacements as
// fractions of the box, and multiplies the volume by the ratio s of those of the phases.
//
// [domain.Macrostate.Gap] is 0 where a switch is easy. It grows with the overlaps and the
// enthalpy that a switch would add, and with the tethers,
// which are the parts of the displacements beyond some slack. Any such function
// would leave the results the same.
type Model struct {
	Switch
	substance domain.Substance
	softened  domain.Model // for the image
	traits    domain.Traits
	// By phase: the factor by which a switch from it multiplies the volume.
	expansions [2]float64
	unit       domain.Box // that of the crystal, in its spacings
	spacing    float64
}

// Lengths of displacements are in spacings of the crystal.
const (
	// longestTether leaves out displacements beyond 5 standard deviations at melting,
	// and is too short for two particles to take each other's sites.
	longestTether = 0.7
	// widestGate bounds the gap before and after a switch, which spares most tries a sum over all pairs.
	widestGate = 4
	// widestSwap bounds in the same way what a swap may do to the tethers. It must allow
	// two neighbors on each other's sites to swap back, or they trap a walker short of the gateway.
	widestSwap = 16
)

// New joins the phases of a substance.
func New(s domain.Substance, w Switch) (_ *Model, err error) {
	own, spacing := s.Traits(), w.Phases[0].Spacing()
	m := &Model{Switch: w, substance: s, spacing: spacing, traits: domain.Traits{Interaction: own.Interaction, MinWidth: own.MinWidth, Core: own.Core}}
	ratio := w.Phases[1].Box.Volume() / w.Phases[0].Box.Volume()
	m.expansions = [2]float64{ratio, 1 / ratio}
	m.unit = w.Phases[0].Box.Scaled(1 / spacing)
	// The image of a loose fluid is an ideal gas, whose closest pair would be all of its
	// energy. So a pair counts up to this much, in kT, above the tangent at the spacing.
	const most = 15
	u, force := s.PairEnergy(spacing), (s.PairEnergy(0.999*spacing)-s.PairEnergy(spacing))/(0.001*spacing)
	r := spacing
	for r > 0.1*spacing && w.Beta*(s.PairEnergy(r)-u-force*(spacing-r)) < most {
		r *= 0.998
	}
	m.softened, err = own.Spheres.Softened(max(r, own.Core))
	return m, err
}

// Traits implements [domain.Model].
func (m *Model) Traits() *domain.Traits { return &m.traits }

// Start returns the crystal, with every particle on its site.
func (w *Switch) Start(m domain.Model) domain.Configuration {
	c := domain.Configuration{Box: w.Phases[0].Box, Positions: slices.Clone(w.Phases[0].Sites)}
	domain.Measure(m, &c)
	return c
}

// LnUnsampled is ln of what the crystal's weight lacks, against the fluid's, if
// switches are accepted by their Boltzmann factors alone. That is the other (N − 1)!
// numberings, and the Jacobian of the switch: in fractional coordinates the measure
// is Vᴺ dV, which V → V/s multiplies by s^−(N+1).
func (w *Switch) LnUnsampled() float64 {
	n := float64(len(w.Phases[0].Sites))
	lnNumberings, _ := math.Lgamma(n)
	return lnNumberings - (n+1)*math.Log(w.Phases[1].Box.Volume()/w.Phases[0].Box.Volume())
}

// length is that of the displacement of particle i at a point, with particle 0 at
// another. It copies no array, which would take longer than the arithmetic.
func (m *Model) length(phase, i int, p, first *domain.Point) float64 {
	site, origin, e := &m.Phases[phase].Sites[i], &m.Phases[phase].Sites[0], &m.unit.Edges
	along := func(k int) float64 { return float64(int32(p[k] - site[k] - first[k] + origin[k])) }
	u, v, w := along(0), along(1), along(2)
	x, y, z := u*e[0][0]+v*e[1][0]+w*e[2][0], u*e[0][1]+v*e[1][1]+w*e[2][1], u*e[0][2]+v*e[1][2]+w*e[2][2]
	return math.Sqrt(x*x+y*y+z*z) / domain.Span
}

// tether is steep where it begins, so that particles are held to their sites before
// the image counts for much. A fluid that must suit both at once is a glass.
func tether(length float64) float64 {
	const slack, near = 0.25, 0.3
	beyond := max(length-slack, 0)
	return 12*min(beyond, near) + 2*beyond
}

// gap takes a macrostate, that of its softened image, and its tethers. The logarithm
// spends few bins on switches that are hopeless. A crystal's tethers count only up to
// about their mean: when particle 0 strays they all grow at once, and flat weights over
// that long tail would pull the crystal apart.
func (m *Model) gap(state, image *domain.Macrostate, tethers float64) float64 {
	strain := image.Energy
	if state.Phase == 0 {
		tethers = min(tethers, widestGate+float64(state.Particles)/8)
	}
	if m.traits.Thermal {
		volume := state.Volume * m.expansions[state.Phase]
		strain += m.Pressure*(volume-state.Volume) - state.Energy
		strain = max(m.Beta*strain+float64(2*state.Phase-1)*m.Bias, 0) + image.Gap
	}
	scale := 2 * float64(state.Particles)
	return scale*math.Log1p(strain/scale) + max(tethers, 0)
}
