package freezing

import (
	"github.com/binodal/binodal/algorithms/internal/isobar"
	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
	"gonum.org/v1/gonum/floats"
)

// Stop is a state at which both phases are sampled, apart.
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

// The sums that a stop watches: of x to the powers 1 to 4, and of the energy times x and x². Here x is the
// volume less a typical one, which saves digits. If the temperature is sought, the same follow with the enthalpy for x and
// the volume for the energy.
const (
	otherByX = 4 + iota
	otherByXX
	momentSums
)

// The sums of the remainder R, which come last.
const (
	remainders = iota
	remainderSum
	remainderSquares
	remainderByVolume
	remainderByEnergy
	volumeBeside
	energyBeside
	remainderSums
)

func (s *System) typicalVolume() float64 {
	return min(s.Phases[0].Setup.Start.Volume, s.Phases[1].Setup.Start.Volume)
}

func (m member) Advance(h *replica.Host, _ result.Precision) (bool, error) {
	typical := m.typicalVolume()
	moments := func(sums []float64, x, other float64) {
		for k, term := range [momentSums]float64{x, x * x, x * x * x, x * x * x * x, other * x, other * x * x} {
			sums[k] += term
		}
	}
	observers := []replica.Observer{{Sums: momentSums, Observe: func(w *replica.Walker, sums []float64) {
		moments(sums, w.Config.Volume-typical, w.Config.Energy)
	}}}
	if m.ByTemperature {
		observers = append(observers, replica.Observer{Sums: momentSums, Observe: func(w *replica.Walker, sums []float64) {
			moments(sums, w.Fields.Enthalpy(&w.Config.Macrostate), w.Config.Volume)
		}})
	}
	if m.Untruncated {
		observers = append(observers, replica.Observer{Sums: remainderSums, Observe: func(w *replica.Walker, sums []float64) {
			const every = 300 // observations, since it costs some tens of sweeps
			if c := &w.Config; w.Probe.Observations%every == every/2 {
				r := domain.Remainder(h.Model, c)
				floats.Add(sums, []float64{1, r, r * r, r * c.Volume, r * c.Energy, c.Volume, c.Energy})
			}
		}})
	}
	defer h.Observing(observers...)()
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
	const fewest = 12
	for _, sums := range m.Pair.Sampler.SideSums() {
		if watched := sums.Watched(); m.Untruncated && watched[len(watched)-remainderSums+remainders] < fewest {
			sampler.Withhold(&a, false, "what lies beyond the cutoff has not yet been measured often enough: run longer")
		}
	}
	return a
}
