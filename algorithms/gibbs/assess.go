package gibbs

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/observe"
	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/algorithms/internal/scaling"
	"github.com/binodal/binodal/algorithms/internal/thermo"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

const gap = "_gap"

// leastIndependent is fewer than a single box needs. The slowest change here is in
// how the particles are shared, and unlike a liquid's slow modes that is plain to see.
const leastIndependent = 80

// formulas give the results from the states of the vapor and of the liquid.
func (s *System) formulas() (list result.Formulas[[2]thermo.State]) {
	averages, c := thermo.Averages(replica.NVT), s.observer()
	fields := append(thermo.Formulas{}.With("pressure", units.Pressure, "−∂F/∂V", thermo.Mean(replica.Pressure)), c.Activities()...)
	masses := c.MassDensities()
	for _, f := range slices.Concat(averages[1:], c.Marks(), averages[:1], fields, thermo.Averages(replica.MuVT)[2:], masses[:min(len(masses), 1)]) {
		for side, phase := range []string{"vapor", "liquid"} {
			list = list.With(f.Name+"_"+phase, f.Dimension, f.Meaning+", in the "+phase, func(boxes [2]thermo.State) float64 { return f.From(boxes[side]) })
		}
	}
	for k, f := range fields {
		if k > 0 || !s.isobaric() {
			list = list.With(f.Name, f.Dimension, "at coexistence: that of the vapor, which is the more precise", func(boxes [2]thermo.State) float64 { return f.From(boxes[0]) })
		}
	}
	for k, q := range thermo.Changes("vapor", "liquid") {
		if len(s.Species) == 0 {
			list = list.With(q.Name, q.Dimension, q.Meaning, func(boxes [2]thermo.State) float64 {
				each := func(f result.Formula[thermo.State]) [2]float64 { return [2]float64{f.From(boxes[0]), f.From(boxes[1])} }
				return thermo.Coexistence(fields[0].From(boxes[0]), each(averages[1]), each(averages[0]))[4+k]
			})
		}
	}
	for _, f := range fields {
		list = list.With(f.Name+gap, f.Dimension, "that of the liquid less that of the vapor, which should vanish", func(boxes [2]thermo.State) float64 {
			return f.From(boxes[1]) - f.From(boxes[0])
		})
	}
	return list
}

// Quantities lists the results.
func (s *System) Quantities() []result.Quantity { return s.formulas().Quantities() }

// Form says how the results depend on size.
func (r *Run) Form(name string, s scaling.Size) scaling.Form {
	if strings.HasPrefix(name, "particles") || strings.HasSuffix(name, gap) {
		return scaling.Form{}
	}
	return scaling.Usual(name, s)
}

// sides returns the sums of the even boxes and of the odd, and which is the vapor.
func (r *Run) sides() (sums [2]replica.Sums, vapor int) {
	sums = r.Sampler.SideSums()
	if sums[0].Mean(replica.Density) > sums[1].Mean(replica.Density) {
		vapor = 1
	}
	return sums, vapor
}

// Assess returns the coexistence so far.
func (r *Run) Assess(goal result.Precision) result.Assessment {
	if r.Survey != nil && !r.Surveyed {
		a := result.Assessment{Stage: "looking for tie lines"}
		a.Unfinished("the run stopped before it had found a tie line, so there are no results")
		return a
	}
	s := &r.Sampler
	a, ready := s.Begin()
	if r.Failure != "" {
		a.Abandon(r.Failure)
	}
	if !ready || r.Failure != "" {
		return a
	}
	list := r.formulas()
	sums, vapor := r.sides()
	spread := s.Jackknife(func(sides [2]replica.Sums) []float64 {
		return list.Values([2]thermo.State{{Sums: sides[vapor]}, {Sums: sides[1-vapor]}})
	})
	var unseen []string
	for k, f := range list {
		evidence := sampler.Evidence{State: thermo.State{Sums: sums[vapor], Beta: r.Setup.Fields.Beta}, Shifting: true}
		if strings.HasSuffix(f.Name, "_liquid") {
			evidence.Sums = sums[1-vapor]
		}
		f.Estimate = spread.Estimates[k]
		switch {
		case !f.Valid():
		case s.Supports(f.Name, spread.Rare[k], evidence):
			a.Results = append(a.Results, f.Quantity)
		default:
			unseen = append(unseen, f.Name)
		}
	}
	a.Measure(goal)
	s.LeaveOut(&a, unseen, goal)
	block.Judge(&a, len(s.Series.Blocks), spread.Correlations[:2+2*len(r.Species)])
	r.judgeFields(&a, sums[vapor], sums[1-vapor], goal)
	s.Demand(&a, s.Chained(1-vapor, 2), leastIndependent)
	r.judgeTransfers(&a)
	if len(a.Results) > 0 {
		s.JudgeMoves(&a)
	}
	r.judgePhases(&a, sums)
	for side := 0; side < 2 && len(a.Results) > 0; side++ {
		s.Compare(&a, side, 2, r.observer().Marks(), "a box may hold a drop or a bubble, so change the overall density or composition")
	}
	r.warnOfOthers(&a)
	return a
}

