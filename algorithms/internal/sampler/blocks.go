package sampler

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/replica"
)

// among adds up every stride-th walker of each block, from the first.
func among(blocks [][]Record, first, stride int) [][]float64 {
	sums := make([][]float64, len(blocks))
	for b, records := range blocks {
		sums[b] = append(replica.NewSums(), make([]float64, len(records[first].Watched))...)
		for walker := first; walker < len(records); walker += stride {
			floats.Add(sums[b], slices.Concat(records[walker].Sums, records[walker].Watched))
		}
	}
	return sums
}

func pooled(blocks [][]Record) [][]float64 { return among(blocks, 0, 1) }

// Pooled returns the sums of each block, over all walkers.
func (s *Sampler) Pooled() [][]float64 { return pooled(s.Series.Blocks) }

// Of returns the sums of each block for one walker.
func (s *Sampler) Of(walker int) [][]float64 {
	return among(s.Series.Blocks, walker, len(s.Team.Walkers))
}

// Chained returns the sums of every stride-th walker from the first, which must be independent
// and alike, in the blocks that suit an error: see [block.EndToEnd].
func (s *Sampler) Chained(first, stride int) [][]float64 {
	return pooled(block.EndToEnd(s.Series.Blocks, first, stride))
}

// Halves is Chained for all walkers, in the first half of the time and in the second.
func (s *Sampler) Halves() [2][][]float64 {
	blocks := s.Series.Blocks
	cut := (len(blocks) + 1) / 2
	return [2][][]float64{pooled(block.EndToEnd(blocks[:cut], 0, 1)), pooled(block.EndToEnd(blocks[cut:], 0, 1))}
}

// Side returns the sums of each block over the even walkers, or over the odd ones.
func (s *Sampler) Side(parity int) [][]float64 { return among(s.Series.Blocks, parity, 2) }

// SideSums returns the sums of all blocks over the even walkers, and over the odd ones.
func (s *Sampler) SideSums() [2]replica.Sums {
	return [2]replica.Sums{block.Sum(s.Side(0)), block.Sum(s.Side(1))}
}

// Jackknife gives errors to an estimator of the sums of both sides.
func (s *Sampler) Jackknife(estimator func(sides [2]replica.Sums) []float64) block.Spread {
	blocks, odd := s.Chained(0, 2), s.Chained(1, 2)
	for b := range blocks {
		blocks[b] = append(blocks[b], odd[b]...)
	}
	return block.Jackknife(blocks, func(sums []float64) []float64 {
		return estimator([2]replica.Sums{sums[:len(sums)/2], sums[len(sums)/2:]})
	})
}

// Means returns the mean of an observable in each block.
func Means(blocks [][]float64, o replica.Observable) []float64 {
	means := make([]float64, len(blocks))
	for b, sums := range blocks {
		means[b] = replica.Sums(sums).Mean(o)
	}
	return means
}
