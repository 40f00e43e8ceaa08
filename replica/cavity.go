package replica

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/binodal/binodal/domain"
)

// cavities aim insertions at the room between particles (after Mezei, Mol. Phys. 40,
// 901 (1980)). The box is cut into cells, and each particle covers those within some
// distance of its own. An insertion goes to a cell that none covers, so its reverse can
// remove only a particle whose cell no other covers.
//
// The cover depends on the positions alone. The distance decides only how well the
// moves do: any gives the same distribution.
type cavities struct {
	radius float64 // that was asked for
	shape  [3]int  // zeros if insertions are not aimed
	cover  []uint8 // by cell, with the first axis running fastest
	vacant int     // the cells that none covers
	lnCell float64 // ln of the volume of one
	stamps int64   // counted work
}

// A particle covers a rough ball around its own cell, five cells across, with the volume
// of a sphere of coverRadius cells.
const (
	coverRadius = 2.7
	coverSpan   = 5
)

// cavityRadius returns a good [Moves.Cavity] for a model at a temperature, or 0.
// It is well inside the distance at which two particles repel by 4 kT.
func cavityRadius(pairs *domain.PairModel, beta float64) float64 {
	const steps = 200
	for k := float64(steps); k > 0; k-- {
		if r := pairs.MinWidth() / 2 * k / steps; beta*pairs.PairEnergy(r) > 4 {
			return 0.9 * r
		}
	}
	return 0
}

// lay covers a box afresh, unless it has too few cells or too many.
func (c *cavities) lay(config *domain.Configuration, radius float64) {
	const fewest, most = 8, 1 << 24
	c.radius, c.shape = radius, [3]int{}
	if radius == 0 {
		return
	}
	var shape [3]int
	cells := 1.0
	for k, width := range config.Box.Widths() {
		n := math.Round(coverRadius * width / radius)
		if shape[k], cells = int(min(n, most)), cells*n; n < fewest || cells > most {
			return
		}
	}
	if c.shape, c.vacant = shape, int(cells); len(c.cover) != c.vacant {
		c.cover = make([]uint8, c.vacant)
	}
	clear(c.cover)
	c.lnCell = math.Log(config.Box.Volume() / cells)
	for _, p := range config.Positions {
		c.add(c.cellOf(p))
	}
}

func (c *cavities) aimed() bool { return c.shape[0] > 0 }

func (c *cavities) cellOf(p domain.Point) [3]int {
	along := func(k int) int { return int(uint64(p[k]) * uint64(c.shape[k]) >> 32) }
	return [3]int{along(0), along(1), along(2)}
}

func (c *cavities) at(cell [3]int) uint8 {
	return c.cover[(cell[2]*c.shape[1]+cell[1])*c.shape[0]+cell[0]]
}

// draw returns a point that is uniform over the vacant cells, of which there must be some.
func (c *cavities) draw(r *Random) domain.Point {
	for {
		if p := r.point(); c.at(c.cellOf(p)) == 0 {
			return p
		}
	}
}

func (c *cavities) add(cell [3]int) { c.vacant -= c.stamp(cell, 0, 1) }

func (c *cavities) remove(cell [3]int) { c.vacant += c.stamp(cell, 1, math.MaxUint64) }

// without is how many cells would be vacant without a particle.
func (c *cavities) without(cell [3]int) int { return c.vacant + c.stamp(cell, 1, 0) }

// stamp adds a step, of 1, 0 or −1, to the cells that a particle covers, and returns how
// many of them had a cover of at most some limit. It takes the cells of a row together,
// as the bytes of a word, so no cover may reach 127: that many particles could not crowd so close.
func (c *cavities) stamp(cell [3]int, limit, step uint64) int {
	const ones, half = 0x0101010101010101, coverSpan / 2
	c.stamps++
	var ys, zs [coverSpan]int
	for k := range coverSpan {
		ys[k], zs[k] = wrap(cell[1]+k-half, c.shape[1])*c.shape[0], wrap(cell[2]+k-half, c.shape[2])*c.shape[0]*c.shape[1]
	}
	var found uint64 // in each byte
	cover, bias := c.cover, (127-limit)*ones
	// A row that crosses a face of the box is stamped in two pieces.
	for first := cell[0] - half; ; {
		x := min(max(first, 0), c.shape[0]-8)
		long, short := shifted(0x0101010101, first-x), shifted(0x0001010100, first-x)
		row := func(at int, mask uint64) {
			cells := cover[at : at+8 : at+8]
			word := binary.LittleEndian.Uint64(cells)
			if found += ^(word + bias) >> 7 & mask; step != 0 {
				binary.LittleEndian.PutUint64(cells, word+step*mask)
			}
		}
		for _, z := range zs[1:4] {
			row(x+z+ys[0], short)
			row(x+z+ys[1], long)
			row(x+z+ys[2], long)
			row(x+z+ys[3], long)
			row(x+z+ys[4], short)
		}
		for _, y := range ys[1:4] {
			row(x+zs[0]+y, short)
			row(x+zs[4]+y, short)
		}
		switch {
		case first != cell[0]-half:
		case first < 0:
			first += c.shape[0]
			continue
		case first+coverSpan > c.shape[0]:
			first -= c.shape[0]
			continue
		}
		return int(found * ones >> 56)
	}
}

func wrap(i, n int) int { return i + n&(i>>(bits.UintSize-1)) - n&((n-1-i)>>(bits.UintSize-1)) }

// shifted moves a mask up by some bytes, or down.
func shifted(mask uint64, bytes int) uint64 {
	if bytes < 0 {
		return mask >> (-8 * bytes)
	}
	return mask << (8 * bytes)
}

// follow keeps the cover up with a change that is about to be made.
func (c *cavities) follow(change *domain.Change, positions []domain.Point) {
	switch change.Kind {
	case domain.Insert:
		c.add(c.cellOf(change.To))
	case domain.Remove:
		c.remove(c.cellOf(positions[change.Index]))
	case domain.Translate:
		if from, to := c.cellOf(positions[change.Index]), c.cellOf(change.To); from != to {
			c.remove(from)
			c.add(to)
		}
	}
}
