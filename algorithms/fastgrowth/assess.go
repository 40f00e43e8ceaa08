package fastgrowth

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/scaling"
	"github.com/binodal/binodal/algorithms/internal/solid"
	"github.com/binodal/binodal/internal/bennett"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// The sums for one direction, of the work w less the offset. A block has those
// of the way forth, and then those of the way back.
const (
	count = iota
	workSum
	exponentSum // of exp(−w)
	fermiSum    // of 1/(1 + exp w)
	histogram   // the first of its bins
	columns     = histogram + bins
)

// The histogram is centered on zero.
const (
	bins     = 40
	binWidth = 0.5
)

func observe(sums []float64, w float64) {
	sums[count]++
	sums[workSum] += w
	sums[exponentSum] += math.Exp(-w)
	sums[fermiSum] += bennett.Fermi(w)
	if bin := math.Floor(w/binWidth) + bins/2; bin >= 0 && bin < bins {
		sums[histogram+int(bin)]++
	}
}

// Name is that of the main result, for one structure or two.
func Name(structures int) string {
	if structures == 2 {
		return solid.Difference
	}
	return solid.FreeEnergy
}

// Form says how the results depend on size.
func (r *Run) Form(name string, s scaling.Size) scaling.Form { return solid.Form(name, s) }

func (r *Run) quantities() []result.Quantity {
	phases, meaning := r.Ends.Crystal.Phases, "βF/N"
	if r.bain() {
		meaning = solid.DifferenceMeaning(phases[0].Name, phases[1].Name, replica.NVT)
	}
	name := Name(len(phases))
	return []result.Quantity{
		{Name: name, Meaning: meaning + ", from both directions"},
		{Name: name + "_lower_bound", Meaning: "by the second law"},
		{Name: name + "_upper_bound", Meaning: "by the second law"},
		{Name: "dissipation", Meaning: "in one switch, in units of kT"},
		{Name: name + "_jarzynski_forward", Meaning: "by Jarzynski's equality, from the switches out of " + phases[0].Name},
		{Name: name + "_jarzynski_backward", Meaning: "the same, from those into it"},
	}
}

func (r *Run) rounding() result.Estimate { return r.Rounding.FreeEnergy(r.Ends.Setup.Fields.Beta) }

// values are those of the quantities. By Crooks's relation the means of
// 1/(1 + exp w) in the two directions have the ratio exp(−βΔF), for any offset.
func (r *Run) values(sums []float64) []float64 {
	forth := func(column int) float64 { return sums[column] / sums[count] }
	back := func(column int) float64 { return sums[columns+column] / sums[columns+count] }
	// The result, given the rise in βF along the path.
	answer := func(rise float64) float64 {
		rise += r.Offset
		if !r.bain() {
			rise = r.Path.End.Value - rise
		}
		return rise/float64(r.Ends.Particles()) + r.rounding().Value
	}
	low, high := answer(-back(workSum)), answer(forth(workSum))
	if !r.bain() {
		low, high = high, low
	}
	return []float64{
		answer(bennett.Rise(0, forth(fermiSum), back(fermiSum))), low, high, (forth(workSum) + back(workSum)) / 2,
		answer(-math.Log(forth(exponentSum))), answer(math.Log(back(exponentSum))),
	}
}

// Assess returns the estimates so far.
func (r *Run) Assess(goal result.Precision) result.Assessment {
	if r.piloting() {
		return r.Pilot.Assess()
	}
	a, blocks := result.Assessment{Stage: "switching", Verdict: result.Sound}, r.Series.Blocks
	if !r.Producing {
		a.Stage = "tuning the schedule"
	}
	if r.Failure != "" {
		a.Abandon(r.Failure)
		return a
	}
	if len(blocks) < block.Enough {
		a.Unfinished("the run stopped before it had made enough switches, so there are no results")
		return a
	}
	spread := block.Jackknife(blocks, r.values)
	floor := math.Hypot(r.Path.End.Error/float64(r.Ends.Particles()), r.rounding().Error)
	spread.Estimates[0].Error = math.Hypot(spread.Estimates[0].Error, floor)

	// The relative variance of exp(−w) is about exp(2·dissipation), and most of it
	// comes from switches so rare that a small sample shows a small error.
	switches, dissipation := block.Sum(blocks)[count], spread.Estimates[3].Value
	needed, reach := 20*math.Exp(2*dissipation), 1.0
	if switches < needed {
		spread.Estimates[4], spread.Estimates[5] = result.Missing(), result.Missing()
		warning := fmt.Sprintf("Jarzynski's estimates are left out, since they need about %.0f switches each way and there are %.0f: run longer", needed, switches)
		a.Warnings = append(a.Warnings, warning)
		if dissipation < 1.6*wanted { // they are worth the wait
			a.Verdict, reach = result.Immature, switches/needed
		}
	}
	a.Results = append(result.Name(r.quantities(), spread.Estimates), solid.Harmonic(r.Harmonics, r.Ends.Setup.Fields.Beta)...)
	a.Measure(goal)
	a.Await(reach)
	block.Judge(&a, len(blocks), spread.Correlations[:1])
	// A well-tuned switch adds about a third to the overlap.
	const leastOverlap, mostSwitches = 10, 2000
	switch overlap := block.Sum(blocks)[fermiSum]; {
	case overlap >= leastOverlap:
	case switches > mostSwitches:
		a.Abandon(fmt.Sprintf("the work in the two directions still hardly overlaps after %.0f switches, so there are no results: "+
			"the crystal may change its structure on the way; use the method integration", switches))
	default:
		a.Results = nil
		a.Doubt("the work in the two directions hardly overlaps, so there are no results: run longer")
	}
	solid.JudgeFloor(&a, goal, floor, "any finite stiffness and rounding")
	return a
}

// Illustrate adds what only the output files need.
func (r *Run) Illustrate(f *result.Findings) {
	if len(f.Results) == 0 {
		return
	}
	spread := block.Jackknife(r.Series.Blocks, func(sums []float64) []float64 {
		density := make([]float64, 2*bins)
		for bin := range bins {
			density[bin] = sums[histogram+bin] / sums[count] / binWidth
			density[bins+bin] = sums[columns+histogram+bins-1-bin] / sums[columns+count] / binWidth
		}
		return density
	})
	work := result.ExactColumn("work", bins, func(bin int) float64 { return r.Offset + (float64(bin)-bins/2+0.5)*binWidth })
	forth, back := result.NewColumn("forward", spread.Estimates[:bins]), result.NewColumn("backward", spread.Estimates[bins:])
	f.Tables = append(f.Tables,
		result.Table{Name: "work", Title: "Distributions of βW forward, and of −βW backward", Columns: []result.Column{work, forth, back}},
		result.Table{Name: "schedule", Title: "Place on the path during a switch", Columns: []result.Column{
			{Name: "sweeps", Values: floats.Span(make([]float64, legs+1), 0, r.Schedule.Sweeps)}, {Name: "t", Values: r.Schedule.Knots},
		}})
	f.Plots = append(f.Plots, result.Plot{
		Name: "work", Title: "The work of a switch", XLabel: "βW forward, and −βW backward", YLabel: "probability density",
		Caption: "The two distributions cross at the difference in βF.",
		Series: []result.Series{
			{Label: "forward", Style: result.Line, X: work.Values, Y: forth.Values, YError: forth.Errors},
			{Label: "backward", Style: result.Line, Color: 1, X: work.Values, Y: back.Values, YError: back.Errors},
		},
	})
}
