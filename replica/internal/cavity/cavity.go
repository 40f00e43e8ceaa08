// Package cavity finds the room between particles.
package cavity

import (
	"math"
	"math/bits"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/replica/internal/chance"
)

// A Cover aims insertions at the room between particles (after Mezei, Mol. Phys. 40,
// 901 (1980)). The box is cut into cells, and each particle covers those within some
// distance of its own. An insertion goes to a cell that none covers, so its reverse can
// remove only a particle whose cell no other covers.
//
// The cover depends on the positions alone. The distance decides only how well the
// moves do: any gives the same distribution.
type Cover struct {
	radius float64 // that was asked for
	shape  [3]int  // in bricks; zeros if insertions are not aimed
	bricks []brick // with the first axis running fastest
	square int     // see [ballSquare]
	balls  *balls
	vacant int     // the cells that none covers
	cell   float64 // the volume of one
	stamps int64   // counted work
}

// A brick holds the covers of a cube of cells, as binary digits with a bit for each cell.
// Covers are counted modulo 8. So a very crowded cell may pass for vacant, but the moves
// agree that it does.
type brick struct{ ones, twos, fours uint64 }

const brickSpan = 4 // cells along an edge

func (b brick) covered() uint64 { return b.ones | b.twos | b.fours }

// Ways to step a cover.
const up, down uint64 = 0, math.MaxUint64

// stepped returns the brick with the cover of some cells one higher, or one lower.
func (b brick) stepped(cells, way uint64) brick {
	carry := (b.ones ^ way) & cells
	return brick{b.ones ^ cells, b.twos ^ carry, b.fours ^ (b.twos^way)&carry}
}

// bitOf is the number of a cell within its brick.
func bitOf(x, y, z uint) uint { return (z%brickSpan*brickSpan+y%brickSpan)*brickSpan + x%brickSpan }

// A particle covers a rough ball of cells around its own, with a radius of about coverRadius.
// They are up to coverReach away along an axis, so they lie in two bricks each way.
const (
	coverRadius = 2.7
	coverReach  = 2
)

// ballSquare returns the greatest squared distance in the ball whose cells come nearest to
// some number. The balls have 57, 81, 93 and 117.
func ballSquare(cells float64) int {
	switch {
	case cells < (57+81)/2:
		return 5
	case cells < (81+93)/2:
		return 6
	case cells < (93+117)/2:
		return 8
	}
	return 9
}

// balls holds the cells of a ball in each of its bricks, by the bit of its lowest corner.
type balls [64][8]uint64

func newBalls(square int) *balls {
	const span = 2*coverReach + 1
	var all balls
	for corner := range uint(len(all)) {
		for k := range span * span * span {
			dx, dy, dz := k%span-coverReach, k/span%span-coverReach, k/span/span-coverReach
			if dx*dx+dy*dy+dz*dz > square {
				continue
			}
			x := corner%brickSpan + uint(dx+coverReach)
			y := corner/brickSpan%brickSpan + uint(dy+coverReach)
			z := corner/brickSpan/brickSpan + uint(dz+coverReach)
			all[corner][4*(z/brickSpan)+2*(y/brickSpan)+x/brickSpan] |= 1 << bitOf(x, y, z)
		}
	}
	return &all
}

// Lay covers a box afresh, unless it has too few bricks or too many.
func (c *Cover) Lay(config *domain.Configuration, radius float64) {
	const fewest, most = 2, 1 << 20
	c.radius, c.shape = radius, [3]int{}
	if radius == 0 {
		return
	}
	var shape [3]int
	bricks := 1.0
	for k, width := range config.Box.Widths() {
		n := math.Round(coverRadius * width / radius / brickSpan)
		shape[k], bricks = int(min(n, most)), bricks*n
		if n < fewest || bricks > most {
			return
		}
	}
	c.shape, c.vacant = shape, 64*int(bricks)
	if len(c.bricks) != int(bricks) {
		c.bricks = make([]brick, int(bricks))
	}
	clear(c.bricks)
	c.cell = config.Box.Volume() / float64(c.vacant)
	if square := ballSquare(4 * math.Pi / 3 * radius * radius * radius / c.cell); square != c.square {
		c.square, c.balls = square, newBalls(square)
	}
	for _, p := range config.Positions {
		c.stamp(c.cellOf(&p), up)
	}
}

// Aimed reports whether there is a cover.
func (c *Cover) Aimed() bool { return c.shape[0] > 0 }

// Radius is that for which the cover was laid.
func (c *Cover) Radius() float64 { return c.radius }

// Work is the effort spent so far, as [domain.Hamiltonian.Work] counts it.
func (c *Cover) Work() float64 { return 25 * float64(c.stamps) }

// Room is the volume of the vacant cells.
func (c *Cover) Room() float64 { return c.cell * float64(c.vacant) }

