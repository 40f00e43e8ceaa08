package domain

import (
	"math"
	"slices"

	"github.com/binodal/binodal/domain/internal/kernel"
)

// cells keeps a configuration's positions sorted into a grid, one array per
// axis, as the kernels want them. A small box has a single cell, which makes
// every search an all-pairs pass.
//
// Cell c owns the slots from c·capacity, and holds its particles in order of
// their numbers. The order of any sum over neighbors, and so its rounding, is
// then a function of the configuration alone, which exact restarts need.
type cells struct {
	config   *Configuration
	shape    [3]int
	capacity int32
	count    []int32  // by cell
	x, y, z  []uint32 // by slot
	particle []int32  // by slot

	// largest, if positive, bounds the labels, which are then diameters.
	largest float64
	radius  []float32 // by slot; nil without diameters

	query    kernel.Query // has those arrays, and room for an answer
	numbered bool         // with the slots of the neighbors
}

// Slots to leave out, and to end a search at, when there are none.
const noSlot, allSlots = -1, math.MaxInt32

// gridFor returns the cheaper of a single cell and a grid of cells that each
// fill a register or two.
func gridFor(box Box, particles int, reach float64) [3]int {
	const perCell, spanOverhead = 20, 30 // in slots
	size := math.Cbrt(perCell * box.Volume() / float64(max(particles, 1)))
	size = max(size, reach/2)
	var shape [3]int
	spans, total := 1.0, 1.0
	for k, width := range box.Widths() {
		n := min(max(1, math.Round(width/size)), float64(max(particles, 1)))
		shape[k] = int(n)
		spans *= min(n, 1+2*reach*n/width)
		total *= n
	}
	if spans*(float64(particles)/total+spanOverhead) > float64(particles) {
		return [3]int{1, 1, 1}
	}
	return shape
}

// regrid rebuilds the cells if the configuration now calls for another grid.
func (c *cells) regrid(reach float64) {
	if shape := gridFor(c.config.Box, len(c.config.Positions), reach); shape != c.shape {
		c.shape = shape
		c.rebuild()
	}
}

func (c *cells) single() bool { return len(c.count) == 1 }

func (c *cells) rebuild() {
	c.count = make([]int32, c.shape[0]*c.shape[1]*c.shape[2])
	for _, p := range c.config.Positions {
		c.count[c.cellOf(p)]++
	}
	fullest := slices.Max(c.count)
	c.capacity = (fullest + fullest/8 + kernel.Padding) / kernel.Padding * kernel.Padding
	slots := len(c.count)*int(c.capacity) + kernel.Padding
	c.x, c.y, c.z = make([]uint32, slots), make([]uint32, slots), make([]uint32, slots)
	c.particle = make([]int32, slots)
	if c.largest > 0 {
		c.radius = make([]float32, slots)
	}
	q := &c.query
	q.X, q.Y, q.Z, q.Radii, q.Spans = c.x, c.y, c.z, c.radius, make([]kernel.Span, 1)
	q.Out = make([]float32, slots)
	if c.numbered {
		q.Slots = make([]int32, slots)
	}
	clear(c.count)
	for i := range c.config.Positions {
		c.enter(i)
	}
}

func (c *cells) cellOf(p Point) int32 {
	if c.single() {
		return 0
	}
	along := func(k int) int { return int(uint64(p[k]) * uint64(c.shape[k]) >> 32) }
	return int32((along(2)*c.shape[1]+along(1))*c.shape[0] + along(0))
}

// slot finds where particle i is kept.
func (c *cells) slot(i int) int32 {
	if c.single() {
		return int32(i)
	}
	slot := c.cellOf(c.config.Positions[i]) * c.capacity
	for c.particle[slot] != int32(i) {
		slot++
	}
	return slot
}

func (c *cells) store(slot int32, i int, p Point) {
	c.x[slot], c.y[slot], c.z[slot], c.particle[slot] = p[0], p[1], p[2], int32(i)
	if c.radius != nil {
		c.radius[slot] = c.config.Labels[i] / 2
	}
}

func (c *cells) copySlot(to, from int32) {
	c.store(to, int(c.particle[from]), Point{c.x[from], c.y[from], c.z[from]})
}

// enter files particle i under its position. All others must be filed.
func (c *cells) enter(i int) {
	p := c.config.Positions[i]
	cell := c.cellOf(p)
	if c.count[cell] == c.capacity {
		c.rebuild()
		return
	}
	first := cell * c.capacity
	slot := first + c.count[cell]
	for ; slot > first && c.particle[slot-1] > int32(i); slot-- {
		c.copySlot(slot, slot-1)
	}
	c.store(slot, i, p)
	c.count[cell]++
}

// leave takes particle i out of its cell.
func (c *cells) leave(i int) {
	cell := c.cellOf(c.config.Positions[i])
	c.count[cell]--
	for slot := c.slot(i); slot < cell*c.capacity+c.count[cell]; slot++ {
		c.copySlot(slot, slot+1)
	}
}

func (c *cells) move(i int, to Point) {
	if c.single() || c.cellOf(to) == c.cellOf(c.config.Positions[i]) {
		c.store(c.slot(i), i, to)
		c.config.Positions[i] = to
		return
	}
	c.leave(i)
	c.config.Positions[i] = to
	c.enter(i)
}

func (c *cells) add(at Point) {
	c.config.Positions = append(c.config.Positions, at)
	c.enter(len(c.config.Positions) - 1)
}

// remove deletes particle i, and gives its number to the last one.
func (c *cells) remove(i int) {
	last := len(c.config.Positions) - 1
	p := c.config.Positions[last]
	c.leave(last)
	c.config.Positions = c.config.Positions[:last]
	if i != last {
		c.move(i, p)
	}
}
