package freezing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/isobar"
	"github.com/binodal/binodal/algorithms/internal/scheduler"
	"github.com/binodal/binodal/algorithms/internal/solid"
	"github.com/binodal/binodal/algorithms/internal/thermo"
	"github.com/binodal/binodal/algorithms/phaseswitch"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// A solution is the point of coexistence, by all that is known.
type solution struct {
	*Run
	states     [][2]state     // by stop, as far as they have results
	remainders [][2]remainder // likewise
	tied       []float64      // the result of each tie
	errors     []float64      // of those
	// displacements are the mean squared ones of any crystals that were integrated.
	displacements [2]float64
	// arrived means that coexistence is within reach of the last stop.
	arrived bool

	values []float64   // by quantity, and then the difference in βG/N at each stop
	parts  [][]float64 // of their errors, by member
	cutoff []float64   // the share of those that comes from the remainders
}

func (s *System) quantities() []result.Quantity {
	list := append([]result.Quantity{result.Declare(s.variable().Name, s.variable().Dimension, "of coexistence")}, isobar.Quantities(&s.Phases)...)
	if !s.Leap {
		list = append(list, result.Quantity{Name: "ln_activity", Meaning: "βμ = βG/N at coexistence"})
	}
	return list
}

// Quantities lists the results.
func (s *System) Quantities() []result.Quantity {
	return slices.Concat(s.quantities(), s.bulkQuantities())
}

// solve returns nil until the first stop and the ties have results.
func (r *Run) solve(members []result.Assessment) *solution {
	s := &solution{Run: r}
	for i := range r.ties() {
		e := members[1+i].Result(solid.FreeEnergy)
		if r.Leap {
			e = members[1+i].Result(phaseswitch.LnRatio)
		}
		if !e.Valid() {
			return nil
		}
		s.tied, s.errors = append(s.tied, e.Value), append(s.errors, e.Error)
		s.displacements[i] = members[1+i].Result("mean_squared_displacement").Value
	}
	for k, stop := range r.Stops {
		if len(members[r.number(k)].Results) == 0 {
			break
		}
		sums := stop.Pair.Sampler.SideSums()
		s.states, s.remainders = append(s.states, r.read(&stop.Pair, sums)), append(s.remainders, r.readRemainders(&stop.Pair, sums))
	}
	if len(s.tied) == 0 || len(s.states) == 0 {
		return nil
	}
	s.values, s.parts = s.evaluate(), make([][]float64, len(members))
	last := &s.states[len(s.states)-1]
	s.arrived = math.Abs(s.remaining())*max(last[0].spread(), last[1].spread()) <= reach
	if s.arrived || r.Pinned {
		s.parts, s.cutoff = s.propagate(s.evaluate)
	}
	return s
}

// propagate returns the errors that each member leaves in some function of the solution, and the
// share of those that comes from the remainders.
func (s *solution) propagate(estimator func() []float64) (parts [][]float64, cutoff []float64) {
	values := estimator()
	parts, cutoff = make([][]float64, len(s.members())), make([]float64, len(values))
	for i, tied := range s.tied {
		s.tied[i] += s.errors[i]
		parts[1+i] = floats.SubTo(make([]float64, len(values)), estimator(), values)
		s.tied[i] = tied
	}
	for k, whole := range s.states {
		p := &s.Stops[k].Pair
		for _, e := range p.Sampler.Jackknife(func(sides [2]replica.Sums) []float64 {
			s.states[k] = s.read(p, sides)
			return estimator()
		}).Estimates {
			parts[s.number(k)] = append(parts[s.number(k)], e.Error)
		}
		s.states[k] = whole
		if !s.Untruncated {
			continue
		}
		all := s.remainders[k]
		for i, e := range p.Sampler.Jackknife(func(sides [2]replica.Sums) []float64 {
			s.remainders[k] = s.readRemainders(p, sides)
			return estimator()
		}).Estimates {
			parts[s.number(k)][i], cutoff[i] = math.Hypot(parts[s.number(k)][i], e.Error), math.Hypot(cutoff[i], e.Error)
		}
		s.remainders[k] = all
	}
	return parts, cutoff
}

// pressure is that of a stop, if that is sought.
func (s *solution) pressure(stop int) float64 { return s.states[stop][0].work / s.Fields.Beta }

// fields are those of the last stop, with some rise in the one that is sought.
func (s *solution) fields(t float64) domain.Fields {
	return s.at((s.states[len(s.states)-1][0].field + t) / s.coupling())
}

