package flat

import (
	"github.com/binodal/binodal/replica"
)

// A Sketch is as much of one block's joint histogram as a jackknife needs, in a
// fraction of the memory. Each bin has a ring of counters, and each counter takes
// four cells, or about a standard deviation of the energy.
type Sketch []float32

// ring is the number of counters for a bin.
func (s *Sampler) ring() int {
	if s.hasEnergyBias() {
		return 32
	}
	return 16
}

func (s *Sampler) counter(bin, cell int) int { return bin*s.ring() + (cell>>2)&(s.ring()-1) }

func (s *Sampler) sketch(h replica.Histogram[float32]) Sketch {
	sketch := make(Sketch, len(h.Rows)*s.ring())
	for bin, row := range h.Rows {
		for k, cell := range row.Cells {
			sketch[s.counter(bin, row.First+k)] += cell.Count
		}
	}
	return sketch
}

// remains returns the share of a cell's samples that is left without a block,
// given the sketch of all of them.
func (s *Sampler) remains(all Sketch, block, bin, cell int) float64 {
	i := s.counter(bin, cell)
	return max(1-float64(s.Series.Blocks[block].Energies[i])/float64(all[i]), 0)
}
