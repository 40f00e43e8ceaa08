// Package neighbor finds the particles near a point, on the kernels.
package neighbor

import (
	"iter"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/internal/kernel"
)

// Search finds the particles within a distance of a point.
type Search struct {
	cells
	Path  kernel.Path
	reach [3]int64 // the distance along each edge, in the units of a Point

	Origin int32 // the slot that [Search.Origins] has reached

	// By cell, the slots that [Search.LeaveOut] has set aside, and the cells that have any.
	gaps   []kernel.Span
	gapped []int32

	Searches, spans, slots int64 // counted work
}

// Aim sets the box and the distance for the searches that follow.
func (n *Search) Aim(box domain.Box, distance float64) {
	n.Query.Metric, n.Query.Cubic = box.Metric()
	n.Query.Range2 = float32(distance * distance)
	for k, width := range box.Widths() {
		// The margin covers the rounding of squared distances.
		n.reach[k] = int64(min(distance/width*(1+1e-5), 1) * domain.Span)
	}
}

// Work weighs the counts by what they cost on a vector kernel. The sum is
// exact, so a difference of two does not depend on when counting began.
func (n *Search) Work() float64 {
	return 20*float64(n.Searches) + 5*float64(n.spans) + float64(n.slots)/8
}

// LeaveOut sets aside so many particles from the first, in place of any others. It must be called afresh once any particle has been filed.
func (n *Search) LeaveOut(first, count int) {
	for _, cell := range n.gapped {
		n.gaps[cell] = kernel.Span{}
	}
	if n.gapped = n.gapped[:0]; len(n.gaps) != len(n.count) {
		n.gaps = make([]kernel.Span, len(n.count))
	}
	for i := first; i < first+count; i++ { // those of one cell follow each other
		cell := n.cellOf(n.Config.Positions[i])
		if gap := &n.gaps[cell]; gap.End == 0 {
			gap.Start = n.Slot(i)
			gap.End, n.gapped = gap.Start, append(n.gapped, cell)
		}
		n.gaps[cell].End++
	}
}

