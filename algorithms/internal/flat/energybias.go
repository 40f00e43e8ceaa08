package flat

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/replica"
)

// The energy bias spreads the samples of each bin over the band of energies that the
// temperatures from the sampled one up to Spec.Hottest need. It is scaled to
// leave the probability of the bin as it was, so the two sets of weights can be
// learned side by side.

func (s *Sampler) hasEnergyBias() bool { return s.Spec.Hottest > 0 }

// energyBand returns the energy bias of a bin, for a walker to keep.
func (s *Sampler) energyBand(bin int) replica.EnergyBand {
	t := s.Land.at(bin).EnergyBias
	if len(t.Weights) == 0 {
		return replica.EnergyBand{Width: 1, Weights: []float64{0}}
	}
	t.Weights = slices.Clone(t.Weights)
	return t
}

// shapeEnergyBias builds the energy bias from the visited states of a pass. Its weights
// are those of an even mixture of temperatures, which is flat between them and
// cannot run away in the tails.
func (s *Sampler) shapeEnergyBias() {
	for bin := range s.Energies.Rows {
		b := &s.Land.Bins[bin]
		measured, _ := spectrum(&s.Energies.Rows[bin], whole, &b.EnergyBias)
		// A brief visit shows only a sliver of the band, so any earlier energy bias is better.
		const brief = 500
		if first := len(b.EnergyBias.Weights) == 0; len(measured.Energy) > 1 && (first || s.Tally.Samples(bin) > brief) {
			b.EnergyBias = mixture(&measured, 1/s.Spec.Hottest-s.Setup.Fields.Beta, first)
		}
	}
}

// mixture returns the weights for changes in β from zero to the one given. A
// spectrum that is narrow has not seen the hot end, and is taken as Gaussian.
func mixture(measured *Spectrum, change float64, narrow bool) replica.EnergyBand {
	// The band reaches so many standard deviations beyond the two ends. Below it the
	// fields need no help, and more weight there would only invite freezing.
	const below, above = 1, 3
	_, cold, variance := measured.at(0)
	at := measured.at
	if narrow {
		at = func(change float64) (float64, float64, float64) {
			return change * (change*variance/2 - cold), cold - change*variance, variance
		}
	}
	_, hot, hotVariance := at(change)
	first := int(math.Floor((cold - below*math.Sqrt(variance)) / measured.Width))
	last := int(math.Floor((hot + above*math.Sqrt(max(variance, hotVariance))) / measured.Width))
	t := replica.EnergyBand{Width: measured.Width, First: first, Weights: make([]float64, last-first+1)}

	// The temperatures lie at most a standard deviation apart.
	changes := floats.Span(make([]float64, 2+int(-change*math.Sqrt(variance))), 0, change)
	for _, change := range changes {
		lnMean, _, _ := at(change)
		for k := range t.Weights {
			t.Weights[k] += math.Exp(-change*(float64(first+k)+0.5)*t.Width-lnMean) / float64(len(changes))
		}
	}
	for k, w := range t.Weights {
		t.Weights[k] = math.Log(w)
	}
	return t
}

// level moves what Wang and Landau's increments took from a whole row of the
// energy bias into the weight of its bin. A cell that is all but unreachable would
// otherwise tower over the rest, and trap the walker that finds it.
func (s *Sampler) level(w *replica.Window) {
	const highest = 6
	for i := range w.Weights {
		now, planned := w.EnergyBias[i+w.Axis.Reach].Weights, s.energyBand(w.First+i).Weights
		floats.Sub(now, planned)
		lowest := floats.Min(now)
		for k := range now {
			now[k] = planned[k] + min(now[k]-lowest, highest)
		}
		w.Weights[i] += lowest
	}
}

// cellsVisited is the effective number of cells of the energy bias that a bin's
// samples fall in. Flat visits to the cells give each bin that many shares.
func (s *Sampler) cellsVisited(bin int) float64 {
	t := &s.Land.Bins[bin].EnergyBias
	if len(t.Weights) == 0 {
		return 1
	}
	row, counts := &s.Energies.Rows[bin], make([]float64, len(t.Weights))
	for k, cell := range row.Cells {
		if cell.Count > 0 {
			counts[t.Cell(row.Energy(k))] += float64(cell.Count)
		}
	}
	return max(floats.Sum(counts)*floats.Sum(counts)/(floats.Dot(counts, counts)+1e-9), 1)
}

// adoptEnergyBias takes over the energy biases that Wang and Landau's method has left in
// the windows, and moves the scale of each into the weight of its bin.
func (s *Sampler) adoptEnergyBias(reports []*report) {
	adopted := make([]replica.EnergyBand, len(s.Land.Bins))
	for _, r := range reports {
		for i := range r.Weights {
			bin, t := r.First+i, r.EnergyBias[i+s.Land.Axis.Reach]
			_, lnRaised := spectrum(&s.Energies.Rows[bin], whole, &t)
			floats.AddConst(-lnRaised, t.Weights)
			r.Weights[i], adopted[bin] = r.Weights[i]+lnRaised, t
		}
	}
	for bin, t := range adopted {
		if b := &s.Land.Bins[bin]; len(b.EnergyBias.Weights) > 0 {
			b.EnergyBias = t
		}
	}
}
