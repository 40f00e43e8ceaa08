package domain

import "math"

// tethered is the [Solid] of one phase. It keeps Σ|u − ū|², to which the springs
// of an Einstein crystal couple. They leave the center of mass free.
type tethered struct {
	System
	model  *CrystalModel
	sites  *Structure
	config *Configuration
	// The center of mass lies at drift + moved/N from that of the sites.
	drift Point
	moved travel
	share float64 // 1/N
}

func (m *CrystalModel) newTethered(c *Configuration) *tethered {
	return &tethered{System: m.energies(0, c), model: m, sites: m.phases[0].Structure, config: c, share: 1 / float64(len(c.Positions))}
}

func (s *tethered) Prepare() {
	s.System.Prepare()
	s.drift, s.moved = s.sites.drift(s.config.Positions), travel{}
	s.config.Order = s.spread(s.config.Box)
}

func (s *tethered) spread(box Box) (sum float64) {
	drift := s.sites.drift(s.config.Positions)
	for i, p := range s.config.Positions {
		sum += square(box.Separation(p, s.sites.Sites[i].plus(drift)))
	}
	return sum
}

// Try uses that a step δ from u − ū moves ū by δ/N, and so adds 2(u − ū)·δ + (1 − 1/N)·δ².
func (s *tethered) Try(c *Change) {
	s.System.Try(c)
	if math.IsInf(c.Next.Energy, 1) {
		return
	}
	if c.Kind == Rescale {
		c.Next.Order = s.spread(s.config.Box.Stretched(c.Scale))
		return
	}
	from, site := &s.config.Positions[c.Index], &s.sites.Sites[c.Index]
	var step, sum [3]float64
	for k := range step {
		step[k] = float64(int32(c.To[k] - from[k]))
		u := int32(from[k] - site[k] - s.drift[k] - uint32(int64(float64(s.moved[k])*s.share)))
		sum[k] = 2*float64(u) + (1-s.share)*step[k]
	}
	a, b := s.config.Box.combine(step[0], step[1], step[2]), s.config.Box.combine(sum[0], sum[1], sum[2])
	c.Next.Order += a[0]*b[0] + a[1]*b[1] + a[2]*b[2]
}

func (s *tethered) Apply(c *Change) {
	if c.Kind == Translate {
		s.moved.add(c.To.minus(s.config.Positions[c.Index]))
	}
	s.System.Apply(c)
}

func (s *tethered) Recompute() Macrostate {
	state := s.System.Recompute()
	state.Order = s.spread(s.config.Box)
	return state
}

func (s *tethered) Intact() bool        { return s.model.Intact(s.config) }
func (s *tethered) Admits(box Box) bool { return s.model.admits(0, box) }