// judgeFields checks that the boxes agree on what they can trade.
func (r *Run) judgeFields(a *result.Assessment, vapor, liquid replica.Sums, goal result.Precision) {
	c := r.observer()
	c.Judge(a, vapor, "_vapor", goal)
	c.Judge(a, liquid, "_liquid", goal)
	leeway := 0.0 // for a box that often lacks a species, by one part in its total number
	for kind, f := range c.Activities() {
		number := vapor.Mean(replica.N) + liquid.Mean(replica.N)
		if len(c.Species) > 0 {
			number = observe.Fraction(vapor, kind)*vapor.Mean(replica.N) + observe.Fraction(liquid, kind)*liquid.Mean(replica.N)
		}
		leeway = max(leeway, 2*max(observe.Absence(vapor, kind), observe.Absence(liquid, kind))/max(number, 1))
		known := a.Result(f.Name + "_vapor").Valid()
		both := known && a.Result(f.Name+"_liquid").Valid()
		a.Results = slices.DeleteFunc(a.Results, func(q result.Quantity) bool { return q.Name == f.Name && !known || q.Name == f.Name+gap && !both })
	}
	for _, q := range a.Results {
		if !strings.HasSuffix(q.Name, gap) || math.Abs(q.Value) <= 4.5*q.Error+leeway {
			continue
		}
		warning := fmt.Sprintf("%s is %v, so the boxes are not in equilibrium with each other", q.Name, q.Of(q.Dimension))
		if r.Sampler.Overdue() {
			a.Abandon(warning + ", and there are no results: use more particles, or a warmer state")
			return
		}
		a.Doubt(warning + ": run longer")
	}
}

// judgeTransfers wants every particle to have changed its box many times.
func (r *Run) judgeTransfers(a *result.Assessment) {
	const each, rare, hopeless = 10, 2e-4, 2e-6
	rate, needed := r.Sampler.Total().Changes[domain.Insert], each*float64(r.Setup.Scatter*len(r.Sampler.Counts)/2)
	advice := fmt.Sprintf("only %d of %d transfers were accepted, since the liquid is too dense for them: "+
		"for a pure fluid, use the method multicanonical, or gibbs-duhem from a warmer point", rate.Accepted, rate.Tried)
	switch {
	case float64(rate.Accepted+30) < hopeless*float64(rate.Tried):
		a.Abandon("there are no results: " + advice)
	case float64(rate.Accepted) < needed:
		progress := min(a.Progress, float64(rate.Accepted)/needed)
		sampler.Withhold(a, false, fmt.Sprintf("transfers are too rare for results as yet: %d of %d were accepted, and %.0f are needed; run longer",
			rate.Accepted, rate.Tried, needed))
		a.Progress = progress
	case rate.Fraction() < rare:
		a.Warnings = append(a.Warnings, "transfers are rare, so the errors may be too small: "+advice)
	}
}

// judgePhases checks that the boxes hold two fluids. Two boxes of one fluid, put in
// order, differ by 1.3 times the scatter of their difference.
func (r *Run) judgePhases(a *result.Assessment, sums [2]replica.Sums) {
	const distinct, wide = 2.5, 5
	s, total := &r.Sampler, r.Sampler.Total()
	var differences []float64
	for _, records := range s.Series.Blocks {
		for pair := range slices.Chunk(records, 2) {
			for k, thin := range pair[0].Kept {
				differences = append(differences, pair[1].Kept[k].Order-thin.Order)
			}
		}
	}
	mean, scatter := stat.MeanStdDev(differences, nil)
	// These verdicts are final only on enough data to be more than a passing state.
	final := sampler.Independent(s.Side(1)) > leastIndependent/4 || s.Overdue()
	fewest := min(sums[0].Mean(replica.N), sums[1].Mean(replica.N))
	switch {
	case sampler.Ordered(total.Crystalline):
		a.Abandon("the liquid crystallized, so there are no results: the temperature may be below the triple point")
	case 1000*total.TooSmall > total.Changes[domain.Rescale].Tried || total.Hemmed():
		sampler.Withhold(a, final, "a box shrank to twice the cutoff, so there are no results: the overall density or composition "+
			"must lie well inside the two-phase region; change it, or use more particles")
	case mean < distinct*scatter:
		sampler.Withhold(a, final, "the two boxes cannot be told apart, so there are no results: the state is above or close to "+
			"the critical point, or the overall density or composition lies outside the two-phase region")
	case len(a.Results) == 0:
	case mean < wide*scatter:
		a.Warnings = append(a.Warnings, fmt.Sprintf("the state is close to the critical point: the boxes differ by only %.1f times the scatter "+
			"of their difference, so the results depend on the number of particles; compare with more", mean/scatter))
	case fewest < 10:
		a.Warnings = append(a.Warnings, fmt.Sprintf("one box holds only %.2g particles on average, which biases its density: "+
			"lower the overall density, or use more particles", fewest))
	}
}

// Illustrate adds what only the output files need.
func (r *Run) Illustrate(f *result.Findings) {
	s := &r.Sampler
	if !s.Producing || len(s.Series.Blocks) < 2 {
		return
	}
	_, vapor := r.sides()
	spread := result.Plot{
		Name: "distribution", Title: "Densities of the two boxes", XLabel: "density ρ", XDimension: units.Density, YLabel: "probability density", YDimension: -units.Density,
		Caption: "How often each box had each density, with one standard error. Two phases give two peaks that do not touch.",
	}
	trace := result.Plot{
		Name: "density", Title: "Block averages of the densities", XLabel: "block", YLabel: "density ρ", YDimension: units.Density,
		Caption: "The density of each box in each block of the production run.",
	}
	blocks := result.ExactColumn("", len(s.Series.Blocks), func(b int) float64 { return float64(b + 1) })
	for k, name := range []string{"vapor", "liquid"} {
		series := s.Histogram(k^vapor, 2, func(m domain.Macrostate) float64 { return float64(m.Particles) / m.Volume })
		series.Color, series.Label = k, name
		spread.Series = append(spread.Series, series)
		trace.Series = append(trace.Series, result.Series{Label: name, Color: k, X: blocks.Values, Y: sampler.Means(s.Side(k^vapor), replica.Density)})
	}
	f.Plots, f.Tables, f.Arrays = append(f.Plots, spread, trace), append(f.Tables, s.MoveTable()), append(f.Arrays, s.Arrays()...)
}
