package stability

import (
	"math"
	"slices"
)

// A diagram turns the sums of some surveys of one isotherm into the branches of the bulk.
type diagram struct {
	surveys   []*Survey
	gas       gas
	condenses bool

	spans []span // by survey; from all the data, so that a jackknife does not move them
	thin  []node // of the gas
}

type span struct {
	first, end int
	torn       bool
}

// blocks gives each block a count of 1, and then the means of all walkers end to end.
func (d *diagram) blocks() [][]float64 {
	blocks := make([][]float64, blocksPerRound)
	for k := range blocks {
		blocks[k] = []float64{1}
		for _, s := range d.surveys {
			for _, m := range slices.Concat(s.Grid.Blocks[k], s.Route.Blocks[k]) {
				blocks[k] = append(blocks[k], m.Energy, m.Pressure, m.Spread)
			}
		}
	}
	return blocks
}

// read takes apart a sum of those.
func (d *diagram) read(sums []float64) (readings []reading) {
	var walkers []Means
	for own := range slices.Chunk(sums[1:], 3) {
		walkers = append(walkers, Means{own[0] / sums[0], own[1] / sums[0], own[2] / sums[0]})
	}
	for _, s := range d.surveys {
		grid, route := len(s.Grid.Idle), len(s.Route.Idle)
		readings, walkers = append(readings, reading{walkers[:grid], walkers[grid:][:route]}), walkers[grid+route:]
	}
	return readings
}

// lay finds how far each phase reaches.
func (d *diagram) lay(sums []float64) {
	densest := math.Inf(1)
	for i, r := range d.read(sums) {
		s := d.surveys[i]
		first, end, torn := s.span(r)
		d.spans = append(d.spans, span{first, end, torn})
		if s.Lattice == fluid {
			densest = s.Densities[first]
		}
	}
	if d.condenses || !math.IsInf(densest, 1) {
		d.thin = d.gas.upTo(densest)
	}
}

// branches returns the phases. The gas is a vapor of its own, unless the fluid reaches down to it in one piece.
func (d *diagram) branches(sums []float64) (branches []branch) {
	const fewest = 3 // points of a grid
	vapor := d.thin
	for i, r := range d.read(sums) {
		s, span := d.surveys[i], d.spans[i]
		if span.first > s.Anchor || span.end-span.first < fewest {
			continue
		}
		b := branch{string(s.Lattice), s.nodes(r, span.first, span.end, d.gas.alone)}
		switch {
		case s.Lattice != fluid:
		case span.torn && d.condenses:
			b.name = liquidName
		default:
			b.name, b.nodes, vapor = fluidName, slices.Concat(vapor, b.nodes), nil
		}
		branches = append(branches, b)
	}
	if len(vapor) > 0 && d.condenses {
		branches = append(branches, branch{vaporName, vapor})
	}
	return branches
}