// RoomWithout is what that would be without the particle at a point. It is 0 if no insertion could have put it there.
func (c *Cover) RoomWithout(p *domain.Point) float64 {
	at := c.cellOf(p)
	if !c.lone(at) {
		return 0
	}
	return c.cell * float64(c.without(at))
}

type cell struct{ x, y, z uint }

func (c *Cover) cellOf(p *domain.Point) cell {
	return cell{uint(p[0]) * uint(c.shape[0]) >> 30, uint(p[1]) * uint(c.shape[1]) >> 30, uint(p[2]) * uint(c.shape[2]) >> 30}
}

// at returns the brick of a cell, shifted so that the cell is in the lowest bits.
func (c *Cover) at(at cell) brick {
	b, bit := &c.bricks[(int(at.z/brickSpan)*c.shape[1]+int(at.y/brickSpan))*c.shape[0]+int(at.x/brickSpan)], bitOf(at.x, at.y, at.z)%64
	return brick{b.ones >> bit, b.twos >> bit, b.fours >> bit}
}

// Draw sets a point that is uniform over the vacant cells, of which there must be some.
func (c *Cover) Draw(p *domain.Point, r *chance.Stream) {
	for {
		word := r.Uint64()
		i, _ := bits.Mul64(word, uint64(len(c.bricks)))
		bit := word % 64
		if c.bricks[i].covered()>>bit&1 != 0 {
			continue
		}
		r.Scatter(p)
		brick, inside := uint32(i), true
		for k, n := range &c.shape {
			at := uint64(brick%uint32(n))*brickSpan + bit%brickSpan
			p[k] = uint32((at<<30 + uint64(p[k]>>2)) / uint64(n))
			inside = inside && uint64(p[k])*uint64(n)>>30 == at // which rounding may spoil
			brick, bit = brick/uint32(n), bit/brickSpan
		}
		if inside {
			return
		}
	}
}

// lone reports whether the cell of a particle would be vacant without it.
func (c *Cover) lone(at cell) bool { return c.at(at).stepped(1, down).covered()&1 == 0 }

// ball returns the bricks around a cell, as two planes of four, and the cells that it covers in each.
func (c *Cover) ball(at cell) (planes [2]int, places [4]int, cells *[8]uint64) {
	c.stamps++
	x0, x1 := straddle(at.x, c.shape[0])
	y0, y1 := straddle(at.y, c.shape[1])
	z0, z1 := straddle(at.z, c.shape[2])
	row, plane := c.shape[0], c.shape[0]*c.shape[1]
	return [2]int{z0 * plane, z1 * plane}, [4]int{y0*row + x0, y0*row + x1, y1*row + x0, y1*row + x1},
		&c.balls[bitOf(at.x-coverReach, at.y-coverReach, at.z-coverReach)%64]
}

// straddle returns the two bricks, of some along an axis, that hold the ball around a cell.
func straddle(at uint, bricks int) (low, high int) {
	high = int((at + coverReach) / brickSpan)
	low = high - 1
	return low + bricks&(low>>63), high & ((high - bricks) >> 63)
}

// stamp adds the ball around a cell to the cover, or takes it away.
func (c *Cover) stamp(at cell, way uint64) {
	planes, places, cells := c.ball(at)
	bricks, flipped := c.bricks, 0
	for k, own := range cells {
		b := &bricks[planes[k/4]+places[k%4]]
		before := b.covered()
		*b = b.stepped(own, way)
		flips := before ^ b.covered()
		flipped += bits.OnesCount64(flips)
		if wrapped := flips & (before ^ way); wrapped != 0 {
			flipped -= 2 * bits.OnesCount64(wrapped)
		}
	}
	c.vacant -= flipped * int(way|1)
}

// without is how many cells would be vacant without a particle.
func (c *Cover) without(at cell) int {
	planes, places, cells := c.ball(at)
	bricks, vacant := c.bricks, c.vacant
	for k, own := range cells {
		b := &bricks[planes[k/4]+places[k%4]]
		low := own &^ (b.twos | b.fours)
		vacant += bits.OnesCount64(low & b.ones)
		if wrapped := low &^ b.ones; wrapped != 0 {
			vacant -= bits.OnesCount64(wrapped)
		}
	}
	return vacant
}

// Follow keeps the cover up with a change that is about to be made.
func (c *Cover) Follow(change *domain.Change, positions []domain.Point) {
	switch change.Kind {
	case domain.Insert:
		c.stamp(c.cellOf(&change.To), up)
	case domain.Remove:
		c.stamp(c.cellOf(&positions[change.Index]), down)
	case domain.Translate:
		if from, to := c.cellOf(&positions[change.Index]), c.cellOf(&change.To); from != to {
			c.stamp(from, down)
			c.stamp(to, up)
		}
	}
}