// gibbs returns βG/N of each phase at each stop. A phase switch knows only their difference.
func (s *solution) gibbs() [][2]float64 {
	all := make([][2]float64, len(s.states))
	for side, phase := range s.Phases {
		first := &s.states[0][side]
		switch n := first.particles; {
		case s.Leap && phase.Setup.Crystal:
			all[0][side] = s.tied[0] / n
		case !s.Leap:
			all[0][side] = first.fromHelmholtz(s.tied[side], s.Volumes[side])
		}
		if s.Bulk {
			all[0][side] -= first.logarithms(phase.Setup.Crystal)
		}
		for k := 1; k < len(all); k++ {
			all[k][side] = all[k-1][side] + s.states[k-1][side].riseTo(&s.states[k][side], phase.Name == isobar.Vapor && !s.ByTemperature)
		}
		for k := range all {
			all[k][side] += s.remainders[k][side].gibbs
			if s.Infinite {
				all[k][side] -= s.states[k][side].logarithms(phase.Setup.Crystal) + s.inverseTerm(k, side)
			}
		}
	}
	return all
}

// newton improves t, the rise in the field to coexistence from two states, which have some βG/N.
func newton(states *[2]state, g [2]float64, t float64) float64 {
	return t - (g[1]+states[1].rise(t)-g[0]-states[0].rise(t))/(states[1].slope(t)-states[0].slope(t))
}

func (s *solution) evaluate() []float64 {
	all, last := s.gibbs(), &s.states[len(s.states)-1]
	g, t := all[len(all)-1], 0.0
	for range 5 {
		t = newton(last, g, t)
	}
	var densities, energies [2]float64
	for side, r := range s.remainders[len(all)-1] {
		densities[side], energies[side] = 1/(1/last[side].density(t)+r.volume), last[side].energy(t)+r.energy
	}
	values := append([]float64{s.value(s.fields(t))}, thermo.Coexistence(s.fields(t).Pressure, densities, energies)...)
	if !s.Leap {
		values = append(values, g[0]+last[0].rise(t))
	}
	for _, g := range all {
		values = append(values, g[1]-g[0])
	}
	return values
}

// reach is how far reweighting may move the mean of a conjugate, in its standard deviations.
const reach = 1.25

// remaining is the rise in the field from the last stop to coexistence, to first order.
func (s *solution) remaining() float64 {
	last := len(s.states) - 1
	return newton(&s.states[last], s.gibbs()[last], 0)
}

// next returns the [System.sought] of the next stop, and whether there is a reason to go there. A small
// system may coexist under a tension where the bulk does not, and its liquid bears a moderate one.
func (s *solution) next() (onward float64, worthwhile bool) {
	last, beta := len(s.states)-1, s.Fields.Beta
	t, pressure := s.remaining(), s.pressure(last)
	if x := s.states[last][0].field; s.ByTemperature {
		return x + min(max(t, -s.stride(x)), s.stride(x)), true
	}
	if s.hasVapor() {
		return pressure * math.Exp(min(max(t/s.states[last][0].work, -1), 1)), true
	}
	stride, least := s.stride(pressure), s.stride(0)/100
	onward = pressure + min(max(t/beta, -stride), stride)
	if onward >= least || pressure > 2*least {
		return max(onward, least), true
	}
	bulk := pressure + newton(&s.states[last], [2]float64{0, s.differences(last).bulk}, 0)/beta
	return onward, bulk > -s.stride(0)
}

// combine gives some values the errors that have these parts.
func combine(values []float64, parts [][]float64) []result.Estimate {
	estimates := make([]result.Estimate, len(values))
	for k, value := range values {
		estimates[k].Value = value
		for _, part := range parts {
			if part != nil {
				estimates[k].Error = math.Hypot(estimates[k].Error, part[k])
			}
		}
	}
	return estimates
}

// part is what a member adds to the error of the result that is furthest from the goal.
func (s *solution) part(member int, goal result.Precision) float64 {
	if s.parts[member] == nil {
		return 0
	}
	if s.Pinned {
		return s.parts[member][len(s.quantities())]
	}
	_, worst := scheduler.Balanced(goal, s.variable().Name).Shortfall(&result.Findings{Results: result.Name(s.quantities(), combine(s.values, s.parts))})
	return s.parts[member][max(slices.IndexFunc(s.quantities(), func(q result.Quantity) bool { return q.Name == worst }), 0)]
}
