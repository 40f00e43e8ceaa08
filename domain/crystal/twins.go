package crystal

import (
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
)

// twins is the [domain.System] of two phases. Beside the real configuration it keeps the
// image that a switch would make of it, and moves both alike.
type twins struct {
	model  *Model
	config *domain.Configuration
	// By phase. The real one shares its positions with config.
	configs [2]domain.Configuration
	systems [2]domain.Hamiltonian // which forbid overlaps
	images  [2]domain.Hamiltonian // the same, but counting them
	twin    domain.Change         // the last change, as tried on the image
	spent   float64               // the work of systems that were replaced, and of mapping modes
}

func (m *Model) newTwins(c *domain.Configuration) *twins {
	s := &twins{model: m, config: c}
	s.configs[c.Phase] = *c
	s.attach(c.Phase)
	s.reflect()
	return s
}

func (s *twins) attach(phase int) {
	if s.systems[phase] != nil {
		s.spent += s.systems[phase].Work()
	}
	s.systems[phase] = s.model.energies(phase, &s.configs[phase])
	s.images[phase] = s.systems[phase]
	if hard, ok := s.systems[phase].(spheres); ok {
		s.images[phase] = hard.listed
	}
}

// imageOf returns the box of the other phase, stretched as this one's is.
func (s *twins) imageOf(box domain.Box) domain.Box {
	phases, now := s.model.phases, s.config.Phase
	return phases[1-now].Box.Stretched(box.Stretch(phases[now].Box))
}

// reflect builds the image afresh.
func (s *twins) reflect() {
	now := s.config.Phase
	from, to, image := s.model.phases[now].Structure, s.model.phases[1-now].Structure, &s.configs[1-now]
	image.Box, image.Phase = s.imageOf(s.config.Box), 1-now
	image.Positions = slices.Grow(image.Positions[:0], len(to.Sites))[:len(to.Sites)]
	if modes := s.model.modes; modes != nil {
		s.spent += modes.carry(now, from, to, s.config.Positions, image.Positions)
	} else {
		for i, p := range s.config.Positions {
			image.Positions[i] = p.Minus(from.Sites[i]).Plus(to.Sites[i])
		}
	}
	s.attach(1 - now)
}

func (s *twins) followed() bool { return s.model.modes == nil }

func (s *twins) Prepare() {
	now := s.config.Phase
	s.configs[now].Macrostate = s.config.Macrostate
	s.systems[now].Prepare()
	if image := &s.configs[1-now]; s.followed() {
		image.Box = s.imageOf(s.config.Box)
		s.images[1-now].Prepare()
		image.Macrostate = s.images[1-now].Recompute()
		s.config.Gap = image.Energy - s.config.Energy
	}
}

func (s *twins) Work() float64 { return s.spent + s.systems[0].Work() + s.systems[1].Work() }

func (s *twins) Try(c *domain.Change) {
	now := s.config.Phase
	image := &s.configs[1-now]
	if c.Kind == domain.Switch {
		s.trySwitch(c, image)
		return
	}
	s.systems[now].Try(c)
	if !s.followed() || !(c.Next.Energy < math.Inf(1)) {
		return
	}
	s.twin.Kind, s.twin.Index, s.twin.Scale, s.twin.Swell = c.Kind, c.Index, c.Scale, c.Swell
	if c.Kind == domain.Translate {
		s.twin.To = c.To.Minus(s.config.Positions[c.Index]).Plus(image.Positions[c.Index])
	}
	s.images[1-now].Try(&s.twin)
	c.Next.Gap = s.twin.Next.Energy - c.Next.Energy
}

func (s *twins) trySwitch(c *domain.Change, image *domain.Configuration) {
	if !s.followed() {
		s.reflect()
		image.Macrostate = s.systems[image.Phase].Recompute()
		c.Next = image.Macrostate
		return
	}
	c.Next = image.Macrostate
	c.Next.Gap = s.config.Energy - image.Energy
	if image.Energy > 0 && s.model.spheres {
		c.Next.Energy = math.Inf(1)
	}
}

func (s *twins) Apply(c *domain.Change) {
	if now := s.config.Phase; c.Kind != domain.Switch {
		s.systems[now].Apply(c)
		if s.followed() {
			s.images[1-now].Apply(&s.twin)
		}
	}
	s.config.Macrostate = c.Next
	if c.Kind != domain.Translate {
		s.config.Box, s.config.Positions = s.configs[c.Next.Phase].Box, s.configs[c.Next.Phase].Positions
	}
}

func (s *twins) Recompute() domain.Macrostate {
	now := s.config.Phase
	state := s.systems[now].Recompute()
	if s.followed() {
		state.Gap = s.images[1-now].Recompute().Energy - state.Energy
	}
	return state
}

func (s *twins) Crystalline() bool { return s.model.Intact(s.config) }

func (s *twins) Admits(box domain.Box) bool {
	return s.model.admits(s.config.Phase, box) && s.model.admits(1-s.config.Phase, s.imageOf(box))
}

func (s *twins) Pressure(float64) (p domain.Pressure, ok bool) { return p, false }
