package flat

import (
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/coexist"
	"github.com/binodal/binodal/replica"
)

// Joint is the estimate of the distribution of the order parameter and the
// energy together, under the sampler's Fields. Transition counts give the weight
// of each bin, and the histogram shares it out over the energies.
type Joint struct {
	coexist.Distribution
	Spectra []Spectrum // by bin
}

// Spectrum is the distribution of the total energy within one bin.
type Spectrum struct {
	Width  float64   // of a cell
	Energy []float64 // the mean in each cell
	Share  []float64 // of each cell; they add up to one
}

// spectrum reads some share of each cell in a row of the histogram, and takes the
// energy bias out. It also returns ln of the factor by which the energy bias had raised
// the probability of the whole bin.
func spectrum(row *replica.Row[float32], share func(cell int) float64, energyBias *replica.EnergyBand) (s Spectrum, lnRaised float64) {
	s = Spectrum{row.Width, make([]float64, 0, len(row.Cells)), make([]float64, 0, len(row.Cells))}
	var visits, total float64
	for k, cell := range row.Cells {
		count := float64(cell.Count) * share(row.First+k)
		if !(count > 0.01) {
			continue
		}
		visits += count
		if len(energyBias.Weights) > 0 {
			count *= math.Exp(-energyBias.Weights[energyBias.Cell(row.Energy(k))])
		}
		s.Energy, s.Share, total = append(s.Energy, row.Energy(k)), append(s.Share, count), total+count
	}
	for k := range s.Share {
		s.Share[k] /= total
	}
	if total == 0 {
		return s, 0
	}
	return s, math.Log(visits / total)
}

func whole(int) float64 { return 1 }

// at returns ln⟨exp(−change·E)⟩, and the mean and the variance of the energy
// after that change in β.
func (s *Spectrum) at(change float64) (lnMean, mean, variance float64) {
	if len(s.Energy) == 0 {
		return 0, 0, 0
	}
	middle := s.Energy[len(s.Energy)/2]
	var total, first, second float64
	for k, energy := range s.Energy {
		e := energy - middle
		w := s.Share[k] * math.Exp(-change*e)
		total, first, second = total+w, first+w*e, second+w*e*e
	}
	mean = first / total
	variance, lnMean = second/total-mean*mean, math.Log(total)-change*middle
	if len(s.Energy) > 1 { // the energies within a cell are spread about evenly
		blur := s.Width * s.Width / 12
		lnMean, mean, variance = lnMean+change*change*blur/2, mean-change*blur, variance+blur
	}
	return lnMean, middle + mean, variance
}

// At returns the profile after a change in β alone: ln z, βP and βh stay.
func (j Joint) At(change float64) Profile {
	p := Profile{Distribution: coexist.Distribution{X: j.X, LnP: slices.Clone(j.LnP)}, Energy: make([]float64, len(j.X))}
	for bin := range j.Spectra {
		lnMean, mean, _ := j.Spectra[bin].at(change)
		p.LnP[bin], p.Energy[bin] = p.LnP[bin]+lnMean, mean
	}
	return p
}

func (s *Sampler) sumHistograms(parts ...replica.Histogram[float32]) replica.Histogram[float32] {
	if s.histogramTemperature() == 0 {
		return replica.Histogram[float32]{}
	}
	return replica.SumHistograms(len(s.Land.Bins), parts...)
}

// joint takes some share of each cell of the histogram. The profile is that of
// the same samples, with the energy bias still in it.
func (s *Sampler) joint(p Profile, share func(bin, cell int) float64) Joint {
	j := Joint{p.Distribution, make([]Spectrum, len(p.X))}
	for bin := range s.Energies.Rows {
		var lnRaised float64
		j.Spectra[bin], lnRaised = spectrum(&s.Energies.Rows[bin], func(cell int) float64 { return share(bin, cell) }, &s.Land.Bins[bin].EnergyBias)
		j.LnP[bin] -= lnRaised
	}
	return j
}

// Joint returns the estimate from all blocks, which must give a valid profile.
// The order parameter must be the particles, the volume or the magnetization.
func (s *Sampler) Joint() Joint {
	return s.joint(s.Profile(), func(int, int) float64 { return 1 })
}

// JackknifeJoint gives errors to the values of an estimator.
func (s *Sampler) JackknifeJoint(estimator func(Joint) []float64) block.Spread {
	all := s.sketch(s.Energies)
	return s.jackknife(estimator(s.Joint()), func(without int, p Profile) []float64 {
		return estimator(s.joint(p, func(bin, cell int) float64 { return s.remains(all, without, bin, cell) }))
	})
}
