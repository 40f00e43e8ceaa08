package flat

import (
	"math"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/replica"
)

// Guess is what one run leaves to another, as plain data.
type Guess struct {
	Land     Landscape     `store:"land"`
	Fields   domain.Fields `store:"fields"`
	Size     float64       `store:"size"`
	Internal float64       `store:"internal"` // see [Sampler.Internal]
	// The mean and the variance of the total energy in each bin.
	Energy, Variance []float64 `store:"energy,variance"`
}

// Guess returns what production has found.
func (s *Sampler) Guess() *Guess {
	p := s.Profile()
	g := &Guess{Fields: s.Setup.Fields, Size: s.Spec.Size, Internal: s.Internal, Energy: p.Energy, Variance: make([]float64, len(p.X))}
	if s.histogramTemperature() > 0 {
		for bin, spectrum := range s.Joint().Spectra {
			_, g.Energy[bin], g.Variance[bin] = spectrum.at(0)
		}
	}
	g.Land.Axis = s.Land.Axis
	for bin, b := range s.Land.Bins {
		b.LnP, b.Seen, b.EnergyBias = p.LnP[bin], b.Seen && !math.IsInf(p.LnP[bin], -1), replica.EnergyBand{}
		g.Land.Bins = append(g.Land.Bins, b)
	}
	return g
}

// landscape carries the guess to a sampler's fields and size. The change in
// temperature is taken to second order, as for Gaussian energies, which reaches
// further than the histogram itself.
func (g *Guess) landscape(s *Sampler) Landscape {
	land := Landscape{Axis: g.Land.Axis}
	from, to := g.Fields, s.Setup.Fields
	var tilt float64
	switch land.Axis.Variable {
	case replica.Particles:
		tilt = to.LnActivity - from.LnActivity + s.Internal - g.Internal
	case replica.BoxVolume:
		tilt = from.Beta*from.Pressure - to.Beta*to.Pressure
	case replica.Magnetization:
		tilt = to.Beta*to.Magnetic - from.Beta*from.Magnetic
	}
	change := to.Beta - from.Beta
	variance := g.Land.smoothed(func(bin int) float64 { return g.Variance[bin] })
	for bin, b := range g.Land.Bins {
		b.LnP += tilt*land.Axis.Center(bin) - change*g.Energy[bin] + change*change*variance[bin]/2
		land.Bins = append(land.Bins, b)
	}
	return land.resampled(s.Spec.Axis, s.Spec.Size/g.Size, s.Spec.Limits[0], s.Spec.Limits[1])
}
