package topology

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/binodal/binodal/domain"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat"
)

// Internal returns βF of a lone molecule over some temperatures. Its knots lie on one grid, whatever those are.
func (m *Molecule) Internal(coldest, hottest float64) (f domain.Internal) {
	const spacing = 0.25 // in ln T
	for n := math.Floor(math.Log(coldest) / spacing); n <= math.Floor(math.Log(hottest)/spacing)+1; n++ {
		known, _ := m.knots.LoadOrStore(n, sync.OnceValue(func() knot { return m.weigh(math.Exp(-n * spacing)) }))
		k := known.(func() knot)()
		f.LnTemperatures, f.Values, f.Slopes = append(f.LnTemperatures, n*spacing), append(f.Values, k.value), append(f.Slopes, k.slope)
		f.Error = max(f.Error, k.error)
	}
	return f
}

// A knot has βF with its error, and −βU.
type knot struct{ value, error, slope float64 }

// weigh finds βF as −ln of the mean weight of a growth in a vacuum. The sample is fixed.
// It is large enough for an error of 3·10⁻⁴ if that takes under a second, or else of 2·10⁻³, unless that takes many.
func (m *Molecule) weigh(beta float64) (k knot) {
	const fine, fair, fewest, short, long = 3e-4, 2e-3, 24, 3e8, 3e9
	g, random := m.NewGrower(), rand.NewPCG(1, 1)
	var lnWeights, energies []float64
	for k.error = 1; len(lnWeights) < fewest || k.error > fine && g.Work < short || k.error > fair && g.Work < long; {
		lnWeight, energy := g.populate(beta, random)
		lnWeights, energies = append(lnWeights, lnWeight), append(energies, energy)
		weights, highest := relative(lnWeights)
		mean, deviation := stat.MeanStdDev(weights, nil)
		k = knot{-highest - math.Log(mean), stat.StdErr(deviation, float64(len(weights))) / mean, -beta * stat.Mean(energies, weights)}
	}
	return k
}

// relative returns some weights over the highest, and ln of that.
func relative(lnWeights []float64) (weights []float64, highest float64) {
	highest = slices.Max(lnWeights)
	for _, ln := range lnWeights {
		weights = append(weights, math.Exp(ln-highest))
	}
	return weights, highest
}

// populate grows many shapes side by side, and returns ln of their mean weight and their mean energy. After each step
// they are copied or dropped by their weights, which would otherwise come to differ without bound along a chain.
func (g *Grower) populate(beta float64, random rand.Source) (lnMean, energy float64) {
	const size = 512
	unplanned := g.among(^Set(0), ^g.atoms)
	shapes, copies, lnWeights := make([][]r3.Vec, size), make([][]r3.Vec, size), make([]float64, size)
	for i := range shapes {
		shapes[i], copies[i] = slices.Clone(g.Reference), slices.Clone(g.Reference)
	}

	for n := range g.whole {
		for i, x := range shapes {
			lnFactor, completed := g.follow(g.whole[n:n+1], x, false, beta, nil, random)
			if n == len(g.whole)-1 && len(g.virtuals) > 0 { // whose terms no step has
				g.Complete(x, 0)
				completed += unplanned.Energy(x)
			}
			lnWeights[i] = lnFactor - beta*completed
		}
		weights, highest := relative(lnWeights)
		lnMean += highest + math.Log(stat.Mean(weights, nil))
		floats.CumSum(weights, weights)
		offset := Uniform(random)
		for i := range copies {
			from, _ := slices.BinarySearch(weights, (float64(i)+offset)/size*weights[size-1])
			copy(copies[i], shapes[min(from, size-1)])
		}
		shapes, copies = copies, shapes
	}
	for _, x := range shapes {
		energy += g.Energy(x) / size
	}
	return lnMean, energy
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
