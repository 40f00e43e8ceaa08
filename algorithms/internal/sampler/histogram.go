package sampler

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
)

// Histogram draws the probability density of a value, as a line with errors, over every stride-th walker
// from the first. For a constant there is nothing to draw.
func (s *Sampler) Histogram(first, stride int, value func(domain.Macrostate) float64) result.Series {
	samples := make([][]float64, len(s.Series.Blocks))
	for b, records := range block.EndToEnd(s.Series.Blocks, first, stride) {
		for _, r := range records {
			for _, m := range r.Kept {
				samples[b] = append(samples[b], value(m))
			}
		}
	}
	low, width, bins := binning(slices.Concat(samples...))
	if bins < 2 {
		return result.Series{}
	}
	counts := make([][]float64, len(samples))
	for b := range counts {
		counts[b] = make([]float64, bins)
		for _, x := range samples[b] {
			counts[b][int((x-low)/width)]++
		}
	}
	density := result.NewColumn("", block.Jackknife(counts, func(sums []float64) []float64 {
		return floats.ScaleTo(make([]float64, bins), 1/width/floats.Sum(sums), sums)
	}).Estimates)
	x := floats.Span(make([]float64, bins), low+width/2, low+(float64(bins)-0.5)*width)
	return result.Series{Style: result.Line, X: x, Y: density.Values, YError: density.Errors}
}

// binning sorts samples, and covers them with a few dozen bins. If the values
// are discrete, as N is, each bin holds the same number of them.
func binning(samples []float64) (low, width float64, bins int) {
	slices.Sort(samples)
	gap := math.Inf(1)
	for i := 1; i < len(samples); i++ {
		if step := samples[i] - samples[i-1]; step > 1e-9*math.Abs(samples[i]) {
			gap = min(gap, step)
		}
	}
	if math.IsInf(gap, 1) {
		return 0, 0, 0
	}
	low = samples[0] - gap/2
	span := samples[len(samples)-1] - low
	width = math.Ceil(span/48/gap) * gap
	return low, width, int(span/width) + 1
}
