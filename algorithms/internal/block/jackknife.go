package block

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/binodal/binodal/internal/result"
)

// rounding bounds the relative error that a long sum gathers. The means of a
// constant, such as the density at fixed volume, differ by up to this much.
const rounding = 1e-9

// Spread is a list of estimates, with the correlation between successive
// blocks that each showed.
type Spread struct {
	Estimates    []result.Estimate
	Correlations []float64
	// Rare marks those to which most blocks add nothing. One is a constant, or else it rests on
	// so few events that its error cannot be trusted.
	Rare []bool
}

// Sum adds up blocks.
func Sum(blocks [][]float64) []float64 {
	total := make([]float64, len(blocks[0]))
	for _, b := range blocks {
		floats.Add(total, b)
	}
	return total
}

// Without takes one block from a sum.
func Without(total, block []float64) []float64 {
	return floats.SubTo(make([]float64, len(total)), total, block)
}

// Jackknife applies an estimator to the sum of the blocks, and then to the sum
// without each block in turn.
func Jackknife(blocks [][]float64, estimator func(sums []float64) []float64) Spread {
	total := Sum(blocks)
	replicates := make([][]float64, len(blocks))
	for i, b := range blocks {
		replicates[i] = estimator(Without(total, b))
	}
	return FromReplicates(estimator(total), replicates)
}

// FromReplicates turns the leave-one-out values of one or more independent
// series into errors. A value that any replicate lacks gets an error of NaN.
//
// What correlation r remains between successive blocks multiplies the variance
// by (1 + r)/(1 − r), as for an exponential decay. Among n blocks r comes out
// low by about (1 + 4r)/n, which is put back, and a negative r is taken as noise.
// That leaves errors about 7% too large on average, which offsets the bias from
// stopping at the first moment that they look small enough.
func FromReplicates(values []float64, series ...[][]float64) Spread {
	s := Spread{make([]result.Estimate, len(values)), make([]float64, len(values)), slices.Repeat([]bool{true}, len(values))}
	for k, value := range values {
		variance := 0.0
		for _, replicates := range series {
			x := make([]float64, len(replicates))
			for i := range x {
				x[i] = replicates[i][k]
			}
			if floats.Max(x)-floats.Min(x) <= rounding/Least*math.Abs(value) && !floats.HasNaN(x) {
				continue // a constant, but for rounding
			}
			s.Rare[k] = s.Rare[k] && mostlyAlike(x)
			floats.AddConst(-stat.Mean(x, nil), x)
			squares, n := floats.Dot(x, x), float64(len(x))
			r := floats.Dot(x[1:], x[:len(x)-1]) / squares
			s.Correlations[k] = max(s.Correlations[k], r)
			r = min(max(r+(1+4*r)/n, 0), 0.8)
			variance += (n - 1) / n * squares * (1 + r) / (1 - r)
		}
		if variance == 0 { // drop the digits that rounding made up
			value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', 9, 64), 64)
		}
		s.Estimates[k] = result.Estimate{Value: value, Error: math.Sqrt(variance)}
	}
	return s
}

// mostlyAlike reports whether more than half of some values lie within a thousandth of their range.
func mostlyAlike(values []float64) bool {
	x, half := slices.Sorted(slices.Values(values)), len(values)/2
	for i, high := range x[half:] {
		if high-x[i] <= 1e-3*(x[len(x)-1]-x[0]) {
			return true
		}
	}
	return false
}

// Judge doubts an assessment whose blocks are too few, or too short for the
// correlations of its headline results.
func Judge(a *result.Assessment, blocks int, correlations []float64) {
	const tolerated = 0.45 // nearly three times the noise in r
	if blocks < Least {
		a.Doubt(fmt.Sprintf("the errors rest on only %d blocks of data, so they are rough: run longer", blocks))
	}
	if slices.ContainsFunc(correlations, func(r float64) bool { return r > tolerated }) {
		a.Doubt("successive blocks of data are still correlated, so the errors may be too small: run longer")
	}
}

// Drift is the difference between the means before and after a cut in a series,
// in standard errors.
func Drift(series []float64, cut int) float64 {
	early, varianceEarly := stat.MeanVariance(series[:cut], nil)
	late, varianceLate := stat.MeanVariance(series[cut:], nil)
	if math.Abs(late-early) <= rounding*math.Abs(late) {
		return 0
	}
	// The quieter part sets the scale, since a transient adds to the scatter of its own.
	variance := min(varianceLate, (varianceEarly+varianceLate)/2)
	return math.Abs(late-early) / math.Sqrt(variance*(1/float64(cut)+1/float64(len(series)-cut)))
}
