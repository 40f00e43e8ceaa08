package defects

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/scaling"
	"github.com/binodal/binodal/algorithms/internal/scheduler"
	"github.com/binodal/binodal/algorithms/internal/solid"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
)

// The names of the main results.
const (
	lnVacancies     = "ln_vacancy_fraction"
	lnInterstitials = "ln_interstitial_fraction"
	meltingShift    = "melting_pressure_shift"
)

// leastLnFraction is that of defects so rare that the variance of their effects would underflow.
const leastLnFraction = -300

// A sum is a result, with what each part adds to its variance.
type sum struct {
	result.Quantity
	variances [parts]float64
}

func (s *sum) estimate() result.Estimate {
	return result.Estimate{Value: s.Value, Error: math.Sqrt(floats.Sum(s.variances[:]))}
}

// add includes a multiple of an estimate from a part.
func (s sum) add(part int, factor float64, e result.Estimate) sum {
	s.Value += factor * e.Value
	s.variances[part] += factor * factor * e.Error * e.Error
	return s
}

// sums returns all results. Those that the parts cannot give yet are not valid.
func (c *Crystal) sums(all []result.Assessment) []sum {
	of := func(part, k int) result.Estimate {
		if part >= len(all) || k >= len(all[part].Results) {
			return result.Missing()
		}
		return all[part].Results[k].Estimate
	}
	named := func(name, meaning string) sum { return sum{Quantity: result.Declare(name, units.None, meaning)} }
	n, beta := float64(len(c.Structure.Sites)), c.Setup.Fields.Beta
	free, bulk := of(perfect, 0), of(perfect, 0)
	bulk.Value += math.Log(n) / (2 * n) // which the center of mass took away

	list := []sum{
		named(lnVacancies, "ln of the vacancies for each site").add(perfect, -1, bulk).add(vacancy, 1, of(vacancy, balance)),
		named(lnInterstitials, "ln of the interstitials for each site").add(perfect, 1, bulk).add(vacancy, 1, of(vacancy, work)).add(interstitial, -1, of(interstitial, 0)),
		named("vacancy_free_energy", "the rise in βF on emptying a given site, at fixed volume").add(vacancy, -1, of(vacancy, filling)),
		named("interstitial_free_energy", "the same on adding a particle to its cell").add(interstitial, 1, of(interstitial, 0)),
		named("ln_activity", "βμ of the perfect crystal").add(perfect, 1, bulk).add(vacancy, 1, of(vacancy, work)),
		sum{Quantity: result.Declare("pressure", units.Pressure, "of the perfect crystal")}.add(vacancy, c.density()/beta, of(vacancy, work)),
		named(solid.FreeEnergy, "βF/N of the perfect crystal").add(perfect, 1, free),
	}
	// At a given pressure, defects lower βμ by their fraction. The two kinds share μ with
	// opposite signs, so adding their variances overstates the error if anything.
	shift := named("ln_activity_shift", "the change in βμ that the defects make, at this pressure")
	for _, kind := range list[:2] {
		x := math.Exp(kind.Value)
		shift.Value -= x
		floats.AddScaled(shift.variances[:], x*x, kind.variances[:])
	}
	if max(list[0].Value, list[1].Value) < leastLnFraction {
		shift.Value = math.NaN()
	}
	list = append(list, shift)
	if c.FluidDensity > 0 {
		factor := 1 / (beta * (1/c.FluidDensity - 1/c.density()))
		shift.Quantity = result.Declare(meltingShift, units.Pressure, "the change that they make in the pressure of melting").Is(shift.Scaled(factor))
		floats.Scale(factor*factor, shift.variances[:])
		list = append(list, shift)
	}
	return list
}

// Quantities lists the results.
func (c *Crystal) Quantities() (list []result.Quantity) {
	for _, s := range c.sums(nil) {
		list = append(list, s.Quantity)
	}
	return list
}

// worst returns the result that is furthest from the goal.
func (c *Crystal) worst(all []result.Assessment, goal result.Precision) (worst sum) {
	if len(goal) == 0 {
		goal = append(scheduler.Balanced(nil, lnVacancies), scheduler.Balanced(nil, lnInterstitials)...)
	}
	greatest := 0.0
	for _, s := range c.sums(all) {
		if ratio := goal.Ratio(s.Name, s.estimate()); ratio > greatest {
			worst, greatest = s, ratio
		}
	}
	return worst
}

// Form says how the results depend on size. A defect strains a box of fixed volume by one part in N.
func (r *Run) Form(name string, s scaling.Size) scaling.Form { return solid.Form(name, s) }
