package domain

import (
	"iter"
	"math"

	"github.com/binodal/binodal/domain/internal/kernel"
)

// neighbors finds the particles within a distance of a point.
type neighbors struct {
	cells
	path  kernel.Path
	reach [3]int64 // the distance along each edge, in the units of a Point

	origin int32 // the slot that [neighbors.origins] has reached

	searches, spans, slots int64 // counted work
}

// aim sets the box and the distance for the searches that follow.
func (n *neighbors) aim(box Box, distance float64) {
	n.query.Metric, n.query.Cubic = box.metric()
	n.query.Range2 = float32(distance * distance)
	for k, width := range box.Widths() {
		// The margin covers the rounding of squared distances.
		n.reach[k] = int64(min(distance/width*(1+1e-5), 1) * edge)
	}
}

// work weighs the counts by what they cost on a vector kernel. The sum is
// exact, so a difference of two does not depend on when counting began.
func (n *neighbors) work() float64 {
	return 20*float64(n.searches) + 5*float64(n.spans) + float64(n.slots)/8
}

// cover lists the spans of the cells within reach of p, below the slot end,
// and returns how many slots they hold.
func (n *neighbors) cover(p Point, end int32) int {
	q := &n.query
	var first, count [3]int
	for k, cells := range n.shape {
		low := (int64(p[k]) - n.reach[k]) * int64(cells) >> 32
		high := (int64(p[k]) + n.reach[k]) * int64(cells) >> 32
		first[k], count[k] = int(low), min(int(high-low)+1, cells)
		if low < 0 {
			first[k] += cells
		}
	}
	next := func(k, at int) int {
		if at+1 == n.shape[k] {
			return 0
		}
		return at + 1
	}
	spans, slots := q.Spans[:0], 0
	x0, y0, z := first[0], first[1], first[2]
	for range count[2] {
		y := y0
		for range count[1] {
			x, row := x0, (z*n.shape[1]+y)*n.shape[0]
			for range count[0] {
				start := int32(row+x) * n.capacity
				if stop := min(start+n.count[row+x], end); stop > start {
					spans = append(spans, kernel.Span{Start: start, End: stop})
					slots += int(stop - start)
				}
				x = next(0, x)
			}
			y = next(1, y)
		}
		z = next(2, z)
	}
	q.Spans = spans
	return slots
}

// around returns the padded squared distances from p to its neighbors, leaving
// out one slot. The slice is good until the next search.
func (n *neighbors) around(p Point, skip int32) []float32 {
	squares, _ := n.search(p, skip, allSlots, 0)
	return squares
}

// search is around for the slots below an end. It reports false if a neighbor is closer than core.
func (n *neighbors) search(p Point, skip, end int32, core float64) ([]float32, bool) {
	slots := n.ask(p, skip, end, core)
	found := n.path.Gather(&n.query)
	if !n.answered(slots, found) {
		return nil, false
	}
	return n.query.Out[:found], true
}

// energy is that of a particle at p with its neighbors below the slot end, leaving out
// one. It is +Inf if one is closer than core.
func (n *neighbors) energy(m *PairModel, p Point, skip, end int32, core float64) float64 {
	if m.slope != 0 { // which takes a second curve
		if squares, ok := n.search(p, skip, end, core); ok {
			return m.energyOf(squares)
		}
		return math.Inf(1)
	}
	slots := n.ask(p, skip, end, core)
	sum, found := n.path.Pass(&n.query, &m.potential.energyCurve)
	if !n.answered(slots, found) {
		return math.Inf(1)
	}
	if m.offset == 0 { // the count takes longer to arrive than the sum
		return float64(sum)
	}
	return m.offset*float64(found) + float64(sum)
}

// total is the energy of all pairs, with the same rounding of their distances.
func (n *neighbors) total(m *PairModel, core float64) (sum float64) {
	for p := range n.origins {
		sum += n.energy(m, p, noSlot, n.origin, core)
		if math.IsInf(sum, 1) {
			break
		}
	}
	return sum
}

// ask fills in the query, and returns how many slots it covers.
func (n *neighbors) ask(p Point, skip, end int32, core float64) int {
	q := &n.query
	q.Point, q.Skip, q.Core2 = p, skip, float32(core*core)
	if !n.single() {
		return n.cover(p, end)
	}
	end = min(end, n.count[0])
	q.Spans[0].End = end
	return int(end)
}

// answered counts the work of the query, and reports whether it found no overlap.
func (n *neighbors) answered(slots, found int) bool {
	n.spans += int64(len(n.query.Spans))
	if found == kernel.Overlap {
		n.slots += int64(slots / 2)
		return false
	}
	n.searches++
	n.slots += int64(slots)
	return true
}

// origins yields the place of each particle, and makes its slot the origin.
func (n *neighbors) origins(yield func(Point) bool) {
	for cell, count := range n.count {
		first := int32(cell) * n.capacity
		for slot := first; slot < first+count; slot++ {
			n.origin = slot
			if n.radius != nil {
				n.query.Radius = n.radius[slot]
			}
			if !yield(Point{n.x[slot], n.y[slot], n.z[slot]}) {
				return
			}
		}
	}
}

// eachPair passes the squared distance of every pair in range to visit once, in batches.
func (n *neighbors) eachPair(visit func(squares []float32)) {
	for p := range n.origins {
		squares, _ := n.search(p, noSlot, n.origin, 0)
		visit(squares)
	}
}

// separations yields, in double precision, the vectors to particle i from its
// neighbors within a distance, with their numbers. The search must be aimed at
// least that far.
func (n *neighbors) separations(i int, box Box, distance float64) iter.Seq2[[3]float64, int] {
	return func(yield func([3]float64, int) bool) {
		p := n.config.Positions[i]
		n.ask(p, noSlot, allSlots, 0)
		// slack is negative for a coordinate that is out of reach.
		slack := func(k int, x uint32) int64 {
			d := int64(int32(p[k] - x))
			return n.reach[k] - max(d, -d)
		}
		for _, span := range n.query.Spans {
			for slot := span.Start; slot < span.End; slot++ {
				if slack(0, n.x[slot])|slack(1, n.y[slot])|slack(2, n.z[slot]) < 0 {
					continue
				}
				d := box.Separation(p, Point{n.x[slot], n.y[slot], n.z[slot]})
				if j := int(n.particle[slot]); square(d) < distance*distance && j != i && !yield(d, j) {
					return
				}
			}
		}
	}
}
