// Package block divides a run into blocks of equal length, and gets standard
// errors by resampling whole blocks through a whole estimator.
package block

import (
	"math/bits"
	"slices"
)

// Least is the number of blocks in a mature series, which never reaches twice
// as many. Fewer would make the error itself too noisy to stop on.
const Least = 32

// Enough is the number of blocks below which no estimate is given.
const Enough = Least / 2

// UnitWork is the length of the shortest epoch, in the units of counted work.
// Epochs double with the blocks, until they last about a hundredth of a second.
const (
	UnitWork   = 3e5
	epochLevel = 5
)

// UnitTrials is the number of trials in the shortest epoch, given the work of one.
func UnitTrials(work float64) int64 { return max(1, int64(UnitWork/work)) }

// EpochUnits is the length of an epoch, in blocks of some level.
func EpochUnits(level int) int64 { return 1 << min(level, epochLevel) }

// LeastLevel is that of the shortest time between poolings. Each sends every rank a record
// of each walker, so the time grows with the walkers, lest the traffic grow as their square.
func LeastLevel(walkers int) int { return bits.Len(uint(walkers-1) / 32) }

// Series holds blocks that each last 2^Level units of time. When it fills up,
// neighbors merge, so that blocks outgrow any correlation in bounded memory.
type Series[T any] struct {
	Blocks []T   `store:"blocks"`
	Level  int   `store:"level"`
	Epochs int64 `store:"epochs"` // made in the open block
}

// EpochUnits is the length of the next epoch.
func (s *Series[T]) EpochUnits() int64 { return EpochUnits(s.Level) }

// Tick counts an epoch, and reports whether it ends a block.
func (s *Series[T]) Tick() bool {
	s.Epochs++
	if s.Epochs*s.EpochUnits() < 1<<s.Level {
		return false
	}
	s.Epochs = 0
	return true
}

// Add appends a block, and reports whether that made the blocks merge.
func (s *Series[T]) Add(block T, merge func(first, second T) T) bool {
	s.Blocks = append(s.Blocks, block)
	if len(s.Blocks) < 2*Least {
		return false
	}
	for i := range Least {
		s.Blocks[i] = merge(s.Blocks[2*i], s.Blocks[2*i+1])
	}
	clear(s.Blocks[Least:])
	s.Blocks = s.Blocks[:Least]
	s.Level++
	return true
}

// EndToEnd regroups blocks that hold a record of each walker. It lays the series of every stride-th
// walker from the first end to end, and cuts that into as many blocks as before. Each then lasts
// as many times longer as there are walkers. If those are independent, they so give
// errors as true as those of one long run, where blocks of time would miss its slowest modes.
func EndToEnd[T any](blocks [][]T, first, stride int) [][]T {
	var chain []T
	for walker := first; walker < len(blocks[0]); walker += stride {
		for _, records := range blocks {
			chain = append(chain, records[walker])
		}
	}
	return slices.Collect(slices.Chunk(chain, len(chain)/len(blocks)))
}
