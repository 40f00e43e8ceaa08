package neighbor

import (
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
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
	Config   *domain.Configuration
	Shape    [3]int
	capacity int32
	count    []int32  // by cell
	x, y, z  []uint32 // by slot
	Particle []int32  // by slot

	// Largest, if positive, bounds the labels, which are then diameters.
	Largest float64
	radius  []float32 // by slot; nil without diameters

	Query    kernel.Query // has those arrays, and room for an answer
	Numbered bool         // with the slots of the neighbors
}

// The slots to leave out, and to end a search at, when there are none.
const (
	NoSlot   = -1
	AllSlots = math.MaxInt32
)

// GridFor returns the cheaper of a single cell and a grid of cells that each
// fill a register or two.
func GridFor(box domain.Box, particles int, reach float64) [3]int {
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

// Regrid rebuilds the cells if the configuration now calls for another grid.
func (c *cells) Regrid(reach float64) {
	if shape := GridFor(c.Config.Box, len(c.Config.Positions), reach); shape != c.Shape {
		c.Shape = shape
		c.Rebuild()
	}
}

// Single reports whether every search is a pass over all particles.
func (c *cells) Single() bool { return len(c.count) == 1 }

// Rebuild files all particles afresh.
func (c *cells) Rebuild() {
	c.count = make([]int32, c.Shape[0]*c.Shape[1]*c.Shape[2])
	for _, p := range c.Config.Positions {
		c.count[c.cellOf(p)]++
	}
	fullest := slices.Max(c.count)
	c.capacity = (fullest + fullest/8 + kernel.Padding) / kernel.Padding * kernel.Padding
	slots := len(c.count)*int(c.capacity) + kernel.Padding
	c.x, c.y, c.z = make([]uint32, slots), make([]uint32, slots), make([]uint32, slots)
	c.Particle = make([]int32, slots)
	if c.Largest > 0 {
		c.radius = make([]float32, slots)
	}
	q := &c.Query
	q.X, q.Y, q.Z, q.Radii, q.Spans = c.x, c.y, c.z, c.radius, make([]kernel.Span, 1)
	q.Out = make([]float32, slots)
	if c.Numbered {
		q.Slots = make([]int32, slots)
	}
	clear(c.count)
	for i := range c.Config.Positions {
		c.enter(i)
	}
}

func (c *cells) cellOf(p domain.Point) int32 {
	if c.Single() {
		return 0
	}
	along := func(k int) int { return int(uint64(p[k]) * uint64(c.Shape[k]) >> 32) }
	return int32((along(2)*c.Shape[1]+along(1))*c.Shape[0] + along(0))
}

// Slot finds where particle i is kept.
func (c *cells) Slot(i int) int32 {
	if c.Single() {
		return int32(i)
	}
	slot := c.cellOf(c.Config.Positions[i]) * c.capacity
	for c.Particle[slot] != int32(i) {
		slot++
	}
	return slot
}

func (c *cells) store(slot int32, i int, p domain.Point) {
	c.x[slot], c.y[slot], c.z[slot], c.Particle[slot] = p[0], p[1], p[2], int32(i)
	if c.radius != nil {
		c.radius[slot] = c.Config.Labels[i] / 2
	}
}

func (c *cells) copySlot(to, from int32) {
	c.store(to, int(c.Particle[from]), domain.Point{c.x[from], c.y[from], c.z[from]})
}

// enter files particle i under its position. All others must be filed.
func (c *cells) enter(i int) {
	p := c.Config.Positions[i]
	cell := c.cellOf(p)
	if c.count[cell] == c.capacity {
		c.Rebuild()
		return
	}
	first := cell * c.capacity
	slot := first + c.count[cell]
	for ; slot > first && c.Particle[slot-1] > int32(i); slot-- {
		c.copySlot(slot, slot-1)
	}
	c.store(slot, i, p)
	c.count[cell]++
}

// leave takes particle i out of its cell.
func (c *cells) leave(i int) {
	cell := c.cellOf(c.Config.Positions[i])
	c.count[cell]--
	for slot := c.Slot(i); slot < cell*c.capacity+c.count[cell]; slot++ {
		c.copySlot(slot, slot+1)
	}
}

// Move takes particle i to a point.
func (c *cells) Move(i int, to domain.Point) {
	if c.Single() || c.cellOf(to) == c.cellOf(c.Config.Positions[i]) {
		c.store(c.Slot(i), i, to)
		c.Config.Positions[i] = to
		return
	}
	c.leave(i)
	c.Config.Positions[i] = to
	c.enter(i)
}

// Add appends a particle.
func (c *cells) Add(at domain.Point) {
	c.Config.Positions = append(c.Config.Positions, at)
	c.enter(len(c.Config.Positions) - 1)
}

// Remove deletes particle i, and gives its number to the last one.
func (c *cells) Remove(i int) {
	last := len(c.Config.Positions) - 1
	p := c.Config.Positions[last]
	c.leave(last)
	c.Config.Positions = c.Config.Positions[:last]
	if i != last {
		c.Move(i, p)
	}
}
