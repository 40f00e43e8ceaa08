package replica

import (
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
)

// Spectrum gives each label of a mixture its activity, on top of the one in
// [Fields]. At a fixed number of particles only the differences matter.
type Spectrum struct {
	// Diameters ascend, and ln z is linear between them. It is then an activity for
	// each unit of diameter. For species there are none.
	Diameters    []float64 `store:"diameters"`
	LnActivities []float64 `store:"ln_activities"` // by species, or at the diameters
}

// Locate returns the interval that holds a diameter, and how far along it lies.
func (s *Spectrum) Locate(diameter float32) (interval int, along float64) {
	d := s.Diameters
	interval, _ = slices.BinarySearch(d[1:len(d)-1], float64(diameter))
	return interval, (float64(diameter) - d[interval]) / (d[interval+1] - d[interval])
}

func (s *Spectrum) lnActivity(label float32) float64 {
	if len(s.Diameters) == 0 {
		return s.LnActivities[int(label)]
	}
	k, along := s.Locate(label)
	return s.LnActivities[k] + along*(s.LnActivities[k+1]-s.LnActivities[k])
}

// extent is the number of species, or the range of the diameters.
func (s *Spectrum) extent() float64 {
	if n := len(s.Diameters); n > 0 {
		return s.Diameters[n-1] - s.Diameters[0]
	}
	return float64(len(s.LnActivities))
}

// draw returns any label, each as likely as another.
func (s *Spectrum) draw(r *Random) float32 {
	if len(s.Diameters) == 0 {
		return float32(r.below(len(s.LnActivities)))
	}
	return float32(s.Diameters[0] + r.uniform()*s.extent())
}

// lnLabelFactor is ln of what a label adds to the factor of an insertion: its
// activity, over the probability 1/extent with which it was drawn.
func (w *Walker) lnLabelFactor(label float32) float64 {
	return w.Spectrum.lnActivity(label) + w.lnLabels
}

// relabel gives one particle another species, or steps its diameter. The way back
// is as likely, so the factor is the ratio of the activities.
func (w *Walker) relabel(m *Moves, c *domain.Change) float64 {
	c.Kind = domain.Relabel
	if w.Config.Particles == 0 {
		return math.Inf(-1)
	}
	c.Index = w.Random.below(w.Config.Particles)
	s, label := w.Spectrum, w.Config.Labels[c.Index]
	if n := len(s.LnActivities); len(s.Diameters) == 0 {
		c.Label = float32((int(label) + 1 + w.Random.below(n-1)) % n)
	} else {
		diameter := float64(label) + m.LabelStep*(2*w.Random.uniform()-1)
		if diameter < s.Diameters[0] || diameter > s.Diameters[n-1] {
			return math.Inf(-1)
		}
		c.Label = float32(diameter)
	}
	return s.lnActivity(c.Label) - s.lnActivity(label)
}
