package observe

import (
	"math"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/thermo"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

// Diameters is the range of those in a polydisperse fluid, or zero.
type Diameters struct {
	Smallest, Largest float64 `store:"smallest,largest"`
}

// Bins is the number of equal parts of the range in which ρ(σ) is measured.
const Bins = 32

// The sums over diameters.
const (
	particles = iota
	firstPowers
	secondPowers
	packing
	histogram

	// DiameterSums is their number.
	DiameterSums = histogram + Bins
)

// Width is that of a bin.
func (d Diameters) Width() float64 { return (d.Largest - d.Smallest) / Bins }

// Add includes a configuration in some sums.
func (d Diameters) Add(c *domain.Configuration, sums []float64) {
	perWidth, perVolume := 1/d.Width(), 1/c.Volume
	sums[particles] += float64(c.Particles)
	for _, label := range c.Labels {
		sigma := float64(label)
		sums[firstPowers] += sigma
		sums[secondPowers] += sigma * sigma
		sums[packing] += math.Pi / 6 * sigma * sigma * sigma * perVolume
		sums[histogram+min(max(int((sigma-d.Smallest)*perWidth), 0), Bins-1)] += perWidth * perVolume
	}
}

// Moments names the values of [Diameters.Values] that come before ρ(σ).
func Moments() []result.Quantity {
	return []result.Quantity{
		result.Declare("mean_diameter", units.Length, "over all particles"),
		result.Declare("polydispersity", units.None, "standard deviation of the diameters, over their mean"),
		result.Declare("volume_fraction", units.None, "(π/6)·Σσ³/V"),
	}
}

// Values returns the [Moments] and then ρ(σ) in each bin, from the sums of so many
// configurations.
func (d Diameters) Values(sums []float64, count float64) []float64 {
	mean := sums[firstPowers] / sums[particles]
	values := []float64{mean, math.Sqrt(max(sums[secondPowers]/sums[particles]-mean*mean, 0)) / mean, sums[packing] / count}
	for _, sum := range sums[histogram:DiameterSums] {
		values = append(values, sum/count)
	}
	return values
}

func (d Diameters) formulas() (list thermo.Formulas) {
	for k, q := range Moments() {
		list = list.With(q.Name, q.Dimension, q.Meaning, func(s thermo.State) float64 { return d.Values(s.Watched(), s.Sums[replica.Count])[k] })
	}
	return list
}

// Distribution lays out ρ(σ), given its estimate in each bin.
func (d Diameters) Distribution(densities []result.Estimate) (result.Table, result.Plot) {
	x := result.ExactColumn("diameter", Bins, func(bin int) float64 { return d.Smallest + (float64(bin)+0.5)*d.Width() }).Of(units.Length)
	y := result.NewColumn("distribution", densities).Of(units.Density - units.Length)

	return result.Table{Name: "diameters", Title: "The density for each unit of diameter", Columns: []result.Column{x, y}},
		result.Plot{
			Name: "diameters", Title: "Distribution of the diameters", XLabel: "diameter σ", YLabel: "density ρ(σ)", XDimension: x.Dimension, YDimension: y.Dimension,
			Caption: "The number of particles for each unit of volume and of diameter, with one standard error.",
			Series:  []result.Series{{Label: "measured", X: x.Values, Y: y.Values, YError: y.Errors}},
		}
}

// Illustrate adds the distribution of the diameters, if there are any.
func (c *Observer) Illustrate(f *result.Findings, blocks [][]float64) {
	if d := c.Diameters; d.Largest > 0 {
		spread := block.Jackknife(blocks, func(sums []float64) []float64 {
			return d.Values(replica.Sums(sums).Watched(), sums[replica.Count])[len(Moments()):]
		})
		table, plot := d.Distribution(spread.Estimates)
		f.Tables, f.Plots = append(f.Tables, table), append(f.Plots, plot)
	}
}
