package domain

import "math"

// OrderParameter is any function of a configuration. It must not alter or keep
// its argument, and several walkers may call it at once.
type OrderParameter func(c *Configuration) float64

// WithOrder returns a model whose systems keep the value of an order parameter
// in [Macrostate.Order]. It is evaluated afresh for every trial, and one that
// would make it NaN is forbidden.
func WithOrder(m Model, order OrderParameter) Model { return orderedModel{m, order} }

type orderedModel struct {
	Model
	order OrderParameter
}

type orderedSystem struct {
	System
	order         OrderParameter
	config        *Configuration
	trial         Configuration
	sitesExamined int64
}

func (m orderedModel) NewSystem(c *Configuration) System {
	return &orderedSystem{System: m.Model.NewSystem(c), order: m.order, config: c}
}

// Work supposes that the order parameter takes one pass over the particles.
func (s *orderedSystem) Work() float64 { return s.System.Work() + float64(s.sitesExamined) }

// copyAs makes the trial configuration a copy of the real one, with another macrostate.
func (s *orderedSystem) copyAs(m Macrostate) *Configuration {
	t, c := &s.trial, s.config
	t.Macrostate, t.Box, t.Shape = m, c.Box, c.Shape
	t.Positions, t.Spins = append(t.Positions[:0], c.Positions...), append(t.Spins[:0], c.Spins...)
	return t
}

func (s *orderedSystem) Try(c *Change) {
	s.System.Try(c)
	if !(c.Next.Energy < math.Inf(1)) {
		return
	}
	t := s.copyAs(c.Next)
	switch last := len(t.Positions) - 1; c.Kind {
	case Translate:
		t.Positions[c.Index] = c.To
	case Insert:
		t.Positions = append(t.Positions, c.To)
	case Remove:
		t.Positions[c.Index] = t.Positions[last]
		t.Positions = t.Positions[:last]
	case Rescale:
		t.Box = t.Box.Stretched(c.Scale)
	case Flip:
		t.Spins[c.Index] = c.Spin
	case Permute:
		t.Permute(c.Spin)

	}
	s.sitesExamined += int64(c.Next.Particles)
	c.Next.Order = s.order(t)
	if math.IsNaN(c.Next.Order) {
		c.Next.Energy = math.Inf(1)
	}
}

func (s *orderedSystem) Recompute() Macrostate {
	m := s.System.Recompute()
	m.Order = s.order(s.copyAs(m))
	return m
}
