package crystal

import (
	"math"

	"github.com/binodal/binodal/domain"
)

// tethered is the [domain.System] of one phase. It keeps Σ|u − ū|², to which the springs
// of an Einstein crystal couple. They leave the center of mass free.
type tethered struct {
	domain.Hamiltonian
	model  *Model
	sites  *Structure
	config *domain.Configuration
	// The center of mass lies at drift + moved/N from that of the sites.
	drift domain.Point
	moved domain.Travel
	share float64 // 1/N
}

func (m *Model) newTethered(c *domain.Configuration) *tethered {
	return &tethered{Hamiltonian: m.energies(0, c), model: m, sites: m.phases[0].Structure, config: c, share: 1 / float64(len(c.Positions))}
}

func (s *tethered) Prepare() {
	s.Hamiltonian.Prepare()
	s.drift, s.moved = s.sites.drift(s.config.Positions), domain.Travel{}
	s.config.Spread = s.spread(s.config.Box)
}

func (s *tethered) spread(box domain.Box) (sum float64) {
	drift := s.sites.drift(s.config.Positions)
	for i, p := range s.config.Positions {
		sum += domain.Square(box.Separation(p, s.sites.Sites[i].Plus(drift)))
	}
	return sum
}

// Try uses that a step δ from u − ū moves ū by δ/N, and so adds 2(u − ū)·δ + (1 − 1/N)·δ².
func (s *tethered) Try(c *domain.Change) {
	s.Hamiltonian.Try(c)
	if math.IsInf(c.Next.Energy, 1) {
		return
	}
	if c.Kind == domain.Rescale {
		c.Next.Spread = s.spread(s.config.Box.Stretched(c.Scale))
		return
	}
	from, site := &s.config.Positions[c.Index], &s.sites.Sites[c.Index]
	along := func(k int) (step, sum float64) { // scalars, which stay in registers
		step = float64(int32(c.To[k] - from[k]))
		u := int32(from[k] - site[k] - s.drift[k] - uint32(int64(float64(s.moved[k])*s.share)))
		return step, 2*float64(u) + (1-s.share)*step
	}
	a, u := along(0)
	b, v := along(1)
	d, w := along(2)
	e := &s.config.Box.Edges
	product := func(k int) float64 { return (a*e[0][k] + b*e[1][k] + d*e[2][k]) * (u*e[0][k] + v*e[1][k] + w*e[2][k]) }
	c.Next.Spread += (product(0) + product(1) + product(2)) / domain.Span / domain.Span
}

func (s *tethered) Apply(c *domain.Change) {
	if c.Kind == domain.Translate {
		s.moved.Add(c.To.Minus(s.config.Positions[c.Index]))
	}
	s.Hamiltonian.Apply(c)
}

func (s *tethered) Recompute() domain.Macrostate {
	state := s.Hamiltonian.Recompute()
	state.Spread = s.spread(s.config.Box)
	return state
}

func (s *tethered) Crystalline() bool          { return s.model.Intact(s.config) }
func (s *tethered) Admits(box domain.Box) bool { return s.model.admits(0, box) }

func (s *tethered) Pressure(float64) (p domain.Pressure, ok bool) { return p, false }
