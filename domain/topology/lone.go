package topology

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/binodal/binodal/domain"
	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat"
)

// Internal returns βF of a lone molecule over some temperatures. Its knots lie on one grid, whatever those are.
func (m *Molecule) Internal(coldest, hottest float64) (f domain.Internal) {
	const spacing = 0.25 // in ln T
	for n := math.Floor(math.Log(coldest) / spacing); n <= math.Floor(math.Log(hottest)/spacing)+1; n++ {
		knot, _ := m.knots.LoadOrStore(n, sync.OnceValues(func() (float64, float64) { return m.weigh(math.Exp(-n * spacing)) }))
		value, slope := knot.(func() (float64, float64))()
		f.LnTemperatures, f.Values, f.Slopes = append(f.LnTemperatures, n*spacing), append(f.Values, value), append(f.Slopes, slope)
	}
	return f
}

// weigh returns βF, which is −ln of the mean weight of a growth in a vacuum, and −βU. The sample is fixed.
// It is large enough for an error of 5·10⁻⁴ in βF, unless that would take more than some seconds.
func (m *Molecule) weigh(beta float64) (value, slope float64) {
	const wanted, fewest, mostWork = 5e-4, 20_000, 3e9
	g, x, random := m.NewGrower(), slices.Clone(m.Reference), rand.NewPCG(1, 1)
	var weights, energies []float64
	var origin, mean float64
	for relative := 1.0; relative > wanted && g.Work < mostWork; {
		for more := max(fewest, len(weights)/4); more > 0 && g.Work < mostWork; more-- {
			lnWeight := g.Grow(x, false, beta, nil, random)
			if math.IsInf(lnWeight, -1) {
				weights, energies = append(weights, 0), append(energies, 0)
				continue
			}
			energy := m.Energy(x)
			if origin == 0 {
				origin = lnWeight - beta*energy
			}
			weights, energies = append(weights, math.Exp(lnWeight-beta*energy-origin)), append(energies, energy)
		}
		var deviation float64
		mean, deviation = stat.MeanStdDev(weights, nil)
		relative = stat.StdErr(deviation, float64(len(weights))) / mean
	}
	return -origin - math.Log(mean), -beta * stat.Mean(energies, weights)
}

// Typical returns so many shapes of a lone molecule, from a chain of whole growths.
func (m *Molecule) Typical(beta float64, count int) (shapes [][]r3.Vec) {
	const between = 4
	g, random := m.NewGrower(), rand.NewPCG(1, 1)
	kept, lnKept := m.Reference, math.Inf(-1)
	for try := 1; len(shapes) < count; try++ {
		x := slices.Clone(m.Reference)
		if lnWeight := g.Grow(x, false, beta, nil, random) - beta*m.Energy(x); math.Log(Uniform(random)) < lnWeight-lnKept {
			kept, lnKept = x, lnWeight
		}
		if try%between == 0 {
			shapes = append(shapes, kept)
		}
	}
	return shapes
}