// cover lists the spans of the cells within reach of p, below the slot end,
// and returns how many slots they hold.
func (n *Search) cover(p *domain.Point, end int32) int {
	q := &n.Query
	var first, count [3]int
	for k, cells := range n.Shape {
		low := (int64(p[k]) - n.reach[k]) * int64(cells) >> 32
		high := (int64(p[k]) + n.reach[k]) * int64(cells) >> 32
		first[k], count[k] = int(low), min(int(high-low)+1, cells)
		if low < 0 {
			first[k] += cells
		}
	}
	next := func(k, at int) int {
		if at+1 == n.Shape[k] {
			return 0
		}
		return at + 1
	}
	spans, slots := q.Spans[:0], 0
	x0, y0, z := first[0], first[1], first[2]
	for range count[2] {
		y := y0
		for range count[1] {
			x, row := x0, (z*n.Shape[1]+y)*n.Shape[0]
			for range count[0] {
				start := int32(row+x) * n.capacity
				stop := min(start+n.count[row+x], end)
				if len(n.gapped) > 0 && n.gaps[row+x].End > 0 {
					gap := n.gaps[row+x]
					spans, slots = append(spans, kernel.Span{Start: start, End: max(start, min(gap.Start, stop))}), slots+int(gap.Start-start)
					start = gap.End
				}
				if stop > start {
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

// Around returns the padded squared distances from p to its neighbors, leaving
// out one slot. The slice is good until the next search.
func (n *Search) Around(p domain.Point, skip int32) []float32 {
	squares, _ := n.Within(p, skip, AllSlots, 0)
	return squares
}

// Within is around for the slots below an end. It reports false if a neighbor is closer than core.
func (n *Search) Within(p domain.Point, skip, end int32, core float64) ([]float32, bool) {
	slots := n.ask(&p, skip, end, core)
	found := n.Path.Gather(&n.Query)
	if !n.answered(slots, found) {
		return nil, false
	}
	return n.Query.Out[:found], true
}

// Near returns the slots within some multiple of the distance that the search is aimed at. It must be Numbered.
func (n *Search) Near(p domain.Point, multiple float64) []int32 {
	reach, range2 := n.reach, n.Query.Range2
	for k := range reach {
		n.reach[k] = int64(min(float64(reach[k])*multiple, domain.Span/2))
	}
	n.Query.Range2 *= float32(multiple * multiple)
	found := len(n.Around(p, NoSlot))
	n.reach, n.Query.Range2 = reach, range2
	return n.Query.Slots[:found]
}

// Sum is [Search.Within] for the sum of a curve over the neighbors. It returns their number, or [kernel.Overlap].
//
// It is faster as one call: inlined into another package, it would no longer have its own calls inlined.
//
//go:noinline
func (n *Search) Sum(curve *kernel.Curve, p *domain.Point, skip, end int32, core float64) (sum float32, found int) {
	slots := n.ask(p, skip, end, core)
	sum, found = n.Path.Pass(&n.Query, curve)
	n.answered(slots, found)
	return sum, found
}

// ask fills in the query, and returns how many slots it covers.
func (n *Search) ask(p *domain.Point, skip, end int32, core float64) int {
	q := &n.Query
	q.Point[0], q.Point[1], q.Point[2] = p[0], p[1], p[2] // as they were just written: a wider copy would wait for that
	q.Skip, q.Core2 = skip, float32(core*core)
	if !n.Single() {
		return n.cover(p, end)
	}
	end = min(end, n.count[0])
	if q.Spans = q.Spans[:1]; len(n.gapped) > 0 {
		q.Spans = append(q.Spans, kernel.Span{Start: min(n.gaps[0].End, end), End: end})
		q.Spans[0].End = min(n.gaps[0].Start, end)
		return int(end)
	}
	q.Spans[0].End = end
	return int(end)
}

// answered counts the work of the query, and reports whether it found no overlap.
func (n *Search) answered(slots, found int) bool {
	n.spans += int64(len(n.Query.Spans))
	if found == kernel.Overlap {
		n.slots += int64(slots / 2)
		return false
	}
	n.Searches++
	n.slots += int64(slots)
	return true
}

// Origins yields the place of each particle, and makes its slot the origin.
func (n *Search) Origins(yield func(domain.Point) bool) {
	for cell, count := range n.count {
		first := int32(cell) * n.capacity
		for slot := first; slot < first+count; slot++ {
			n.Origin = slot
			if n.radius != nil {
				n.Query.Radius = n.radius[slot]
			}
			if !yield(domain.Point{n.x[slot], n.y[slot], n.z[slot]}) {
				return
			}
		}
	}
}

// EachPair passes the squared distance of every pair in range to visit once, in batches.
func (n *Search) EachPair(visit func(squares []float32)) {
	for p := range n.Origins {
		squares, _ := n.Within(p, NoSlot, n.Origin, 0)
		visit(squares)
	}
}

// Separations yields, in double precision, the vectors to particle i from its
// neighbors within a distance, with their numbers. The search must be aimed at
// least that far.
func (n *Search) Separations(i int, box domain.Box, distance float64) iter.Seq2[[3]float64, int] {
	return func(yield func([3]float64, int) bool) {
		p := n.Config.Positions[i]
		n.ask(&p, NoSlot, AllSlots, 0)
		// slack is negative for a coordinate that is out of reach.
		slack := func(k int, x uint32) int64 {
			d := int64(int32(p[k] - x))
			return n.reach[k] - max(d, -d)
		}
		for _, span := range n.Query.Spans {
			for slot := span.Start; slot < span.End; slot++ {
				if slack(0, n.x[slot])|slack(1, n.y[slot])|slack(2, n.z[slot]) < 0 {
					continue
				}
				d := box.Separation(p, domain.Point{n.x[slot], n.y[slot], n.z[slot]})
				if j := int(n.Particle[slot]); domain.Square(d) < distance*distance && j != i && !yield(d, j) {
					return
				}
			}
		}
	}
}

// Bonds returns a function that yields the vectors to a particle from the others within a
// distance, with their numbers.
func Bonds(box domain.Box, positions []domain.Point, distance float64) func(particle int) iter.Seq2[[3]float64, int] {
	n := new(Search)
	n.Config = &domain.Configuration{Box: box, Positions: positions}
	n.Regrid(distance)
	n.Aim(box, distance)
	return func(particle int) iter.Seq2[[3]float64, int] { return n.Separations(particle, box, distance) }
}
