package kernel

import "math"

// Batch is the most slides that are proposed at once.
const Batch = 8

// Sliding asks for slides of hard spheres in a rectangular box. A slide takes a sphere
// along one axis, to a point that is uniform over the stretch on which it is free in the
// first crystal. That stretch is the same from either end, so the proposal is symmetric.
// The cell that decides it is picked as for a [Translating].
type Sliding struct {
	Slots [2][]Slot
	// Lists have a row for the spheres, in the order of their turns, and one for each of
	// their neighbors. A row has Stride entries, of which the last Batch are padding.
	Lists  [2][]uint32
	Stride int
	// Neighbors is the number of those rows: at most TwoShells.
	Neighbors int
	// Span spheres with successive turns are no neighbors, so their slides do not interfere.
	Span int
	// Differing is the number of rows of neighbors that can overlap in the second crystal alone.
	Differing int
	Metric    [2][3]float32
	Core2     float32
	Longest   float32 // a longer stretch is refused, so that no search goes beyond it
	Cells     []Cell
	Turn      int // the next to be tried: all spheres on one axis, and then on the next
	Row, Sign int

	// By lane: where on its stretch a slide ends, its step, and the overlaps that it adds.
	Fractions    [Batch]float32
	Steps, Jumps [Batch]int32
	Scratch      [TwoShells][3][Batch]uint32
}

// refused is a jump that no row has a column for.
const refused = 1 << 10

// Slide makes a trial with each random word, and returns how many it accepted.
func (p Path) Slide(q *Sliding, draws []uint64) (accepted int) {
	n, cells, row := len(q.Slots[0]), q.Cells, q.Row
	for len(draws) > 0 {
		axis, first := int(uint32(q.Turn)/uint32(n)), int(uint32(q.Turn)%uint32(n))
		batch := draws[:min(len(draws), q.Span, n-first, Batch)]
		for k, draw := range batch {
			q.Fractions[k] = (float32(int32(draw>>41)) + 0.5) / (1 << 23)
		}
		p.propose(q, axis, first)
		for k, offset := range q.Lists[0][first:][:len(batch)] {
			column := int(min(uint(Reach+q.Sign*int(q.Jumps[k])), Columns-1))
			cell := &cells[row+column]
			cell.Tried++
			take := int((int64(uint32(batch[k])) - cell.Odds) >> 63) // all ones, or none
			row, accepted = row+((column-Reach)*Columns)&take, accepted-take
			step := uint32(q.Steps[k]) & uint32(take)
			q.Slots[0][offset/SlotSize][axis] += step
			q.Slots[1][offset/SlotSize][axis] += step
		}
		draws, q.Turn = draws[len(batch):], q.Turn+len(batch)
		if q.Turn == 3*n {
			q.Turn = 0
		}
	}
	q.Row = row
	return accepted
}

// proposeScalar finds the steps and jumps of some turns from the first on.
func proposeScalar(q *Sliding, axis, first int) {
	for lane := range min(q.Span, Batch) {
		slot := func(crystal, row int) *Slot {
			return &q.Slots[crystal][q.Lists[crystal][row*q.Stride+first+lane]/SlotSize]
		}
		low, high, own, m := -q.Longest, q.Longest, slot(0, 0), &q.Metric[0]
		for row := 1; row <= q.Neighbors; row++ {
			other := slot(0, row)
			along := func(k int) float32 { return float32(m[k%3] * float32(int32(other[k%3]-own[k%3]))) }
			ahead, b, c := along(axis), along(axis+1), along(axis+2)
			switch half := float32(math.Sqrt(float64(q.Core2 - fused(c, c, b*b)))); {
			case ahead >= 0 && ahead-half < high:
				high = ahead - half
			case ahead < 0 && ahead+half > low:
				low = ahead + half
			}
		}
		q.Steps[lane] = int32(fused(q.Fractions[lane], high-low, low) / m[axis])
		overlaps := func(crystal, rows int, step int32) (n int32) {
			at, m := *slot(crystal, 0), q.Metric[crystal]
			at[axis] += uint32(step)
			for row := 1; row <= rows; row++ {
				n += int32(below(square(&[6]float32{0: m[0], 3: m[1], 5: m[2]}, &at, slot(crystal, row)), q.Core2))
			}
			return n
		}
		q.Jumps[lane] = overlaps(1, q.Differing, q.Steps[lane]) - overlaps(1, q.Differing, 0)
		// Rounding may put a point at the very end of the stretch inside a neighbor.
		if high-low >= q.Longest || overlaps(0, q.Neighbors, q.Steps[lane]) > 0 {
			q.Jumps[lane] = refused
		}
	}
}
