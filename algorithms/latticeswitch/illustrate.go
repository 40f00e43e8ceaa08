package latticeswitch

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/coexist"
	"github.com/binodal/binodal/algorithms/internal/flat"
	"github.com/binodal/binodal/algorithms/internal/solid"
	"github.com/binodal/binodal/internal/result"
)

// Illustrate adds what only the output files need.
func (r *Run) Illustrate(f *result.Findings) {
	if !f.Result(solid.Difference).Valid() {
		return
	}
	windows := r.Sampler.WindowTable()
	if r.unaided() {
		windows.Columns = slices.DeleteFunc(windows.Columns, func(c result.Column) bool { return c.Name == "low" || c.Name == "high" })
	}
	f.Tables, f.Arrays = append(f.Tables, windows), append(f.Arrays, r.Sampler.Arrays()...)
	if r.unaided() {
		return
	}
	axis, bins := r.Sampler.Land.Axis, len(r.Sampler.Land.Bins)
	gateway, _ := r.Sampler.Gateway()
	spread := r.Sampler.Jackknife(func(p flat.Profile) []float64 {
		// The phases get their true weights.
		v := r.read(p)
		shift := -float64(r.Specimen.Particles())*v.difference(v.lnRatio) - v.lnRatio
		for bin := gateway; bin < bins; bin++ {
			p.LnP[bin] += shift
		}
		return p.Tilted(0).LnP
	})
	// A bin stands for what a switch from it costs, signed by the phase.
	gap := result.ExactColumn("gap", bins, func(bin int) float64 {
		x := axis.Center(bin) / axis.Width
		return math.Round(x - math.Copysign(0.5, x))
	})
	phase := result.ExactColumn("phase", bins, func(bin int) float64 { return float64(min(max(bin-gateway+1, 0), 1)) })
	lnP := result.NewColumn("ln_probability", spread.Estimates)
	f.Tables = slices.Insert(f.Tables, 0, result.Table{Name: "distribution", Title: "Distribution of the gap", Columns: []result.Column{gap, phase, lnP}})

	label := "energy of a switch over kT, signed by the phase"
	if r.Specimen.Athermal {
		label = "overlaps that a switch would make, signed by the phase"
	}
	linear := result.Plot{Name: "distribution", Title: "The two crystals", XLabel: label, YLabel: "probability",
		Caption: "The ratio of the areas under the peaks gives the difference in free energy."}
	logarithmic := result.Plot{Name: "ln_distribution", Title: "The way between them", XLabel: label, YLabel: "ln Π",
		Caption: "The weights carry walkers down to the gateway at zero, where they switch."}
	p := result.Column{Values: coexist.Distribution{LnP: lnP.Values}.Probabilities()}
	p.Errors = floats.MulTo(make([]float64, bins), p.Values, lnP.Errors)
	phases := r.Specimen.Crystal.Phases
	f.Plots = append(f.Plots, r.Sampler.GatewayPlot(linear, phases, gap, p), r.Sampler.GatewayPlot(logarithmic, phases, gap, lnP))
}
