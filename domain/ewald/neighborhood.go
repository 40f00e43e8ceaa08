package ewald

import (
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/internal/kernel"
	"github.com/binodal/binodal/domain/internal/neighbor"
)

// A neighborhood sums the short part. It finds the molecules near a point by their centroids, and lists their charges.
// The list then serves for every try of one molecule near that point.
type neighborhood struct {
	neighbor.Search
	// Its charges are Each for a blank molecule, and as many for each real one, of which any that it lacks are zero.
	kernel.Unpacking
	screened        kernel.Screened // in units in which the range is √2
	unit            float64         // the inverse of those
	distance, reach float64         // the range, and see [Scheme]

	// The list has so many charges. It leaves out one molecule, and serves for charges within a squared radius.
	cloud   kernel.Cloud
	count   int
	without int
	radius2 float32

	skewed    bool
	narrowest float64 // width of the box
	pairs     int64   // counted work
}

// empty takes out all molecules, and sets the box and the range.
func (n *neighborhood) empty(box domain.Box, distance, reach float64) {
	n.Config.Box, n.Config.Positions, n.Charges = box, n.Config.Positions[:0], append(n.Charges[:0], make([]kernel.Charge, n.Each)...)
	widths := box.Widths()
	n.unit, n.distance, n.reach, n.skewed, n.narrowest = math.Sqrt2/distance, distance, reach, !box.Rectangular(), slices.Min(widths[:])
	n.Aim(box, (1+skin)*distance+2*reach)
	n.Metric, n.screened.Floor = box.Scaled(n.unit).Upright(), float32(Closest*Closest*n.unit*n.unit)
}

// append adds a molecule, which searches find once they have a new grid.
func (n *neighborhood) append(m *Molecule) {
	n.Config.Positions, n.Charges = append(n.Config.Positions, m.Centroid), slices.Grow(n.Charges, n.Each)[:len(n.Charges)+n.Each]
	n.store(len(n.Config.Positions)-1, m)
}

func (n *neighborhood) prepare() {
	n.Regrid(n.distance + 2*n.reach)
	n.lapse()
}

func (n *neighborhood) of(molecule int) []kernel.Charge {
	return n.Charges[(molecule+1)*n.Each:][:n.Each]
}

func (n *neighborhood) store(molecule int, m *Molecule) {
	own := n.of(molecule)
	clear(own[copy(own, m.Charges):])
}

// lapse forgets the list.
func (n *neighborhood) lapse() { n.radius2 = -1 }

func (n *neighborhood) serves(charges []kernel.Charge, without int) bool {
	return without == n.without && n.furthest(charges) <= n.radius2
}

// furthest is the greatest squared distance of some charges from the center of the list.
func (n *neighborhood) furthest(charges []kernel.Charge) (square float32) {
	var d [3]float32
	for i := range charges {
		n.offset(&d, &charges[i].At)
		square = max(square, d[0]*d[0]+d[1]*d[1]+d[2]*d[2])
	}
	return square
}

// offset sets the vector from the center of the list.
func (n *neighborhood) offset(d *[3]float32, p *[3]uint32) {
	m, a, b, c := &n.Metric, float32(int32(p[0]-n.Center[0])), float32(int32(p[1]-n.Center[1])), float32(int32(p[2]-n.Center[2]))
	d[0], d[1], d[2] = m[0]*a+m[1]*b+m[2]*c, m[3]*b+m[4]*c, m[5]*c
}

// gather lists all that can be in range of some charges about a point, if they shift by a margin, among the molecules below the slot end.
func (n *neighborhood) gather(center domain.Point, charges []kernel.Charge, without int, end int32, margin float64) {
	n.Center = center
	radius := min(math.Sqrt(float64(n.furthest(charges)))/n.unit, n.reach) + margin
	distance := n.distance + n.reach + radius
	if n.skewed && 2*distance > n.narrowest { // a search would miss the nearest image
		distance = math.Inf(1)
	}
	n.Query.Range2 = float32(distance * distance)
	skip := int32(neighbor.NoSlot)
	if without != None {
		skip = n.Slot(without)
	}
	squares, _ := n.Within(center, skip, end, 0)
	lanes, size := n.Path.Lanes(), uint32(n.Each*kernel.SlotSize)
	length := (len(squares) + lanes) &^ (lanes - 1)
	list, particles := slices.Grow(n.List[:0], length)[:length], n.Particle
	for i, slot := range n.Query.Slots[:len(squares)] {
		list[i] = uint32(particles[slot]+1) * size
	}
	clear(list[len(squares):])
	n.List, n.without, n.radius2 = list, without, float32(radius*radius*n.unit*n.unit)
	filled, whole := length*n.Each, kernel.Unrolled*lanes
	if room := 2 * (filled + whole); len(n.cloud.X) < filled+whole {
		n.cloud = kernel.Cloud{X: make([]float32, room), Y: make([]float32, room), Z: make([]float32, room), Values: make([]float32, room)}
	}
	n.Path.Unpack(&n.Unpacking, &n.cloud)
	n.pairs += int64(filled)
	if n.Each > few {
		filled = n.trim(filled, float32((n.distance+radius)*n.unit))
	}
	n.count = max(roundUp(filled, whole), whole)
	clear(n.cloud.Values[filled:n.count])
}

// few are the most charges of a molecule for which a list is not worth trimming.
const few = 4

// trim keeps those of the first charges that lie within a distance of the center, and returns their number.
func (n *neighborhood) trim(count int, distance float32) (kept int) {
	xs, ys, zs, values := n.cloud.X[:count], n.cloud.Y[:count], n.cloud.Z[:count], n.cloud.Values[:count]
	limit := math.Float32bits(distance * distance)
	for i, x := range xs {
		y, z := ys[i], zs[i]
		xs[kept], ys[kept], zs[kept], values[kept] = x, y, z, values[i]
		kept += int((math.Float32bits(x*x+y*y+z*z) - limit) >> 31) // which needs no branch
	}
	return kept
}

// energy is that of some charges with those of the list.
func (n *neighborhood) energy(charges []kernel.Charge) (sum float64) {
	for i := range charges {
		var at [3]float32
		n.offset(&at, &charges[i].At)
		sum += float64(charges[i].Value) * float64(n.Path.Potential(&n.screened, &n.cloud, n.count, &at))
	}
	n.pairs += int64(n.count * len(charges))
	return sum * n.unit
}
