package latticeswitch

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/binodal/binodal/algorithms/internal/coexist"
	"github.com/binodal/binodal/algorithms/internal/flat"
	"github.com/binodal/binodal/algorithms/internal/scaling"
	"github.com/binodal/binodal/algorithms/internal/solid"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/bennett"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

// A reading is what one profile says of the two phases.
type reading struct {
	*Run
	flat.Profile
	phases  [2]coexist.Phase
	lnRatio float64 // of their weights as sampled: the second over the first
}

func (r *Run) read(p flat.Profile) reading {
	gateway, _ := r.Sampler.Gateway()
	split := p.Divide(gateway)
	v := reading{r, p, [2]coexist.Phase{split.Low, split.High}, p.LnRatio(gateway)}
	if r.unaided() { // the counts would only add the noise of how often a switch is tried
		v.lnRatio = v.bennett()
	}
	return v
}

// unaided reports whether switches need no weights, so that each phase is one bin.
func (r *Run) unaided() bool { return len(r.Sampler.Land.Bins) == 2 }

// bennett is lnRatio by the acceptance ratio.
func (v reading) bennett() float64 {
	return -bennett.Rise(0, v.average(0, replica.FermiSum), v.average(1, replica.FermiSum))
}

// difference turns a ratio of sampled weights into βΔF/N, by taking out the bias
// and putting in the Jacobian.
func (v reading) difference(lnRatio float64) float64 {
	return (v.Sampler.Setup.Fields.PhaseBias-lnRatio-v.LnJacobian)/float64(v.Specimen.Particles()) + v.rounding().Value
}

func (r *Run) rounding() result.Estimate { return r.Rounding.FreeEnergy(r.Specimen.Setup.Fields.Beta) }

// average is the unbiased mean of an extra in a phase, over the switches tried
// there or, for the aspect, over the observations.
func (v reading) average(phase int, e replica.Extra) float64 {
	var sum, total float64
	for bin, weight := range v.phases[phase].Weights {
		count := v.Tally.Extra(bin, replica.Switches)
		if e == replica.AspectSum {
			count = v.Tally.Samples(bin)
		}
		if count > 0.5 {
			sum, total = sum+weight*v.Tally.Extra(bin, e)/count, total+weight
		}
	}
	return sum / total
}

func (v reading) energy(phase int) float64 {
	return v.phases[phase].Mean(v.Energy)/float64(v.Specimen.Particles()) + v.Rounding.Energy(phase)
}

func (v reading) volume(phase int) float64 { return 1 / v.phases[phase].Mean(v.Density) }

// enthalpy is the difference for each particle. Its volume is the harmonic mean,
// which is off by the same part in N²·βB/ρ in either phase.
func (v reading) enthalpy() float64 {
	return v.energy(1) - v.energy(0) + v.Specimen.Setup.Fields.Pressure*(v.volume(1)-v.volume(0))
}

// dissipation is the mean work of a switch from a phase, less the free energy.
func (v reading) dissipation(phase int) float64 {
	return v.average(phase, replica.WorkSum) + float64(1-2*phase)*v.lnRatio
}

// The names of some results.
const (
	byBennett = solid.Difference + "_bennett"
	zwanzig   = solid.Difference + "_zwanzig_"
	enthalpy  = "enthalpy_difference"
)

func formulas(phases []crystal.Structure, e replica.Ensemble, athermal bool) result.Formulas[reading] {
	list := result.Formulas[reading]{}.
		With(solid.Difference, units.None, solid.DifferenceMeaning(phases[0].Name, phases[1].Name, e), func(v reading) float64 { return v.difference(v.lnRatio) }).
		With(byBennett, units.None, "the same by Bennett's acceptance ratio", func(v reading) float64 { return v.difference(v.bennett()) })
	for phase, way := range []string{"forward", "backward"} {
		if !athermal {
			list = list.With(zwanzig+way, units.None, "the same by Zwanzig's average in "+phases[phase].Name, func(v reading) float64 {
				return v.difference(float64(1-2*phase) * math.Log(v.average(phase, replica.ExponentSum)))
			})
		}
	}
	if !athermal || e == replica.NPT {
		list = list.With(enthalpy, units.Energy, "the same difference in (U + PV)/N", reading.enthalpy)
	}
	for phase, s := range phases {
		list = list.
			With("density_"+s.Name, units.Density, "number density of "+s.Name, func(v reading) float64 { return 1 / v.volume(phase) }).
			With("energy_"+s.Name, units.Energy, "potential energy per particle of "+s.Name, func(v reading) float64 { return v.energy(phase) }).
			With("c_over_a_"+s.Name, units.None, "c/a of "+s.Name, func(v reading) float64 {
				return s.Aspect * v.average(phase, replica.AspectSum) / s.Box.Aspect()
			})
	}
	return list
}

