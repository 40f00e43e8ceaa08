package critical

import (
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/root"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// A census holds samples of the numbers of two species. It has two combinations of those, which are uncorrelated and have unit variance:
// the one that fluctuates most beside an ideal gas, which is near the order parameter, and the other.
type census struct {
	blocks [][][]float64 // of rows, which begin with the numbers
	mean   [2]float64
	axes   [2][2]float64
	// without is a block that is left out, or −1.
	without int
}

// A tilt weights a sample by the exponential of its first two parts times those combinations. The third is how much of the other
// is mixed into the order parameter.
type tilt [3]float64

// newCensus returns nil if a number does not vary.
func newCensus(blocks [][][]float64) *census {
	c, rows := &census{blocks: blocks, without: -1}, slices.Concat(blocks...)
	numbers := mat.NewDense(len(rows), 2, nil)
	for i, row := range rows {
		numbers.SetRow(i, row[:2])
	}
	for k := range c.mean {
		c.mean[k] = stat.Mean(mat.Col(nil, k, numbers), nil)
	}
	numbers.Apply(func(_, k int, n float64) float64 { return n / math.Sqrt(c.mean[k]) }, numbers)
	var components stat.PC
	var vectors mat.Dense
	if !(c.mean[0]*c.mean[1] > 0) || !components.PrincipalComponents(numbers, nil) {
		return nil
	}
	components.VectorsTo(&vectors)
	for i, variance := range components.VarsTo(nil) {
		c.axes[i] = [2]float64{vectors.At(0, i) / math.Sqrt(variance*c.mean[0]), vectors.At(1, i) / math.Sqrt(variance*c.mean[1])}
	}
	return c
}

func (c *census) combination(i int, row []float64) float64 {
	return c.axes[i][0]*(row[0]-c.mean[0]) + c.axes[i][1]*(row[1]-c.mean[1])
}

// activities are some that were sampled, after a tilt.
func (c *census) activities(sampled [2]float64, v tilt) [2]float64 {
	for k := range sampled {
		sampled[k] += v[0]*c.axes[0][k] + v[1]*c.axes[1][k]
	}
	return sampled
}

// each visits the samples, with their order parameters and their weights.
func (c *census) each(v tilt, visit func(order, weight float64, row []float64)) {
	for b, rows := range c.blocks {
		for i := 0; i < len(rows) && b != c.without; i++ {
			soft, stiff := c.combination(0, rows[i]), c.combination(1, rows[i])
			visit(soft+v[2]*stiff, math.Exp(v[0]*soft+v[1]*stiff), rows[i])
		}
	}
}

func (c *census) shape(v tilt) shape {
	var m [6]float64
	c.each(v, func(order, weight float64, _ []float64) {
		for k := range m {
			m[k], weight = m[k]+weight, weight*order
		}
	})
	return shapeOf(m, 0)
}

// efficiency is the share of the samples that still count after a tilt.
func (c *census) efficiency(v tilt) float64 {
	var count, sum, squares float64
	c.each(v, func(_, weight float64, _ []float64) { count, sum, squares = count+1, sum+weight, squares+weight*weight })
	return sum * sum / (squares * count)
}

// independent is the number of independent samples of the first combination.
func (c *census) independent() float64 {
	sums := make([][]float64, len(c.blocks))
	for b, rows := range c.blocks {
		sums[b] = []float64{float64(len(rows)), 0}
		for _, row := range rows {
			sums[b][1] += c.combination(0, row)
		}
	}
	return math.Pow(block.Jackknife(sums, func(s []float64) []float64 { return []float64{s[1] / s[0]} }).Estimates[0].Error, -2)
}

// unskewed is the tilt, within reach, at which the first combination has no third moment.
func (c *census) unskewed() tilt {
	const reach = 1.2
	return tilt{root.Rising(-reach, reach, func(own float64) float64 { return -c.shape(tilt{own}).third })}
}

// onward is a tilt toward the critical point, for samples that cannot reach it. Along the second combination, the variance of the first rises
// toward the region of two phases. The step is longer than the samples could be reweighted, and the next round corrects it.
func (c *census) onward() tilt {
	const nudge, longest, factor = 0.05, 6.0, 0.45 // the last is the change in ln of the variance
	v := c.unskewed()
	here := c.shape(v)
	if here.fourth > 2.6 { // where the third moment is mostly noise
		v[0] = min(max(c.shape(tilt{}).third*3, -0.6), 0.6)
	}
	slope := math.Log(c.shape(tilt{v[0], nudge}).deviation/c.shape(tilt{v[0], -nudge}).deviation) / nudge
	rise := factor * min(max((here.fourth-kurtosis)/0.6, -1), 1)
	if here.fourth > 2.6 && math.Abs(slope*longest) < factor { // a thin gas, which only has to get denser
		slope = math.Copysign(factor/longest, c.axes[1][0]+c.axes[1][1])
	}
	v[1] = min(max(rise/slope, -longest), longest)
	return v
}

func (c *census) misses(v []float64) []float64 {
	s := c.shape(tilt(v))
	return []float64{s.fourth - kurtosis, s.third, s.fifth}
}

// match finds the tilt at which the order parameter has the moments of the Ising form, if that is within reach.
func (c *census) match() (v tilt, matched bool) {
	v, matched, _ = c.solve()
	return v, matched
}

func (c *census) solve() (v tilt, matched bool, n *newton) {
	const reach, tallest = 0.1, 2.2
	if v, n = c.unskewed(), new(newton); c.shape(v).fourth > tallest {
		return v, false, n
	}
	matched = n.solve(c.misses, v[:], true)
	return v, matched && c.efficiency(v) > reach && math.Abs(v[2]) < 1, n
}

// jackknife gives errors to an estimator of the match, and of the mean row there.
func (c *census) jackknife(estimator func(v tilt, mean []float64) []float64) (_ block.Spread, matched bool) {
	v, matched, n := c.solve()
	at := func(c *census, v tilt) []float64 {
		mean, sum := make([]float64, len(c.blocks[0][0])), 0.0
		c.each(v, func(_, weight float64, row []float64) { floats.AddScaled(mean, weight, row); sum += weight })
		return estimator(v, floats.ScaleTo(mean, 1/sum, mean))
	}
	var replicates [][]float64
	for b := 0; b < len(c.blocks) && matched; b++ {
		rest, own := *c, v
		rest.without = b
		matched, replicates = n.solve(rest.misses, own[:], false), append(replicates, nil)
		replicates[b] = at(&rest, own)
	}
	if !matched {
		return block.Spread{Estimates: slices.Repeat([]result.Estimate{result.Missing()}, len(at(c, v)))}, false
	}
	return block.FromReplicates(at(c, v), replicates), true
}
