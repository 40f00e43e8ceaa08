package move

import (
	"math"

	"github.com/binodal/binodal/domain"
)

// Relabel gives one particle of a mixture another species, or steps its diameter.
type Relabel struct {
	Share float64 `store:"share"`
	Step  float64 `store:"step"` // a half-width, in the diameter
}

// Propose implements [Move]. The way back is as likely, so the factor is the ratio of the activities.
func (m *Relabel) Propose(c *Chain, change *domain.Change) float64 {
	change.Kind = domain.Relabel
	if c.Config.Particles == 0 {
		return math.Inf(-1)
	}
	change.Index = c.Random.Below(c.Config.Particles)
	s, label := c.Spectrum, c.Config.Labels[change.Index]
	if n := len(s.LnActivities); len(s.Diameters) == 0 {
		change.Label = float32((int(label) + 1 + c.Random.Below(n-1)) % n)
	} else {
		diameter := float64(label) + m.Step*(2*c.Random.Uniform()-1)
		if diameter < s.Diameters[0] || diameter > s.Diameters[n-1] {
			return math.Inf(-1)
		}
		change.Label = float32(diameter)
	}
	return s.lnActivity(change.Label) - s.lnActivity(label) + c.Replace(change)
}

func (m *Relabel) tune(c *Chain) {
	if m.Step > 0 {
		m.Step = min(c.Counts.Changes[domain.Relabel].tuned(m.Step, 0.3), c.Spectrum.Extent())
	}
}