// Quantities lists the results that may be given a precision.
func Quantities(phases []crystal.Structure, e replica.Ensemble, athermal bool) []result.Quantity {
	return slices.DeleteFunc(formulas(phases, e, athermal).Quantities(), func(q result.Quantity) bool { return strings.HasPrefix(q.Name, zwanzig) })
}

// Form says how the results depend on size.
func (r *Run) Form(name string, s scaling.Size) scaling.Form { return solid.Form(name, s) }

// Assess returns the difference in free energy so far.
func (r *Run) Assess(goal result.Precision) result.Assessment {
	return r.assess(goal, formulas(r.Specimen.Crystal.Phases, r.Specimen.Setup.Ensemble, r.Specimen.Athermal))
}

func (r *Run) assess(goal result.Precision, list result.Formulas[reading]) result.Assessment {
	if r.Sampler == nil {
		return r.Pilot.Assess()
	}
	a, ready := r.Sampler.Begin()
	if reason := r.hopeless(ready); reason != "" {
		a.Abandon(reason)
		return a
	}
	if !ready {
		return a
	}
	spread := r.Sampler.Jackknife(func(p flat.Profile) []float64 { return list.Values(r.read(p)) })
	for k, f := range list {
		if strings.HasPrefix(f.Name, solid.Difference) {
			spread.Estimates[k].Error = math.Hypot(spread.Estimates[k].Error, r.rounding().Error)
		}
	}
	if spread.Estimates[0].Valid() {
		a.Results = result.Name(list.Quantities(), spread.Estimates)
		r.checkOverlap(&a)
		a.Results = append(a.Results, solid.Harmonic(r.Harmonics, r.Specimen.Setup.Fields.Beta)...)
	}
	a.Measure(goal)
	r.Sampler.Judge(&a, spread.Correlations[:1])
	solid.JudgeFloor(&a, goal, r.rounding().Error, "rounding")
	return a
}

// hopeless says why more sampling cannot give results, or nothing.
func (r *Run) hopeless(ready bool) string {
	s := r.Sampler
	gateway, _ := s.Gateway()
	blocked := s.Stuck()
	switch {
	case r.broken() != "":
		return r.broken()
	case s.Pressed():
		return "the box shrank to twice the cutoff, so there are no results: use more particles or a shorter cutoff"
	case blocked && r.Specimen.Crystal.NormalModes:
		return "the crystals are too anharmonic for a switch of normal modes to succeed, so there are no results: switch the displacements instead"
	case blocked && (gateway <= 0 || gateway >= len(s.Land.Bins) || s.Failure != ""),
		blocked && ready && !s.Holds(s.Profile().Distribution, [2]float64{math.Inf(-1), math.Inf(1)}):
		return "the walkers found no way from one crystal to the other, so there are no results: " +
			"number the sites so that particles keep their neighbors, or use the integration method"
	}
	return ""
}

// checkOverlap withdraws the estimates from virtual switches that the data cannot
// support. Zwanzig's average in one phase rests on its rare visits to what is
// typical of the other, which take exp(dissipation) samples to see at all, and
// about the square of that to get an error for. Its own scatter does not show this.
func (r *Run) checkOverlap(a *result.Assessment) {
	const mostDissipation, leastSwitches = 3, 100
	v := r.read(r.Sampler.Profile())

	if r.Sampler.Total().Changes[domain.Switch].Accepted < leastSwitches {
		a.Omit(byBennett)
		a.Doubt(fmt.Sprintf("fewer than %d switches were made, so the errors may be too small: run longer", leastSwitches))
	}
	if dissipation := max(v.dissipation(0), v.dissipation(1)); a.Result(zwanzig+"forward").Valid() && !(dissipation < mostDissipation) {
		a.Omit(zwanzig + "forward")
		a.Omit(zwanzig + "backward")
		a.Warnings = append(a.Warnings, fmt.Sprintf("Zwanzig's estimates are left out, which does not affect the others: a typical switch "+
			"dissipates %.3g kT, and they need less than %d, as a switch of normal modes in a cold crystal gives", dissipation, mostDissipation))
	}
}
