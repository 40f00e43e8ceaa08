package kernel

import "math"

// The kernels of a crystal take their neighbors from a fixed list, so they
// need no search. They load each neighbor's whole Slot, and transpose.

// Slot is a position, with a fourth word that makes it one load.
type Slot [4]uint32

// SlotSize is the unit of a list, whose entries are offsets in bytes.
const SlotSize = 16

// Listing asks for the distances from two points to the same neighbors.
type Listing struct {
	Slots  []Slot
	List   []uint32 // padded with valid entries
	Points [2]Slot
	Out    [2][]float32 // room for the list, padded
	Metric [6]float32   // as in a [Query] that is not cubic
	Core2  float32
}

// The number of nearest neighbors in a close-packed crystal, and that with the second ones.
const (
	Shell     = 12
	TwoShells = 18
)

// A row of a [Translating] has a column for each change in the overlaps from
// −Reach to Reach, and a last one for the moves that are refused.
const (
	Reach   = 3
	Columns = 2*Reach + 2
)

// Cell decides and counts the trials that fall in it.
type Cell struct {
	Odds  int64 // of acceptance, out of 2³²
	Tried int64
}

// Translating asks for translations of hard spheres in a rectangular box. Each moves
// the same particle in two crystals: it must leave no overlap in the first, and
// the change in those of the second picks a cell of the current row.
type Translating struct {
	Slots  [2][]Slot
	Lists  [2][]uint32   // as many entries for each slot, which must be Shell but in plain Go
	Metric [2][3]float32 // the diagonal of a [Listing]'s
	Core2  float32
	Step   [4]float32 // the half-width of a translation over 2¹⁵, and a zero
	Cells  []Cell
	Site   int // the next to be tried: they go in order
	Row    int // the first cell of the current row
	Sign   int // the rows moved by one more overlap: +1 or −1
}

func square(m *[6]float32, from, to *Slot) float32 {
	a, b, c := float32(int32(to[0]-from[0])), float32(int32(to[1]-from[1])), float32(int32(to[2]-from[2]))
	a, b, c = fused(m[2], c, fused(m[1], b, m[0]*a)), fused(m[4], c, m[3]*b), m[5]*c
	return fused(c, c, fused(b, b, a*a))
}

// below is 1 if one squared distance is less than another, and otherwise 0.
func below(r2, limit float32) int {
	return int((math.Float32bits(r2) - math.Float32bits(limit)) >> 31)
}

func listScalar(q *Listing) (first, second int) {
	for k, offset := range q.List {
		neighbor := &q.Slots[offset/SlotSize]
		q.Out[0][k], q.Out[1][k] = square(&q.Metric, &q.Points[0], neighbor), square(&q.Metric, &q.Points[1], neighbor)
		first, second = first+below(q.Out[0][k], q.Core2), second+below(q.Out[1][k], q.Core2)
	}
	return first, second
}

func translateScalar(q *Translating, draws []uint64) (accepted int) {
	neighbors := len(q.Lists[0]) / len(q.Slots[0])
	for ; len(draws) > 0; draws = draws[2:] {
		i := q.Site
		q.Site = (i + 1) % len(q.Slots[0])
		to := [2]Slot{q.Slots[0][i], q.Slots[1][i]}
		for axis := range 3 {
			step := uint32(int32((float32(int16(draws[0]>>(16*axis))) + 0.5) * q.Step[axis]))
			to[0][axis], to[1][axis] = to[0][axis]+step, to[1][axis]+step
		}
		overlaps := func(crystal int, at *Slot) (n int) {
			m := q.Metric[crystal]
			metric := [6]float32{0: m[0], 3: m[1], 5: m[2]}
			for _, offset := range q.Lists[crystal][neighbors*i:][:neighbors] {
				n += below(square(&metric, at, &q.Slots[crystal][offset/SlotSize]), q.Core2)
			}
			return n
		}
		column := Columns - 1
		if overlaps(0, &to[0]) == 0 {
			column = int(min(uint(Reach+q.Sign*(overlaps(1, &to[1])-overlaps(1, &q.Slots[1][i]))), Columns-1))
		}
		cell := &q.Cells[q.Row+column]
		cell.Tried++
		if int64(uint32(draws[1])) < cell.Odds {
			q.Slots[0][i], q.Slots[1][i] = to[0], to[1]
			q.Row += (column - Reach) * Columns
			accepted++
		}
	}
	return accepted
}
