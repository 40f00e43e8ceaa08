package domain

import (
	"math"
	"slices"
)

// twins is the [Solid] of two phases. Beside the real configuration it keeps the
// image that a switch would make of it, and moves both alike.
type twins struct {
	model  *CrystalModel
	config *Configuration
	// By phase. The real one shares its positions with config.
	configs [2]Configuration
	systems [2]System // which forbid overlaps
	images  [2]System // the same, but counting them
	twin    Change    // the last change, as tried on the image
	spent   float64   // the work of systems that were replaced, and of mapping modes
}

func (m *CrystalModel) newTwins(c *Configuration) *twins {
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
func (s *twins) imageOf(box Box) Box {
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
			image.Positions[i] = p.minus(from.Sites[i]).plus(to.Sites[i])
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
		s.config.Order = image.Energy - s.config.Energy
	}
}

func (s *twins) Work() float64 { return s.spent + s.systems[0].Work() + s.systems[1].Work() }

func (s *twins) Try(c *Change) {
	now := s.config.Phase
	image := &s.configs[1-now]
	if c.Kind == Switch {
		s.trySwitch(c, image)
		return
	}
	s.systems[now].Try(c)
	if !s.followed() || !(c.Next.Energy < math.Inf(1)) {
		return
	}
	s.twin.Kind, s.twin.Index, s.twin.Scale, s.twin.Swell = c.Kind, c.Index, c.Scale, c.Swell
	if c.Kind == Translate {
		s.twin.To = c.To.minus(s.config.Positions[c.Index]).plus(image.Positions[c.Index])
	}
	s.images[1-now].Try(&s.twin)
	c.Next.Order = s.twin.Next.Energy - c.Next.Energy
}

func (s *twins) trySwitch(c *Change, image *Configuration) {
	if !s.followed() {
		s.reflect()
		image.Macrostate = s.systems[image.Phase].Recompute()
		c.Next = image.Macrostate
		return
	}
	c.Next = image.Macrostate
	c.Next.Order = s.config.Energy - image.Energy
	if image.Energy > 0 && s.model.pairs.Athermal() {
		c.Next.Energy = math.Inf(1)
	}
}

func (s *twins) Apply(c *Change) {
	if now := s.config.Phase; c.Kind != Switch {
		s.systems[now].Apply(c)
		if s.followed() {
			s.images[1-now].Apply(&s.twin)
		}
	}
	s.config.Macrostate = c.Next
	if c.Kind != Translate {
		s.config.Box, s.config.Positions = s.configs[c.Next.Phase].Box, s.configs[c.Next.Phase].Positions
	}
}

func (s *twins) Recompute() Macrostate {
	now := s.config.Phase
	state := s.systems[now].Recompute()
	if s.followed() {
		state.Order = s.images[1-now].Recompute().Energy - state.Energy
	}
	return state
}

func (s *twins) Intact() bool { return s.model.Intact(s.config) }

func (s *twins) Admits(box Box) bool {
	return s.model.admits(s.config.Phase, box) && s.model.admits(1-s.config.Phase, s.imageOf(box))
}
