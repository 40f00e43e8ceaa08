package freezing

import (
	"math"

	"github.com/binodal/binodal/algorithms/internal/isobar"
	"github.com/binodal/binodal/replica"
)

// A state is one phase at one stop. The field λ that is sought is βP or β, and its conjugate X is the volume
// or the enthalpy. The cumulants of that reweight the phase, since raising λ by t gives
//
//	βG(t) − βG(0) = −ln⟨exp(−tX)⟩ = −Σ κₙ(−t)ⁿ/n!.
//
// While t is within a standard deviation of X⁻¹, each term is about √N times smaller
// than the last, so the four that are kept leave out less than 1/N².
type state struct {
	particles, work float64 // work is βP
	field           float64
	cumulants       [4]float64 // of the volume
	conjugate       [4]float64 // and of X
	// The means, and the joint cumulants with X, with X twice, and so on.
	volumes  [4]float64
	energies [3]float64
}

// cumulants turns the sums of some moments into those of x, and the joint ones of the other, given its mean.
func cumulants(sums []float64, count, other float64) (own [4]float64, joint [3]float64) {
	var raw [momentSums]float64
	for k := range raw {
		raw[k] = sums[k] / count
	}
	mean := raw[0]
	variance := raw[1] - mean*mean
	third := raw[2] - 3*mean*variance - mean*mean*mean
	fourth := raw[3] - 4*mean*third - 6*mean*mean*variance - mean*mean*mean*mean - 3*variance*variance
	covariance := raw[otherByX] - other*mean
	return [4]float64{mean, variance, third, fourth}, [3]float64{other, covariance, raw[otherByXX] - other*raw[1] - 2*mean*covariance}
}

func (s *System) read(p *isobar.Pair, sides [2]replica.Sums) (states [2]state) {
	for side, sums := range sides {
		own, count := &states[side], sums[replica.Count]
		own.particles, own.work, own.field = sums.Mean(replica.N), p.Fields.Beta*p.Fields.Pressure, s.coupling()*s.sought(p.Fields)
		own.cumulants, own.energies = cumulants(sums.Watched(), count, sums.Mean(replica.E))
		own.cumulants[0] += s.typicalVolume()
		own.conjugate, own.volumes = own.cumulants, own.cumulants
		if !s.ByTemperature {
			continue
		}
		var volumes [3]float64
		own.conjugate, volumes = cumulants(sums.Watched()[momentSums:], count, own.cumulants[0])
		// The enthalpy has no typical value taken off, which leaves its fourth cumulant no digits.
		own.conjugate[3], own.volumes = 0, [4]float64{volumes[0], volumes[1], volumes[2]}
		for k := range own.energies {
			own.energies[k] = own.conjugate[k] - p.Fields.Pressure*volumes[k]
		}
	}
	return states
}

// readAll reads the whole of a stop's data.
func (s *System) readAll(p *isobar.Pair) [2]state { return s.read(p, p.Sampler.SideSums()) }

// series is Σ termₙ·(−t)ⁿ/n!, from n = 0.
func series(t float64, terms ...float64) (sum float64) {
	for n := len(terms) - 1; n >= 0; n-- {
		sum = terms[n] - sum*t/float64(n+1)
	}
	return sum
}

// spread is the standard deviation of X, and width that of the volume.
func (s *state) spread() float64 { return math.Sqrt(s.conjugate[1]) }
func (s *state) width() float64  { return math.Sqrt(s.cumulants[1]) }

// rise is that of βG/N when the field rises by t. The other methods are at the same field.
func (s *state) rise(t float64) float64 {
	k := &s.conjugate
	return -series(t, 0, k[0], k[1], k[2], k[3]) / s.particles
}

// slope is that of the rise.
func (s *state) slope(t float64) float64  { return series(t, s.conjugate[:]...) / s.particles }
func (s *state) volume(t float64) float64 { return series(t, s.volumes[:]...) / s.particles }
func (s *state) energy(t float64) float64 { return series(t, s.energies[:]...) / s.particles }

// density is ⟨N/V⟩. The variance of the volume hardly changes with the temperature.
func (s *state) density(t float64) float64 {
	volume, variance := series(t, s.volumes[:]...), s.cumulants[1]
	if s.volumes == s.cumulants {
		variance = series(t, s.cumulants[1:]...)
	}
	return s.particles / volume * (1 + variance/(volume*volume))
}

// riseTo is that of βG/N on the way to another stop. It integrates the cubic that has X and its
// slope at both ends. It may be in the logarithm of the field, in which the volume of a vapor is level.
func (s *state) riseTo(next *state, logarithmic bool) float64 {
	step := next.field - s.field
	if logarithmic {
		step = math.Log(next.field / s.field)
	}
	end := func(s *state, sign float64) float64 {
		y, slope := s.conjugate[0], -s.conjugate[1]
		if logarithmic {
			y, slope = s.field*y, s.field*(y+s.field*slope)
		}
		return step * (y/2 + sign*step*slope/12) / s.particles
	}
	return end(s, 1) + end(next, -1)
}

// fromHelmholtz turns βF/N at one volume into βG/N. The probability density of that
// volume is p = exp(−βF − βPV + βG), and Edgeworth's series gives it near the mean.
func (s *state) fromHelmholtz(free, volume float64) float64 {
	z, skewness := (volume-s.cumulants[0])/s.width(), s.cumulants[2]/math.Pow(s.width(), 3)
	lnP := -z*z/2 + skewness*z*(z*z-3)/6 - math.Log(2*math.Pi*s.cumulants[1])/2
	return free + (s.work*volume+lnP)/s.particles
}

// A remainder is what the untruncated potential adds to βG, V and U of a phase, for each particle.
type remainder struct {
	gibbs, volume, energy float64
}

// readRemainders reweights the phases by exp(−βR), to second order.
func (s *System) readRemainders(p *isobar.Pair, sides [2]replica.Sums) (list [2]remainder) {
	for side := 0; side < 2 && s.Untruncated; side++ {
		watched, n, beta := sides[side].Watched(), sides[side].Mean(replica.N), p.Fields.Beta
		sums := watched[len(watched)-remainderSums:]
		mean := func(k int) float64 { return sums[k] / sums[remainders] }
		r := mean(remainderSum)
		list[side] = remainder{
			gibbs:  beta * (r - beta*(mean(remainderSquares)-r*r)/2) / n,
			volume: -beta * (mean(remainderByVolume) - r*mean(volumeBeside)) / n,
			energy: (r - beta*(mean(remainderByEnergy)-r*mean(energyBeside))) / n,
		}
	}
	return list
}
