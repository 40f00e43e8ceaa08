package critical

import (
	"fmt"
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/internal/coexist"
	"github.com/binodal/binodal/algorithms/internal/flat"
	"github.com/binodal/binodal/algorithms/internal/scaling"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
)

// Quantities names the results for a fluid, or for a lattice.
func Quantities(lattice bool) []result.Quantity {
	temperature := result.Declare("temperature", units.Temperature, "critical temperature")
	if lattice {
		return []result.Quantity{temperature, result.Declare("coupling", -units.Energy, "critical coupling, 1/T")}
	}
	return []result.Quantity{
		temperature,
		result.Declare("density", units.Density, "critical density"),
		result.Declare("ln_activity", units.None, "ln z = βμ at the critical point"),
		result.Declare("pressure", units.Pressure, "critical pressure"),
		result.Declare("mixing", -units.Energy, "s in the order parameter ρ − s·u, where u is the energy per volume"),
		result.Declare("density_ridge", units.Density, "density of the largest susceptibility at that temperature"),
	}
}

// values are those that [Quantities] names.
func (r *Run) values(c *cloud, p point) []float64 {
	f := r.fields(p)
	if r.lattice() {
		return []float64{1 / f.Beta, f.Beta}
	}
	// Each of the incipient phases has half the weight, as along the boundary.
	d, volume := c.At(p.change).Tilted(p.tilt), r.Sample.System.Volume
	pressure := coexist.Isotherm{Distribution: d, Temperature: 1 / f.Beta, Volume: volume}.Pressure(d, 0.5)
	return []float64{1 / f.Beta, mean(d) / volume, f.LnActivity, pressure, p.mixing, mean(d.Tilted(unskewed(d))) / volume}
}

// Form says how a result depends on the size of the box. The match is displaced
// along the phase boundary by the leading correction to scaling, and the density
// has a part that goes with the critical energy (Wilding, Phys. Rev. E 52, 602 (1995)).
//
// An error in the mixing moves the density by the same power of L. So the ridge,
// where the mixing is taken as 0, has the same limit, and half the noise.
func (r *Run) Form(name string, s scaling.Size) scaling.Form {
	if r.meanField(s) {
		return scaling.Form{}
	}
	switch name {
	case "density":
		return scaling.Form{Text: fmt.Sprintf("density_ridge = a + b/L^%.3f", 3-1/nu), Power: 3 - 1/nu, From: "density_ridge"}
	case "density_ridge":
		return scaling.Form{}
	case "mixing": // takes up every asymmetry, so no one power holds
		return scaling.Largest()
	}
	return power(1/nu + omega)
}

func power(p float64) scaling.Form {
	return scaling.Form{Text: fmt.Sprintf("a + b/L^%.3f", p), Power: p}
}

// Assess returns the apparent critical point of the box, so far.
func (r *Run) Assess(goal result.Precision) result.Assessment {
	a, ready := r.Sample.Sampler.Begin()
	a.Stage = fmt.Sprintf("%s at T = %.5g", a.Stage, units.Temperature.Of(r.sampled()))
	if r.Failure != "" {
		a.Abandon(r.Failure)
	}
	if !ready || r.Failure != "" {
		return a
	}
	s := r.search()
	if !s.matched || s.efficiency < 0.2 || !r.holds(&s) {
		a.Unfinished(fmt.Sprintf("the samples at T = %.5g do not yet match the Ising form, so there are no results", units.Temperature.Of(r.sampled())))
		return a
	}
	quantities := Quantities(r.lattice())
	for i := range quantities {
		quantities[i].Meaning += r.whose()
	}
	spread := r.Sample.Sampler.JackknifeJoint(func(j flat.Joint) []float64 {
		c, v := cloud{j, r.lattice()}, slices.Clone(s.solution)
		if !s.matcher.solve(&c, v, false) {
			return coexist.Unknown(len(quantities))
		}
		return r.values(&c, s.matcher.point(&c, v))
	})
	a.Results = result.Name(quantities, spread.Estimates)
	if mixing := a.Result("mixing"); mixing.Error*math.Abs(s.matcher.slope) > (1-mixing.Value*s.matcher.slope)/2 {
		a.Omit("mixing") // which may as well be infinite
	}
	if len(a.Results) == 0 {
		a.Unfinished("the match with the Ising form is not yet stable, so there are no results")
		return a
	}
	a.Measure(goal)
	r.Sample.Sampler.Judge(&a, spread.Correlations)
	const tolerated = 0.06
	if off := s.mismatch(s.point); off > tolerated && a.Verdict == result.Sound {
		a.Warnings = append(a.Warnings, fmt.Sprintf("%.0f%% of the distribution lies off the Ising form even at the best match, "+
			"so the box is too small for it: use a larger one", 100*off))
	}
	return a
}

// Describe says how the numbers were obtained.
func (r *Run) Describe() (title, method string) {
	sampled, matched := "number of particles", "ρ − s·u had the third, fourth and fifth moments"
	if r.lattice() {
		sampled, matched = "magnetization", "the magnetization had the fourth moment"
	}
	return "Critical point" + r.whose(), "Walkers sampled the " + sampled + " under multicanonical weights, at a temperature that short runs " +
		"had found to be near the critical one. Its joint distribution with the energy was reweighted until " + matched +
		" of the universal 3D Ising distribution. Each error is one standard error, from a jackknife of the whole match over blocks of time."
}

// Illustrate adds what only the output files need.
func (r *Run) Illustrate(f *result.Findings) {
	f.Tables = append(f.Tables, result.Table{Name: "attempts", Title: "Temperatures that were sampled, of which the last gave the results",
		Columns: []result.Column{
			result.ExactColumn("attempt", len(r.Tried), func(i int) float64 { return float64(i + 1) }),
			result.Temperature().Column(r.Tried),
		}})
	if len(f.Results) == 0 {
		return
	}
	s := r.search()
	x, density := s.curve(s.point)
	label := "ρ − s·u"
	if r.lattice() {
		label = "magnetization"
	}
	collapse(f, label, x, density)
	f.Tables, f.Arrays = append(f.Tables, r.Sample.Sampler.WindowTable()), append(f.Arrays, r.Sample.Sampler.Arrays()...)
}

// collapse shows the distribution of an order parameter beside the Ising form.
func collapse(f *result.Findings, label string, x, density []float64) {
	ising := result.ExactColumn("ising", len(x), func(i int) float64 { return isingForm(x[i]) })
	const title = "Distribution of the order parameter at the match"
	f.Tables = append(f.Tables, result.Table{Name: "collapse", Title: title, Columns: []result.Column{
		{Name: "order_parameter", Values: x}, {Name: "probability", Values: density}, ising,
	}})
	f.Plots = append(f.Plots, result.Plot{
		Name: "collapse", Title: title, XLabel: label + ", at zero mean and unit variance", YLabel: "probability density",
		Caption: "The dashed line is the universal form for the 3D Ising class in a periodic cube.",
		Series: []result.Series{
			{Label: "sampled", Style: result.Line, X: x, Y: density},
			{Label: "3D Ising", Style: result.Dashed, Color: 1, X: x, Y: ising.Values},
		},
	})
}
