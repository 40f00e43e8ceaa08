// Package spin holds the Ising and Potts models.
package spin

import (
	"bytes"

	"github.com/binodal/binodal/domain"
)

// Model is a [domain.Model] of spins that interact with their nearest neighbors,
// on a periodic square or cubic lattice. Energies are in units of the coupling.
type Model struct {
	states       int
	like, unlike float64 // the energy of a bond
	traits       domain.Traits
}

func newModel(states int, unlike float64) *Model {
	m := &Model{states: states, like: -1, unlike: unlike}
	m.traits = domain.Traits{Interaction: domain.Interaction{Size: 1, Thermal: true}, Spins: m}
	return m
}

// Traits implements [domain.Model].
func (m *Model) Traits() *domain.Traits { return &m.traits }

// Ising has spins s = ±1, and E = −Σ s·s′.
func Ising() *Model { return newModel(2, 1) }

// Potts has spins with 2 to 256 states, and E = −Σ δ(s, s′).
func Potts(states int) *Model { return newModel(states, 0) }

// States implements [domain.Spins].
func (m *Model) States() int { return m.states }

// Levels implements [domain.Spins]. A site has an even number of neighbors, so with two states a flip
// changes the like bonds by an even number. They cannot alternate all the way round a line of odd length.
func (m *Model) Levels(c *domain.Configuration) (ends [2]float64, step float64) {
	step = m.unlike - m.like
	if m.states == 2 {
		step *= 2
	}
	bonds, frustrated := float64(len(c.Shape)*len(c.Spins)), 0.0
	for _, n := range c.Shape {
		if m.states == 2 && n%2 == 1 {
			frustrated += float64(len(c.Spins) / n)
		}
	}
	return [2]float64{bonds * m.like, frustrated*m.like + (bonds-frustrated)*m.unlike}, step
}

// Ordered returns the ground state in which every spin is 0, on a lattice with
// the given number of sites, at least three, along each of its axes.
func (m *Model) Ordered(shape []int) domain.Configuration {
	sites := 1
	for _, n := range shape {
		sites *= n
	}
	c := domain.Configuration{Shape: shape, Spins: make([]uint8, sites)}
	domain.Measure(m, &c)
	return c
}

// magnetization is (q·n − N)/(q − 1) when n of N spins are 0: Σ s for the Ising model.
func (m *Model) magnetization(zeros, sites int) float64 {
	return float64(m.states*zeros-sites) / float64(m.states-1)
}

type spins struct {
	model     *Model
	config    *domain.Configuration
	degree    int
	neighbors []int32 // degree for each site
	zeros     int     // spins that are 0
	tries     int64
}

// NewSystem implements [domain.Model]. The system is a [Flipper].
func (m *Model) NewSystem(c *domain.Configuration) domain.System {
	s := &spins{model: m, config: c, degree: 2 * len(c.Shape)}
	s.neighbors = make([]int32, 0, s.degree*len(c.Spins))
	for site, spin := range c.Spins {
		stride := 1
		for _, n := range c.Shape {
			at := site / stride % n
			s.neighbors = append(s.neighbors, int32(site+((at+1)%n-at)*stride), int32(site+((at+n-1)%n-at)*stride))
			stride *= n
		}
		s.zeros += same(spin, 0)
	}
	return s
}

func same(a, b uint8) int {
	if a == b {
		return 1
	}
	return 0
}

// other turns random bits into any value but the old one. The last value takes
// the place of that among the draws.
func (m *Model) other(old uint8, random uint32) uint8 {
	spin := uint8(uint64(random) * uint64(m.states-1) >> 32)
	return spin + uint8(same(spin, old))*(uint8(m.states-1)-old)
}

// gain is the rise in the number of like bonds when a spin changes.
func gain(values []uint8, neighbors []int32, old, spin uint8) (bonds int) {
	for _, neighbor := range neighbors {
		bonds += same(values[neighbor], spin) - same(values[neighbor], old)
	}
	return bonds
}

func (s *spins) around(site int) []int32 { return s.neighbors[site*s.degree:][:s.degree] }

func (s *spins) Prepare() {}

func (s *spins) Admits(domain.Box) bool { return false }

func (s *spins) Crystalline() bool { return false }

func (s *spins) Pressure(float64) (p domain.Pressure, ok bool) { return p, false }

func (s *spins) Work() float64 { return 8 * float64(s.tries) }

func (s *spins) Try(c *domain.Change) {
	m, values := s.model, s.config.Spins
	if c.Kind == domain.Permute { // which leaves every bond as it was
		c.Next, c.Spin = s.config.Macrostate, m.other(0, c.To[0])
		c.Next.Magnetization = m.magnetization(bytes.Count(values, []uint8{c.Spin}), len(values))
		return
	}
	s.tries++
	old := values[c.Index]
	spin := m.other(old, c.To[0])
	gained := gain(values, s.around(c.Index), old, spin)
	c.Next, c.Spin = s.config.Macrostate, spin
	c.Next.Energy += float64(gained) * (m.like - m.unlike)
	c.Next.Magnetization = m.magnetization(s.zeros+same(spin, 0)-same(old, 0), len(values))
}

func (s *spins) Apply(c *domain.Change) {
	if c.Kind == domain.Permute {
		s.config.Permute(c.Spin)
		s.zeros, s.config.Macrostate = bytes.Count(s.config.Spins, []uint8{0}), c.Next
		return
	}
	s.zeros += same(c.Spin, 0) - same(s.config.Spins[c.Index], 0)
	s.config.Spins[c.Index], s.config.Macrostate = c.Spin, c.Next
}

func (s *spins) Recompute() domain.Macrostate {
	m, values := s.model, s.config.Spins
	like, zeros := 0, 0
	for site, spin := range values {
		zeros += same(spin, 0)
		for _, neighbor := range s.around(site) {
			like += same(values[neighbor], spin)
		}
	}
	state := s.config.Macrostate
	state.Particles, state.Volume, state.Magnetization = len(values), float64(len(values)), m.magnetization(zeros, len(values))
	state.Energy = (float64(like)*m.like + float64(len(s.neighbors)-like)*m.unlike) / 2
	return state
}
