package move

import (
	"slices"

	"github.com/binodal/binodal/replica/internal/chance"
)

// Spectrum gives each label of a mixture its activity, on top of the one in
// [domain.Fields]. At a fixed number of particles only the differences matter.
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

// Extent is the number of species, or the range of the diameters.
func (s *Spectrum) Extent() float64 {
	if n := len(s.Diameters); n > 0 {
		return s.Diameters[n-1] - s.Diameters[0]
	}
	return float64(len(s.LnActivities))
}

// draw returns any label, each as likely as another.
func (s *Spectrum) draw(r *chance.Stream) float32 {
	if len(s.Diameters) == 0 {
		return float32(r.Below(len(s.LnActivities)))
	}
	return float32(s.Diameters[0] + r.Uniform()*s.Extent())
}
