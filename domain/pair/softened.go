package pair

import (
	"math"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/internal/kernel"
	"github.com/binodal/binodal/domain/internal/spline"
)

// Softened implements [domain.Spheres].
func (m *Model) Softened(r float64) (domain.Model, error) {
	p, k := m.potential, domain.Kernel(m.Path)
	overlaps := New(Potential{sigma: p.sigma, well: p.core, depth: -1}, 0, Cut, k)
	switch {
	case m.athermal():
		return overlaps, nil
	case m.traits.Stepwise:
		return cored{New(Potential{sigma: p.sigma, well: p.well, depth: p.depth}, 0, Cut, k), overlaps}, nil
	}
	u := spline.Profile(func(r float64) (float64, float64) { return m.Inside(r), m.slope - p.virial(r)/r })
	over := spline.Range{Edge: kernel.Edge(r), Far: m.Cutoff, Knots: []float64{r}, Typical: r}
	level, err := Tabulated(u.LevelBelow(over.Edge), over, p.sigma, math.Abs(m.Inside(r)))
	softened := New(level, m.Cutoff, Cut, k)
	softened.tail = m.tail
	if p.core > 0 {
		return cored{softened, overlaps}, err
	}
	return softened, err
}

// cored is a softened model that also counts the overlaps of its cores.
type cored struct {
	domain.Model // of the energy
	overlaps     domain.Model
}

type coredSystem struct {
	domain.System
	config *domain.Configuration
	// The overlaps have positions of their own, and the last change that was tried.
	overlaps domain.System
	twin     domain.Configuration
	change   domain.Change
}

func (m cored) NewSystem(c *domain.Configuration) domain.System {
	s := &coredSystem{System: m.Model.NewSystem(c), config: c, twin: c.Clone()}
	s.overlaps = m.overlaps.NewSystem(&s.twin)
	return s
}

func (s *coredSystem) Try(c *domain.Change) {
	s.change, s.twin.Macrostate = *c, s.config.Macrostate
	s.twin.Energy = s.config.Gap
	s.overlaps.Try(&s.change)
	s.System.Try(c)
	c.Next.Gap = s.change.Next.Energy
}

func (s *coredSystem) Apply(c *domain.Change) {
	s.overlaps.Apply(&s.change)
	s.System.Apply(c)
}

func (s *coredSystem) Prepare() {
	s.twin.Box = s.config.Box
	s.overlaps.Prepare()
	s.System.Prepare()
}

func (s *coredSystem) Recompute() domain.Macrostate {
	state := s.System.Recompute()
	state.Gap = s.overlaps.Recompute().Energy
	return state
}

func (s *coredSystem) Work() float64 { return s.System.Work() + s.overlaps.Work() }
