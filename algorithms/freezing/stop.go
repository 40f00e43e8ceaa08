package freezing

import (
	"math"

	"github.com/binodal/binodal/algorithms/internal/isobar"
	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// Stop is a pressure at which both phases are sampled, apart.
type Stop struct {
	Pair isobar.Pair `store:"pair"`
	Held bool        `store:"held"` // both phases have lasted for as long as a sound result takes
	// Shapes are for phases whose edges move apart: those of a walker in each, as blocks ended.
	Shapes [2][]domain.Box `store:"shapes"`
}

// A member is a stop as the scheduler sees it.
type member struct {
	*System
	*Stop
}

// The sums that a stop watches: of x to the powers 1 to 4, and of the energy times
// x and x². Here x is the volume less a typical one, which saves digits.
const (
	energyByX = 4 + iota
	energyByXX
	watchedSums
)

func (s *System) typicalVolume() float64 {
	return min(s.Phases[0].Setup.Start.Volume, s.Phases[1].Setup.Start.Volume)
}

func (m member) Advance(h *replica.Host, _ result.Precision) (bool, error) {
	typical := m.typicalVolume()
	defer h.Observing(replica.Observer{Sums: watchedSums, Observe: func(w *replica.Walker, sums []float64) {
		x := w.Config.Volume - typical
		for k, term := range [watchedSums]float64{x, x * x, x * x * x, x * x * x * x, w.Config.Energy * x, w.Config.Energy * x * x} {
			sums[k] += term
		}
	}})()
	return m.Pair.Advance(h, &m.Phases)
}

// Assess asks for fewer samples than an average would. The volume of a dense phase is its
// slowest mode, so they span as many sweeps.
func (m member) Assess(result.Precision) result.Assessment {
	a, ready := m.Pair.Begin()
	if !ready {
		return a
	}
	spread := m.Pair.Sampler.Jackknife(func(sides [2]replica.Sums) []float64 {
		return []float64{sides[0].Mean(replica.Density), sides[1].Mean(replica.Density)}
	})
	a.Results, a.Progress = result.Name(isobar.Quantities(&m.Phases)[:2], spread.Estimates), 1
	m.Pair.Judge(&a, &m.Phases, sampler.LeastIndependent/4, spread.Correlations)
	return a
}

// A state is one phase at one pressure, known by the cumulants of its volume. They
// reweight it to other pressures, since raising βP by t gives
//
//	βG(t) − βG(0) = −ln⟨exp(−tV)⟩ = −Σ κₙ(−t)ⁿ/n!.
//
// While t is within a standard deviation of V⁻¹, each term is about √N times smaller
// than the last, so the four that are kept leave out less than 1/N².
type state struct {
	particles, work float64 // work is βP
	cumulants       [4]float64
	// The energy, and its joint cumulants with V and with V twice.
	energies [3]float64
}

func (s *System) read(p *isobar.Pair, sides [2]replica.Sums) (states [2]state) {
	for side, sums := range sides {
		var raw [watchedSums]float64
		for k, sum := range sums.Watched() {
			raw[k] = sum / sums[replica.Count]
		}
		mean, energy := raw[0], sums.Mean(replica.E)
		variance := raw[1] - mean*mean
		third := raw[2] - 3*mean*variance - mean*mean*mean
		fourth := raw[3] - 4*mean*third - 6*mean*mean*variance - mean*mean*mean*mean - 3*variance*variance
		covariance := raw[energyByX] - energy*mean
		states[side] = state{
			particles: sums.Mean(replica.N), work: p.Fields.Beta * p.Fields.Pressure,
			cumulants: [4]float64{s.typicalVolume() + mean, variance, third, fourth},
			energies:  [3]float64{energy, covariance, raw[energyByXX] - energy*raw[1] - 2*mean*covariance},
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

func (s *state) spread() float64 { return math.Sqrt(s.cumulants[1]) }

// rise is that of βG/N when βP rises by t. The other methods are at the same pressure.
func (s *state) rise(t float64) float64 {
	k := &s.cumulants
	return -series(t, 0, k[0], k[1], k[2], k[3]) / s.particles
}

func (s *state) volume(t float64) float64 { return series(t, s.cumulants[:]...) / s.particles }

func (s *state) energy(t float64) float64 { return series(t, s.energies[:]...) / s.particles }

// density is ⟨N/V⟩.
func (s *state) density(t float64) float64 {
	volume := series(t, s.cumulants[:]...)
	return s.particles / volume * (1 + series(t, s.cumulants[1:]...)/(volume*volume))
}

// riseTo is that of βG/N on the way to another pressure. It integrates the cubic that
// has the volumes and their slopes at both ends. A vapor's is in ln P, in which it is level.
func (s *state) riseTo(next *state, vapor bool) float64 {
	step := next.work - s.work
	if vapor {
		step = math.Log(next.work / s.work)
	}
	end := func(s *state, sign float64) float64 {
		y, slope := s.cumulants[0], -s.cumulants[1]
		if vapor {
			y, slope = s.work*y, s.work*(y+s.work*slope)
		}
		return step * (y/2 + sign*step*slope/12) / s.particles
	}
	return end(s, 1) + end(next, -1)
}

// fromHelmholtz turns βF/N at one volume into βG/N. The probability density of that
// volume is p = exp(−βF − βPV + βG), and Edgeworth's series gives it near the mean.
func (s *state) fromHelmholtz(free, volume float64) float64 {
	z, skewness := (volume-s.cumulants[0])/s.spread(), s.cumulants[2]/math.Pow(s.spread(), 3)
	lnP := -z*z/2 + skewness*z*(z*z-3)/6 - math.Log(2*math.Pi*s.cumulants[1])/2
	return free + (s.work*volume+lnP)/s.particles
}
